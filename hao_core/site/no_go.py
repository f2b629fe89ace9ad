"""Areas that the whole footprint stays out of."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from hao_core.arrays import Floats, Ints
from hao_core.compiling import compiled
from hao_core.corridor.boundary import Boundary
from hao_core.corridor.region import Region
from hao_core.errors import InfeasibleError
from hao_core.geometry.centreline import Centreline
from hao_core.site.features import Feature, shapes_of
from hao_core.site.outlines import RUN, outlines_of, tiles_near
from hao_core.study.road import TypicalSection

_BERTH = 0.6  # m beyond the ditch that the centreline's own constraint keeps, for the least of slopes


@compiled
def _nearest_in_wedge(u0: float, v0: float, u1: float, v1: float, half: float, spread: float) -> float:
    """The least v on the part of an edge where v >= 0 and |u| <= half + spread v."""
    first, last = 0.0, 1.0
    for near, far in (
        (v0, v1),
        (half + spread * v0 - u0, half + spread * v1 - u1),
        (half + spread * v0 + u0, half + spread * v1 + u1),
    ):
        if near < 0 and far < 0:
            return np.inf
        if near < 0:
            first = max(first, near / (near - far))
        elif far < 0:
            last = min(last, near / (near - far))
    return min(v0 + first * (v1 - v0), v0 + last * (v1 - v0)) if first <= last else np.inf


@compiled
def _clear_width(
    edges: Floats, firsts: Ints, circles: Floats, poses: Floats, half: float, reach: float
) -> tuple[Floats, Ints]:
    clear_width, nearest = np.full((len(poses), 2), np.inf), np.zeros((len(poses), 2), np.int64)
    tiles: Ints = np.empty(0, np.int64)
    for i in range(len(poses)):
        if i % RUN == 0:
            tiles = tiles_near(circles, poses[i : i + RUN], 2 * (reach + half))
        x, y, east, north = poses[i, 0], poses[i, 1], math.cos(poses[i, 2]), math.sin(poses[i, 2])
        spread = half * abs(poses[i, 3])  # sections fan out on a curve
        for tile in tiles:
            dx, dy, radius = circles[tile, 0] - x, circles[tile, 1] - y, circles[tile, 2]
            if abs(dx * east + dy * north) > radius + half + spread * reach:
                continue
            if abs(dy * east - dx * north) > radius + reach:
                continue
            for edge in range(firsts[tile], firsts[tile + 1]):
                x0 = edges[edge, 0] - x
                y0 = edges[edge, 1] - y
                x1 = edges[edge, 2] - x
                y1 = edges[edge, 3] - y
                u0, v0 = x0 * east + y0 * north, y0 * east - x0 * north
                u1, v1 = x1 * east + y1 * north, y1 * east - x1 * north
                for side, sign in enumerate((1.0, -1.0)):
                    offset = _nearest_in_wedge(u0, sign * v0, u1, sign * v1, half, spread)
                    if offset < min(clear_width[i, side], reach):
                        clear_width[i, side], nearest[i, side] = offset, edge
    return clear_width, nearest


class NoGo:
    """`ends` are the road's, as shapely points or lines, which cannot move away from an area."""

    def __init__(self, areas: Sequence[Feature], road: TypicalSection, ends: Any) -> None:
        self.areas, self._shapes, self._ends = areas, shapes_of(areas), ends
        self._berth = road.hinge + _BERTH
        self._reach = road.widest_reach + _BERTH
        self._outlines = outlines_of(self._shapes)
        self._tree = shapely.STRtree(self._shapes)
        self._can_be_passed = np.array([bool(area.passed_by) for area in areas])
        self._boundaries: dict[tuple[int, ...], Boundary] = {}
        self.keys = np.array([f'no-go area "{area.name}"' for area in areas], object)

    @cached_property
    def _too_near(self) -> Any:
        """For each area, where the centreline cannot be."""
        around_ends = shapely.union_all(shapely.buffer(self._ends, self._berth))
        grown = shapely.buffer(self._shapes, self._berth, quad_segs=4)
        return shapely.union(shapely.difference(grown, around_ends), self._shapes)

    def boundary(self, road: Centreline) -> Boundary | None:
        """Of the region in which the centreline leaves room for the road and its ditch.

        An area that a structure may pass is left out if this road runs through it. None if all are.
        """
        kept = np.ones(len(self.areas), bool)
        if self._can_be_passed.any():
            met = self.touched_by(shapely.LineString(road.polyline(0.1)))[1]
            kept[met] = ~self._can_be_passed[met]
        if not (key := tuple(np.flatnonzero(kept).tolist())):
            return None
        if key not in self._boundaries:
            self._boundaries[key] = Boundary.around(shapely.union_all(self._too_near[kept]))
        return self._boundaries[key]

    def blocks(self, road: Centreline) -> bool:
        """Whether the centreline runs through an area that nothing may pass."""
        return not self._can_be_passed[self.touched_by(shapely.LineString(road.polyline()))[1]].all()

    def clear_width(self, poses: Floats, half_length: float) -> tuple[Floats, Ints]:
        """(n, 2) offsets to the left and right that are free along each interval, and what ends them."""
        edges, owners, firsts, circles = self._outlines
        clear_width, nearest = _clear_width(
            edges, firsts, circles, np.ascontiguousarray(poses), half_length, self._reach
        )
        return clear_width, owners[nearest]

    def touched_by(self, shapes: Any) -> Ints:
        """The indices of the shapes and, below them, of the areas that they touch."""
        pairs: Ints = self._tree.query(np.atleast_1d(shapes), "intersects")
        return pairs

    def check_passage(self, corridor: Region) -> None:
        """Raises InfeasibleError, naming the areas, if the road cannot get from one end to the other."""
        at_ends = self.touched_by(self._ends)
        for end, area in at_ends.T[~self._can_be_passed[at_ends[1]]]:
            raise InfeasibleError(
                f"The {('start', 'end')[end]} of the road lies in {self.keys[area]}. "
                "Move it, or redraw the area."
            )
        if closure := self.closure(corridor):
            raise InfeasibleError(f"No road fits: the corridor is {closure} Widen the corridor there.")

    def closure(self, corridor: Region) -> str | None:
        """Where and by what the way from one end to the other is closed, if it is."""

        def closes(areas: list[int]) -> bool:
            parts = shapely.get_parts(corridor.difference(shapely.union_all(self._too_near[areas])))
            return not shapely.dwithin(parts[:, None], self._ends, 0.01).all(axis=1).any()

        closing = np.flatnonzero(shapely.intersects(corridor, self._too_near) & ~self._can_be_passed).tolist()
        if not closes(closing) or closes([]):
            return None
        # Drop areas in ever smaller runs, until each that is left is needed to close the way.
        size = len(closing)
        while size > 1:
            size = (size + 1) // 2
            for first in reversed(range(0, len(closing), size)):
                if closes(rest := closing[:first] + closing[first + size :]):
                    closing = rest
        x, y = shapely.get_coordinates(
            shapely.union_all(self._too_near[closing]).intersection(corridor).centroid
        )[0]
        return (
            f"closed near ({x:.0f}, {y:.0f}) by {' and '.join(self.keys[closing])}. The road needs a gap of "
            f"{2 * self._berth:.1f} m before its slopes."
        )
