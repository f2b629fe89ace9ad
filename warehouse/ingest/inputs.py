"""From a study file to a checked problem, with the name of the file at fault in every error."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from hao_core.arrays import Floats
from hao_core.corridor.region import Region
from hao_core.errors import InputError
from hao_core.geometry.fitting import Fitter
from hao_core.problem import OffTerrainError, Problem
from hao_core.routing.route_problem import RouteProblem
from hao_core.terrain import Terrain
from warehouse.common.frame import Frame
from warehouse.common.journal import Journal, blaming, listed
from warehouse.files.finding import companions_of
from warehouse.files.unfinished import unchanged
from warehouse.ingest.as_drawn import check_heights, drawn_profile
from warehouse.ingest.coverage import off_the_ground
from warehouse.ingest.reading import TERRAIN, Reading, files_of
from warehouse.ingest.routes.reading import route_problem
from warehouse.ingest.site.corridor import corridor_of, read_polygon
from warehouse.ingest.site.features import read_site
from warehouse.ingest.study_units import has_stations, with_distances
from warehouse.lines.baseline import Traced, plan_of
from warehouse.study_file.schema import StudyFile, read_study


@dataclass(frozen=True)
class Inputs:
    """`files` are the paths that were read, by role. `notes` are things that the user should be told.

    `drawn_profile` is the baseline's own design profile, if it has one: (n, 2) distance and elevation.
    """

    name: str
    problem: Problem | RouteProblem
    files: dict[str, Path]
    notes: tuple[str, ...] = ()
    frame: Frame = field(default_factory=Frame)
    drawn_profile: Floats | None = None


def read_inputs(
    study_path: Path,
    *,
    overrides: Mapping[str, object] | None = None,
    progress: Callable[[str, float], None] | None = None,
) -> Inputs:
    """`overrides` replace values by dotted key. `progress` hears a label and the share done."""
    return inputs_of(study_path, read_study(study_path, overrides=overrides), Journal(progress))


def inputs_of(study_path: Path, study: StudyFile, journal: Journal, sketches: bool = True) -> Inputs:
    """Without `sketches`, no route is looked for, even where reading a large terrain would need one."""
    files = files_of(study_path, study)
    journal.used("study", study_path)
    for key in ("baseline", "corridor.polygon", "route.area", "route.end_on"):
        for path in files.get(key, [])[:1]:
            journal.used(key, path, companions_of(path))
        if len(files.get(key, [])) > 1:
            raise InputError(
                f"{study_path}: {key}.path matches {listed(p.name for p in files[key])}. Name one."
            )
    with unchanged(path for paths in files.values() for path in paths):
        reading = Reading(study_path, study, files, journal)
        if study.route:
            found = route_problem(study_path, reading, files, journal, sketches)
            return Inputs(study.name, found, journal.files, tuple(journal.notes), reading.frame())
        problem, traced = _problem(study_path, reading, files, journal)
    profile = drawn_profile(
        reading.georeferencing, reading.source.profile, reading.course, traced, reading.units, journal
    )
    if profile is not None:
        with blaming(reading.path):
            check_heights(profile, problem, journal)
    if not math.isclose(reading.georeferencing.unit, reading.units.metres) and has_stations(study):
        journal.note(
            f"Stations in the study are in {reading.units.length_label}, unlike those in {reading.path.name}."
        )
    return Inputs(study.name, problem, journal.files, tuple(journal.notes), reading.frame(), profile)


def _problem(
    study_path: Path, reading: Reading, files: dict[str, list[Path]], journal: Journal
) -> tuple[Problem, Traced]:
    line, polygon = reading.course.line, None
    with blaming(study_path):
        study = with_distances(reading.study, reading.course, reading.units)
    assert study.corridor is not None
    if study.corridor.polygon:
        polygon = read_polygon(
            files["corridor.polygon"][0], study.corridor.polygon, reading.georeferencing, line, journal
        )
    with blaming(study_path):
        half_width, region = corridor_of(study.corridor, polygon, line, journal)
    with blaming(reading.path):
        traced = _traced(reading, half_width, journal)
    reach = reading.reach(half_width)
    terrain = _ground(reading, TERRAIN, reach)
    surfaces = {
        m.name: _ground(reading, f"materials.{m.name}.surface", reach) for m in study.materials if m.surface
    }
    site = read_site(reading, files, reach, journal)
    try:
        given = None if traced.is_exact else line
        settings = study.settings(half_width)
        problem = Problem(
            terrain, traced.plan, settings, surfaces=surfaces, given=given, region=region, site=site
        )
        return problem, traced
    except OffTerrainError as error:
        raise off_the_ground(reading, traced.plan, terrain) from error
    except InputError as error:
        raise InputError(f"{study_path}: {error}") from error


def _traced(reading: Reading, half_width: float, journal: Journal) -> Traced:
    study, units, name = reading.study, reading.units, reading.path.name
    tolerance = reading.source.tolerance or min(max(half_width / 10, 0.25), 2.0)
    standards, label = study.standards, f"Fitting curves to {name}"
    fitter = Fitter(
        standards.min_radius, standards.min_tangent, tolerance, lambda share: journal.working(label, share)
    )
    traced = plan_of(reading.course, fitter)
    if traced.is_exact:
        return traced
    journal.working(label, 1.0)
    station = units.station(reading.frame().shown_station(traced.where))
    deviation = f"{units.length(traced.deviation):.2f} {units.length_label}, at station {station}"
    if traced.deviation > half_width:
        raise InputError(
            f"the nearest curves that meet the standards stray from this line by {deviation}, which is "
            "outside the corridor. Lower standards.min_radius or min_tangent, or widen the corridor."
        )
    journal.note(
        f"{name} {traced.how}. It is fitted with {len(traced.plan.radii)} curves; "
        f"the largest deviation is {deviation}."
    )
    return traced


def _ground(reading: Reading, group: str, reach: Region) -> Terrain:
    ground = reading.ground(group, reach)
    if ground is None:
        raise OffTerrainError(
            f"{reading.path}: there is no ground near the baseline in {listed(reading.names(group))}. "
            f"Check {group}.path, and that the files belong together."
        )
    return ground
