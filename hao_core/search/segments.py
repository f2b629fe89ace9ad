"""A part of a long road as a problem of its own, between two of the baseline's intersection points."""

from functools import lru_cache
from typing import Any

import numpy as np

from hao_core.geometry.locating import nearest_stations
from hao_core.geometry.pieces import part_of
from hao_core.problem import Problem
from hao_core.results.design import Record
from hao_core.search.jobs import Answer, Descend, Evaluate, Job, Sketch
from hao_core.study.settings import Settings


class Segment(Record):
    """`first` and `last` index the baseline's points, and the road is held to these elevations there."""

    first: int
    last: int
    elevations: tuple[float, float]
    max_curves: int | None = None


def _settings(problem: Problem, segment: Segment, start: float, end: float) -> Settings:
    """The study as seen from between two baseline stations."""
    tables, point_stations = problem.settings.model_dump(), problem.reference_points.on(problem.given)
    share = (end - start) / point_stations.length

    def moved(thing: dict[str, Any], station: float) -> dict[str, Any]:
        return (
            thing if thing["station"] is None else thing | {"station": min(max(station, start), end) - start}
        )

    for group in ("control_points", "blocks", "pass_through"):
        placed = zip(tables[group], point_stations.stations(group).tolist(), strict=True)
        tables[group] = [moved(thing, at) for thing, at in placed if start <= at <= end]
    for group in ("borrow_pits", "waste_pits"):
        for pit, at in zip(tables[group], point_stations.stations(group).tolist(), strict=True):
            pit |= moved(pit, at) | {"opening_cost": share * pit["opening_cost"]}
            pit["capacity"] = pit["capacity"] and share * pit["capacity"]
            if pit["station"] is not None or pit["dead_haul"] is not None:
                pit["dead_haul"] = (pit["dead_haul"] or 0) + max(start - at, at - end, 0)
    tables["access_roads"] = []
    ranges = [(tables["standards"], "ranges"), (tables, "keep")]
    ranges += [
        (tables[f"{kind}s"], rule)
        for kind in problem.settings.structure_tables
        for rule in ("required", "forbidden")
    ]
    for table, key in ranges:
        table[key] = [
            part | {"from_station": part["from_station"] - start, "to_station": part["to_station"] - start}
            for part in table[key]
            if part["from_station"] < end - 1 and part["to_station"] > start + 1
        ]
    for table, key in ((tables["corridor"], "boxes"), (tables, "locks")):
        table[key] = [
            restriction | {"point": restriction["point"] - segment.first}
            for restriction in table[key]
            if segment.first < restriction["point"] < segment.last
        ]
    tables["standards"]["max_curves"] = segment.max_curves
    is_own = segment.first == 0, segment.last == len(problem.baseline.points) - 1
    for name, elevation, own in zip(("start", "end"), segment.elevations, is_own, strict=True):
        tables["ends"][f"{name}_elevation"] = elevation
        if not own:
            tables["ends"] |= {f"{name}_grade": None, f"{name}_bearing": None}
    return Settings.model_validate(tables)


@lru_cache(maxsize=2)
def problem_of(problem: Problem, segment: Segment) -> Problem:
    baseline, curves = problem.baseline, slice(segment.first, segment.last - 1)
    plan = baseline.with_curves(baseline.points[segment.first : segment.last + 1], curves)
    start, end = np.sort(nearest_stations(problem.given, plan.points[[0, -1]])).tolist()
    return Problem(
        problem.terrain,
        plan,
        _settings(problem, segment, start, end),
        surfaces=problem.surfaces,
        given=part_of(problem.given, start, end),
        region=problem.region,
        site=problem.site,
        extra_costs=problem.extra_costs,
        extra_constraints=problem.extra_constraints,
    )


class OnSegment(Job):
    segment: Segment
    job: Evaluate | Descend | Sketch

    def run(self, problem: Problem) -> Answer:
        # With no resolution, its evaluations are not taken for those of the whole road.
        return self.job.run(problem_of(problem, self.segment)).model_copy(update={"resolution": None})
