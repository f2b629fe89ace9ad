"""Samples the ground across the road, and measures the template against it."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np

from hao_core.arrays import Floats
from hao_core.geometry.centreline import beside
from hao_core.sections.areas import section_areas
from hao_core.sections.fixed import FixedSections
from hao_core.sections.strata import Stratum
from hao_core.study.settings import Settings
from hao_core.terrain import Terrain

# On ground steeper than the slope, an edge must sit this far into the hill to need no slope. Without it,
# the optimum would balance the road on a knife edge, a millimetre from a long sliver of fill.
_SEAT = 0.125  # m
_ABSENT = 1e4  # m: a stratum with no data lies too deep for any cut


class Cutter:
    """Samples lie `step` apart under the road, and ever further apart beyond it by the factor `growth`."""

    def __init__(
        self,
        terrain: Terrain,
        strata: Sequence[Stratum],
        settings: Settings,
        step: float,
        growth: float = 1.0,
        fixed: FixedSections | None = None,
    ) -> None:
        road, self._fixed = settings.road, fixed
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
        self._both_sides = np.concatenate([self.offsets, -self.offsets])

    def _sampler(self, poses: Floats) -> Callable[[Terrain], Floats]:
        if (fixed := self._fixed) is not None:
            cells = fixed.cells(poses, self._both_sides)
            return lambda terrain: fixed.elevation(terrain, cells)
        x, y = beside(poses, self._both_sides)
        return lambda terrain: terrain.elevation(x, y)

    def tops(self, poses: Floats) -> Floats:
        """(strata, stations, 2, offsets): the top of each stratum, left then right, once stripped."""
        sample = self._sampler(poses)
        ground = sample(self._terrain)
        tops = np.empty((len(self._strata), *ground.shape))
        tops[0] = ground - self._topsoil
        for index, stratum in enumerate(self._strata[1:], 1):
            top = ground - (_ABSENT if stratum.depth is None else stratum.depth)
            if stratum.surface is not None:
                surveyed = sample(stratum.surface)
                top = np.where(np.isnan(surveyed), top, surveyed)
            tops[index] = np.minimum(top, tops[index - 1])
        return tops.reshape(len(tops), len(poses), 2, -1)

    def ground(self, tops: Floats) -> Floats:
        """The natural ground on the centreline."""
        return tops[0, :, 0, 0] + self._topsoil

    def lacks_ground(self, tops: Floats) -> Floats:
        """For each station, the share of the road's own width that has no ground data under it."""
        share: Floats = np.isnan(tops[0, :, :, : self._edge + 1]).mean(axis=(1, 2))
        return share

    def areas(self, tops: Floats, curvature: Floats, levels: Floats) -> Floats:
        """Quantities per metre of road at (stations, levels) elevations; see `section_areas`."""
        return section_areas(
            tops,
            np.ascontiguousarray(levels),
            np.ascontiguousarray(curvature),
            self.offsets,
            self._template,
            self._edge,
            self._fill_slope,
            self._cut_slopes,
            self._topsoil,
        )
