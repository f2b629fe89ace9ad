"""Cross-sections at chosen stations, with the surfaces that the bill measures."""

from functools import cached_property

import numpy as np

from hao_core.arrays import Floats
from hao_core.geometry.centreline import Centreline
from hao_core.sections.areas import LEFT, RIGHT
from hao_core.sections.sampler import SectionSampler
from hao_core.sections.shaping.sight_berm import Elevations
from hao_core.sections.shaping.template import CROSS_SLOPE
from hao_core.sections.structures import GROUND, Structures, kinds_at


class CrossSections:
    """Arrays are (sections, ...), and then left before right where they have sides. All metres.

    `subgrade` has the elevation of the earthwork at each of `offsets`, and past the works that of the ground
    once stripped. `areas` are as drawn, and not weighted for the road's curvature. On a structure, whose
    `kinds` are not GROUND, there is only the road itself.
    """

    def __init__(
        self,
        sampler: SectionSampler,
        road: Centreline,
        profile: Elevations,
        distances: Floats,
        structures: Structures = (),
    ) -> None:
        self.template, self.distances = sampler.template, distances
        self.poses, self.levels = road.at(distances), profile(distances)
        self.shape = sampler.shaper.at(road, distances / road.length, profile)
        self.offsets, self.tops = sampler.offsets_with(self.shape), sampler.tops(self.poses, self.shape)
        self.ground, self.subgrade = sampler.ground(self.tops), self.tops[0].copy()
        straight = np.zeros(len(distances))
        self.areas = sampler.areas(self.tops, straight, self.levels[:, None], self.shape, self.subgrade)[:, 0]
        self.extents = self.areas[:, [LEFT, RIGHT]]
        self.kinds = kinds_at(structures, distances / road.length)
        off = self.kinds != GROUND
        self.areas[off], self.subgrade[off] = 0, self.tops[0, off]
        self.extents[off] = self.offsets[off, :, self.template.edge]
        under = slice(self.template.edge + 1)  # the road is there even where the survey is not
        rises = self.shape[..., CROSS_SLOPE, None] * self.offsets[..., under]
        self.subgrade[..., under] = self.levels[:, None, None] + rises + self.template.heights[under]

    @cached_property
    def finished(self) -> Floats:
        """The same with the pavement on it."""
        offsets, heights, paved, edge = self.template[:4]
        cover = np.zeros(len(offsets))
        cover[paved:edge] = (
            -heights[0] * (offsets[edge] - offsets[paved:edge]) / max(offsets[edge] - offsets[paved], 1e-9)
        )
        cover[: paved + 1] = -heights[0]
        finished: Floats = self.subgrade + cover
        return finished
