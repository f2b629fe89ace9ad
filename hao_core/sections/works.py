"""A road with its profile, measured on sections: what a bill prices and a check looks at."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from hao_core.arrays import Floats
from hao_core.sections.areas import LEFT, RIGHT
from hao_core.sections.series import SectionSeries
from hao_core.sections.shaping.sight_berm import Elevations
from hao_core.sections.structures import GROUND, KINDS
from hao_core.site.footprint import footprint


@dataclass(frozen=True, eq=False)
class Works:
    """`profile` gives the centreline's elevations at stations."""

    sections: SectionSeries
    profile: Elevations

    @classmethod
    def on(cls, sections: SectionSeries, profile: Elevations) -> "Works":
        return cls(sections.shaped_for(profile), profile)

    @cached_property
    def elevations(self) -> Floats:
        return self.profile(self.sections.stations)

    @cached_property
    def grades(self) -> Floats:
        """Over each section's interval, as fractions."""
        return np.diff(self.profile(self.sections.fractions[::2] * self.sections.length)) / self.sections.step

    @cached_property
    def quantities(self) -> Floats:
        """(stations, q) per metre of road; areas.py names the columns."""
        return self.sections.areas(self.elevations[:, None])[:, 0]

    @cached_property
    def footprint(self) -> Any:
        """The shapely polygon of the ground that the road and its slopes cover."""
        return footprint(self.sections.road, self.sections.stations, self.quantities[:, [LEFT, RIGHT]])

    def footprint_without(self, kinds: Collection[str]) -> Any:
        """The same, but with these kinds of structure taking no room, and any other the road's width."""
        sections = self.sections
        if sections.shares is None:
            return self.footprint
        off, extents = sections.shares[:, GROUND] == 0, self.quantities[:, [LEFT, RIGHT]]
        counts = sections.shares[off, :GROUND] @ np.array([kind not in kinds for kind in KINDS], float) > 0
        half = sections.sampler.offsets[sections.sampler.template.paved]
        extents[off] = (half + sections.widening[off]) * counts[:, None]
        return footprint(sections.road, sections.stations, extents)
