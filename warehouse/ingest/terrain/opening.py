"""The ground that a file of any kind offers."""

from dataclasses import dataclass, replace
from pathlib import Path

from warehouse.common.journal import Journal, listed
from warehouse.files.finding import Found
from warehouse.files.limits import SURVEY_TEXT_BYTES
from warehouse.formats.dxf.ground import open_cad
from warehouse.formats.landxml.surfaces import read_surfaces
from warehouse.formats.lidar import open_lidar
from warehouse.formats.registry import Kind, kind_of
from warehouse.formats.tables.reading.points import survey_of_points
from warehouse.formats.tables.table import NumberTable, read_table
from warehouse.study_file.sources import UNITS, GroundSource
from warehouse.surveys.linework import Judging
from warehouse.surveys.map_layers import holds_raster
from warehouse.surveys.maps import open_map
from warehouse.surveys.raster_file import open_raster
from warehouse.surveys.survey import NoHeightsError, Raster, Survey


@dataclass(frozen=True)
class Opened:
    """One file. Its surveys are all wanted if the study names them, and are otherwise alternatives."""

    key: str
    source: GroundSource
    path: Path
    surveys: list[Survey]
    advice: str = ""
    sections: NumberTable | None = None


def _map_or_raster(
    path: Path, kind: Kind, source: GroundSource, judging: Judging, journal: Journal
) -> Survey:
    """A GeoPackage may hold both. Its grid is the ground, unless the study names a layer of features."""
    has_grid = kind is Kind.GEOPACKAGE and holds_raster(path)
    try:
        if has_grid and not (source.name or source.height_field):
            return open_raster(path, journal)
    except NoHeightsError:
        has_grid = False
    try:
        return open_map(path, kind, source, judging, journal)
    except NoHeightsError:
        if has_grid and not source.height_field and holds_raster(path, source.name):
            return open_raster(path, journal)
        raise


def open_ground(path: Path, source: GroundSource, key: str, road: str | None, journal: Journal) -> Opened:
    kind, advice = kind_of(path), ""
    judging = Judging(key, source.zeros, UNITS.get(source.units or ""))
    if kind is Kind.LANDXML:
        surveys, advice = read_surfaces(path, source.name, judging, road, journal)
    elif kind in (Kind.TABLE, Kind.WORKBOOK):
        sheets = source.name if kind is Kind.WORKBOOK and source.name else (None,)
        tables = [read_table(path, key, SURVEY_TEXT_BYTES, journal, name, source.columns) for name in sheets]
        if "station" in tables[0].columns and len(tables) == 1:
            return Opened(key, source, path, [], sections=tables[0])
        surveys = [survey_of_points(table, key, source.zeros) for table in tables]
    elif kind is Kind.LIDAR:
        surveys = [open_lidar(path, source.classes, key, journal, source.zeros)]
    elif kind is Kind.DXF:
        surveys = [open_cad(path, source.name, judging, journal)]
    elif kind is Kind.RASTER:
        surveys = [open_raster(path, journal)]
    else:
        surveys = [_map_or_raster(path, kind, source, judging, journal)]
    stated = [replace(survey, reference=survey.reference.as_stated(source, key, path)) for survey in surveys]
    return Opened(key, source, path, stated, advice)


def _is_bytes(file: Opened) -> bool:
    return any(isinstance(survey.content, Raster) and survey.content.is_bytes for survey in file.surveys)


def open_grounds(
    paths: list[Path], finds: list[Found], source: GroundSource, key: str, road: str | None, journal: Journal
) -> list[Opened]:
    """Of the files that a folder or a pattern brought in, those that are not surveys are passed over."""
    named = {found.files[0] for found in finds if found.is_named}
    files, faults = [], []
    for path in paths:
        try:
            files.append(open_ground(path, source, key, road, journal))
        except NoHeightsError as error:
            if path in named:
                raise
            faults.append(error)
    if not files:
        raise faults[0]
    # Beside true grids, one of bytes is a hillshade or a mask.
    files = [file for file in files if file.path in named or not _is_bytes(file)] or files
    used = {file.path for file in files}
    others = [path for found in finds for path in (*found.files, *found.passed_over) if path not in used]
    if others:
        journal.note(
            f"{key}.path: the ground is read from {listed((file.path.name for file in files), 3)}, and not "
            f"from {listed(path.name for path in others)}. To use one of those, list it by name."
        )
    return files
