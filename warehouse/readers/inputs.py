"""From a study file to a checked problem, with the name of the file at fault in every error."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import shapely

from hao_core.arrays import Floats
from hao_core.corridor.region import Region
from hao_core.errors import InputError
from hao_core.geometry.plan import Plan
from hao_core.geometry.soundness import check_sound
from hao_core.problem import OffTerrainError, Problem
from hao_core.terrain import Terrain
from warehouse.frame import Frame
from warehouse.readers.baseline_table import read_baseline_table
from warehouse.readers.landxml import read_alignment, read_surface
from warehouse.readers.raster import read_raster
from warehouse.readers.study_file import Source, read_study
from warehouse.readers.unfinished import unchanged


@dataclass(frozen=True)
class Inputs:
    """`files` are the paths that were read, by role. `notes` are things that the user should be told.

    `drawn_profile` is the baseline's own design profile, if it has one: (n, 2) distance and elevation.
    """

    name: str
    problem: Problem
    files: dict[str, Path]
    notes: tuple[str, ...] = ()
    frame: Frame = field(default_factory=Frame)
    drawn_profile: Floats | None = None


@contextmanager
def _blaming(path: Path, kind: type[InputError] = InputError) -> Iterator[None]:
    try:
        yield
    except kind as error:
        raise InputError(f"{path}: {error}") from error


def _find(study_path: Path, key: str, source: Source) -> Path:
    path = study_path.parent / source.path
    if not path.is_file():
        raise InputError(
            f'{study_path}: {key}.path = "{source.path}", but there is no file {path}. '
            "Paths are relative to the study file."
        )
    return path


def _read_baseline(path: Path, name: str | None) -> Plan:
    plan = read_alignment(path, name) if path.suffix.lower() == ".xml" else read_baseline_table(path)
    with _blaming(path):
        check_sound(plan)
    return plan


def _read_ground(path: Path, name: str | None, reach: Region) -> Terrain:
    return read_surface(path, name, reach) if path.suffix.lower() == ".xml" else read_raster(path, reach)


def read_inputs(
    study_path: Path,
    *,
    overrides: Mapping[str, object] | None = None,
    progress: Callable[[str, float], None] | None = None,
) -> Inputs:
    study = read_study(study_path, overrides=overrides)
    sources = {"terrain": study.terrain, "baseline": study.baseline} | {
        f"materials.{material.name}.surface": material.surface
        for material in study.materials
        if material.surface
    }
    files = {key: _find(study_path, key, source) for key, source in sources.items()}
    baseline = _read_baseline(files["baseline"], study.baseline.name)
    # The buffer is a coarse polygon, so it is drawn wide.
    distance = 1.03 * (study.corridor.half_width + study.road.reach) + 1
    reach = shapely.LineString(baseline.centreline.polyline(0.1)).buffer(distance)
    with unchanged(files.values()), _blaming(files["baseline"], OffTerrainError):
        terrain = _read_ground(files["terrain"], study.terrain.name, reach)
        surfaces = {
            material.name: _read_ground(
                files[f"materials.{material.name}.surface"], material.surface.name, reach
            )
            for material in study.materials
            if material.surface
        }
    if progress:
        progress(f"Reading {files['terrain'].name}", 1.0)
    try:
        problem = Problem(terrain, baseline, study.settings(), surfaces=surfaces)
    except InputError as error:
        at_fault = files["baseline"] if isinstance(error, OffTerrainError) else study_path
        raise InputError(f"{at_fault}: {error}") from error
    return Inputs(study.name, problem, {"study": study_path} | files)
