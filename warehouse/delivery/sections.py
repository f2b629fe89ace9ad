"""Cross-sections at chosen distances, measured as the bill measures them."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from hao_core.arrays import Bools, Floats, Ints
from hao_core.costs.walls import LOWEST_WALL
from hao_core.geometry.centreline import beside
from hao_core.sections.areas import WALL
from hao_core.sections.cross_sections import CrossSections
from hao_core.sections.shaping.template import CROSS_SLOPE, WIDENING
from hao_core.sections.structures import GROUND

SIDES = ("left", "right")
_FAR_OFF = 40.0  # m


class SectionLines(NamedTuple):
    """(sections, points) offsets, from left to right and positive to the right, and their elevations.

    Points that are not `kept` lie beyond the works.
    """

    offsets: Floats
    heights: Floats
    kept: Bools

    def simplified(self, tolerance: float) -> tuple[Floats, Ints]:
        """(n, 2) offsets and elevations, without those on straight lines, and the count for each section."""
        kept = self.kept & (self.kept.sum(axis=1, keepdims=True) > 1)
        lines = np.full(len(kept), None)
        if kept.any():
            shapely.linestrings(
                self.offsets[kept], self.heights[kept], indices=np.nonzero(kept)[0], out=lines
            )
        lines = shapely.simplify(lines, tolerance, preserve_topology=False)
        return shapely.get_coordinates(lines), shapely.get_num_coordinates(lines)

    def lines(self, tolerance: float) -> list[Floats]:
        points, counts = self.simplified(tolerance)
        return np.split(points, counts.cumsum()[:-1])


def _across(offsets: Floats, heights: Floats, kept: Bools) -> SectionLines:
    """From (sections, 2, offsets) arrays."""
    sides = offsets * np.array([[-1], [1]]), heights, kept
    return SectionLines._make(np.concatenate([side[:, 0, :0:-1], side[:, 1]], axis=-1) for side in sides)


class Sections(CrossSections):
    @property
    def widening(self) -> Floats:
        return self.shape[..., WIDENING]

    @property
    def cross_slopes(self) -> Floats:
        """The rise for each metre from the centreline to each edge."""
        return self.shape[..., CROSS_SLOPE]

    def _by_limit(self, values: Floats, back: int = 0) -> Floats:
        """Of (sections, 2, offsets) values, the first at or past each limit; or one so many `back`."""
        after = (self.offsets < self.extents[..., None] - 1e-9).sum(axis=2).clip(1, self.offsets.shape[2] - 1)
        return np.take_along_axis(values, after[..., None] - back, 2)[..., 0]

    @cached_property
    def stripped_at_limits(self) -> Floats:
        """The ground where the works end, less the topsoil; NaN where it is not surveyed."""
        near, far = (self._by_limit(self.tops[0], back) for back in (1, 0))
        inner, outer = (self._by_limit(self.offsets, back) for back in (1, 0))
        heights: Floats = near + (self.extents - inner) / (outer - inner) * (far - near)
        return heights

    @cached_property
    def _depth_at_limits(self) -> Floats:
        """Of the works under the ground where they end. It is 0 where a slope meets the ground."""
        is_at_sample = np.isclose(self._by_limit(self.offsets), self.extents, rtol=0)
        return np.where(is_at_sample, self._by_limit(self.tops[0] - self.subgrade), 0.0)

    @cached_property
    def in_cut(self) -> Bools:
        """Whether the works end at the top of a cut, and not the toe of a fill."""
        inside = self._by_limit(self.tops[0] - self.subgrade, 1)
        return np.where(np.abs(self._depth_at_limits) > 1e-6, self._depth_at_limits, inside) > 1e-6

    @cached_property
    def limits(self) -> Floats:
        """(sections, 2, 3): x, y and natural ground where the works end."""
        x, y = beside(self.poses, self.extents * np.array([1, -1]))
        return np.stack([x, y, self.stripped_at_limits + self.template.topsoil], axis=-1)

    @cached_property
    def ends_at_wall(self) -> Bools:
        """Whether the slope stops short of the ground, at the reach or at the survey's edge."""
        walled: Bools = (np.abs(self._depth_at_limits) > LOWEST_WALL) & (self.areas[:, [WALL]] > 0)
        return walled

    def outlines(self, surface: Floats, room: Floats | None = None) -> SectionLines:
        """Of `finished` or `subgrade`, as far as the works go, but within any (sections, 2) `room`."""
        ends = (self.extents if room is None else np.minimum(self.extents, room))[..., None]
        before = np.insert(self.offsets[..., :-1], 0, -1.0, axis=2)
        # The first sample past each limit is drawn back to it.
        is_past = self.offsets > self.extents[..., None] + 1e-9
        offsets = np.minimum(self.offsets, self.extents[..., None])
        heights = np.where(is_past, self.stripped_at_limits[..., None], surface)
        short = np.maximum(offsets - ends, 0) / np.maximum(offsets - before, 1e-9)
        heights -= np.where(short > 0, short * np.diff(heights, prepend=0.0), 0)
        kept = (before < ends - 1e-9) | (self.offsets <= ends)
        return _across(np.minimum(offsets, ends), heights, kept & ~np.isnan(heights))

    def ground_outlines(self, top: Floats, beyond: float) -> SectionLines:
        """Of one of the `tops`, to so many metres `beyond` the works."""
        surveyed = np.logical_and.accumulate(~np.isnan(self.tops[0]), axis=-1)
        # Far above a tunnel or below a bridge, the ground would shrink the drawing to nothing.
        surveyed &= ((self.kinds == GROUND) | (np.abs(self.levels - self.ground) < _FAR_OFF))[:, None, None]
        return _across(self.offsets, top, surveyed & (self.offsets <= self.extents[..., None] + beyond))
