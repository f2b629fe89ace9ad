"""Reads GeoPackages and shapefiles. Their library, a second GDAL, is slow to load and is imported late."""

import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing
from pathlib import Path

from warehouse.common.journal import Journal
from warehouse.files.unfinished import cut_short
from warehouse.formats.base.describing import describe_reference, describe_survey
from warehouse.formats.base.format import Ground, GroundRequest, ShapeRequest
from warehouse.formats.base.head import FileHead
from warehouse.formats.base.maps import MapFormat
from warehouse.lines.features import MapFeature
from warehouse.surveys.map_layers import ShapeLayer
from warehouse.surveys.raster_file import open_raster
from warehouse.surveys.survey import NoHeightsError


def _has_raster(path: Path, names: Sequence[str] = ()) -> bool:
    """Whether a GeoPackage has a raster; if there are `names`, one so named."""
    from warehouse.formats.gis.layers import sqlite_address

    query = "SELECT lower(table_name) FROM gpkg_contents WHERE data_type IN ('tiles', '2d-gridded-coverage')"
    try:
        with closing(sqlite3.connect(sqlite_address(path.absolute()), uri=True)) as database:
            tables = {name for (name,) in database.execute(query)}
    except sqlite3.Error as error:
        raise cut_short(path, f"it is not a whole GeoPackage ({error})") from error
    return bool(tables & {name.lower() for name in names} if names else tables)


class _GdalVectorFormat(MapFormat):
    def features(self, request: ShapeRequest, with_points: bool) -> list[MapFeature]:
        from warehouse.formats.gis.features import read_gis

        return read_gis(request.path, request.source.name, request.key, request.journal, with_points)

    def layers(self, path: Path, names: Sequence[str], journal: Journal) -> list[ShapeLayer]:
        from warehouse.formats.gis.features import shape_layers

        return list(shape_layers(path, names, journal))


class ShapefileFormat(_GdalVectorFormat):
    name = "shapefile"

    def recognizes(self, head: FileHead) -> bool:
        return head.data.startswith(b"\0\0\x27\x0a") or head.has_member(".shp")


class GeoPackageFormat(_GdalVectorFormat):
    name = "GeoPackage"

    def recognizes(self, head: FileHead) -> bool:
        return head.data.startswith(b"SQLite format 3")

    def ground(self, request: GroundRequest) -> Ground:
        """Its raster, if it has one, unless the study names a layer of features."""
        path, source = request.path, request.source
        has_grid = _has_raster(path)
        try:
            if has_grid and not (source.name or source.height_field):
                return Ground([open_raster(path, request.journal)])
        except NoHeightsError:
            has_grid = False
        try:
            return super().ground(request)
        except NoHeightsError:
            if has_grid and not source.height_field and _has_raster(path, source.name):
                return Ground([open_raster(path, request.journal)])
            raise

    def describe(self, path: Path, journal: Journal) -> Iterator[str]:
        layers = list(super().describe(path, journal))
        if _has_raster(path):
            try:
                survey = open_raster(path, journal)
                yield from (*describe_reference(survey.reference), *describe_survey(survey))
            except NoHeightsError as error:
                yield str(error)
        yield from layers
