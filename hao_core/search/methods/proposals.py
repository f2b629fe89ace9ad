"""Starts from Gaussian processes over how far each intersection point moves sideways.

One process over all points would be slow and learn little. So each group of a few curves has its own,
and one evaluation informs them all, through its cost on each group.
"""

import math
from itertools import pairwise

import numpy as np

from hao_core.arrays import Floats
from hao_core.geometry.centreline import HEADING
from hao_core.geometry.locating import nearest_stations
from hao_core.geometry.plan import TANGENTS, Plan
from hao_core.plan_limits import PlanLimits
from hao_core.search.candidate import Variables, as_variables, comparison_lines
from hao_core.search.jobs import Evaluate
from hao_core.search.local.placing import admissible_near
from hao_core.search.session import Session
from hao_core.vertical.resolution import Resolution

_CURVES_PER_GROUP = 5
_FIRST_BATCH, _BATCH, _BATCHES = 8, 4, 2
_CANDIDATES = 600
_SCALE, _NOISE = 1.5, 0.05  # of the kernel, where each offset runs from -1 to 1


def sideways(plan: Plan, offsets: Floats) -> Floats:
    """X with each curve moved square to the road by its offset, to the left."""
    turns, variables = plan.turns, plan.variables
    heading = plan.centreline.pieces[TANGENTS, HEADING][:-1] + turns / 2
    variables[:, :2] += offsets[:, None] * np.column_stack([-np.sin(heading), np.cos(heading)])
    return variables


def _matern(some: Floats, others: Floats) -> Floats:
    squares = (some**2).sum(axis=1)[:, None] + (others**2).sum(axis=1) - 2 * some @ others.T
    apart = np.sqrt(5 * np.maximum(squares, 0)) / _SCALE
    kernel: Floats = (1 + apart + apart**2 / 3) * np.exp(-apart)
    return kernel


def posterior(tried: Floats, values: Floats, points: Floats) -> tuple[Floats, Floats]:
    """The mean and standard deviation at `points`, with a Matérn 5/2 kernel.

    Importing a library for this would take longer than a whole search of a short road.
    """
    between = _matern(tried, points)
    weights = np.linalg.solve(_matern(tried, tried) + _NOISE * np.eye(len(tried)), between)
    return values @ weights, np.sqrt(np.maximum(1 - (between * weights).sum(axis=0), 0))


def _suggest(tried: Floats, costs: Floats, random: np.random.Generator) -> Floats:
    """A batch for one group, by lower confidence bound: first trusting the mean, then ever bolder."""
    # Ranks, so that one infeasible plan's penalty does not flatten all the rest.
    ranks = np.argsort(np.argsort(costs))
    candidates = random.uniform(-1, 1, (_BATCH * _CANDIDATES, tried.shape[1]))
    # Cheap plans are rare, so half of the candidates lie around the best ones so far.
    around = tried[random.choice(np.argsort(costs)[:3], len(candidates) // 2)]
    around = around + random.normal(0, 0.3, around.shape)
    candidates[::2] = 2 * np.clip(around, -1, 1) - around  # mirrored, or many would be the same corner
    mean, spread = posterior(tried, (ranks - ranks.mean()) / ranks.std(), candidates)
    bounds = mean.reshape(_BATCH, -1) - np.linspace(0, 2, _BATCH)[:, None] * spread.reshape(_BATCH, -1)
    chosen: Floats = candidates[bounds.argmin(axis=1) + _CANDIDATES * np.arange(_BATCH)]
    return chosen


def _latin_hypercube(count: int, size: int, random: np.random.Generator) -> Floats:
    bands = random.permuted(np.tile(np.arange(count), (size, 1)), axis=1).T
    points: Floats = 2 * (bands + random.random((count, size))) / count - 1
    return points


def _best_apart(tried: Floats, costs: Floats, count: int) -> Floats:
    """The cheapest points that differ from each other, and then the cheapest of the rest."""
    chosen: list[int] = []
    for index in np.argsort(costs):
        if all(np.abs(tried[index] - tried[other]).max() > 0.6 for other in chosen):
            chosen.append(index)
    chosen += [index for index in np.argsort(costs) if index not in chosen]
    return tried[chosen[:count]]


def proposed_starts(session: Session, count: int, sampler: str = "gaussian-process") -> list[Variables]:
    """`sampler` can also be "random", to measure what the Gaussian process adds."""
    problem, random = session.problem, session.random
    baseline, half_width = problem.baseline, problem.settings.corridor.half_width
    curves, limits = len(baseline.radii), PlanLimits(problem)
    resolution = Resolution.for_length(problem, baseline.length, fine=False)
    edges = np.linspace(0, curves, math.ceil(curves / _CURVES_PER_GROUP) + 1).round().astype(int)
    groups = [slice(first, after) for first, after in pairwise(edges)]
    at = nearest_stations(problem.given, baseline.points[1:-1])
    borders = np.concatenate([[0], (at[edges[1:-1] - 1] + at[edges[1:-1]]) / 2, [problem.given.length]])
    lines = comparison_lines(problem).stations
    seen: set[Variables] = set()

    def admissible(point: Floats) -> Variables | None:
        plan = admissible_near(
            limits, problem.plan(sideways(baseline, 0.9 * half_width * point)), half_width / 5
        )
        if plan is None or (variables := as_variables(plan.variables)) in seen:
            return None
        seen.add(variables)
        return variables

    tried: list[Floats] = []
    costs: list[Floats] = []
    for size in (_FIRST_BATCH, *[_BATCH] * _BATCHES):
        if session.is_past(0.4):
            break
        if sampler == "random" or len(tried) < _BATCH:
            batch = _latin_hypercube(size, curves, random)
        else:
            known, priced = np.array(tried), np.array(costs)
            batch = np.hstack([_suggest(known[:, s], priced[:, n], random) for n, s in enumerate(groups)])
        submitted = [
            (point, session.submit(Evaluate(variables=variables, resolution=resolution)))
            for point in batch
            if (variables := admissible(point)) is not None
        ]
        for point, pending in submitted:
            candidate = session.wait(pending).candidate
            assert candidate is not None
            own = np.diff(np.interp(borders, lines, candidate.cost_so_far))
            tried.append(point)
            # Through the grades a group also changes the cost of the others, so it bears a share of that.
            costs.append(own + (candidate.cost - own) / len(own))
    if not tried:
        return []
    known, priced = np.array(tried), np.array(costs)
    starts = np.hstack([_best_apart(known[:, s], priced[:, n], count) for n, s in enumerate(groups)])
    return [as_variables(sideways(baseline, 0.9 * half_width * start)) for start in starts]
