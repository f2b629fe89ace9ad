"""On ground too steep for sidecast, the whole road is cut into the hill."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from hao_core.arrays import Floats
from hao_core.constraints.base import SiteConstraint
from hao_core.geometry.centreline import beside
from hao_core.results.design import Compliance
from hao_core.sections.sampler import SectionSampler
from hao_core.sections.shaping.template import CROSS_SLOPE, WIDENING
from hao_core.sections.structures import GROUND
from hao_core.sections.works import Works

KEY = "sidecast.max_cross_slope"
_EASING = 1.0  # m of fill for each percent below the limit: a bound that jumped would have no gradient
_FREE_BELOW = 10.0  # percent below the limit
_NO_FILL = 0.02  # m at the road's edge


class FullBench(SiteConstraint):
    def __init__(self, steepest: float) -> None:
        self._steepest = steepest

    def _edges(self, sampler: SectionSampler, poses: Floats, shape: Floats) -> tuple[Floats, Floats]:
        """The ground's cross slope in percent, and the highest road that has both edges on the ground."""
        template = sampler.template
        offsets = template.offsets[template.edge] + shape[..., WIDENING]
        ground = sampler.terrain.elevation(*beside(poses, offsets * np.array([1, -1]))) - template.topsoil
        highest = ground - template.heights[template.edge] - shape[..., CROSS_SLOPE] * offsets
        return 100 * np.abs(ground[:, 0] - ground[:, 1]) / offsets.sum(axis=1), highest.min(axis=1)

    def elevation_bounds(
        self, sampler: SectionSampler, poses: Floats, shape: Floats, half_length: float, margin: float
    ) -> tuple[Floats, NDArray[np.object_]]:
        slopes, highest = self._edges(sampler, poses, shape)
        below = np.maximum(self._steepest - slopes - margin, 0)
        levels = np.tile([-np.inf, np.inf], (len(poses), 1))
        levels[:, 1] = np.where(below < _FREE_BELOW, highest + _EASING * below, np.inf)
        return levels, np.broadcast_to(np.array(KEY, object), levels.shape)

    def check_works(self, works: Works) -> Iterator[Compliance]:
        """The steepest ground that has fill on it."""
        sections = works.sections
        slopes, highest = self._edges(sections.sampler, sections.poses, sections.shape)
        slopes = np.where(works.elevations > highest + _NO_FILL, slopes, 0.0)
        slopes[sections.kinds != GROUND] = 0
        worst = float(slopes.max())
        yield Compliance(
            key=KEY,
            limit=self._steepest,
            worst=worst or None,
            station=sections.stations[slopes.argmax()] if worst else None,
            unit="%",
            met=worst <= self._steepest,
            binding=worst > self._steepest - 2,
        )
