"""Samples the ground across the road, and measures the template against it."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from hao_core.arrays import Floats, Ints
from hao_core.compiling import compiled
from hao_core.sections.areas import section_areas
from hao_core.sections.fixed import FixedSections
from hao_core.sections.levels import levels_within
from hao_core.sections.strata import Stratum
from hao_core.sections.widening import Widening
from hao_core.study.settings import Settings
from hao_core.terrain import Terrain

# On ground steeper than the slope, an edge must sit this far into the hill to need no slope. Without it,
# the optimum would balance the road on a knife edge, a millimetre from a long sliver of fill.
_SEAT = 0.125  # m
_ABSENT = 1e4  # m: a stratum with no data lies too deep for any cut

# Takes a SectionSeries, its (stations, k) elevations and their quantities, and gives a cost per metre.
SectionPricing = Callable[[Any, Floats, Floats], Floats]


@compiled
def _sample_points(
    poses: Floats, offsets: Floats, edge: int, widening: Floats, counts: Ints
) -> tuple[Floats, Floats]:
    total = 0
    for i in range(len(poses)):
        total += counts[i, 0] + counts[i, 1]
    x, y, at = np.empty(total), np.empty(total), 0
    for i in range(len(poses)):
        east, north = -math.sin(poses[i, 2]), math.cos(poses[i, 2])
        for side in range(2):
            for j in range(counts[i, side]):
                offset = offsets[j] + widening[i, side] * (1.0 if j >= edge else offsets[j] / offsets[edge])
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
    ) -> None:
        road, self._fixed = settings.road, fixed
        self.costs, self.widening = costs, Widening(settings)
        self._terrain, self._strata, self._fill_slope = terrain, strata, road.fill_slope
        self._topsoil = settings.topsoil.depth if settings.topsoil else 0.0
        self._cut_slopes = np.array([stratum.cut_slope for stratum in strata])
        half = road.width / 2
        corners = [0.0, half, half + road.ditch_depth * road.fill_slope, road.hinge]
        shoulder = -road.crossfall / 100 * half
        heights = [0.0, shoulder, shoulder - road.ditch_depth, shoulder - road.ditch_depth]
        offsets = [0.0]
        for near, far in pairwise(corners):
            offsets += list(np.linspace(near, far, math.ceil((far - near) / step) + 1)[1:])
        self._edge = offsets.index(half)
        if offsets[self._edge + 1 :] and offsets[self._edge + 1] > half + _SEAT:
            offsets.insert(self._edge + 1, half + _SEAT)
        self._template = np.interp(offsets, corners, heights)
        offsets.append(road.hinge + _SEAT)
        while offsets[-1] < road.reach:
            offsets.append(min(offsets[-1] + step, road.reach))
            step *= growth
        self.offsets = np.array(offsets)

    def offsets_with(self, widening: Floats) -> Floats:
        """(stations, 2, offsets): where the samples lie on a road with (stations, 2) widening."""
        shares = np.minimum(self.offsets / self.offsets[self._edge], 1)
        offsets: Floats = self.offsets + widening[:, :, None] * shares
        return offsets

    def counts_for(self, extents: Floats) -> Ints:
        """How many samples reach past (stations, 2) offsets."""
        return _counts(self.offsets, np.ascontiguousarray(extents), len(self._template) + 2)

    def tops(self, poses: Floats, widening: Floats | None = None, counts: Ints | None = None) -> Floats:
        """(strata, stations, 2, offsets): the top of each stratum, left then right, once stripped.

        With (stations, 2) `counts`, each side ends after so many samples, as at the edge of a survey.
        """
        widening = np.zeros((len(poses), 2)) if widening is None else widening
        fixed, shape = self._fixed, (len(self._strata), len(poses), 2, len(self.offsets))
        if counts is None or fixed is not None:
            counts = np.full((len(poses), 2), len(self.offsets))
        if fixed is None:
            x, y = _sample_points(np.ascontiguousarray(poses), self.offsets, self._edge, widening, counts)
        else:
            cells = fixed.cells(
                poses, (self.offsets_with(widening) * np.array([[1], [-1]])).reshape(len(poses), -1)
            )

        def sample(terrain: Terrain) -> Floats:
            return terrain.elevation(x, y) if fixed is None else fixed.elevation(terrain, cells).ravel()

        ground = sample(self._terrain)
        tops = np.empty((len(self._strata), len(ground)))
        np.subtract(ground, self._topsoil, out=tops[0])
        for index, stratum in enumerate(self._strata[1:], 1):
            top = ground - (_ABSENT if stratum.depth is None else stratum.depth)
            if stratum.surface is not None:
                surveyed = sample(stratum.surface)
                top = np.where(np.isnan(surveyed), top, surveyed)
            tops[index] = np.minimum(top, tops[index - 1])
        return (
            tops.reshape(shape) if tops.size == math.prod(shape) else _spread(tops, counts, np.empty(shape))
        )

    def ground(self, tops: Floats) -> Floats:
        """The natural ground on the centreline."""
        return tops[0, :, 0, 0] + self._topsoil

    def lacks_ground(self, tops: Floats) -> Floats:
        """For each station, the share of the road's own width that has no ground data under it."""
        share: Floats = np.isnan(tops[0, :, :, : self._edge + 1]).mean(axis=(1, 2))
        return share

    def areas(
        self, tops: Floats, curvature: Floats, levels: Floats, widening: Floats | None = None
    ) -> Floats:
        """Quantities per metre of road at (stations, levels) elevations; see `section_areas`."""
        return section_areas(
            tops,
            np.ascontiguousarray(levels),
            np.ascontiguousarray(curvature),
            np.zeros((len(levels), 2)) if widening is None else widening,
            self.offsets,
            self._template,
            self._edge,
            self._fill_slope,
            self._cut_slopes,
            self._topsoil,
        )

    def levels_within(self, tops: Floats, clear_width: Floats, widening: Floats) -> Floats:
        """(stations, 2, 2): for each side, the lowest and highest road whose works end within its room."""
        return levels_within(
            tops,
            clear_width,
            widening,
            self.offsets,
            self._template,
            self._edge,
            self._fill_slope,
            self._cut_slopes,
        )
