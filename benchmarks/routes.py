"""Routes from two points: against raster routers, and how a whole run grows with the distance."""

import importlib
import math
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import TimeoutError as TookTooLongError
from contextlib import redirect_stdout
from functools import partial
from pathlib import Path
from typing import Any

import cyclopts
import loky
import numpy as np
import shapely
from skimage.graph import MCP_Flexible

from benchmarks.harness import ONE_THREAD, markdown
from benchmarks.roads import GeneratedRoad, write_generated_study
from benchmarks.scaling import cold_run
from flows.api import prefect_api
from hao_core import InfeasibleError, Settings
from hao_core.arrays import Floats
from hao_core.routing.fitting import lines_along
from hao_core.routing.options import search_routes
from hao_core.routing.route_problem import RouteProblem
from hao_core.search.runner import InProcess
from hao_core.search.session import Session
from warehouse.ingest.inputs import read_inputs

_CELLS = 250  # along the longer side of a peer's raster
_TOO_STEEP = 100.0  # times its length, for a step at twice the steepest grade
_Router = Callable[[Floats, float, Any, Settings], Floats]
app = cyclopts.App()


def least_cost_path(ground: Floats, cell: float, ends: Any, settings: Settings) -> Floats:
    """The shortest path that keeps to the steepest grade, in steps of 32 directions."""
    rise = settings.standards.max_grade / 100 * cell

    class SlopeLimited(MCP_Flexible):  # type: ignore[misc]
        def travel_cost(self, old: float, new: float, length: float) -> float:
            return length * (1 + _TOO_STEEP * max(abs(new - old) / (rise * length) - 1, 0))

    steps = [(row, column) for row in range(-3, 4) for column in range(-3, 4) if math.gcd(row, column) == 1]
    finder = SlopeLimited(np.nan_to_num(ground - np.nanmin(ground) + 1, nan=-1), offsets=steps)
    finder.find_costs(ends[:1], ends[1:])
    return np.array(finder.traceback(ends[1]), float)


def forest_road_designer(
    checkout: Path, ground: Floats, cell: float, ends: Any, settings: Settings
) -> Floats:
    """With the plug-in's defaults, and the study's steepest grade."""
    sys.path.insert(0, str(checkout / "route_optimizer"))
    finder = importlib.import_module("a_star").DefaultConstraintsOptimizer(np.nan_to_num(ground), cell)
    steepest, barred = settings.standards.max_grade / 100, np.isnan(ground)
    finder.reset_config(0, steepest, 5, 50, 50, False, 200, 200, 1e4, 1e4, 0, 0, 1, 1, 1, barred)
    with redirect_stdout(sys.stderr):
        return np.array(finder.astar(ends), float)


def _on_raster(problem: RouteProblem, router: _Router) -> Floats:
    west, south, east, north = problem.region.bounds
    cell = max(east - west, north - south) / _CELLS
    x, y = np.meshgrid(np.arange(west, east, cell), np.arange(south, north, cell))
    ground = np.where(shapely.contains_xy(problem.region, x, y), problem.terrain.elevation(x, y), np.nan)
    ends = [
        tuple(end) for end in np.rint((problem.straight - [west, south])[:, ::-1] / cell).astype(int).tolist()
    ]
    points = router(ground, cell, ends, problem.settings)[:, ::-1] * cell + [west, south]
    line = shapely.LineString([problem.straight[0], *points[1:-1], problem.straight[-1]])
    spots = np.linspace(0, line.length, math.ceil(4 * line.length / problem.settings.standards.min_radius))
    return np.array(shapely.get_coordinates(shapely.line_interpolate_point(line, spots)))


def _best_road(study: Path, router: _Router | None) -> str:
    problem = read_inputs(study, overrides={"route.options": 1}).problem
    assert isinstance(problem, RouteProblem)
    started = time.perf_counter()
    if router:
        problem.lines = tuple(lines_along(problem, _on_raster(problem, router)))
    try:
        road = search_routes(Session(problem, InProcess(problem))).optimized
    except InfeasibleError:
        return "no road"
    assert road is not None
    return f"{road.cost:,.0f}; {time.perf_counter() - started:.0f} s"


@app.command
def peers(studies: list[Path], *, designer: Path | None = None, seconds: float = 300) -> None:
    """Each router's line gets hao's corridor search. DESIGNER is a checkout of Forest Road Designer."""
    routers: dict[str, _Router | None] = {"hao": None, "scikit-image": least_cost_path}
    if designer:
        routers["Forest Road Designer"] = partial(forest_road_designer, designer)
    rows = [[study.parent.name] for study in studies]
    for row, study in zip(rows, studies, strict=True):
        for router in routers.values():
            pool = loky.ProcessPoolExecutor(1, env=ONE_THREAD)
            try:
                row.append(pool.submit(_best_road, study, router).result(seconds))
            except TookTooLongError:
                row.append(f"not done in {seconds:g} s")
            pool.shutdown(kill_workers=True)
    print(markdown(["Study", *routers], rows))


@app.command
def distance(kilometres: tuple[float, ...] = (5, 50)) -> None:
    """Whole runs on two workers, on generated hills with 30 m cells."""
    rows, first = [], None
    with tempfile.TemporaryDirectory() as scratch, prefect_api():
        hills = GeneratedRoad(1000 * max(kilometres), 1, cell=30, margin=8000)
        study = write_generated_study(Path(scratch), hills)
        x, y, _ = np.loadtxt(study.with_name("baseline.csv"), delimiter=",", skiprows=1)[0]
        kept = [
            line for line in study.read_text().splitlines() if not line.startswith(("baseline", "corridor"))
        ]
        for apart in kilometres:
            ends = [f"route.start = {{x = {x}, y = {y}}}", f"route.end = {{x = {x + 1000 * apart}, y = {y}}}"]
            study.write_text("\n".join(ends + kept))
            started, (result, memory) = time.perf_counter(), cold_run(study, 2)
            first = first or time.perf_counter() - started
            seconds, roads = time.perf_counter() - started, [result.optimized, *result.alternatives]
            costs = "; ".join(f"{road.cost:,.0f}" for road in roads if road)
            rows.append(
                [f"{apart:g} km", costs, f"{seconds:.0f} s", f"{seconds / first:.1f}", f"{memory:.1f} GB"]
            )
    print(markdown(["Ends apart", "Options", "Time", "Ratio", "Peak memory"], rows))


if __name__ == "__main__":
    app()
