"""A road with its profile, measured on sections: what a bill prices and a check looks at."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from hao_core.arrays import Floats
from hao_core.sections.areas import LEFT, RIGHT
from hao_core.sections.series import SectionSeries
from hao_core.site.footprint import footprint


@dataclass(frozen=True, eq=False)
class Works:
    """`elevations` are those of the centreline at the sections."""

    sections: SectionSeries
    elevations: Floats

    @cached_property
    def quantities(self) -> Floats:
        """(stations, q) per metre of road; areas.py names the columns."""
        return self.sections.areas(self.elevations[:, None])[:, 0]

    @cached_property
    def footprint(self) -> Any:
        """The shapely polygon of the ground that the road and its slopes cover."""
        return footprint(self.sections.road, self.sections.stations, self.quantities[:, [LEFT, RIGHT]])
