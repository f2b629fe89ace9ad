"""Searches a long road a segment at a time, so that time grows with its length and no faster."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
import shapely

from hao_core.geometry.locating import nearest_stations
from hao_core.problem import OffTerrainError, Problem
from hao_core.search.candidate import (
    Candidate,
    Variables,
    as_array,
    as_variables,
    comparison_lines,
    different,
)
from hao_core.search.jobs import Descend, Evaluate, Job
from hao_core.search.methods.counts import over_counts
from hao_core.search.methods.joining import joined
from hao_core.search.methods.multistart import multistart
from hao_core.search.params import PARAMS
from hao_core.search.runner import Pending
from hao_core.search.segments import OnSegment, Segment, problem_of
from hao_core.search.session import Session
from hao_core.vertical.resolution import Resolution

_JOINING_BUDGET = 80  # evaluations of the whole road


def joints(problem: Problem) -> list[int]:
    """The baseline's points at which to part it; none for a road that is quick enough whole."""
    baseline = problem.baseline
    curves = len(baseline.radii)
    stations = Resolution.for_length(problem, baseline.length, fine=False).stations(problem)
    parts = min(round(max(curves / PARAMS.segment_curves, stations / PARAMS.segment_stations)), curves // 5)
    if parts < 3 or (problem.settings.standards.max_curves or curves) < 2 * parts + len(
        problem.restrictions.by_curve
    ):
        return []
    # A segment ends at the point itself, so that should lie close to the road.
    apart = baseline.radii * (1 / np.cos(baseline.turns / 2) - 1)
    apart[~shapely.contains_xy(problem.corridor, *baseline.points[1:-1].T)] = np.inf
    if problem.no_go is not None:
        around = shapely.buffer(shapely.points(baseline.points[1:-1]), 3 * problem.settings.road.width)
        apart[problem.no_go.touched_by(around)[0]] = np.inf
    apart[list(problem.restrictions.by_curve)] = np.inf
    near = (
        np.linspace(-1, curves, parts + 1)[1:-1].round().astype(int)[:, None] + np.array([0, -1, 1])
    ).tolist()
    chosen = [min(three, key=lambda curve: apart[curve]) for three in near]
    return [curve + 1 for curve in chosen if np.isfinite(apart[curve])]


class _SegmentRunner:
    def __init__(self, session: Session, segment: Segment) -> None:
        self._session, self._segment = session, segment

    def submit(self, job: Job) -> Pending:
        return self._session.submit(OnSegment.model_validate({"segment": self._segment, "job": job}))


def _whole(session: Session, earlier: Sequence[Variables] = ()) -> list[Candidate]:
    counts_vary = session.problem.settings.standards.max_curves is not None
    return (over_counts if counts_vary else multistart)(session, earlier)


def _shares_of_curves(problem: Problem, ends: list[int]) -> list[int | None]:
    """The most curves in each segment: one, its restricted ones, and a share of the rest of max_curves."""
    most, held = problem.settings.standards.max_curves, np.array(list(problem.restrictions.by_curve)) + 1
    if most is None:
        return [None] * (len(ends) - 1)
    least = np.array([max(((first < held) & (held < last)).sum(), 1) for first, last in pairwise(ends)])
    spare = most - (len(ends) - 2) - least.sum()
    return list((least + np.diff(np.round(spare * np.array(ends) / ends[-1]).astype(int))).tolist())


def whole_or_by_segments(session: Session, earlier: Sequence[Variables]) -> list[Candidate]:
    problem, baseline = session.problem, session.problem.baseline
    parted = joints(problem)
    if not parted:
        return _whole(session, earlier)
    if earlier:
        return _descents(session, [Descend(variables=plan, budget=30, stride=0.05) for plan in earlier])

    coarse = Resolution.for_length(problem, baseline.length, fine=False)
    rough = session.run_all([Evaluate(resolution=coarse)])[0].candidate
    assert rough is not None
    stations = nearest_stations(problem.given, baseline.points[parted])
    start, end = problem.end_elevations
    elevations = [
        start,
        *np.interp(stations, comparison_lines(problem).stations, rough.elevations).tolist(),
        end,
    ]
    ends = [0, *parted, len(baseline.points) - 1]
    most = _shares_of_curves(problem, ends)
    found: list[list[Candidate]] = [[] for _ in ends[1:]]
    for index, (first, last) in enumerate(pairwise(ends)):
        tied = (elevations[index], elevations[index + 1])
        segment = Segment(first=first, last=last, elevations=tied, max_curves=most[index])
        try:
            part = problem_of(problem, segment)
        except OffTerrainError:
            session.notes.append(
                f"Between intersection points {first} and {last} the baseline's tangents leave the survey, "
                "so that part of the road was only searched near the baseline."
            )
            continue
        with session.part(part, _SegmentRunner(session, segment), index, len(ends) - 1) as within:
            found[index] = _whole(within)

    session.report("Joining", 0.85)
    own = [baseline.variables[first : last - 1] for first, last in pairwise(ends)]
    plans = (
        joined(
            problem,
            parted,
            [[*(as_array(c.variables) for c in pool), o] for pool, o in zip(pools, own, strict=True)],
        )
        for pools in _variants(found)
    )
    budget = 1 if session.is_past(0.8) else _JOINING_BUDGET
    starts = dict.fromkeys(as_variables(plan) for plan in plans if plan is not None)
    jobs = [Descend(variables=start, budget=budget, stride=0.1) for start in starts]
    return _descents(session, jobs) or _descents(session, [Descend(variables=rough.variables, budget=40)])


def _variants(found: list[list[Candidate]]) -> Iterator[list[list[Candidate]]]:
    """Each segment's plans from its best on, and then from each of its really different ones."""
    picks = [different([c for c in pool if c.feasible]) for pool in found]
    yield found
    for rank in range(1, max(map(len, picks))):
        yield [own[rank : rank + 1] + pool for own, pool in zip(picks, found, strict=True)]


def _descents(session: Session, jobs: list[Descend]) -> list[Candidate]:
    session.starts += len(jobs)
    return sorted((a.candidate for a in session.run_all(jobs) if a.candidate is not None), key=Candidate.rank)
