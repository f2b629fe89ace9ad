"""A problem in the store. Its key is a hash of all that a cost depends on, and of nothing else."""

import hashlib
import json
from typing import Any

import numpy as np
import pyarrow as pa
import shapely

from hao_core.corridor.stations import StationLines
from hao_core.geometry.centreline import Centreline
from hao_core.geometry.plan import Plan
from hao_core.problem import Problem
from hao_core.routing.route_problem import RouteLine, RouteProblem
from hao_core.study.settings import Settings
from warehouse.store.ground import load_ground, store_ground
from warehouse.store.site import load_site, store_site
from warehouse.store.tables import SCHEMAS
from warehouse.store.workspace import Tables, Workspace

_STATION_SPACING = 10.0  # m
_OFFSETS = 21


def _stations(key: str, problem: Problem) -> pa.Table:
    lines = StationLines.along(problem.given, problem.settings.corridor.half_width, _STATION_SPACING)
    x, y = lines.points(np.array([0.0, 1.0]))
    ground = lines.ground(problem.terrain, np.linspace(0, 1, _OFFSETS))
    columns = [
        [key] * len(x),
        lines.stations,
        *lines.poses.T[:3],
        x[:, 0],
        y[:, 0],
        x[:, 1],
        y[:, 1],
        list(ground),
    ]
    return pa.table(columns, schema=SCHEMAS["stations"])


def _lines(problem: Problem | RouteProblem) -> dict[str, Any]:
    """A route has its straight line in place of a baseline."""
    if isinstance(problem, RouteProblem):
        end_line = None if problem.end_line is None else shapely.to_wkb(problem.end_line, hex=True)
        route = {"end_line": end_line, "lines": [line.points for line in problem.lines]}
        return {"baseline": [problem.straight.tolist()], "given": None, "route": route}
    baseline = problem.baseline
    arrays = [baseline.points, baseline.radii, baseline.spirals]
    arrays += [baseline.outer_curvatures] if baseline.outer_curvatures.any() else []
    return {"baseline": [array.tolist() for array in arrays], "given": problem.given.pieces.tolist()}


def store_problem(workspace: Workspace, problem: Problem | RouteProblem) -> str:
    """Writes the ground and the stations, and returns the problem's key.

    The search's effort is left out, so that asking for more starts finds those already done.
    """
    definition = json.dumps(
        {
            "settings": problem.settings.model_dump(mode="json", exclude={"search"}, exclude_defaults=True),
            **_lines(problem),
            "region": None if problem.region is None else shapely.to_wkb(problem.region, hex=True),
            "terrain": store_ground(workspace, problem.terrain),
            "surfaces": {
                name: store_ground(workspace, surface) for name, surface in problem.surfaces.items()
            },
            "site": store_site(workspace, problem.site),
        },
        sort_keys=True,
    )
    key = hashlib.sha256(definition.encode()).hexdigest()[:32]
    if isinstance(problem, Problem):
        workspace.ensure("stations", key, lambda: _stations(key, problem))
    workspace.ensure("problems", key, lambda: pa.table([[key], [definition]], schema=SCHEMAS["problems"]))
    return key


def load_definition(workspace: Tables, key: str) -> dict[str, Any]:
    return {"site": {}, **json.loads(workspace.read("problems", key)["definition"][0].as_py())}


def load_problem(workspace: Tables, key: str) -> Problem | RouteProblem:
    definition = load_definition(workspace, key)
    terrain = load_ground(workspace, definition["terrain"])
    settings = Settings.model_validate(definition["settings"])
    rest: dict[str, Any] = {
        "surfaces": {
            name: load_ground(workspace, surface) for name, surface in definition["surfaces"].items()
        },
        "region": shapely.from_wkb(definition["region"]),
        "site": load_site(workspace, definition["site"]),
    }
    if route := definition.get("route"):
        lines = tuple(RouteLine(points=points) for points in route["lines"])
        return RouteProblem(
            terrain, settings, end_line=shapely.from_wkb(route["end_line"]), lines=lines, **rest
        )
    given = Centreline(np.array(definition["given"]))
    return Problem(terrain, Plan(*definition["baseline"]), settings, given=given, **rest)
