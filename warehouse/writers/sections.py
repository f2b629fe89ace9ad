"""Cross-sections at chosen distances, measured as the bill measures them."""

from functools import cached_property

import numpy as np

from hao_core.arrays import Bools, Floats
from hao_core.design import Design
from hao_core.geometry.centreline import beside
from hao_core.problem import Problem
from hao_core.sections.areas import LEFT, RIGHT, WALL
from hao_core.sections.cutter import Cutter

SIDES = ("left", "right")
_LOWEST_WALL = 0.01  # m


class Sections:
    """Arrays are (sections, ...), and then left before right where they have sides. All metres."""

    def __init__(self, problem: Problem, design: Design, cutter: Cutter, distances: Floats) -> None:
        self._problem, self.distances, self.offsets = problem, distances, cutter.offsets
        self.poses = design.plan.centreline.at(distances)
        self.levels = design.elevation(distances)
        self.tops = cutter.tops(self.poses)
        self.ground = cutter.ground(self.tops)
        # With no curvature these are the areas as drawn, not weighted for volume.
        self.areas = cutter.areas(self.tops, np.zeros(len(distances)), self.levels[:, None])[:, 0]
        self.extents = self.areas[:, [LEFT, RIGHT]]

    def _fill_line(self, offsets: Floats) -> Floats:
        """The height above the centreline of the road and then the fill slope."""
        road = self._problem.settings.road
        across = np.minimum(offsets, road.width / 2)
        heights: Floats = -road.crossfall / 100 * across - (offsets - across) / road.fill_slope
        return heights

    @cached_property
    def stripped_at_limits(self) -> Floats:
        """The ground where the works end, less the topsoil; NaN where it is not surveyed."""
        after = np.searchsorted(self.offsets, self.extents - 1e-9).clip(1, len(self.offsets) - 1)
        near, far = (np.take_along_axis(self.tops[0], j[..., None], 2)[..., 0] for j in (after - 1, after))
        share = (self.extents - self.offsets[after - 1]) / np.diff(self.offsets)[after - 1]
        heights: Floats = near + share * (far - near)
        return heights

    @cached_property
    def in_cut(self) -> Bools:
        """Whether the works end at the top of a cut, and not the toe of a fill."""
        return self.stripped_at_limits > self.levels[:, None] + self._fill_line(self.extents) + 1e-6

    @cached_property
    def limits(self) -> Floats:
        """(sections, 2, 3): x, y and natural ground where the works end."""
        x, y = beside(self.poses, self.extents * np.array([1, -1]))
        topsoil = self._problem.settings.topsoil
        return np.stack([x, y, self.stripped_at_limits + (topsoil.depth if topsoil else 0.0)], axis=-1)

    @cached_property
    def ends_at_wall(self) -> Bools:
        """Whether the slope stops short of the ground, at the reach or at the survey's edge."""
        last = np.searchsorted(self.offsets, self.extents - 1e-9).clip(0, len(self.offsets) - 1)
        gaps = np.take_along_axis(self.finished_surface() - self.tops[0], last[..., None], 2)[..., 0]
        is_short = np.where(self.in_cut, -gaps, gaps) > _LOWEST_WALL
        walled: Bools = is_short & np.isclose(self.offsets[last], self.extents) & (self.areas[:, [WALL]] > 0)
        return walled

    def finished_surface(self) -> Floats:
        """(sections, 2, offsets) elevations of road, ditch and slopes, running on past the limits."""
        road, offsets = self._problem.settings.road, self.offsets
        slopes = np.array([stratum.cut_slope for stratum in self._problem.strata])
        levels = np.repeat(self.levels[:, None, None], 2, axis=1)
        cut = levels + self._fill_line(np.minimum(offsets, road.hinge - road.ditch_width))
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
        return np.where(self.in_cut[..., None], cut, levels + self._fill_line(offsets))
