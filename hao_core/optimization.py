"""What hao does: price the baseline, look for a cheaper road near it, and find routes without one."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from threadpoolctl import threadpool_limits

from hao_core.arrays import Floats
from hao_core.corridor.region import Region
from hao_core.errors import InfeasibleError, InputError
from hao_core.problem import Problem
from hao_core.results.design import Design
from hao_core.results.result import Result
from hao_core.routing.options import search_routes
from hao_core.routing.route_problem import RouteProblem
from hao_core.search.candidate import Candidate, Variables
from hao_core.search.finals import Finals, finished, milp_seconds, tidied_baseline, tidy_seconds
from hao_core.search.jobs import Answer, CostAsDrawn, Evaluate, Finish
from hao_core.search.methods.direct import mads, pattern
from hao_core.search.methods.long_roads import whole_or_by_segments
from hao_core.search.methods.structures import with_structures
from hao_core.search.runner import InProcess, Pending
from hao_core.search.session import Session
from hao_core.site.features import OPEN_SITE, Site
from hao_core.study.settings import Settings
from hao_core.terrain import Terrain
from hao_core.vertical.resolution import Resolution

_MOST_NAMED = 3
DEFAULT_METHOD = "multistart"
METHODS: dict[str, Callable[[Session, Sequence[Variables]], list[Candidate]]] = {
    DEFAULT_METHOD: whole_or_by_segments,
    "mads": mads,
    "pattern": pattern,
}


def check_method(method: str) -> None:
    if method not in METHODS:
        raise InputError(f'there is no method "{method}". Use one of: {", ".join(METHODS)}.')


def _submit_baseline(session: Session, drawn_profile: Floats | None) -> list[Pending]:
    pending = [session.submit(Finish(seconds=milp_seconds(session), tidy_seconds=tidy_seconds(session)))]
    if drawn_profile is not None:
        pending.append(session.submit(CostAsDrawn(profile=tuple(map(tuple, drawn_profile.tolist())))))
    return pending


def _result(session: Session, priced: list[Answer], finals: Finals, notes: list[str]) -> Result:
    designs = finals.designs
    baseline, drawn = priced[0], priced[1] if len(priced) > 1 else Answer()
    if baseline.design is not None and not baseline.design.meets_standards:
        broken = ", ".join(check.key for check in baseline.design.compliance if not check.met)
        notes.append(f"The baseline breaks {broken}, so a road that meets the standards may cost more.")
    if drawn.reason is not None:
        notes.append(f"The profile as drawn cannot be costed: {drawn.reason}")
    return Result(
        baseline=baseline.design,
        optimized=designs[0] if designs else None,
        baseline_reason=baseline.reason,
        as_drawn=drawn.bill,
        alternatives=tuple(designs[1:]),
        by_curves=tuple(finals.by_curves),
        run=session.spent,
        convergence=tuple(session.milestones),
        notes=(*session.notes, *notes),
    )


def price_baseline(session: Session, drawn_profile: Floats | None = None) -> Result:
    priced = [session.wait(pending) for pending in _submit_baseline(session, drawn_profile)]
    if priced[0].design is None:
        raise InfeasibleError(f"On the baseline, {priced[0].reason}")
    return _result(session, priced, Finals(), [])


def search(
    session: Session,
    method: str = DEFAULT_METHOD,
    earlier: Sequence[Variables] = (),
    drawn_profile: Floats | None = None,
) -> Result:
    """`earlier` are the best plans of past runs, to restart from."""
    problem = session.problem
    check_method(method)
    for constraint in problem.constraints:
        constraint.check_passage()
    pending = _submit_baseline(session, drawn_profile)
    session.baseline = pending[0]
    can_move = bool(len(problem.baseline.radii) or problem.settings.standards.max_curves)
    # Threaded BLAS only slows these small problems, and varies their rounding.
    with threadpool_limits(1):
        candidates = _searched(session, method, earlier) if can_move else []
        priced = [session.wait(job) for job in pending]
        baseline = priced[0].design if priced[0].design and priced[0].design.meets_standards else None
        finals = finished(session, candidates, method == DEFAULT_METHOD, baseline)
    designs = finals.designs

    notes = [
        f"Missing ground data narrows the corridor from station {first:,.0f} to {last:,.0f}."
        for first, last in problem.narrowed_ranges
    ]
    if baseline and not (designs and problem.merit(designs[0]) < problem.merit(baseline)):
        designs = [tidied_baseline(session, baseline), *designs[1:]]
        why = (
            ""
            if can_move
            else ": it has no intersection point to move. standards.max_curves lets it add some"
        )
        notes.append(f"No road cheaper than the baseline was found{why}.")
    if not designs:
        raise InfeasibleError(_why_no_road(priced[0], finals.reason))
    return _result(session, priced, finals._replace(designs=designs), notes)


def _searched(session: Session, method: str, earlier: Sequence[Variables]) -> list[Candidate]:
    problem = session.problem
    coarse = Resolution.for_length(problem, problem.baseline.length, fine=False)
    session.wait(session.submit(Evaluate(resolution=coarse)))  # the first milestone
    counts_vary, curves = problem.settings.standards.max_curves is not None, len(problem.baseline.radii)
    candidates = METHODS[method](session, [plan for plan in earlier if counts_vary or len(plan) == curves])
    if method == DEFAULT_METHOD and problem.settings.structure_tables:
        return with_structures(session, candidates, earlier)
    return candidates


def _why_no_road(baseline: Answer, reason: str | None) -> str:
    if baseline.design is None:
        found = "" if reason is None else f"\nOn the most promising other plan, {reason}"
        return f"No road was found that meets the limits.\nOn the baseline, {baseline.reason}{found}"
    broken = [
        f"{check.key} is {check.limit:g} {check.unit}, and the baseline has {check.worst:.2f} {check.unit}"
        + ("." if check.station is None else f" at station {check.station:,.0f}.")
        for check in baseline.design.compliance
        if not check.met and not check.breaches
    ]
    trespasses = [breach for check in baseline.design.compliance for breach in check.breaches]
    broken += trespasses[:_MOST_NAMED]
    if more := trespasses[_MOST_NAMED:]:
        broken.append(f"They reach into {len(more)} more.")
    found = (
        "Ease that limit, widen the corridor, or allow more curves with standards.max_curves."
        if reason is None
        else f"On the most promising other plan, {reason}"
    )
    return f"No road was found that meets the limits on the plan. {' '.join(broken)} {found}"


def evaluate(problem: Problem) -> Design:
    """The best profile and haul for the baseline. Raises InfeasibleError, with the reason, if it has none."""
    design = price_baseline(Session(problem, InProcess(problem))).baseline
    assert design is not None
    return design


def optimize(
    problem: Problem, *, seed: int = 0, time_limit: float | None = None, method: str = DEFAULT_METHOD
) -> Result:
    """Search the corridor on one core. With no `time_limit`, in seconds, a seed always gives one result.

    `method` is "multistart", or one of the paper's own: "mads" or "pattern".
    """
    return search(Session(problem, InProcess(problem), seed, time_limit), method)


def find_routes(
    terrain: Terrain,
    settings: Settings,
    *,
    surfaces: Mapping[str, Terrain] | None = None,
    site: Site = OPEN_SITE,
    area: Region | None = None,
    end_on: Any = None,
    seed: int = 0,
    time_limit: float | None = None,
) -> Result:
    """The best road for `settings.route`, and as its alternatives the other options.

    The centreline stays in the shapely polygon `area`, and may end anywhere on the shapely line `end_on`.
    """
    problem = RouteProblem(terrain, settings, surfaces=surfaces, region=area, site=site, end_line=end_on)
    return search_routes(Session(problem, InProcess(problem), seed, time_limit))
