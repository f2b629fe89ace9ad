"""The fuel and time of the traffic over the road's life, at their present value."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hao_core.arrays import Floats
from hao_core.constraints.profile_limit import Bound, Limit
from hao_core.costs.base import SectionCost
from hao_core.geometry.spline import GRADE
from hao_core.results.design import Item
from hao_core.sections.series import SectionSeries
from hao_core.sections.works import Works
from hao_core.standards.design_speed import TABLES
from hao_core.standards.vehicles import GRAVITY, Vehicle
from hao_core.study.settings import Settings

_STEEPEST = 30.0  # percent, up to which the cost of a grade is fitted
_SAME_BEND = 0.75  # percent: bends in that cost which lie closer than this are merged
_RADII = 60  # at which the cost of a curve is tabulated


class _Trips(NamedTuple):
    """One kind of vehicle in one `direction`: 1 ahead, or -1 back. `idle` is litres an hour."""

    name: str
    vehicle: Vehicle
    direction: int
    yearly: float
    idle: float
    time_price: float

    def use(self, grades: Floats, curvature: Floats) -> tuple[Floats, Floats]:
        """The litres and the hours of a year, for each metre of road."""
        speeds = self.vehicle.speeds(self.direction * grades, curvature)
        hours = 1 / (3600 * speeds)
        return self.yearly * (
            self.vehicle.litres(self.direction * grades, speeds) + self.idle * hours
        ), self.yearly * hours

    def bends(self) -> Iterator[float]:
        """The road's grades, in percent, at which it stops coasting and at which it starts to slow."""
        vehicle = self.vehicle
        level = float(vehicle.force(0.0, vehicle.top_speed))
        for force in (0.0, vehicle.power / vehicle.top_speed):
            yield self.direction * 100 * (force - level) / (vehicle.mass * GRAVITY)


def _trips(settings: Settings) -> Iterator[_Trips]:
    assert settings.traffic is not None
    standards, table = settings.standards, TABLES[settings.standards.speed_tables]
    tilt = standards.superelevation / 100
    grip = max(tilt + table.friction[table.column(standards.speed)], 0.05)
    for kind in settings.traffic.vehicles:
        for direction, yearly, mass in (
            (1, kind.trips_ahead, kind.mass),
            (-1, kind.trips_back, kind.mass_back or kind.mass),
        ):
            speed = (kind.speed or standards.speed) / 3.6
            vehicle = Vehicle(
                1000 * mass,
                1000 * kind.power,
                kind.drag_area,
                settings.traffic.rolling_resistance,
                speed,
                grip,
            )
            yield _Trips(kind.name, vehicle, direction, yearly, kind.idle, kind.time_price)


class TrafficCost(SectionCost):
    """The bill follows each vehicle along the road. The search adds up a level, straight road, what its
    curves add on the level, and what its grades add on a straight.

    The last is convex, and is charged as straight lines between its bends. The part that is in proportion
    to the grade is left out, since the two ends of the road fix it.
    """

    def __init__(self, settings: Settings) -> None:
        assert settings.traffic is not None
        self._traffic, self._trips, carbon = settings.traffic, list(_trips(settings)), settings.carbon
        self._per_litre = self._traffic.fuel_price + (carbon.price * carbon.fuel / 1000 if carbon else 0.0)
        tightest = settings.tightest_radius
        self._curvatures = np.linspace(0, 2 / tightest, _RADII)
        on_curves = self._price(np.zeros(_RADII), self._curvatures)
        self.per_metre, self._on_curves = float(on_curves[0]), np.maximum(on_curves - on_curves[0], 0)
        self._bends = self._fitted(min(1.2 * settings.standards.max_grade, _STEEPEST))
        self.per_volume = self.per_metre / settings.road.reach

    def _price(self, grades: Floats, curvature: Floats) -> Floats:
        total = np.zeros(len(grades))
        for trips in self._trips:
            litres, hours = trips.use(grades, curvature)
            total += self._per_litre * litres + trips.time_price * hours
        return total * self._traffic.present_value

    def _fitted(self, steepest: float) -> list[tuple[float, float]]:
        """Each grade beyond which the cost rises faster, and by how much for each percent and metre."""
        grades = [-steepest]
        for grade in sorted(bend for trips in self._trips if trips.yearly for bend in trips.bends()):
            if grades[-1] + _SAME_BEND < grade < steepest - _SAME_BEND:
                grades.append(grade)
        at = np.array([*grades, steepest])
        rises = np.diff(np.diff(self._price(at / 100, np.zeros(len(at)))) / np.diff(at))
        return [(grade, rise) for grade, rise in zip(grades[1:], rises.tolist(), strict=True) if rise > 0]

    def per_section(self, sections: SectionSeries, elevations: Floats, quantities: Floats) -> Floats:
        costs: Floats = np.interp(np.abs(sections.curvature), self._curvatures, self._on_curves)
        return costs[:, None]

    def charges(self, length: float, count: int) -> Iterator[Limit]:
        if self._bends:
            grades, rises = np.repeat(self._bends, count, axis=0).T
            stations = (np.arange(len(grades)) % count + 0.5) * (length / count)
            keys = np.empty(len(grades), object)
            lower, upper = np.where(grades < 0, grades, -np.inf), np.where(grades < 0, np.inf, grades)
            yield Limit(GRADE, stations, Bound(lower, keys), Bound(upper, keys), price=rises * length / count)

    def _yearly(self, works: Works) -> Iterator[tuple[_Trips, float, float]]:
        for trips in self._trips:
            litres, hours = (
                np.sum(trips.use(works.grades, works.sections.curvature), axis=1) * works.sections.step
            )
            yield trips, litres, hours

    def yearly_litres(self, works: Works) -> float:
        return sum(litres for _, litres, _ in self._yearly(works))

    def items(self, works: Works) -> Iterator[Item]:
        """Quantities are those of the whole life."""
        traffic, yearly = self._traffic, list(self._yearly(works))
        for kind in traffic.vehicles:
            litres, hours = np.sum([use for trips, *use in yearly if trips.name == kind.name], axis=0)
            for label, amount, unit, price in (
                ("fuel", litres, "L", traffic.fuel_price),
                ("time", hours, "h", kind.time_price),
            ):
                cost = amount * price * traffic.present_value
                yield Item.model_validate(
                    {
                        "kind": label,
                        "name": kind.name,
                        "quantity": amount * traffic.years,
                        "unit": unit,
                        "cost": cost,
                    }
                )
