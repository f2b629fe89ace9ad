"""No-go areas, priced land, lines to cross and areas for structures, as far as the road can reach them."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import shapely

from hao_core.corridor.region import Region
from hao_core.errors import InputError
from hao_core.site.features import Feature, Site, polygons_in
from hao_core.study.table import Dimension
from warehouse.common.journal import Journal, listed
from warehouse.files.finding import companions_of
from warehouse.formats.registry import format_of
from warehouse.formats.tables.cells import parse_number, tidy
from warehouse.ingest.reading import Reading
from warehouse.ingest.site.land_grid import priced_cells
from warehouse.ingest.site.shapes import Shape, placed, read_shapes
from warehouse.ingest.site.streams import streams_within
from warehouse.lines.features import value_of
from warehouse.study_file.dimensions import marker_of
from warehouse.study_file.sources import (
    CrossingSource,
    NoGoSource,
    PricedSource,
    SiteSource,
    StreamSource,
    ZoneSource,
)


def _label(source: SiteSource, path: Path) -> str:
    picked = " ".join(str(value) for value in source.where.values())
    return source.label or picked or source.name or path.stem


def _own_number(shape: Shape, field: str, path: Path, key: str, what: str = "value") -> float | None:
    """From the feature's attribute, in the study's units; None if it is blank."""
    value = value_of(shape.feature, field)
    if value is None or value == "" or value != value:
        return None
    number: Any = parse_number(tidy(value), ".") if isinstance(value, str) else value
    if type(number) not in (int, float) or not 0 <= number < math.inf:
        raise InputError(
            f"{path}: {field} = {value!r:.80} is no {what}. Give a plain number, 0 or more, or change {key}."
        )
    return float(number)


def _own_price(shape: Shape, source: PricedSource, key: str, path: Path) -> float | None:
    """None where the study's own price holds."""
    if source.price_field is None:
        return None
    price = _own_number(shape, source.price_field, path, f"{key}.price_field", "price")
    if price is None and source.price is None and not isinstance(source, StreamSource):
        raise InputError(
            f'{path}: a feature near the road has no "{source.price_field}". Fill it in, or set {key}.price '
            f"for such features. Its attributes are {listed(shape.feature.attributes, 30)}."
        )
    return price


@dataclass(frozen=True)
class _Reader:
    reading: Reading
    reach: Region
    journal: Journal

    def _near(
        self, path: Path, source: SiteSource, key: str, shapes: list[Shape], buffer: float = 0.0
    ) -> Iterator[tuple[int, Any]]:
        """The index of each shape that is within reach, and that part of it."""
        line = self.reading.surroundings
        geometries = placed(shapes, path, source, key, self.reading.georeferencing, line, self.journal)
        for index in sorted(shapely.STRtree(geometries).query(self.reach, "dwithin", buffer)):
            grown = geometries[index].buffer(buffer, quad_segs=32) if buffer else geometries[index]
            if not (part := grown.intersection(self.reach)).is_empty:
                yield int(index), part

    def areas(self, path: Path, source: SiteSource, key: str) -> Iterator[Feature]:
        buffer, passed_by = (source.buffer, source.passed_by) if isinstance(source, NoGoSource) else (0.0, ())
        shapes = read_shapes(path, source, key, self.journal, polygons=True, lines=buffer > 0)
        for index, part in self._near(path, source, key, shapes, buffer):
            own = None if source.label else value_of(shapes[index].feature, "name")
            name = own or _label(source, path) + (f" {index + 1}" if len(shapes) > 1 else "")
            if not (area := polygons_in(part)).is_empty:
                yield Feature(str(name), area, passed_by=passed_by)

    def zones(self, path: Path, source: ZoneSource, key: str) -> Iterator[Feature]:
        shapes = read_shapes(path, source, key, self.journal, polygons=True, lines=False)
        usual = {name: value for name in source.value_keys() if (value := getattr(source, name)) is not None}
        for index, part in self._near(path, source, key, shapes):
            values = dict(usual)
            for name, field in source.fields.items():
                own = _own_number(shapes[index], field, path, f"{key}.fields.{name}")
                if own is None and not any(value_of(shape.feature, field) is not None for shape in shapes):
                    raise InputError(
                        f'{path}: no zone has a "{field}". Correct {key}.fields.{name}: the attributes are '
                        f"{listed(shapes[index].feature.attributes, 30)}."
                    )
                dimension = marker_of(Dimension, ZoneSource.model_fields[name])
                values |= (
                    {}
                    if own is None
                    else {name: own * (self.reading.units.size(dimension) if dimension else 1)}
                )
            if not (area := polygons_in(part)).is_empty:
                yield Feature(_label(source, path), area, values=values)

    def land(self, path: Path, source: PricedSource, key: str) -> Iterator[Feature]:
        label, unit = _label(source, path), self.reading.units.size(Dimension.PER_AREA)
        if format_of(path).is_raster:
            cells = priced_cells(path, source, key, self.reading, self.reach, self.journal)
            yield from (Feature(label, shape, price) for shape, price in cells)
            return
        if source.price is None and source.price_field is None:
            raise InputError(
                f"{path}: has no price. Set {key}.price, or name an attribute in {key}.price_field."
            )
        shapes = read_shapes(path, source, key, self.journal, polygons=True, lines=False)
        for index, part in self._near(path, source, key, shapes):
            own = _own_price(shapes[index], source, key, path)
            yield Feature(label, polygons_in(part), source.price or 0.0 if own is None else own * unit)

    def _lines(self, path: Path, source: PricedSource, key: str, unit: float) -> Iterator[Feature]:
        shapes = read_shapes(path, source, key, self.journal, polygons=False, lines=True)
        by_price: dict[float, list[Any]] = {}
        for index, part in self._near(path, source, key, shapes):
            own = _own_price(shapes[index], source, key, path)
            lines = [line for line in shapely.get_parts(part) if line.length]
            by_price.setdefault(source.price or 0.0 if own is None else own * unit, []).extend(lines)
        # A stream comes in pieces, and a joint under the road is one crossing.
        for price, lines in by_price.items():
            merged = shapely.line_merge(shapely.union_all(lines)) if lines else None
            yield from (Feature(_label(source, path), line, price) for line in shapely.get_parts(merged))

    def crossings(self, path: Path, source: CrossingSource, key: str) -> Iterator[Feature]:
        for line in self._lines(path, source, key, 1.0):
            yield replace(line, above=source.above, below=source.below, span=source.span)

    def streams(self, path: Path, source: PricedSource, key: str) -> Iterator[Feature]:
        return self._lines(path, source, key, self.reading.units.size(Dimension.PER_LENGTH))


# For each list of files in the study: its part of the site, and how it is read.
_ROLES: dict[str, tuple[str, Callable[..., Iterator[Feature]]]] = {
    "no_go": ("no_go", _Reader.areas),
    "zones": ("zones", _Reader.zones),
    "land": ("land", _Reader.land),
    "crossings": ("crossings", _Reader.crossings),
    "culverts.streams": ("streams", _Reader.streams),
    "bridges.required_areas": ("bridge_areas", _Reader.areas),
    "bridges.forbidden_areas": ("no_bridge_areas", _Reader.areas),
    "tunnels.required_areas": ("tunnel_areas", _Reader.areas),
    "tunnels.forbidden_areas": ("no_tunnel_areas", _Reader.areas),
}


def read_site(reading: Reading, files: dict[str, list[Path]], reach: Region, journal: Journal) -> Site:
    reader, found = _Reader(reading, reach, journal), dict[str, tuple[Feature, ...]]()
    for key, source in reading.study.site_sources.items():
        role, read = _ROLES[key.partition("[")[0]]
        for number, path in enumerate(files[key], 1):
            journal.used(key if number == 1 else f"{key}[{number}]", path, companions_of(path))
            if not (features := tuple(read(reader, path, source, key))):
                journal.note(f"{path.name}: nothing in {key} is within reach of the corridor.")
            found[role] = found.get(role, ()) + features
    if (culverts := reading.study.culverts) and culverts.catchment:
        found["streams"] = streams_within(reading, reach, culverts.catchment, journal)
    return Site(**found)
