"""Seeded studies with random ground, limits, prices and features.

Each must end in roads that meet their own limits, or in a reason whose advice works.
"""

import json
import math
import re
import subprocess
import sys
import tempfile
import time
import traceback
from pathlib import Path
from typing import Any

import cyclopts
import numpy as np
import rasterio
import tomlkit

from hao_core import InfeasibleError, Problem, Result, evaluate
from hao_core.optimization import search
from hao_core.routing.options import search_routes
from hao_core.search.runner import InProcess
from hao_core.search.session import Session
from warehouse.ingest.inputs import read_inputs
from warehouse.ingest.storing import ingest
from warehouse.runs.publishing import publish
from warehouse.store.runs import Run
from warehouse.store.workspace import Workspace

_ORIGIN = np.array([500_000, 5_000_000])
_ADVICE = re.compile(r"needs? (?:K )?(-?[\d.]+) \S+; ([a-z_.]+) is ")
_TRUCK = {"name": "truck", "trips_ahead": 1000, "mass": 44, "power": 250, "speed": 40}
# Each is drawn by itself. The first two are all that a simple outside check of earthwork can follow.
_FEATURES: dict[str, dict[str, Any]] = {
    "bridges": {"bridges": {"price": 30, "pier_price": 1, "abutment": 300, "min_length": 10}},
    "tunnels": {"tunnels": {"price": 300, "portal": 500, "area": 30, "min_cover": 4, "min_length": 20}},
    "depths": {"standards": {"max_cut_depth": 6, "max_fill_height": 5}},
    "clothoids": {"transitions": {"length": 8}},
    "tilt": {"standards": {"design_speed": 30}, "superelevation": {}, "road": {"crossfall": 3}},
    "sight": {"standards": {"sight_distance": 40}},
    "drainage": {"standards": {"min_grade": 0.5}, "road": {"ditch_depth": 0.4}},
    "switchbacks": {"switchbacks": {"radius": 12, "max_grade": 6}},
    "strata": {"materials": [{"name": "rock", "depth": 1.5, "price": 12, "cut_slope": 0.3}]},
    "topsoil": {"topsoil": {"depth": 0.2, "price": 2}},
    "pits": {"borrow_pits": [{"name": "pit", "x": 500_200, "y": 5_000_120, "price": 0.5, "capacity": 300}]},
    "traffic": {"traffic": {"fuel_price": 1.5, "vehicles": [_TRUCK]}, "carbon": {"price": 80}},
    "walls": {"walls": {}, "costs": {"wall": 40}},
    "no-go": {"no_go": [{"path": "pond.csv"}]},
    "land": {"land": [{"path": "field.csv", "price": 3}]},
    "zones": {"zones": [{"path": "field.csv", "cut": 12, "pavement": 40}]},
    "culverts": {"culverts": {"price": 40, "streams": [{"path": "stream.csv"}]}},
    "clearance": {"crossings": [{"path": "stream.csv", "above": 1.5, "price": 500}]},
    "pitches": {"pitches": {"sustained_grade": 4.5, "max_length": 90}},
    "sidecast": {"sidecast": {"max_cross_slope": 50, "price": 0.5}},
    "benches": {"road": {"cut_benches": {"height": 4, "width": 2}}},
    "layers": {"road": {"pavement": [{"name": "gravel", "thickness": 0.3, "price": 20}]}},
    "widening": {"road": {"widening": [{"radius": 30, "width": 1.5}, {"radius": 80, "width": 0.3}]}},
    "rules": {"good_alignment": {"broken_back_curves": True, "hidden_curves": True}},
    "ends": {"ends": {"start_bearing": 80, "end_grade": 0.5}},
    "most curves": {"standards": {"max_curves": 4}},
}


def _write_points(path: Path, points: Any, headings: str = "x,y") -> None:
    rows = np.array(points, float)
    rows[:, :2] += _ORIGIN
    np.savetxt(path, rows, "%.2f", ",", header=headings, comments="")


def write_random_study(folder: Path, seed: int) -> list[str]:
    """Writes study.toml and its files, and returns the names of its features."""
    random = np.random.default_rng(seed)
    x, y = np.meshgrid(np.arange(1, 600, 2.0), np.arange(359, 0, -2.0))
    ground = 300 + random.uniform(-0.05, 0.05) * x + random.uniform(-0.4, 0.4) * y
    roughness = random.uniform(0.002, 0.025)
    for wavelength in np.geomspace(50, 500, 6):
        bearing, phase = random.uniform(0, 2 * math.pi, 2)
        along = x * math.cos(bearing) + y * math.sin(bearing)
        ground += roughness * wavelength * np.sin(2 * math.pi * along / wavelength + phase)
    place = {"crs": "EPSG:32632", "transform": rasterio.Affine(2, 0, _ORIGIN[0], 0, -2, _ORIGIN[1] + 360)}
    with rasterio.open(folder / "ground.tif", "w", "GTiff", 300, 180, 1, dtype="float64", **place) as grid:
        grid.write(ground, 1)
    turn = np.linspace(0, 2 * math.pi, 9)
    for name, size in (("pond", 15), ("field", 50)):
        centre = random.uniform([200, 140], [400, 220])
        _write_points(folder / f"{name}.csv", centre + size * np.column_stack([np.cos(turn), np.sin(turn)]))
    _write_points(folder / "stream.csv", [(random.uniform(200, 400), north) for north in (5, 355)])

    radius, curves = float(random.choice([20, 30, 45])), int(random.integers(1, 4))
    east, north = np.linspace(100, 500, curves + 2), random.uniform(160, 200, curves + 2).round(2)
    _write_points(
        folder / "baseline.csv",
        np.column_stack([east, north, np.pad([2 * radius] * curves, 1)]),
        "x,y,radius",
    )
    prices = {"cut": 4, "fill": 2, "haul": 0.005, "borrow": 5, "waste": 3, "pavement": 15}
    tables: dict[str, Any] = {
        "terrain": {"path": "ground.tif"},
        "road": {"width": int(random.integers(4, 9)), "cut_slope": 1.0, "fill_slope": 1.5},
        "standards": {
            "min_radius": radius,
            "min_tangent": int(random.choice([0, 10])),
            "max_grade": int(random.integers(5, 14)),
        }
        | {"min_k_crest": 3, "min_k_sag": 4, "min_vertical_curve": 20},
        "costs": {name: round(price * 3 ** random.uniform(-1, 1), 4) for name, price in prices.items()},
        "search": {"starts": 4},
    }
    is_simple = random.random() < 0.3
    names = [name for name in list(_FEATURES)[: 2 if is_simple else None] if random.random() < 0.25]
    for table, values in (item for name in names for item in _FEATURES[name].items()):
        tables[table] = tables.get(table, {}) | values if isinstance(values, dict) else values
    if random.random() < 0.5:
        ends = ({"x": float(_ORIGIN[0] + east[at]), "y": float(_ORIGIN[1] + north[at])} for at in (0, -1))
        tables["route"] = dict(zip(("start", "end"), ends, strict=True)) | {"options": 2}
    else:
        tables |= {
            "baseline": {"path": "baseline.csv"},
            "corridor": {"half_width": int(random.integers(15, 60))},
        }
    (folder / "study.toml").write_text(tomlkit.dumps(tables), encoding="utf-8")
    return names + ["route"] * ("route" in tables)


def designed(folder: Path, exports: bool = True) -> Result:
    """Raises InfeasibleError, with the reason. The exports go to the subfolder `results`."""
    inputs = read_inputs(folder / "study.toml")
    session: Session[Any] = Session(inputs.problem, InProcess(inputs.problem))
    result = search(session) if isinstance(inputs.problem, Problem) else search_routes(session)
    if exports:
        workspace = Workspace.open(folder / "workspace")
        publish(
            workspace,
            Run(source=ingest(workspace, inputs), method="multistart", result=result),
            folder / "results",
        )
    return result


def wrong_advice(folder: Path, reason: str) -> list[str]:
    """The changes that the reason says are each sure to give the baseline a profile, and that do not."""
    advice, wrong = reason.partition("On the most promising")[0], []
    for value, key in _ADVICE.findall(advice) if not re.search("together|chooses again", advice) else ():
        problem = read_inputs(folder / "study.toml", overrides={key: float(value)}).problem
        assert isinstance(problem, Problem)
        try:
            evaluate(problem)
        except InfeasibleError:
            wrong.append(f"{key} = {value}")
    return wrong


def _outcome(folder: Path, names: list[str], check: Path | None) -> str:
    try:
        result = designed(folder)
    except InfeasibleError as error:
        wrong = wrong_advice(folder, str(error))
        verdict = f"FAILED: {wrong} would not do" if wrong else "no road"
        return f"{verdict}: {json.dumps(str(error), ensure_ascii=False)}"
    except Exception:
        return f"FAILED: {traceback.format_exc()}"
    roads = [road for road in (result.optimized, *result.alternatives) if road]
    if broken := [one.key for road in roads for one in road.compliance if not one.met]:
        return f"FAILED: breaks {broken}"
    if check and set(names) <= {"bridges", "tunnels", "route"}:
        command = [sys.executable, check, folder / "study.toml", folder / "results" / "design.json"]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        return f"FAILED: {done.stdout}{done.stderr}" if done.returncode else "checked"
    return "meets its limits"


def main(first: int, last: int, *, check: Path | None = None) -> None:
    """CHECK is a script that takes a study and its design.json. It is given those with simple earthwork."""
    for seed in range(first, last + 1):
        with tempfile.TemporaryDirectory() as scratch:
            names, started = write_random_study(Path(scratch), seed), time.monotonic()
            outcome = _outcome(Path(scratch), names, check)
            print(f"{seed} ({', '.join(names)}), {time.monotonic() - started:.0f} s: {outcome}", flush=True)


if __name__ == "__main__":
    cyclopts.run(main)
