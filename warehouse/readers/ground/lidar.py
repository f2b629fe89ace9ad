"""The ground returns of a LAS or LAZ file, read in chunks."""

import struct
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from hao_core.arrays import Floats
from hao_core.errors import InputError
from warehouse.readers import limits
from warehouse.readers.extras import optional
from warehouse.readers.ground.survey import Cloud, Survey
from warehouse.readers.journal import Journal
from warehouse.readers.places.reference import Reference, parse_crs
from warehouse.readers.sources import FOOT, SURVEY_FOOT
from warehouse.readers.text import first_bytes
from warehouse.readers.unfinished import cut_short

_CHUNK = 1_000_000
_MOST_RETURNS = 2_000_000_000
_LINEAR_UNITS_KEY, _VERTICAL_CRS_KEY, _VERTICAL_UNITS_KEY = 3076, 4096, 4099  # of GeoTIFF
_UNIT_CODES = {9001: 1.0, 9002: FOOT, 9003: SURVEY_FOOT}


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    laspy = optional("laspy", "lidar", path)
    # laspy would try to read as many records as a damaged header says, however few bytes there are.
    head = first_bytes(path, 247).ljust(247, b"\0")
    records = struct.unpack_from("<I", head, 100)[0] + (
        struct.unpack_from("<I", head, 243)[0] if head[25] > 3 else 0
    )
    if 54 * records > path.stat().st_size:
        raise cut_short(path, "it is shorter than its header says")
    try:
        with laspy.open(path) as reader:
            yield reader
    except InputError:
        raise
    except Exception as error:  # laspy and lazrs let every kind of error through from a damaged file
        if "backend" in str(error).lower():
            optional("lazrs", "lidar", path)
        raise cut_short(path, f"it is not a whole LAS or LAZ file ({error})") from error


def _reference(header: Any) -> Reference:
    keys = {
        key.id: key.value_offset
        for record in header.vlrs.get("GeoKeyDirectoryVlr")
        for key in record.geo_keys
    }
    height_unit = _UNIT_CODES.get(keys.get(_VERTICAL_UNITS_KEY, 0))
    vertical = parse_crs(str(keys.get(_VERTICAL_CRS_KEY, "")))
    if height_unit is None and vertical is not None and vertical.is_vertical:
        height_unit = vertical.axis_info[0].unit_conversion_factor
    try:
        crs = header.parse_crs()
    except RuntimeError:  # pyproj's error for a CRS that it does not know
        crs = None
    return Reference(None, _UNIT_CODES.get(keys.get(_LINEAR_UNITS_KEY, 0)), height_unit).on(crs)


def open_lidar(path: Path, classes: tuple[int, ...], key: str, journal: Journal) -> Survey:
    with _opened(path) as reader:
        header = reader.header
        reference, count = _reference(header), header.point_count
        size = header.offset_to_point_data + count * header.point_format.size
        if not header.are_points_compressed and size > path.stat().st_size:
            raise cut_short(path, "it is shorter than its header says")
        corners = np.array([header.mins[:2], header.maxs[:2]], float)
        if not count or not (np.abs(corners) < limits.LARGEST_NUMBER).all():
            raise cut_short(path, "its header counts no points, or gives no extent")
        reader.read_points(1)  # a LAZ ends in a table of its chunks, which this reads
    limits.check_count(path, count, _MOST_RETURNS, "returns")

    def chunks() -> Iterator[Floats]:
        seen: Counter[int] = Counter()
        with _opened(path) as reader:
            for points in reader.chunk_iterator(_CHUNK):
                kinds = np.asarray(points.classification)
                seen.update({kind: int(n) for kind, n in enumerate(np.bincount(kinds)) if n})
                wanted = np.isin(kinds, classes) & ~np.asarray(points.withheld, bool)
                yield np.column_stack([np.asarray(axis)[wanted] for axis in (points.x, points.y, points.z)])
                journal.reading(path, seen.total() / count)
        if seen.total() < count:
            raise cut_short(path, f"it holds {seen.total():,} of its {count:,} points")
        if not seen.keys() & set(classes):
            raise InputError(
                f"{path}: has no returns of class {' or '.join(map(str, classes))}, only of {sorted(seen)}. "
                f"Classify the ground, or if it is all bare earth set {key}.classes = {sorted(seen)}."
            )

    return Survey(path, None, reference.fitted_to(corners), corners, Cloud(chunks), f"{count:,} returns")
