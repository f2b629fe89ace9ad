"""A plan cut into equal stretches, with a section in the middle of each."""

from dataclasses import dataclass, replace

import numpy as np

from hao_core.arrays import Floats
from hao_core.geometry.centreline import HEADING, Centreline
from hao_core.sections.areas import LEFT, RIGHT, SITE
from hao_core.sections.cutter import Cutter
from hao_core.vertical.ladder import Ladder
from hao_core.vertical.limits import Checkpoints

_OVERRUN = 1000.0  # m by which the ladder runs on, so that a profile exists on any ground


def ground_along(cutter: Cutter, tops: Floats) -> Floats:
    """The ground on the centreline. Across a gap it is only a datum: sections there have no area."""
    ground = cutter.ground(tops)
    missing = np.isnan(ground)
    if missing.any():
        known = np.flatnonzero(~missing)
        ground[missing] = np.interp(np.flatnonzero(missing), known, ground[known]) if len(known) else 0.0
    return ground


@dataclass(frozen=True, eq=False)
class Stationing:
    """`fractions` of the length alternate between the edges of the stretches and their middles."""

    cutter: Cutter
    road: Centreline
    step: float
    fractions: Floats
    poses: Floats
    curvature: Floats
    widening: Floats
    tops: Floats
    ground: Floats

    @classmethod
    def along(cls, road: Centreline, cutter: Cutter, count: int) -> "Stationing":
        fractions = np.arange(2 * count + 1) / (2 * count)
        poses = road.at(fractions * road.length)
        # The mean over the stretch, which does not jump when a station slides onto an arc.
        curvature = (poses[2::2, HEADING] - poses[:-2:2, HEADING]) * (count / road.length)
        widening = cutter.widening.at(road.pieces, fractions[1::2])
        tops = cutter.tops(poses[1::2], widening)
        ground = ground_along(cutter, tops)
        return cls(
            cutter, road, road.length / count, fractions, poses[1::2], curvature, widening, tops, ground
        )

    def moved(self, poses: Floats, widening: Floats) -> "Stationing":
        tops = self.cutter.tops(poses, widening)
        return replace(
            self, poses=poses, widening=widening, tops=tops, ground=ground_along(self.cutter, tops)
        )

    @property
    def stations(self) -> Floats:
        return self.fractions[1::2] * self.length

    @property
    def length(self) -> float:
        return self.road.length

    @property
    def checkpoints(self) -> Checkpoints:
        return Checkpoints(self.fractions[1::2], self.ground)

    @property
    def widened_area(self) -> Floats:
        """Per metre of each stretch."""
        return self.cutter.widening.area(self.widening, self.curvature)

    def areas(self, levels: Floats) -> Floats:
        """(stations, k, q) quantities per metre, for (stations, k) elevations of the centreline."""
        cutter = self.cutter
        areas = cutter.areas(self.tops, self.curvature, levels, self.widening)
        if cutter.land is not None:
            areas[..., SITE] = cutter.land.cost(
                self.poses, self.curvature, self.step, areas[..., [LEFT, RIGHT]]
            )
        if cutter.widening.applies:
            areas[..., SITE] += cutter.widening.price * self.widened_area[:, None]
        return areas

    def ladder(self, heights: Floats) -> Ladder:
        return Ladder.from_areas(self.ground, heights, self.areas(self.ground[:, None] + heights), _OVERRUN)
