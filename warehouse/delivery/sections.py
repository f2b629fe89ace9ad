"""Cross-sections at chosen distances, measured as the bill measures them."""

from functools import cached_property

import numpy as np

from hao_core.arrays import Bools, Floats
from hao_core.costs.walls import LOWEST_WALL
from hao_core.geometry.centreline import beside
from hao_core.problem import Problem
from hao_core.results.design import Design
from hao_core.sections.areas import LEFT, RIGHT, WALL
from hao_core.sections.sampler import SectionSampler

SIDES = ("left", "right")


class Sections:
    """Arrays are (sections, ...), and then left before right where they have sides. All metres."""

    def __init__(self, problem: Problem, design: Design, sampler: SectionSampler, distances: Floats) -> None:
        self._problem, self.distances, self._unwidened = problem, distances, sampler.offsets
        road = design.plan.centreline
        self.poses, self.widening = (
            road.at(distances),
            sampler.widening.at(road.pieces, distances / road.length),
        )
        self.offsets = sampler.offsets_with(self.widening)
        self.levels = design.elevation(distances)
        self.tops = sampler.tops(self.poses, self.widening)
        self.ground = sampler.ground(self.tops)
        # With no curvature these are the areas as drawn, not weighted for volume.
        self.areas = sampler.areas(self.tops, np.zeros(len(distances)), self.levels[:, None], self.widening)[
            :, 0
        ]
        self.extents = self.areas[:, [LEFT, RIGHT]]

    def _fill_line(self, offsets: Floats) -> Floats:
        """The height above the centreline of the road and then the fill slope, at (sections, 2, k)."""
        road = self._problem.settings.road
        across = np.minimum(offsets, road.width / 2 + self.widening[..., None])
        heights: Floats = -road.crossfall / 100 * across - (offsets - across) / road.fill_slope
        return heights

    def _by_limit(self, values: Floats, back: int = 0) -> Floats:
        """Of (sections, 2, offsets) values, the first at or past each limit; or one so many `back`."""
        after = (self.offsets < self.extents[..., None] - 1e-9).sum(axis=2).clip(1, len(self._unwidened) - 1)
        return np.take_along_axis(values, after[..., None] - back, 2)[..., 0]

    @cached_property
    def stripped_at_limits(self) -> Floats:
        """The ground where the works end, less the topsoil; NaN where it is not surveyed."""
        near, far = (self._by_limit(self.tops[0], back) for back in (1, 0))
        inner, outer = (self._by_limit(self.offsets, back) for back in (1, 0))
        heights: Floats = near + (self.extents - inner) / (outer - inner) * (far - near)
        return heights

    @cached_property
    def in_cut(self) -> Bools:
        """Whether the works end at the top of a cut, and not the toe of a fill."""
        toes = self.levels[:, None] + self._fill_line(self.extents[..., None])[..., 0]
        return self.stripped_at_limits > toes + 1e-6

    @cached_property
    def limits(self) -> Floats:
        """(sections, 2, 3): x, y and natural ground where the works end."""
        x, y = beside(self.poses, self.extents * np.array([1, -1]))
        topsoil = self._problem.settings.topsoil
        return np.stack([x, y, self.stripped_at_limits + (topsoil.depth if topsoil else 0.0)], axis=-1)

    @cached_property
    def ends_at_wall(self) -> Bools:
        """Whether the slope stops short of the ground, at the reach or at the survey's edge."""
        gaps, last = self._by_limit(self.finished_surface() - self.tops[0]), self._by_limit(self.offsets)
        is_short = np.where(self.in_cut, -gaps, gaps) > LOWEST_WALL
        walled: Bools = is_short & np.isclose(last, self.extents) & (self.areas[:, [WALL]] > 0)
        return walled

    def finished_surface(self) -> Floats:
        """(sections, 2, offsets) elevations of road, ditch and slopes, running on past the limits."""
        road, offsets = self._problem.settings.road, self._unwidened
        slopes = np.array([stratum.cut_slope for stratum in self._problem.strata])
        levels = np.repeat(self.levels[:, None, None], 2, axis=1)
        floor = road.hinge - road.ditch_width + self.widening[..., None]
        cut = levels + self._fill_line(np.minimum(self.offsets, floor))
        inside = np.ones(self.tops.shape[:-1], bool)
        for j in np.flatnonzero(offsets[:-1] > road.hinge - 1e-9):
            # Up through the strata, each at its own slope, until the step's width is used.
            rises, height, done = (
                (offsets[j + 1] - offsets[j]) / slopes,
                cut[:, :, j],
                np.zeros(cut.shape[:2]),
            )
            for stratum in range(len(slopes) - 1, 0, -1):
                top, onward = self.tops[stratum, :, :, j], self.tops[stratum, :, :, j + 1]
                near = top + done * (onward - top) - height
                far = onward - height - (1 - done) * rises[stratum]
                leaves = np.where(near > 0, near / np.maximum(near - far, 1e-12), 0)
                run = (1 - done) * np.where(far > 0, 1, leaves) * inside[stratum]
                height, done = height + run * rises[stratum], done + run
                inside[stratum] &= far > 0
            cut[:, :, j + 1] = height + (1 - done) * rises[0]
        return np.where(self.in_cut[..., None], cut, levels + self._fill_line(self.offsets))
