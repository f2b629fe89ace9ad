"""A LandXML file: its tree, its units and its CRS."""

import math
from collections import defaultdict
from functools import cached_property
from pathlib import Path

import numpy as np

from hao_core.arrays import Floats
from hao_core.errors import InputError
from warehouse.common.journal import Journal
from warehouse.common.stations import parse_station
from warehouse.crs.reference import Reference, parse_crs
from warehouse.files import limits
from warehouse.files.text import text_blocks
from warehouse.files.xml_stream import Element, local_name, parse_xml
from warehouse.formats.landxml.meshes import Mesh
from warehouse.study_file.sources import UNITS, unit_named

_LARGE_UNITS = {"kilometer": 1000.0, "mile": 1609.344, "miles": 1609.344}


class Document:
    """The points and faces of surfaces are kept apart from the tree, in `meshes`, or not at all."""

    def __init__(self, path: Path, journal: Journal, *, with_meshes: bool) -> None:
        self.path = path
        self.meshes: dict[Element, Mesh] = defaultdict(lambda: Mesh(path))
        blocks = text_blocks(path, limits.SURVEY_TEXT_BYTES, journal)
        self.root = parse_xml(path, blocks, ("P", "F"), self._take if with_meshes else lambda batch: None)

    def _take(self, batch: list[Element]) -> None:
        groups: dict[Element, list[Element]] = defaultdict(list)
        for element in batch:
            groups[element.getparent()].append(element)
        for parent, members in groups.items():
            if parent is not None and local_name(parent) == "Pnts":
                self.meshes[parent.getparent()].add_points(members)
            elif parent is not None and local_name(parent) == "Faces":
                self.meshes[parent.getparent()].add_faces(members)

    @cached_property
    def reference(self) -> Reference:
        units = self.root.find("{*}Units/*")
        unit, height = (self._unit(units, name) for name in ("linearUnit", "elevationUnit"))
        # The schema has one word for heights in either foot.
        height = unit if unit and (height is None or math.isclose(height, unit, rel_tol=1e-5)) else height
        system = self.root.find("{*}CoordinateSystem")
        named = () if system is None else (system.get("epsgCode"), system.get("ogcWktCode"))
        # Coordinates are on a map grid even where the file names only its datum.
        grids = [crs for crs in map(parse_crs, named) if crs is not None and crs.is_projected]
        return Reference(None, unit, height, north_first=True).on(next(iter(grids), None))

    def _unit(self, units: Element, attribute: str) -> float | None:
        name = None if units is None else units.get(attribute)
        if not name:
            return None
        size = UNITS.get(unit_named(name) or "") or _LARGE_UNITS.get(name)
        if size is None:
            raise self.fault(units, f'{attribute}="{name}" is not a unit. Export it in metres or feet')
        return size

    def fault(self, element: Element, what: str) -> InputError:
        return InputError(f"{self.path}, line {element.sourceline}: {what}.")

    def numbers(self, element: Element, per_row: int = 1) -> Floats:
        text = element.text or ""
        try:
            values = np.array(text.split(), float).reshape(-1, per_row)
        except ValueError:
            values = np.full((1, 1), np.nan)
        if not (np.abs(values) < limits.LARGEST_NUMBER).all():
            groups = f" in groups of {per_row}" if per_row > 1 else ""
            raise self.fault(
                element,
                f"{local_name(element)} holds {text.strip()!r:.60}, not numbers{groups}. Export it again",
            )
        return values

    def number(self, element: Element, attribute: str) -> float | None:
        """None where it is left out or infinite."""
        text = (element.get(attribute) or "").strip()
        try:
            value = (
                float(text or "inf") if "+" not in text[1:] or "e" in text.lower() else parse_station(text)
            )
        except ValueError:
            value = None
        if value is None or math.isnan(value):
            raise self.fault(element, f'{attribute}="{text:.40}" is not a number. Export it again')
        return value if abs(value) < limits.LARGEST_NUMBER else None

    def point(self, parent: Element, tag: str) -> Floats | None:
        """x and y of a child, which may only refer to a CgPoint."""
        element = parent.find(f"{{*}}{tag}")
        if element is None:
            return None
        if not (element.text or "").strip():
            element = self._named_points.get(element.get("pntRef"), element)
        values = self.numbers(element).ravel()
        if len(values) not in (2, 3):
            raise self.fault(element, f"{tag} holds {element.text!r:.60}, not a northing and an easting")
        return values[1::-1].copy()

    @cached_property
    def _named_points(self) -> dict[str, Element]:
        return {point.get("name"): point for point in self.root.iter("{*}CgPoint") if point.get("name")}
