"""Limits on the profile that keep its side slopes out of the no-go areas."""

from dataclasses import dataclass

import numpy as np

from hao_core.arrays import Floats, Ints
from hao_core.geometry.centreline import CURVATURE, HEADING, Centreline
from hao_core.geometry.motion import Motion
from hao_core.sections.cutter import Cutter
from hao_core.site.no_go import NoGo
from hao_core.vertical.limits import Limit, Side
from hao_core.vertical.spline import ELEVATION, Profile

_NUDGES = (1e-4, 1e-4, 1e-6)  # of x, y and heading
_SIGNS = np.array([1, -1])  # of the room above a lowest level, and below a highest


@dataclass(frozen=True, eq=False)
class Gauge:
    """Measures sections, each of which answers for `half_length` of road both ways, with a `margin`."""

    no_go: NoGo
    cutter: Cutter
    half_length: float
    margin: float

    def levels(self, poses: Floats, widening: Floats) -> tuple[Floats, Ints]:
        """(n, 2) lowest and highest elevations, and the area that sets each."""
        room, areas = self.no_go.room(poses, self.half_length)
        levels, near = np.tile([-np.inf, np.inf], (len(poses), 2, 1)), np.isfinite(room).any(axis=1)
        if near.any():
            tops = self.cutter.tops(poses[near], widening[near])
            levels[near] = self.cutter.levels_within(tops, room[near] - self.margin, widening[near])
        side = (levels * _SIGNS).argmax(axis=1)
        return np.take_along_axis(levels, side[:, None], 1)[:, 0], np.take_along_axis(areas, side, 1)

    def along(self, road: Centreline, count: int) -> "Clearance":
        edges = np.arange(2 * count + 1) / (2 * count)
        poses, fractions = road.at(edges * road.length), edges[1::2]
        # The sharpest that the stretch can be, so that the sections leave no gap between them.
        bends = np.abs(poses[:, CURVATURE])
        poses[1::2, CURVATURE] = np.max([bends[:-1:2], bends[1::2], bends[2::2]], axis=0)
        widening = self.cutter.widening.at(road.pieces, fractions)
        return Clearance(self, fractions, poses[1::2], widening, *self.levels(poses[1::2], widening))


@dataclass(frozen=True, eq=False)
class Clearance:
    """Arrays have a row for each section. `levels` are infinite where no area is within reach."""

    gauge: Gauge
    fractions: Floats
    poses: Floats
    widening: Floats
    levels: Floats
    areas: Ints

    def bounded(self) -> "HeldLevels":
        """All the sections that have an area within reach."""
        near = np.flatnonzero(np.isfinite(self.levels).any(axis=1))
        return HeldLevels(self, np.column_stack([near, near]))

    def room(self, elevations: Floats) -> Floats:
        room: Floats = (elevations[:, None] - self.levels) * _SIGNS
        return room

    def tightest(self, elevations: Floats, count: int) -> "HeldLevels":
        """In each of `count` equal runs, the sections that leave a road at these elevations least room.

        So the programme keeps its size wherever the areas lie, and its basis can be passed on.
        """
        room = self.room(elevations).reshape(count, -1, 2)
        return HeldLevels(self, room.argmin(axis=1) + room.shape[1] * np.arange(count)[:, None])

    def breach(self, profile: Profile) -> float:
        return float(-self.room(profile.at(self.fractions * profile.length)).min())


@dataclass(frozen=True, eq=False)
class HeldLevels:
    """(n, 2) `sections` of a clearance, whose lowest and whose highest level become rows."""

    clearance: Clearance
    sections: Ints

    def limits(self, length: float) -> list[Limit]:
        """Apart, since a lowest level may be above the highest, and the search must be able to price that."""
        found, limits = self.clearance, []
        for end, sections in enumerate(self.sections.T):
            keys = found.gauge.no_go.keys[found.areas[sections, end]]
            sides = [Side(np.full(len(sections), bound), keys) for bound in (-np.inf, np.inf)]
            sides[end] = Side(found.levels[sections, end], keys)
            stations = found.fractions[sections] * length
            limits.append(Limit(ELEVATION, stations, sides[0], sides[1], soft=True, keeps_clear=True))
        return limits

    def gradient(self, motion: Motion, duals: Floats) -> Floats:
        """Of the cost with respect to flat X, through these limits, from their (n, 2) duals."""
        found, (row, end) = self.clearance, np.nonzero(duals)
        sections, order = self.sections[row, end], np.arange(len(row))
        weights = np.empty((len(row), HEADING + 1))
        for axis, nudge in enumerate(_NUDGES):
            poses = found.poses[sections]
            poses[:, axis] += nudge
            moved = found.gauge.levels(poses, found.widening[sections])[0][order, end]
            weights[:, axis] = (moved - found.levels[sections, end]) / nudge
        # A corner that slips out of a stretch makes a step, which is no slope.
        weights[~(np.abs(weights) < 1e3)] = 0
        return motion.pull_back(found.fractions[sections], weights * duals[row, end, None])
