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
from warehouse.common.journal import Journal
from warehouse.crs.reference import Reference, parse_crs
from warehouse.files import limits
from warehouse.files.text import first_bytes
from warehouse.files.unfinished import cut_short
from warehouse.formats.base.describing import (
    DESCRIBED_KEY,
    describe_reference,
    describe_survey,
)
from warehouse.formats.base.format import Format, Ground, GroundRequest
from warehouse.formats.base.head import FileHead
from warehouse.study_file.sources import FOOT, SURVEY_FOOT, Zeros
from warehouse.surveys.survey import Cloud, Survey, corners_of
from warehouse.surveys.zeros import false_zeros, zeros_note

_CHUNK, _SAMPLE = 1_000_000, 1000
_MOST_RETURNS = 2_000_000_000
_LINEAR_UNITS_KEY, _VERTICAL_CRS_KEY, _VERTICAL_UNITS_KEY = 3076, 4096, 4099  # of GeoTIFF
_UNIT_CODES = {9001: 1.0, 9002: FOOT, 9003: SURVEY_FOOT}


class UnclassifiedError(InputError):
    """A point cloud has no returns of the classes that are ground."""


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    import laspy  # slow to load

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


def _extent_holds(reader: Any, corners: Floats) -> bool:
    """Whether the header's extent is that of the points, judged by samples from along the file."""
    header, samples = reader.header, []
    # A LAZ ends in a table of its chunks, so this also finds one that is cut.
    for start in np.linspace(
        0, max(header.point_count - _SAMPLE, 0), 3 if header.are_points_compressed else 30
    ):
        reader.seek(int(start))
        points = reader.read_points(_SAMPLE)
        samples.append(np.column_stack([points.x, points.y]))
    seen, slack = corners_of(np.concatenate(samples)), 2 * np.abs(header.scales[:2])
    if not ((seen[0] >= corners[0] - slack) & (seen[1] <= corners[1] + slack)).all():
        return False
    return bool(np.ptp(corners, axis=0).max() <= 20 * np.ptp(seen, axis=0).max())


def _measured_extent(path: Path) -> Floats:
    with _opened(path) as reader:
        parts = [corners_of(np.column_stack([part.x, part.y])) for part in reader.chunk_iterator(_CHUNK)]
    return corners_of(np.concatenate(parts))


def open_lidar(
    path: Path, classes: tuple[int, ...], key: str, journal: Journal, zeros: Zeros = "auto"
) -> Survey:
    with _opened(path) as reader:
        header = reader.header
        reference, count = _reference(header), header.point_count
        size = header.offset_to_point_data + count * header.point_format.size
        if not header.are_points_compressed and size > path.stat().st_size:
            raise cut_short(path, "it is shorter than its header says")
        corners = np.array([header.mins[:2], header.maxs[:2]], float)
        if not count:
            raise cut_short(path, "its header counts no points")
        is_true = _extent_holds(reader, corners)
    limits.check_count(path, count, _MOST_RETURNS, "returns")
    notes: tuple[str, ...] = ()
    if not is_true:
        stated, corners = corners, _measured_extent(path)
        if not np.allclose(stated, corners, rtol=0, atol=0.1):
            notes = (f"{path.name}: the extent in its header is wrong, so that of its points is used.",)
    if not (np.abs(corners) < limits.LARGEST_NUMBER).all():
        raise cut_short(path, "its coordinates are not usable numbers")

    def chunks() -> Iterator[Floats]:
        seen: Counter[int] = Counter()
        dropped = 0
        with _opened(path) as reader:
            for points in reader.chunk_iterator(_CHUNK):
                kinds = np.asarray(points.classification)
                seen.update({kind: int(n) for kind, n in enumerate(np.bincount(kinds)) if n})
                wanted = np.isin(kinds, classes) & ~np.asarray(points.withheld, bool)
                ground = np.column_stack(
                    [np.asarray(axis)[wanted] for axis in (points.x, points.y, points.z)]
                )
                # Returns on a shore pass through 0, and are too many to judge one by one.
                level = np.abs(ground[:, 2])
                if zeros != "auto" or 2 * (level == 0).sum() > (level < 1).sum():
                    blank = false_zeros(ground, zeros)[0]
                    ground, dropped = ground[~blank], dropped + int(blank.sum())
                yield ground
                journal.reading(path, seen.total() / count)
        journal.note(*zeros_note(path, key, dropped, "returns"))
        if seen.total() < count:
            raise cut_short(path, f"it holds {seen.total():,} of its {count:,} points")
        if not seen.keys() & set(classes):
            raise UnclassifiedError(
                f"{path}: has no returns of class {' or '.join(map(str, classes))}, only of {sorted(seen)}. "
                f"Classify the ground, or if it is all bare earth set {key}.classes = {sorted(seen)}."
            )

    return Survey(
        path, None, reference.fitted_to(corners), corners, Cloud(chunks), f"{count:,} returns", notes
    )


class LidarFormat(Format):
    name = "LAS or LAZ point cloud"

    def recognizes(self, head: FileHead) -> bool:
        return head.data.startswith(b"LASF")

    def ground(self, request: GroundRequest) -> Ground:
        source = request.source
        return Ground([open_lidar(request.path, source.classes, request.key, request.journal, source.zeros)])

    def describe(self, path: Path, journal: Journal) -> Iterator[str]:
        survey = open_lidar(path, (2,), DESCRIBED_KEY, journal)
        yield from (*describe_reference(survey.reference), *describe_survey(survey))
        assert isinstance(survey.content, Cloud)
        try:
            yield f"  Ground returns (class 2): {sum(map(len, survey.content.chunks())):,}"
        except UnclassifiedError as error:
            yield f"  {error}"
