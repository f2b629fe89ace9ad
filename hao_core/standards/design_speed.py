"""The standards that follow from a design speed, after AASHTO's metric and US customary tables."""

from bisect import bisect_left
from typing import Literal, NamedTuple

SpeedTables = Literal["metric", "us"]

_FOOT, _MILE = 0.3048, 1.609344  # m and km


class SpeedTable(NamedTuple):
    """In their own units. `radius_factor` is c in R = V² / (c (e + f))."""

    speed_unit: str
    kilometres: float
    length_unit: str
    metres: float
    speeds: range
    friction: tuple[float, ...]
    k_crest: tuple[int, ...]
    k_sag: tuple[int, ...]
    stopping: tuple[int, ...]
    running_speed: tuple[int, ...]
    relative_gradient: tuple[float, ...]
    radius_factor: int
    curve_per_speed: float

    def column(self, speed: float) -> int:
        """For km/h. A speed between two columns takes the faster one."""
        return min(bisect_left(self.speeds, speed / self.kilometres - 1e-6), len(self.speeds) - 1)


TABLES = {
    "metric": SpeedTable(
        speed_unit="km/h",
        kilometres=1.0,
        length_unit="m",
        metres=1.0,
        speeds=range(20, 121, 10),
        friction=(0.35, 0.28, 0.23, 0.19, 0.17, 0.15, 0.14, 0.13, 0.12, 0.11, 0.09),
        k_crest=(1, 2, 4, 7, 11, 17, 26, 39, 52, 74, 95),
        k_sag=(3, 6, 9, 13, 18, 23, 30, 38, 45, 55, 63),
        stopping=(20, 35, 50, 65, 85, 105, 130, 160, 185, 220, 250),
        running_speed=(20, 30, 40, 47, 55, 63, 70, 77, 85, 91, 98),
        relative_gradient=(0.8, 0.75, 0.7, 0.65, 0.6, 0.55, 0.5, 0.47, 0.44, 0.41, 0.38),
        radius_factor=127,
        curve_per_speed=0.6,
    ),
    "us": SpeedTable(
        speed_unit="mph",
        kilometres=_MILE,
        length_unit="ft",
        metres=_FOOT,
        speeds=range(15, 81, 5),
        friction=(0.32, 0.27, 0.23, 0.20, 0.18, 0.16, 0.15, 0.14, 0.13, 0.12, 0.11, 0.10, 0.09, 0.08),
        k_crest=(3, 7, 12, 19, 29, 44, 61, 84, 114, 151, 193, 247, 312, 384),
        k_sag=(10, 17, 26, 37, 49, 64, 79, 96, 115, 136, 157, 181, 206, 231),
        stopping=(80, 115, 155, 200, 250, 305, 360, 425, 495, 570, 645, 730, 820, 910),
        running_speed=(15, 20, 24, 28, 32, 36, 40, 44, 48, 52, 55, 58, 61, 64),
        relative_gradient=(0.78, 0.74, 0.7, 0.66, 0.62, 0.58, 0.54, 0.5, 0.47, 0.45, 0.43, 0.4, 0.38, 0.35),
        radius_factor=15,
        curve_per_speed=3.0,
    ),
}
# km/h. The metric tables' last column also serves 75 mph.
FASTEST = {"metric": 121.0, "us": 80 * _MILE + 1e-6}


class FilledStandard(NamedTuple):
    """A value in metres, percent or metres per percent, and where it comes from."""

    value: float
    unit: Literal["m", "%", "m/%"]
    source: str


def standards_for(speed: float, superelevation: float, tables: SpeedTables) -> dict[str, FilledStandard]:
    """By study key, for a `speed` in km/h."""
    own = TABLES[tables]
    stated, column = speed / own.kilometres, own.column(speed)
    friction, table = own.friction[column], f"AASHTO for {own.speeds[column]} {own.speed_unit}"
    return {
        "min_radius": FilledStandard(
            own.metres * stated**2 / (own.radius_factor * (superelevation / 100 + friction)),
            "m",
            f"V² / ({own.radius_factor} (e + f)), with V = {stated:.4g} {own.speed_unit}, "
            f"e = {superelevation:g} % and f = {friction:g} from {table}",
        ),
        "max_grade": FilledStandard(
            min(8.0, max(5.0, 8 - (speed - 50) / 20)),
            "%",
            "AASHTO's guide for main roads: 8 % at 50 km/h, taken as falling evenly to 5 % at 110 km/h",
        ),
        "min_k_crest": FilledStandard(own.metres * own.k_crest[column], "m/%", table),
        "min_k_sag": FilledStandard(own.metres * own.k_sag[column], "m/%", table),
        "min_vertical_curve": FilledStandard(
            own.metres * own.curve_per_speed * stated,
            "m",
            f"{own.curve_per_speed:g} {own.length_unit} for each {own.speed_unit}",
        ),
    }


def clothoid_parameter(speed: float, jerk: float) -> float:
    """A², in m²: a spiral of A² / R brings on the sideways acceleration at `jerk` m/s³."""
    return (speed / 3.6) ** 3 / jerk


def speed_for_radius(radius: float, superelevation: float) -> float:
    """The fastest of the metric speeds, in km/h, whose least radius is no larger than this one."""
    own = TABLES["metric"]
    least = (v**2 / (127 * (superelevation / 100 + f)) for v, f in zip(own.speeds, own.friction, strict=True))
    return own.speeds[max(sum(one <= 1.02 * radius for one in least) - 1, 0)]
