"""Samples the ground across the road, and measures the template against it."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from hao_core.arrays import Floats, Ints
from hao_core.compiling import compiled
from hao_core.sections.areas import section_areas
from hao_core.sections.fixed import FixedSections
from hao_core.sections.levels import levels_within
from hao_core.sections.shaping.shaper import Shaper
from hao_core.sections.shaping.template import WIDENING, template_of
from hao_core.sections.strata import Stratum
from hao_core.sections.walls import WallRule, wall_stops
from hao_core.site.no_go import NoGo
from hao_core.site.zones import Zones
from hao_core.study.settings import Settings
from hao_core.terrain import Terrain

_ABSENT = 1e4  # m: a stratum with no data lies too deep for any cut
_NO_SURFACE, _NO_STOPS = np.empty((0, 0, 0)), np.empty((0, 0, 0, 0), np.int64)

# Takes a SectionSeries, its (stations, k) elevations and their quantities, and gives a cost per metre.
SectionPricing = Callable[[Any, Floats, Floats], Floats]


@compiled
def _sample_points(
    poses: Floats, offsets: Floats, edge: int, shape: Floats, counts: Ints
) -> tuple[Floats, Floats]:
    total = 0
    for i in range(len(poses)):
        total += counts[i, 0] + counts[i, 1]
    x, y, at = np.empty(total), np.empty(total), 0
    for i in range(len(poses)):
        east, north = -math.sin(poses[i, 2]), math.cos(poses[i, 2])
        for side in range(2):
            for j in range(counts[i, side]):
                offset = offsets[j] + shape[i, side, WIDENING] * (
                    1.0 if j >= edge else offsets[j] / offsets[edge]
                )
                x[at + j], y[at + j] = poses[i, 0] + east * offset, poses[i, 1] + north * offset
            at, east, north = at + counts[i, side], -east, -north
    return x, y


@compiled
def _counts(offsets: Floats, extents: Floats, least: int) -> Ints:
    counts = np.empty(extents.shape, np.int64)
    for i in range(len(extents)):
        for side in range(2):
            count = min(least, len(offsets))
            while count < len(offsets) and offsets[count - 1] <= extents[i, side]:
                count += 1
            counts[i, side] = count
    return counts


@compiled
def _spread(samples: Floats, counts: Ints, tops: Floats) -> Floats:
    """One NaN ends each side. Nothing reads past it, so the rest is not even filled."""
    for stratum in range(len(samples)):
        at = 0
        for i in range(len(counts)):
            for side in range(2):
                count = counts[i, side]
                for j in range(count):
                    tops[stratum, i, side, j] = samples[stratum, at + j]
                if count < tops.shape[3]:
                    tops[stratum, i, side, count] = np.nan
                at += count
    return tops


class SectionSampler:
    """Samples lie `step` apart under the road, and ever further apart beyond it by the factor `growth`."""

    def __init__(
        self,
        terrain: Terrain,
        strata: Sequence[Stratum],
        settings: Settings,
        step: float,
        growth: float = 1.0,
        fixed: FixedSections | None = None,
        costs: Sequence[SectionPricing] = (),
        no_go: NoGo | None = None,
        zones: Zones | None = None,
    ) -> None:
        self._rock_zones = zones if zones and zones.gives("rock_depth") else None
        self.costs, self.terrain, self._strata, self._fixed = costs, terrain, strata, fixed
        slopes, topsoil = [stratum.cut_slope for stratum in strata], settings.topsoil
        self.template = template_of(settings.road, slopes, topsoil.depth if topsoil else 0.0, step, growth)
        self.offsets, self.shaper = self.template.offsets, Shaper(settings, min(slopes), no_go)
        self.spoil, self.walls = settings.tunnels.area if settings.tunnels else 0.0, None
        if settings.walls:
            prices, digging = settings.costs, np.array([stratum.price for stratum in strata], float)
            self.walls = WallRule(
                float(prices.wall),
                float(prices.land),
                float(prices.fill),
                digging,
                float(settings.walls.max_height),
            )

    def offsets_with(self, shape: Floats) -> Floats:
        """(stations, 2, offsets): where the samples lie on sections of this shape."""
        shares = np.minimum(self.offsets / self.offsets[self.template.paved], 1)
        offsets: Floats = self.offsets + shape[:, :, WIDENING, None] * shares
        return offsets

    def counts_for(self, extents: Floats) -> Ints:
        """How many samples reach past (stations, 2) offsets."""
        return _counts(self.offsets, np.ascontiguousarray(extents), len(self.template.heights) + 2)

    def tops(self, poses: Floats, shape: Floats, counts: Ints | None = None) -> Floats:
        """(strata, stations, 2, offsets): the top of each stratum, left then right, once stripped.

        With (stations, 2) `counts`, each side ends after so many samples, as at the edge of a survey.
        """
        fixed, size = self._fixed, (len(self._strata), len(poses), 2, len(self.offsets))
        if counts is None or fixed is not None:
            counts = np.full((len(poses), 2), len(self.offsets))
        if fixed is None:
            x, y = _sample_points(
                np.ascontiguousarray(poses), self.offsets, self.template.paved, shape, counts
            )
        else:
            cells = fixed.cells(
                poses, (self.offsets_with(shape) * np.array([[1], [-1]])).reshape(len(poses), -1)
            )

        def sample(terrain: Terrain) -> Floats:
            return terrain.elevation(x, y) if fixed is None else fixed.elevation(terrain, cells).ravel()

        ground = sample(self.terrain)
        tops = np.empty((len(self._strata), len(ground)))
        np.subtract(ground, self.template.topsoil, out=tops[0])
        for index, stratum in enumerate(self._strata[1:], 1):
            top = ground - (_ABSENT if stratum.depth is None else stratum.depth)
            if stratum.surface is not None:
                surveyed = sample(stratum.surface)
                top = np.where(np.isnan(surveyed), top, surveyed)
            if self._rock_zones and stratum is self._strata[-1]:
                depths = np.repeat(self._rock_zones.at(poses[:, :2], "rock_depth")[:, 0], counts.sum(axis=1))
                top = np.where(np.isnan(depths), top, ground - depths)
            tops[index] = np.minimum(top, tops[index - 1])
        return tops.reshape(size) if tops.size == math.prod(size) else _spread(tops, counts, np.empty(size))

    def ground(self, tops: Floats) -> Floats:
        """The natural ground on the centreline."""
        return tops[0, :, 0, 0] + self.template.topsoil

    def ground_slopes(self, tops: Floats) -> Floats:
        """How steeply the ground falls across the road, as a fraction."""
        edge = self.template.edge
        slopes: Floats = np.abs(tops[0, :, 0, edge] - tops[0, :, 1, edge]) / (2 * self.offsets[edge])
        return slopes

    def lacks_ground(self, tops: Floats) -> Floats:
        """For each station, the share of the road's own width that has no ground data under it."""
        share: Floats = np.isnan(tops[0, :, :, : self.template.edge + 1]).mean(axis=(1, 2))
        return share

    def areas(
        self, tops: Floats, curvature: Floats, levels: Floats, shape: Floats, surface: Floats = _NO_SURFACE
    ) -> Floats:
        """Quantities per metre of road at (stations, levels) elevations; see `section_areas`."""
        levels, curvature = np.ascontiguousarray(levels), np.ascontiguousarray(curvature)
        stops = (
            _NO_STOPS if self.walls is None else wall_stops(tops, levels, shape, self.template, self.walls)
        )
        return section_areas(tops, levels, curvature, shape, self.template, surface, stops)

    def levels_within(self, tops: Floats, clear_width: Floats, shape: Floats) -> Floats:
        """(stations, 2, 2): for each side, the lowest and highest road whose works end within its room."""
        levels = levels_within(tops, clear_width, shape, self.template)
        if self.walls is not None:
            hinge = self.offsets[len(self.template.heights) - 1]
            has_room = clear_width >= hinge + shape[..., WIDENING]
            levels += has_room[..., None] * self.walls.max_height * np.array([-1, 1])
        return levels
