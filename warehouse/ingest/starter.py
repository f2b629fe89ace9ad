"""A first study for a terrain and a baseline or two ends, with standards that a road there can meet."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from hao_core.arrays import Floats
from hao_core.problem import Problem
from hao_core.study.table import Dimension
from warehouse.common.journal import Journal, Progress
from warehouse.common.units import Units
from warehouse.ingest.coverage import PartlyOffTerrainError
from warehouse.ingest.inputs import Inputs, inputs_of
from warehouse.study_file.dimensions import with_changed_numbers
from warehouse.study_file.overrides import overridden
from warehouse.study_file.presets import Preset
from warehouse.study_file.schema import StudyFile, study_from
from warehouse.study_file.sources import FOOT

_COSTS = {"cut": 4.0, "fill": 2.0, "haul": 0.004, "borrow": 4.0, "waste": 2.0, "pavement": 10.0}
# A forest road, a local road and a highway. The baseline's tightest curve picks one.
_CLASSES = (
    {"min_radius": 15, "max_grade": 12, "min_k_crest": 2, "min_k_sag": 3, "min_vertical_curve": 15},
    {"min_radius": 50, "max_grade": 8, "min_k_crest": 7, "min_k_sag": 9, "min_vertical_curve": 30},
    {"min_radius": 250, "max_grade": 6, "min_k_crest": 26, "min_k_sag": 30, "min_vertical_curve": 50},
)
_FOREST_ROAD = 2000.0  # m between two ends, up to which they get the first of those
_ROADS = ((5, 1.0, 1.5), (7, 1.5, 2.0), (10, 2.0, 3.0))


def _rounded_down(value: float) -> float:
    """To two figures, so that a least radius stays under the baseline's."""
    digits = 1 - math.floor(math.log10(value)) if value > 0 else 0
    return round(math.floor(value * 10.0**digits + 1e-9) / 10.0**digits, digits)


def _eased_for(profile: Floats, standards: dict[str, float]) -> None:
    """Admit the design profile too, judged over 10 m so that a small break of grade does not count."""
    distances, heights = profile[::20].T
    if len(distances) > 2:
        grades = 100 * np.diff(heights) / np.diff(distances)
        bends = np.diff(grades) / (distances[1] - distances[0])
        standards["max_grade"] = max(standards["max_grade"], math.ceil(np.abs(grades).max()))
        for key, sharpest in (("min_k_crest", -bends.min()), ("min_k_sag", bends.max())):
            standards[key] = min(standards[key], max(1 / max(sharpest, 1e-9), _CLASSES[0][key]))


def placeholders(
    inputs: Inputs | None, units: Units, preset: Preset | None, is_route: bool, distance: float = 0.0
) -> dict[str, Any]:
    """With no `inputs`, for a road of about this `distance`."""
    found_problem = inputs.problem if inputs else None
    problem = found_problem if isinstance(found_problem, Problem) else None
    tightest = float(problem.baseline.radii.min(initial=math.inf)) if problem else 15.0
    rank = 1 if math.isinf(tightest) else sum(tightest >= kind["min_radius"] for kind in _CLASSES[1:])
    if problem is None:
        rank = int(getattr(found_problem, "distance", distance) > _FOREST_ROAD)
    standards: dict[str, float] = {"min_radius": 0, "min_tangent": 0, **_CLASSES[rank]}
    if problem:
        start, end = problem.end_elevations
        length = problem.baseline.length
        standards["min_radius"] = min(standards["min_radius"], tightest + 1e-4)
        standards["max_grade"] = max(standards["max_grade"], math.ceil(130 * abs(end - start) / length))
        standards["min_vertical_curve"] = min(standards["min_vertical_curve"], length / 4)
    if inputs and inputs.drawn_profile is not None:
        _eased_for(inputs.drawn_profile, standards)
    road = dict(zip(("width", "cut_slope", "fill_slope"), _ROADS[rank], strict=True))
    tables = {"corridor": {"half_width": 20}, "road": road, "standards": standards, "costs": _COSTS}
    found = with_changed_numbers(StudyFile, tables, lambda _, kind, x: _rounded_down(x / units.size(kind)))
    if is_route:
        del found["corridor"]
    if preset is not None:

        def stated(_: str, kind: Dimension, value: Any) -> Any:
            """Downwards, since a speed just above a column of the tables takes the next one."""
            return math.floor(100 * value / units.size(kind) + 1e-6) / 100

        del found["standards"]
        for name, table in with_changed_numbers(StudyFile, preset.tables, stated).items():
            found[name] = found.get(name, {}) | table
    return dict(found)


def first_study(
    study_path: Path,
    terrain: str,
    baseline: str | dict[str, Any],
    keys: Mapping[str, object],
    progress: Progress | None = None,
    preset: Preset | None = None,
) -> tuple[dict[str, Any], Inputs]:
    """The tables of a study that has been read once without fault, and what it read.

    Paths are as the study will write them, and `baseline` is one or the table of a route.
    `keys` are the user's own values, by dotted key.
    """
    line, named = (
        ({"baseline": {"path": baseline}}, baseline)
        if isinstance(baseline, str)
        else ({"route": baseline}, "route")
    )
    name = study_path.stem if study_path.stem != "study" else Path(named).stem
    files = {"terrain": {"path": terrain}} | line
    found: dict[str, object] = {}
    remarks: list[str] = []

    def read(earlier: Inputs | None, system: object) -> tuple[dict[str, Any], Inputs]:
        settings = placeholders(
            earlier, Units(FOOT if system == "us" else 1.0), preset, not isinstance(baseline, str)
        )
        tables = overridden({"name": name, "units": system} | files | settings, found | dict(keys))
        try:
            return tables, inputs_of(
                study_path, study_from(tables), Journal(progress, list(remarks)), sketches=False
            )
        except PartlyOffTerrainError as error:
            if found or not error.stations or {"baseline.from_station", "baseline.to_station"} & set(keys):
                raise
            found["baseline.from_station"], found["baseline.to_station"] = error.stations
            remarks[:] = [
                "The baseline runs off the survey, so from_station and to_station keep to the ground."
            ]
            return read(earlier, system)

    if preset is not None and preset.units == "us" and not _measured(keys):
        keys = {"units": "us", **keys}
    tables, inputs = read(None, keys.get("units", "metric"))
    system = keys.get("units", "us" if math.isclose(inputs.frame.plan_unit, FOOT, rel_tol=1e-5) else "metric")
    if system != tables["units"]:
        if _measured(keys):
            system = tables["units"]
        else:
            found.clear()
    return read(inputs, system)


def _measured(keys: Mapping[str, object]) -> set[str]:
    """The user's keys that have a unit. They were given in metres, so the study must stay in metres."""
    names: set[str] = set()
    with_changed_numbers(StudyFile, overridden({}, keys), lambda key, _, value: names.add(key))
    return names
