"""From the coarse search's best plans to finished designs. A search learns to step over what it does not
sample, so the finalists are polished and ranked on fine stations."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from hao_core.results.design import Design
from hao_core.search.candidate import Candidate, different
from hao_core.search.jobs import Answer, Descend, Finish
from hao_core.search.params import PARAMS
from hao_core.search.session import Session


class Finals(NamedTuple):
    """The best design and really different ones, cheapest first; or why even the best plan has none.

    `by_curves` has the best for each number of curves that was tried.
    """

    designs: Sequence[Design] = ()
    by_curves: Sequence[Design] = ()
    reason: str | None = None


def milp_seconds(session: Session) -> float | None:
    """None unless the user set a time limit: the MILP then stops by its nodes, on any machine alike."""
    seconds = min(session.problem.settings.solver.time_limit or math.inf, session.time_limit / 5)
    return seconds if math.isfinite(seconds) else None


def _best_by_curves(candidates: list[Candidate]) -> list[Candidate]:
    """`candidates` are in order of merit."""
    best = {len(candidate.variables): candidate for candidate in reversed(candidates)}
    return [best[count] for count in sorted(best)]


def _polished(session: Session, candidates: list[Candidate]) -> list[Candidate]:
    jobs = (
        Descend(variables=t.variables, fine=True, budget=120, precision=1e-4, stride=0.04) for t in candidates
    )
    return [
        answer.candidate or candidate
        for candidate, answer in zip(candidates, session.run_all(jobs), strict=True)
    ]


def _flaw(answer: Answer) -> str | None:
    if answer.design is None:
        return answer.reason
    broken = ", ".join(check.key for check in answer.design.compliance if not check.met)
    return f"the road breaks {broken}." if broken else None


def finished(session: Session, candidates: list[Candidate], polish: bool) -> Finals:
    counts_vary = session.problem.settings.standards.max_curves is not None
    contenders = [
        candidate
        for candidate in candidates[: PARAMS.contenders]
        if candidate.cost <= PARAMS.contending * candidates[0].cost
    ]
    others = [
        candidate
        for candidate in _best_by_curves(candidates)
        if counts_vary and candidate.feasible and candidate not in contenders
    ]
    if polish and not session.is_past(0.85):
        session.report("Polishing", 0.87)
        polished = _polished(session, contenders + others)
        others = polished[len(contenders) :]
        contenders = sorted(polished[: len(contenders)], key=Candidate.rank)
    session.report("Costing", 0.95)
    finalists = different([*contenders, *(candidate for candidate in candidates if candidate.feasible)])
    # The runner-up is finished too: the last percent can go either way on dense sections.
    finalists += contenders[1:2] + (_best_by_curves(contenders + others) if counts_vary else [])
    finalists = list(dict.fromkeys(finalists))[: 1 if session.is_past(1.0) else None]
    answers = session.run_all(
        Finish(variables=candidate.variables, spans=candidate.spans, seconds=milp_seconds(session))
        for candidate in finalists
    )
    designs = {t: a.design for t, a in zip(finalists, answers, strict=True) if a.design and not _flaw(a)}
    ranked = sorted(designs, key=lambda candidate: designs[candidate].cost)
    return Finals(
        [designs[candidate] for candidate in different(ranked)],
        [designs[candidate] for candidate in _best_by_curves(ranked) if counts_vary],
        _flaw(answers[0]) if answers else None,
    )
