"""A finished road as plain data. Its JSON is an entry of design.json."""

from collections.abc import Mapping
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike
from pydantic import BaseModel, ConfigDict, SerializerFunctionWrapHandler, model_serializer

from hao_core.arrays import Floats
from hao_core.geometry.plan import Plan


class Record(BaseModel):
    """Data that goes to JSON and back unchanged."""

    model_config = ConfigDict(frozen=True)


class HorizontalPoint(Record):
    """A spiral that does not start or end straight has the radius of its far end, too."""

    x: float
    y: float
    radius: float
    spiral_in: float = 0.0
    spiral_out: float = 0.0
    spiral_in_radius: float = 0.0
    spiral_out_radius: float = 0.0

    @model_serializer(mode="wrap")
    def _without_straight_ends(self, dump: SerializerFunctionWrapHandler) -> dict[str, Any]:
        optional = ("spiral_in_radius", "spiral_out_radius")
        return {name: value for name, value in dump(self).items() if value or name not in optional}


class VerticalPoint(Record):
    station: float
    elevation: float
    curve_length: float


class Item(Record):
    """One line of the bill. `name` is that of the material, haul class, pit or layer, where there is one."""

    kind: str
    name: str | None = None
    quantity: float
    unit: Literal["m", "m²", "m³", "m³·m", "pit", "each", "L", "h", "t"]
    cost: float

    @property
    def is_use(self) -> bool:
        """Whether it is paid over the road's life, and not for building it."""
        return self.kind in ("fuel", "time") or (self.kind, self.name) == ("carbon", "use")

    @property
    def label(self) -> str:
        return self.kind if self.name is None else f"{self.kind}: {self.name}"


class HaulEnd(Record):
    """One end of a move. "off site" is borrow or waste at the stations of the other end."""

    kind: Literal["road", "block", "borrow pit", "waste pit", "off site", "sidecast"]
    name: str | None = None
    from_station: float
    to_station: float


class Move(Record):
    """`volume` is as dug, and `distance` its mean haul. Time steps count from 1."""

    origin: HaulEnd
    destination: HaulEnd
    volume: float
    material: str
    haul_class: str | None
    distance: float
    time_step: int


class Wall(Record):
    """A range where a side slope ends without meeting the ground."""

    from_station: float
    to_station: float
    max_height: float
    area: float


class Structure(Record):
    """A bridge, tunnel or culvert. `length` is along the road, but a culvert's is that of its barrel.

    `height` is the most that the road is above the ground, or a tunnel below it. A culvert has the `name`
    of its stream.
    """

    kind: Literal["bridge", "tunnel", "culvert"]
    from_station: float
    to_station: float
    cost: float
    length: float
    height: float
    name: str | None = None


class Compliance(Record):
    """A limit, the value that comes closest to it, and what easing the limit by one `unit` would save.

    Where one limit is broken in several places, `breaches` describes each.
    """

    key: str
    limit: float
    worst: float | None
    station: float | None
    unit: Literal["m", "%", "m/%", "°", "curves", "places"]
    met: bool
    binding: bool
    saving: float | None = None
    breaches: tuple[str, ...] = ()

    @model_serializer(mode="wrap")
    def _without_empty_breaches(self, dump: SerializerFunctionWrapHandler) -> dict[str, Any]:
        return {name: value for name, value in dump(self).items() if value or name != "breaches"}


class Bill(Record):
    """The cost of a road, from sections at most a metre apart.

    `unsurveyed` is the length of road that has no ground data under it.
    """

    cost: float
    length: float
    items: tuple[Item, ...]
    haul: tuple[Move, ...]
    clearing_order: tuple[str, ...]
    walls: tuple[Wall, ...]
    warnings: tuple[str, ...]
    unsurveyed: float = 0.0
    structures: tuple[Structure, ...] = ()

    @property
    def use_cost(self) -> float:
        return sum(item.cost for item in self.items if item.is_use)

    @property
    def cost_without_carbon(self) -> float:
        return sum(item.cost for item in self.items if item.kind != "carbon")

    @property
    def carbon(self) -> float | None:
        """Tonnes of CO₂e from building and use, if the study counts them."""
        tonnes = [item.quantity for item in self.items if item.kind == "carbon"]
        return sum(tonnes) if tonnes else None


class RuleBreach(Record):
    """A place that breaks a rule of good alignment. `value` is a length, or the ratio of two radii."""

    rule: str
    from_station: float
    to_station: float
    value: float | None = None
    limit: float | None = None


class Unmerged(Record):
    """The profile before its curves were merged."""

    cost: float
    vertical_curves: int


class Untidied(Unmerged):
    """The road before it was tidied."""

    horizontal: tuple[HorizontalPoint, ...]


class Design(Bill):
    """A plan with its profile. `gap` is the proven gap of the inner MILP, as a fraction; `optimal` says
    whether it is within the study's `solver.gap`. Neither says anything of the plan."""

    horizontal: tuple[HorizontalPoint, ...]
    vertical: tuple[VerticalPoint, ...]
    gap: float
    optimal: bool
    compliance: tuple[Compliance, ...]
    unmerged: Unmerged | None = None
    untidied: Untidied | None = None
    rule_breaches: tuple[RuleBreach, ...] = ()

    @property
    def plan(self) -> Plan:
        return _plan_through(self.horizontal)

    @property
    def untidied_plan(self) -> Plan:
        """The plan as the search found it."""
        return _plan_through((self.untidied or self).horizontal)

    @property
    def curves(self) -> int:
        return len(self.horizontal) - 2

    @property
    def meets_standards(self) -> bool:
        return all(check.met for check in self.compliance)

    def with_savings(self, savings: Mapping[str, float | None]) -> "Design":
        """With these for the limits that they name."""
        checks = (c.model_copy(update={"saving": savings.get(c.key, c.saving)}) for c in self.compliance)
        return self.model_copy(update={"compliance": tuple(checks)})

    def elevation(self, stations: ArrayLike) -> Floats:
        """The profile at stations along this road."""
        at = np.asarray(stations, float)
        station, elevation, length = np.array(
            [(point.station, point.elevation, point.curve_length) for point in self.vertical]
        ).T
        change = np.pad(np.diff(np.diff(elevation) / np.diff(station)), 1)
        curve = np.maximum(np.searchsorted(station - length / 2, at, side="right") - 1, 0)
        inside = np.maximum(length[curve] / 2 - np.abs(at - station[curve]), 0)
        rise = change[curve] * inside**2 / (2 * np.maximum(length[curve], 1e-9))
        heights: Floats = np.interp(at, station, elevation) + rise
        return heights


def _inverse(values: Floats) -> Floats:
    """Radii from curvatures, or the reverse, with 0 for straight."""
    return np.divide(1, values, out=np.zeros(values.shape), where=values != 0)


def _plan_through(points: tuple[HorizontalPoint, ...]) -> Plan:
    curves = points[1:-1]
    return Plan(
        [(point.x, point.y) for point in points],
        [curve.radius for curve in curves],
        [(curve.spiral_in, curve.spiral_out) for curve in curves],
        _inverse(np.array([(curve.spiral_in_radius, curve.spiral_out_radius) for curve in curves])),
    )


def horizontal_points(plan: Plan) -> tuple[HorizontalPoint, ...]:
    curves = np.column_stack([plan.radii, plan.spirals, _inverse(plan.outer_curvatures)])
    rows = np.column_stack([plan.points, np.pad(curves, ((1, 1), (0, 0)))]).tolist()
    return tuple(HorizontalPoint(**dict(zip(HorizontalPoint.model_fields, row, strict=True))) for row in rows)
