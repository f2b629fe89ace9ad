"""From the coarse search's best plans to finished designs. A search learns to step over what it does not
sample, so the finalists are polished and ranked on fine stations."""

from collections.abc import Sequence
from typing import NamedTuple

from hao_core.design import Design
from hao_core.search.jobs import Answer, Descend, Finish
from hao_core.search.session import Session
from hao_core.search.trial import Trial

_CONTENDERS, _CONTENDING = 4, 1.03
_ALTERNATIVES = 3
MILP_SECONDS = 60.0
DIFFERENT = 0.1  # corridor widths between alternatives


class Finals(NamedTuple):
    """The best design and really different ones, cheapest first; or why even the best plan has none.

    `by_curves` has the best for each number of curves that was tried.
    """

    designs: Sequence[Design] = ()
    by_curves: Sequence[Design] = ()
    reason: str | None = None


def milp_seconds(session: Session) -> float:
    return min(session.problem.settings.solver.time_limit or MILP_SECONDS, session.time_limit / 5)


def _different(trials: list[Trial]) -> list[Trial]:
    kept: list[Trial] = []
    for trial in trials:
        if all(trial.apart_from(other) > DIFFERENT for other in kept):
            kept.append(trial)
    return kept[: 1 + _ALTERNATIVES]


def _best_by_curves(trials: list[Trial]) -> list[Trial]:
    """`trials` are in order of merit."""
    best = {len(trial.variables): trial for trial in reversed(trials)}
    return [best[count] for count in sorted(best)]


def _polished(session: Session, trials: list[Trial]) -> list[Trial]:
    jobs = (Descend(variables=t.variables, fine=True, budget=50, precision=3e-4, stride=0.04) for t in trials)
    return [answer.trial or trial for trial, answer in zip(trials, session.run_all(jobs), strict=True)]


def _flaw(answer: Answer) -> str | None:
    if answer.design is None:
        return answer.reason
    broken = ", ".join(check.key for check in answer.design.compliance if not check.met)
    return f"the road breaks {broken}." if broken else None


def finished(session: Session, trials: list[Trial], polish: bool) -> Finals:
    counts_vary = session.problem.settings.standards.max_curves is not None
    contenders = [trial for trial in trials[:_CONTENDERS] if trial.cost <= _CONTENDING * trials[0].cost]
    others = [
        trial
        for trial in _best_by_curves(trials)
        if counts_vary and trial.feasible and trial not in contenders
    ]
    if polish and not session.is_past(0.85):
        session.report("Polishing", 0.87)
        polished = _polished(session, contenders + others)
        others = polished[len(contenders) :]
        contenders = sorted(polished[: len(contenders)], key=lambda trial: (not trial.feasible, trial.cost))
    session.report("Costing", 0.95)
    finalists = _different([*contenders, *(trial for trial in trials if trial.feasible)])
    # The runner-up is finished too: the last percent can go either way on close sections.
    finalists += contenders[1:2] + (_best_by_curves(contenders + others) if counts_vary else [])
    finalists = list(dict.fromkeys(finalists))[: 1 if session.is_past(1.0) else None]
    answers = session.run_all(
        Finish(variables=trial.variables, spans=trial.spans, seconds=milp_seconds(session))
        for trial in finalists
    )
    designs = {t: a.design for t, a in zip(finalists, answers, strict=True) if a.design and not _flaw(a)}
    ranked = sorted(designs, key=lambda trial: designs[trial].cost)
    return Finals(
        [designs[trial] for trial in _different(ranked)],
        [designs[trial] for trial in _best_by_curves(ranked) if counts_vary],
        _flaw(answers[0]) if answers else None,
    )
