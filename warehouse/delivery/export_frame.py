"""The map grid and the units of the exports."""

import math
from dataclasses import dataclass
from typing import Self

from pyproj import CRS

from warehouse.common.frame import Frame
from warehouse.common.units import Units
from warehouse.study_file.sources import UNITS


def _known(metres: float) -> str:
    """The unit's name. One that exchange formats lack, such as the link, falls back to the metre."""
    return next((name for name, size in UNITS.items() if math.isclose(size, metres, rel_tol=1e-8)), "m")


@dataclass(frozen=True)
class ExportFrame:
    """The CRS and units of the exports. A baseline in degrees stays projected, to keep arcs true."""

    crs: CRS | None
    unit_name: str
    height_name: str

    @classmethod
    def of(cls, frame: Frame) -> Self:
        crs = CRS.from_wkt(frame.crs) if frame.crs else None
        return cls(crs, _known(frame.plan_unit), _known(frame.height_unit))

    @property
    def unit(self) -> float:
        """The metres in one unit of coordinates, lengths and stations."""
        return UNITS[self.unit_name]

    @property
    def height_unit(self) -> float:
        return UNITS[self.height_name]

    @property
    def station_units(self) -> Units:
        """Those in which a station is written as a label."""
        return Units(self.unit if self.unit_name.endswith("ft") else 1.0)

    @property
    def epsg(self) -> int | None:
        """The EPSG code, if the CRS is the same as one and not merely alike."""
        return self.crs.to_epsg(min_confidence=90) if self.crs else None

    def describe(self) -> str:
        code = self.epsg
        name = "no stated CRS" if self.crs is None else self.crs.name + (f" (EPSG:{code})" if code else "")
        return f"{name}; coordinates in {self.unit_name}, elevations in {self.height_name}"
