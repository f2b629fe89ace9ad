"""The ground that a file of any kind offers."""

from dataclasses import dataclass, replace
from pathlib import Path

from hao_core.errors import InputError
from warehouse.readers.ground.cad import open_cad
from warehouse.readers.ground.lidar import open_lidar
from warehouse.readers.ground.point_table import survey_of_points
from warehouse.readers.ground.raster_file import open_raster
from warehouse.readers.ground.survey import Survey
from warehouse.readers.journal import Journal
from warehouse.readers.kinds import Kind, kind_of
from warehouse.readers.landxml.surfaces import read_surfaces
from warehouse.readers.limits import SURVEY_TEXT_BYTES
from warehouse.readers.sources import UNITS, GroundSource
from warehouse.readers.tables.table import NumberTable, read_table


@dataclass(frozen=True)
class Opened:
    """One file. Its surveys are all wanted if the study names them, and are otherwise alternatives."""

    key: str
    source: GroundSource
    path: Path
    surveys: list[Survey]
    advice: str = ""
    sections: NumberTable | None = None


def open_ground(path: Path, source: GroundSource, key: str, road: str | None, journal: Journal) -> Opened:
    kind, advice = kind_of(path), ""
    if kind is Kind.LANDXML:
        surveys, advice = read_surfaces(path, source.name, key, road, journal)
    elif kind in (Kind.TABLE, Kind.WORKBOOK):
        sheets = source.name if kind is Kind.WORKBOOK and source.name else (None,)
        tables = [read_table(path, key, SURVEY_TEXT_BYTES, journal, name, source.columns) for name in sheets]
        if "station" in tables[0].columns and len(tables) == 1:
            return Opened(key, source, path, [], sections=tables[0])
        surveys = [survey_of_points(table) for table in tables]
    elif kind is Kind.LIDAR:
        surveys = [open_lidar(path, source.classes, key, journal)]
    elif kind is Kind.DXF:
        surveys = [open_cad(path, source.name, key, UNITS.get(source.units or ""))]
    elif kind in (Kind.RASTER, Kind.GEOPACKAGE):
        surveys = [open_raster(path, journal)]
    else:
        raise InputError(
            f"{path}: is a {kind.value}, from which hao reads no ground. For {key}.path name a raster, or a "
            "LandXML, LAS, LAZ or DXF file, or a table of points or cross-sections."
        )
    stated = [replace(survey, reference=survey.reference.as_stated(source, key, path)) for survey in surveys]
    return Opened(key, source, path, stated, advice)
