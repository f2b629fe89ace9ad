"""What the editor can change in a study. Lengths and coordinates are in hao's own metres."""

from typing import Annotated, Literal

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from hao_core.geometry.plan import Plan

Metres = Annotated[float, Field(allow_inf_nan=False, gt=-1e9, lt=1e9)]
Spot = tuple[Metres, Metres]
_Index = Annotated[int, Field(ge=0)]


class Drafted(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")


class Entry(Drafted):
    """`entry` is its place in the study's own list, or None if it is new."""

    entry: _Index | None = None


class DraftPoint(Entry):
    x: Metres
    y: Metres
    radius: Metres = 0.0
    spiral_in: Metres = 0.0
    spiral_out: Metres = 0.0
    hold: Literal["both", "position", "radius"] | None = None


class DraftPass(Entry):
    x: Metres
    y: Metres
    within: Metres


class DraftPin(Entry):
    x: Metres
    y: Metres
    elevation: Metres


class DraftArea(Entry):
    corners: Annotated[tuple[Spot, ...], Field(min_length=3, max_length=1000)]


class Draft(Drafted):
    """It has a baseline if it has two `points` or more, and otherwise a route between its `ends`.

    `settings` are as they were typed, by dotted key. An empty one is removed from the study.
    """

    points: Annotated[tuple[DraftPoint, ...], Field(max_length=2000)] = ()
    ends: Annotated[tuple[Spot, ...], Field(max_length=2)] = ()
    passes: Annotated[tuple[DraftPass, ...], Field(max_length=100)] = ()
    pins: Annotated[tuple[DraftPin, ...], Field(max_length=500)] = ()
    areas: Annotated[tuple[DraftArea, ...], Field(max_length=200)] = ()
    settings: Annotated[dict[str, Annotated[str, Field(max_length=200)]], Field(max_length=500)] = {}

    @property
    def has_baseline(self) -> bool:
        return len(self.points) > 1

    @property
    def rows(self) -> list[tuple[float, ...]]:
        """x, y, radius and the two spirals. The ends have none of the last three."""
        curves = [(p.radius, p.spiral_in, p.spiral_out) for p in self.points[1:-1]]
        curves = [(0.0, 0.0, 0.0), *curves, (0.0, 0.0, 0.0)]
        return [(p.x, p.y, *curve) for p, curve in zip(self.points, curves, strict=False)]

    @property
    def plan(self) -> Plan:
        rows = np.array(self.rows)
        return Plan(rows[:, :2], rows[1:-1, 2], rows[1:-1, 3:])


def points_along(plan: Plan) -> tuple[DraftPoint, ...]:
    rows = np.column_stack(
        [plan.points, np.pad(np.column_stack([plan.radii, plan.spirals]), ((1, 1), (0, 0)))]
    )
    names = ("x", "y", "radius", "spiral_in", "spiral_out")
    return tuple(DraftPoint.model_validate(dict(zip(names, row, strict=True))) for row in rows.tolist())
