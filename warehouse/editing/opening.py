"""Opens a study, or a bare ground file, for editing."""

import contextlib
import math
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from hao_core.corridor.region import Region
from hao_core.errors import InputError
from hao_core.problem import Problem
from hao_core.site.features import Site
from hao_core.terrain import Terrain
from warehouse.common.frame import Frame
from warehouse.common.journal import Journal, Progress, blaming
from warehouse.common.units import Units
from warehouse.crs.converting import convert
from warehouse.crs.reference import Reference
from warehouse.editing.draft import Draft, DraftArea, DraftPass, DraftPin, points_along
from warehouse.files.finding import search
from warehouse.ingest.inputs import inputs_of
from warehouse.ingest.reading import TERRAIN, Reading, files_of
from warehouse.ingest.routes.reading import MOST_CELLS, ring_round
from warehouse.ingest.site.features import read_site
from warehouse.ingest.starter import placeholders
from warehouse.ingest.terrain.opening import open_grounds
from warehouse.ingest.terrain.thinning import cells_within, thinned_within
from warehouse.study_file.overrides import overridden
from warehouse.study_file.parsing import read_tables, read_toml
from warehouse.study_file.schema import StudyFile, study_from
from warehouse.study_file.sources import FOOT
from warehouse.study_file.writing import study_text

_AROUND = 3000.0  # m of map around a road, or half its length if that is more
_DRAWN_AREA = re.compile(r"[^/\\*?]*-no-go(-\d+)?\.csv")


@dataclass(frozen=True)
class Original:
    """The study as it was opened, to which every draft is applied. `grid` is that of the terrain's file."""

    path: Path
    text: str
    draft: Draft
    frame: Frame
    work: Reference
    grid: Reference


@dataclass(frozen=True)
class Surroundings:
    """What the map shows. The `site` has none of the areas that the draft holds."""

    terrain: Terrain
    is_thinned: bool
    region: Region
    site: Site
    notes: tuple[str, ...]


def _across_the_terrain(path: Path, tables: dict[str, Any]) -> dict[str, Any]:
    """With a route of its own, by which a study that has no road yet is laid on the map."""
    ends = {"route": {"start": {"x": 0, "y": 0}, "end": {"x": 0, "y": 0}}, "corridor": None}
    source = study_from(tables | ends).terrain
    finds = [search(path, TERRAIN, text, folders=True) for text in source.path]
    files = open_grounds(
        [file for found in finds for file in found.files], finds, source, TERRAIN, None, Journal()
    )
    if not (surveys := files[0].surveys):
        raise InputError(
            f"{files[0].path}: cross-sections need a baseline. Write a study with `hao init` first."
        )
    x, y = surveys[0].corners.mean(axis=0).tolist()
    return tables | ends | {"route": {"start": {"x": x, "y": y}, "end": {"x": x, "y": y}}}


def _reading(path: Path, tables: dict[str, Any], journal: Journal) -> Reading:
    with blaming(path):
        study = study_from(tables)
    return Reading(path, study, files_of(path, study), journal)


def new_study(path: Path, terrain: str, keys: Mapping[str, object]) -> str:
    """The text of a study that has placeholders, and no road yet."""

    def tables_for(units: Units, distance: float) -> dict[str, Any]:
        name = Path(terrain).stem if path.stem == "study" else path.stem
        head = {"name": name, "units": "metric" if units.is_metric else "us", "terrain": {"path": terrain}}
        return overridden(head | placeholders(None, units, None, False, distance), keys)

    reading = _reading(path, _across_the_terrain(path, tables_for(Units(), 0.0)), Journal())
    in_feet = math.isclose(reading.map_unit, FOOT, rel_tol=1e-5)
    units = Units(FOOT if keys.get("units", "us" if in_feet else "metric") == "us" else 1.0)
    return study_text(tables_for(units, math.sqrt(reading.extent.area) / 2), (), units)


def _drawn_areas(path: Path, study: StudyFile, unit: float) -> list[DraftArea]:
    """Those that the editor wrote. Others are only shown."""
    areas = []
    for entry, source in enumerate(study.no_go):
        if _DRAWN_AREA.fullmatch(source.path) and not source.buffer and not source.passed_by:
            with contextlib.suppress(ValueError, OSError):
                corners = unit * np.loadtxt(path.parent / source.path, delimiter=",", skiprows=1, ndmin=2)
                areas.append(DraftArea(entry=entry, corners=corners[:-1].tolist()))
    return areas


def _first_draft(path: Path, tables: dict[str, Any], reading: Reading) -> Draft:
    study, on_map = reading.study, reading.georeferencing
    found: dict[str, Any] = {"areas": _drawn_areas(path, study, reading.map_unit)}
    found["pins"] = [
        DraftPin(entry=entry, x=pin.x, y=pin.y, elevation=pin.elevation)
        for entry, pin in enumerate(study.control_points)
        if pin.x is not None and pin.y is not None and pin.elevation is not None
    ]
    if "baseline" in tables:
        problem = inputs_of(path, study_from(tables), Journal()).problem
        assert isinstance(problem, Problem)
        holds = {lock.point: lock.hold for lock in study.locks}
        found["points"] = [
            point.model_copy(update={"entry": entry, "hold": holds.get(entry)})
            for entry, point in enumerate(points_along(problem.baseline))
        ]
        found["passes"] = [
            DraftPass(entry=entry, x=place.x, y=place.y, within=place.within)
            for entry, place in enumerate(study.pass_through)
            if place.x is not None and place.y is not None
        ]
    elif "route" in tables:
        assert study.route is not None and isinstance(on_map.drawn.shape, np.ndarray)
        start, *spots = convert(on_map.drawn.shape[:-1], on_map.reference, on_map.work).tolist()
        found["ends"] = [start, *spots[len(study.route.via) :]]
        found["passes"] = [
            DraftPass(entry=entry, x=x, y=y, within=via.within)
            for entry, (via, (x, y)) in enumerate(zip(study.route.via, spots, strict=False))
        ]
    return Draft.model_validate(found)


def _surroundings(
    path: Path, tables: dict[str, Any], reading: Reading, draft: Draft, journal: Journal
) -> Surroundings:
    region, line, work = reading.extent, reading.course.line, reading.georeferencing.work
    if draft.points or draft.ends:
        near = shapely.LineString(line.polyline(1.0)).buffer(max(_AROUND, line.length / 2))
        region = region.intersection(near.envelope)
    is_thinned = cells_within(reading.placed(TERRAIN), work, region) > MOST_CELLS
    terrain = (
        thinned_within(reading.placed(TERRAIN), work, region, MOST_CELLS / 2, journal)
        if is_thinned
        else reading.ground(TERRAIN, region)
    )
    if terrain is None:
        raise InputError(f"{path}: terrain has no ground to show. Check terrain.path.")
    drawn = {area.entry for area in draft.areas}
    others = [source for entry, source in enumerate(tables.get("no_go", [])) if entry not in drawn]
    shown = _reading(path, tables | {"no_go": others}, Journal())
    shown.surroundings = ring_round(region)
    site = read_site(shown, files_of(path, shown.study), region, Journal())
    return Surroundings(terrain, is_thinned, region, site, tuple(journal.notes))


def text_of(path: Path) -> str:
    read_tables(path)  # for its errors
    return read_toml(path)


def open_for_editing(
    path: Path, text: str, progress: Progress | None = None
) -> tuple[Original, Surroundings]:
    """`text` is the study's, which need not be at `path` yet."""
    tables, journal = {"name": path.stem} | tomllib.loads(text), Journal(progress)
    placed = tables if {"baseline", "route"} & set(tables) else _across_the_terrain(path, tables)
    reading = _reading(path, placed, journal)
    draft, own = _first_draft(path, tables, reading), reading.placed(TERRAIN)[0].survey.reference
    original = Original(
        path, text, draft, reading.frame(), reading.georeferencing.work, Reference(own.crs, own.unit)
    )
    return original, _surroundings(path, placed, reading, draft, journal)
