"""The standards that follow from a design speed in km/h, after AASHTO's metric tables."""

from bisect import bisect_left

FASTEST = 121.0  # km/h, so that 75 mph is within the last column

_SPEEDS = range(20, 121, 10)
_FRICTION = (0.35, 0.28, 0.23, 0.19, 0.17, 0.15, 0.14, 0.13, 0.12, 0.11, 0.09)
_K_CREST = (1, 2, 4, 7, 11, 17, 26, 39, 52, 74, 95)
_K_SAG = (3, 6, 9, 13, 18, 23, 30, 38, 45, 55, 63)


def standards_for(speed: float, superelevation: float) -> dict[str, tuple[float, str]]:
    """Each value, and where it comes from. A speed between two columns takes the faster one."""
    column = min(bisect_left(_SPEEDS, speed - 1e-9), len(_SPEEDS) - 1)
    friction, table = _FRICTION[column], f"AASHTO for {_SPEEDS[column]} km/h"
    return {
        "min_radius": (
            speed**2 / (127 * (superelevation / 100 + friction)),
            f"V² / (127 (e + f)), with V = {speed:.4g} km/h, e = {superelevation:g} % "
            f"and f = {friction:g} from {table}",
        ),
        "max_grade": (
            min(8.0, max(5.0, 8 - (speed - 50) / 20)),
            "AASHTO's guide for main roads: 8 % at 50 km/h, taken as falling evenly to 5 % at 110 km/h",
        ),
        "min_k_crest": (float(_K_CREST[column]), table),
        "min_k_sag": (float(_K_SAG[column]), table),
        "min_vertical_curve": (0.6 * speed, "0.6 m for each km/h"),
    }


def clothoid_parameter(speed: float, jerk: float) -> float:
    """A², in m²: a spiral of A² / R brings on the sideways acceleration at `jerk` m/s³."""
    return (speed / 3.6) ** 3 / jerk
