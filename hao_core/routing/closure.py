"""Why there is no route: what closes the way, and the least change that would open it."""

import math
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from hao_core.arrays import runs
from hao_core.corridor.region import Region
from hao_core.errors import InfeasibleError
from hao_core.routing.route_problem import RouteProblem
from hao_core.routing.sketch.lines import sketch_routes
from hao_core.site.no_go import NoGo
from hao_core.study.settings import Settings

_SAMPLES = 500  # across the region, to see where there is ground
_EFFORT = 0.2  # of a sketch's usual cells
_EASINGS = (1.1, 1.25, 1.5, 2.0, 3.0, 5.0)
_GRADES = ("max_grade", "max_grade_up", "max_grade_down")
_Change = Callable[[dict[str, Any], float], str | None]


def _surveyed(problem: RouteProblem) -> Region:
    """The region without its gaps in the ground. They are drawn small, so that none closes a way falsely."""
    west, south, east, north = problem.region.bounds
    step = max(east - west, north - south) / _SAMPLES
    x, y = np.meshgrid(np.arange(west, east + step, step), np.arange(south, north + step, step))
    gaps = [
        (x[row, first], y[row, 0] - 0.6 * step, x[row, last], y[row, 0] + 0.6 * step)
        for row, missing in enumerate(np.isnan(problem.terrain.elevation(x, y)))
        for first, last in runs(missing)
        if last > first
    ]
    missing = shapely.union_all(shapely.box(*np.reshape(gaps, (-1, 4)).T))
    return problem.region.difference(
        missing.difference(
            shapely.union_all(
                shapely.buffer(problem.places[:-1] + problem.places[-1:] * bool(problem.route.end), step)
            )
        )
    )


def check_open(problem: RouteProblem) -> None:
    """Raises InfeasibleError if the area, missing ground or no-go areas part one place from the next."""
    surveyed = _surveyed(problem)
    for ends in pairwise(problem.places):
        for region, gap, remedy in (
            (problem.region, "route.area is in parts", "Join them"),
            (surveyed, "the ground data has a gap", "Extend the survey, or widen route.area"),
        ):
            parts = shapely.get_parts(region)
            touched = shapely.dwithin(parts[:, None], ends, 0.01)
            if not touched.all(axis=1).any():
                across = shapely.shortest_line(*(shapely.union_all(parts[own]) for own in touched.T))
                where = ""
                if across is not None:
                    middle = across.centroid
                    where = f", about {across.length:,.0f} m wide near ({middle.x:.0f}, {middle.y:.0f})"
                raise InfeasibleError(f"There is no route: {gap} between its places{where}. {remedy} there.")
        if problem.site.no_go:
            no_go = NoGo(problem.site.no_go, problem.settings.road, np.array(ends, object))
            if closure := no_go.closure(surveyed):
                raise InfeasibleError(
                    f"There is no route: the way is {closure} Open a gap there, widen route.area, or let a "
                    "structure pass with passed_by."
                )


def _steeper(tables: dict[str, Any], factor: float) -> str:
    standards = tables["standards"]
    standards |= {key: math.ceil(10 * factor * standards[key]) / 10 for key in _GRADES if standards.get(key)}
    tables["pitches"] = None
    return " and ".join(f"standards.{key} = {standards[key]:g}" for key in _GRADES if standards.get(key))


def _tighter(tables: dict[str, Any], factor: float) -> str:
    radius = tables["standards"]["min_radius"] = (
        math.floor(10 * tables["standards"]["min_radius"] / factor) / 10
    )
    if tables["switchbacks"]:
        tables["switchbacks"]["radius"] = min(tables["switchbacks"]["radius"], radius)
    return f"standards.min_radius = {radius:g} m"


def _deeper(tables: dict[str, Any], factor: float) -> str | None:
    standards = tables["standards"]
    keys = [key for key in ("max_cut_depth", "max_fill_height") if standards[key] is not None]
    standards |= {key: math.ceil(factor**2 * max(standards[key], 1)) for key in keys}
    return " and ".join(f"standards.{key} = {standards[key]:g} m" for key in keys) or None


def _with(kind: str) -> _Change:
    def change(tables: dict[str, Any], _: float) -> str | None:
        was, tables[f"{kind}s"] = tables[f"{kind}s"], {"price": 1000.0}
        return None if was else f"a {kind}, under [{kind}s]"

    return change


def _openings(problem: RouteProblem) -> Iterator[str]:
    def opened_by(change: _Change, factor: float) -> str | None:
        tables, standards = problem.settings.model_dump(), problem.settings.standards
        tables["standards"] |= {key: getattr(standards, key) for key in standards.from_speed}
        if (words := change(tables, factor)) is None:
            return None
        eased = problem.changed(settings=Settings.model_validate(tables))
        return words if sketch_routes(eased, 1, _EFFORT) else None

    for change in (_steeper, _tighter, _deeper):
        low, high, words = 0, len(_EASINGS) - 1, opened_by(change, _EASINGS[-1])
        while words and low < high:
            middle = (low + high) // 2
            found = opened_by(change, _EASINGS[middle])
            low, high, words = (low, middle, found) if found else (middle + 1, high, words)
        yield from filter(None, [words])
    yield from filter(None, (opened_by(_with(kind), 1.0) for kind in ("tunnel", "bridge")))


def why_no_route(problem: RouteProblem) -> str:
    start, end = np.nan_to_num(problem.terrain.elevation(*problem.straight[[0, -1]].T.copy()))
    ends, standards = problem.settings.ends, problem.settings.standards
    climb = abs((ends.end_elevation or end) - (ends.start_elevation or start))
    facts = f"No route was found within the {problem.region.area / 1e6:,.2f} km² that were searched."
    if (needed := 100 * climb / standards.max_grade) > problem.distance / 2:
        facts += (
            f" The ends differ by {climb:,.0f} m in height, which takes {needed:,.0f} m of road at "
            f"standards.max_grade = {standards.max_grade:g} %."
        )
    if changes := "".join(f"\n  - {words}" for words in _openings(problem)):
        return f"{facts} A wider route.area may do. A rough search finds a way with any one of:{changes}"
    return f"{facts} No one limit opens the way when it is eased. Widen route.area, or move an end."
