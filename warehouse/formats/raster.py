"""Rasters of heights, in any format that GDAL reads from a local file."""

import re
from collections.abc import Iterator
from pathlib import Path

from warehouse.common.journal import Journal
from warehouse.formats.base.describing import describe_reference, describe_survey
from warehouse.formats.base.format import Format, Ground, GroundRequest
from warehouse.formats.base.head import FileHead
from warehouse.surveys.raster_file import open_raster

_TEXT_GRID = re.compile(r"(ncols|nrows|xllcorner|xllcenter)\s+-?\d|north:\s*-?\d|DSAA\s", re.IGNORECASE)
_HEADERLESS_GRIDS = {".bil", ".flt", ".hgt", ".dem", ".sdat", ".rst", ".dt0", ".dt1", ".dt2", ".gxf"}


class RasterFormat(Format):
    name = "raster"
    is_raster = True

    def recognizes(self, head: FileHead) -> bool:
        """Any binary file that is not known to be something else is left for GDAL to try."""
        if head.data.startswith((b"II*\0", b"MM\0*")) or head.has_root("VRTDataset"):
            return True
        is_grid = _TEXT_GRID.match(head.text) or head.path.suffix.lower() in _HEADERLESS_GRIDS
        return not head.foreign and bool(is_grid or "\0" in head.text.rstrip("\0"))

    def ground(self, request: GroundRequest) -> Ground:
        return Ground([open_raster(request.path, request.journal)])

    def describe(self, path: Path, journal: Journal) -> Iterator[str]:
        survey = open_raster(path, journal)
        yield from (*describe_reference(survey.reference), *describe_survey(survey))
