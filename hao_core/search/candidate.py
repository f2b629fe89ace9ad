"""A plan that the search has priced."""

import math
from functools import lru_cache

import numpy as np

from hao_core.arrays import Floats
from hao_core.corridor.stations import StationLines
from hao_core.problem import Problem
from hao_core.results.design import Record
from hao_core.vertical.evaluator import Evaluation

Variables = tuple[tuple[float, float, float], ...]

_LINES_PER_CURVE = 6
ALTERNATIVES = 3
_DIFFERENT = 0.1  # corridor widths between alternatives


def as_variables(array: Floats) -> Variables:
    return tuple((x, y, radius) for x, y, radius in array.tolist())


def as_array(variables: Variables) -> Floats:
    return np.array(variables, float).reshape(-1, 3)


@lru_cache(maxsize=2)  # each entry keeps its problem, and so its ground, in memory
def comparison_lines(problem: Problem) -> StationLines:
    """The station lines on which plans are compared with each other."""
    spacing = problem.given.length / (_LINES_PER_CURVE * (len(problem.baseline.radii) + 4))
    return StationLines.along(problem.given, problem.settings.corridor.half_width, spacing)


class Step(Record):
    """One evaluation. `solves` counts those of its job so far."""

    variables: Variables
    cost: float
    feasible: bool
    solves: int


class Candidate(Record):
    """A priced plan, seen at each comparison line: where it crosses (the paper's t_j), its own station
    and elevation there, and its cost up to there with earth at its shadow price."""

    variables: Variables
    cost: float
    feasible: bool
    spans: int
    crossings: tuple[float, ...]
    stations: tuple[float, ...]
    elevations: tuple[float, ...]
    cost_so_far: tuple[float, ...]
    chose_structures: bool = False

    @classmethod
    def of(cls, problem: Problem, evaluation: Evaluation, choosing: bool = False) -> "Candidate":
        lines, road = comparison_lines(problem), evaluation.plan.centreline
        crossings, stations = lines.crossings(road)
        crossings[[0, -1]], stations[[0, -1]] = 0.5, (0, road.length)
        crossed = np.flatnonzero(np.abs(crossings - 0.5) < 0.75)
        crossings, stations = (np.interp(range(len(v)), crossed, v[crossed]) for v in (crossings, stations))
        costs = np.cumsum(np.append(0, evaluation.cost_by_station()))
        cost_so_far = np.interp(stations, np.linspace(0, road.length, len(costs)), costs)
        return cls(
            variables=as_variables(evaluation.plan.variables),
            cost=evaluation.cost,
            feasible=evaluation.feasible,
            spans=evaluation.inner.knots.spans,
            crossings=tuple(crossings.round(4).tolist()),
            stations=tuple(stations.round(2).tolist()),
            elevations=evaluation.profile.at(stations).round(3).tolist(),
            cost_so_far=cost_so_far.round(2).tolist(),
            chose_structures=choosing and bool(evaluation.sections.structures),
        )

    def rank(self, handicap: float = 1.0) -> tuple[bool, float]:
        """The key by which candidates are sorted: the feasible first, and then the cheapest."""
        return not self.feasible, self.cost * handicap

    def apart_from(self, other: "Candidate") -> float:
        """The root mean square of the distance between the two, in corridor widths."""
        return math.dist(self.crossings, other.crossings) / math.sqrt(len(self.crossings))


def spaced(candidates: list[Candidate], least: float) -> list[Candidate]:
    """Each that is more than `least` corridor widths from all those kept before it."""
    kept: list[Candidate] = []
    for candidate in candidates:
        if all(candidate.apart_from(other) > least for other in kept):
            kept.append(candidate)
    return kept


def different(candidates: list[Candidate]) -> list[Candidate]:
    """The first, and those after it that are worth showing as alternatives."""
    return spaced(candidates, _DIFFERENT)[: 1 + ALTERNATIVES]
