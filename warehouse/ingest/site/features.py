"""No-go areas, priced land and lines to cross, as far as the road can reach them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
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
from warehouse.lines.features import value_of
from warehouse.study_file.sources import NoGoSource, PricedSource, SiteSource


def _label(source: SiteSource, path: Path) -> str:
    picked = " ".join(str(value) for value in source.where.values())
    return source.label or picked or source.name or path.stem


def _own_price(shape: Shape, source: PricedSource, key: str, path: Path) -> float | None:
    """From the feature's attribute, in the study's units; None where the study's own price holds."""
    if source.price_field is None:
        return None
    value = value_of(shape.feature, source.price_field)
    is_blank = value is None or value == "" or value != value
    if is_blank and source.price is not None:
        return None
    if is_blank:
        raise InputError(
            f'{path}: a feature near the road has no "{source.price_field}". Fill it in, or set {key}.price '
            f"for such features. Its attributes are {listed(shape.feature.attributes, 30)}."
        )
    price: Any = parse_number(tidy(value), ".") if isinstance(value, str) else value
    if type(price) not in (int, float) or not 0 <= price < math.inf:
        raise InputError(
            f"{path}: {source.price_field} = {value!r:.80} is no price. Give a plain number, 0 or more, or "
            f"change {key}.price_field."
        )
    return float(price)


@dataclass(frozen=True)
class _Reader:
    reading: Reading
    reach: Region
    journal: Journal

    def _near(
        self, path: Path, source: SiteSource, key: str, shapes: list[Shape], buffer: float = 0.0
    ) -> Iterator[tuple[int, Any]]:
        """The index of each shape that is within reach, and that part of it."""
        line = self.reading.course.line
        geometries = placed(shapes, path, source, key, self.reading.georeferencing, line, self.journal)
        for index in sorted(shapely.STRtree(geometries).query(self.reach, "dwithin", buffer)):
            grown = geometries[index].buffer(buffer, quad_segs=32) if buffer else geometries[index]
            if not (part := grown.intersection(self.reach)).is_empty:
                yield int(index), part

    def no_go(self, path: Path, source: NoGoSource, key: str) -> Iterator[Feature]:
        shapes = read_shapes(path, source, key, self.journal, polygons=True, lines=source.buffer > 0)
        for index, part in self._near(path, source, key, shapes, source.buffer):
            own = None if source.label else value_of(shapes[index].feature, "name")
            name = own or _label(source, path) + (f" {index + 1}" if len(shapes) > 1 else "")
            if not (area := polygons_in(part)).is_empty:
                yield Feature(str(name), area)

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

    def crossings(self, path: Path, source: PricedSource, key: str) -> Iterator[Feature]:
        shapes = read_shapes(path, source, key, self.journal, polygons=False, lines=True)
        by_price: dict[float, list[Any]] = {}
        for index, part in self._near(path, source, key, shapes):
            own = _own_price(shapes[index], source, key, path)
            lines = [line for line in shapely.get_parts(part) if line.length]
            by_price.setdefault(source.price or 0.0 if own is None else own, []).extend(lines)
        # A stream comes in pieces, and a joint under the road is one crossing.
        for price, lines in by_price.items():
            merged = shapely.line_merge(shapely.union_all(lines)) if lines else None
            yield from (Feature(_label(source, path), line, price) for line in shapely.get_parts(merged))


def read_site(reading: Reading, files: dict[str, list[Path]], reach: Region, journal: Journal) -> Site:
    reader = _Reader(reading, reach, journal)
    found: dict[str, list[Feature]] = {"no_go": [], "land": [], "crossings": []}
    for key, source in reading.study.site_sources.items():
        kind = key.partition("[")[0]
        for number, path in enumerate(files[key], 1):
            journal.used(key if number == 1 else f"{key}[{number}]", path, companions_of(path))
            features = list(getattr(reader, kind)(path, source, key))
            if not features:
                journal.note(f"{path.name}: nothing in {key} is within reach of the corridor.")
            found[kind] += features
    return Site(tuple(found["no_go"]), tuple(found["land"]), tuple(found["crossings"]))
