"""The formats that hao reads."""

from pathlib import Path

from hao_core.errors import InputError
from warehouse.formats.base.format import Format
from warehouse.formats.base.head import FileHead
from warehouse.formats.dxf.format import DxfFormat
from warehouse.formats.geojson.format import GeoJsonFormat
from warehouse.formats.gis.format import GeoPackageFormat, ShapefileFormat
from warehouse.formats.gpx import GpxFormat
from warehouse.formats.kml import KmlFormat
from warehouse.formats.landxml.format import LandXmlFormat
from warehouse.formats.lidar import LidarFormat
from warehouse.formats.raster import RasterFormat
from warehouse.formats.tables.format import TextTableFormat, WorkbookFormat

# The first that recognizes a file reads it. Add a new one above the last two, which take almost anything.
FORMATS: list[Format] = [
    LidarFormat(),
    GeoPackageFormat(),
    WorkbookFormat(),
    KmlFormat(),
    ShapefileFormat(),
    LandXmlFormat(),
    GpxFormat(),
    GeoJsonFormat(),
    DxfFormat(),
    RasterFormat(),
    TextTableFormat(),
]


def format_of(path: Path) -> Format:
    head = FileHead(path)
    for file_format in FORMATS:
        if file_format.recognizes(head):
            return file_format
    raise InputError(f"{path}: is {head.foreign}.")
