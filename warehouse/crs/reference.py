"""The CRS, units and axis order of a file."""

import math
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

import numpy as np
from pyproj import CRS
from pyproj.exceptions import CRSError

from hao_core.arrays import Floats
from hao_core.errors import InputError
from warehouse.study_file.sources import UNITS, Source

WGS84 = "EPSG:4326"


@dataclass(frozen=True)
class Reference:
    """Units are in metres, and None where the file does not say.

    Readers hand over x and y as the format defines them; `north_first` says that the format writes north
    first, and `swapped` that this file does the opposite of its format. `order` is how sure that is.
    """

    crs: CRS | None = None
    unit: float | None = None
    height_unit: float | None = None
    north_first: bool = False
    swapped: bool = False
    order: Literal["known", "usual", "unknown"] = "known"

    @property
    def in_degrees(self) -> bool:
        return self.crs is not None and self.crs.is_geographic

    @property
    def axis_order(self) -> str:
        return "yx" if self.north_first != self.swapped else "xy"

    def on(self, crs: CRS | None) -> "Reference":
        """With the CRS of the file, and the units that this implies where the file gives none."""
        if crs is None:
            return self
        heights = [axis.unit_conversion_factor for axis in crs.axis_info if axis.direction == "up"]
        height_unit = self.height_unit or next(iter(heights), None)
        flat = crs.to_2d()
        if flat.is_geographic:
            return replace(self, crs=flat, height_unit=height_unit)
        if not flat.is_projected:  # a local grid: it has a unit at best, and no place on the earth
            return replace(self, height_unit=height_unit)
        own = unit_of(flat)
        # Programs write "foot" for either foot. The CRS knows which one its coordinates are in.
        unit = own if self.unit is None or math.isclose(self.unit, own, rel_tol=1e-5) else self.unit
        return replace(self, crs=flat, unit=unit, height_unit=height_unit)

    def fitted_to(self, points: Floats) -> "Reference":
        """Without an implied CRS in degrees, if the points are eastings and northings."""
        return replace(self, crs=None) if self.in_degrees and not could_be_degrees(points) else self

    def as_stated(self, source: Source, key: str, path: Path) -> "Reference":
        """With the study's keys applied, which overrule the file."""
        stated = self
        if source.crs:
            crs = parse_crs(source.crs)
            if crs is None or not (crs.is_projected or crs.is_geographic):
                raise InputError(
                    f'{path}: {key}.crs = "{source.crs:.80}" is not a known map CRS. '
                    'Give a code such as "EPSG:2154".'
                )
            stated = (self if self.crs is None else replace(self, unit=None)).on(crs)
        if source.units:
            stated = replace(stated, unit=UNITS[source.units])
        if source.height_units:
            stated = replace(stated, height_unit=UNITS[source.height_units])
        if source.axis_order:
            stated = replace(stated, swapped=(source.axis_order == "yx") != self.north_first, order="known")
        return stated


def parse_crs(text: str | None) -> CRS | None:
    text = (text or "").strip()
    try:
        return CRS.from_user_input(f"EPSG:{text}" if text.isdecimal() else text) if text else None
    except (CRSError, ValueError):
        return None


def unit_of(crs: CRS | None) -> float:
    if crs is None or crs.is_geographic:
        return 1.0
    factor = float(crs.axis_info[0].unit_conversion_factor)
    return next((unit for unit in UNITS.values() if math.isclose(unit, factor, rel_tol=1e-9)), factor)


def unit_name(metres: float) -> str:
    return next((name for name, size in UNITS.items() if math.isclose(size, metres)), f"{metres:g} m")


def could_be_degrees(points: Floats) -> bool:
    return bool(np.abs(points).max() <= 360 and np.abs(points).max(axis=0).min() <= 90.5)
