"""From the coarse search's best plans to finished designs. A search learns to step over what it does not
sample, so the finalists are polished and ranked on fine stations."""

from hao_core.design import Design
from hao_core.search.jobs import Descend, Finish
from hao_core.search.session import Session
from hao_core.search.trial import Trial

_CONTENDERS, _CONTENDING = 4, 1.03
_ALTERNATIVES = 3
MILP_SECONDS = 60.0
DIFFERENT = 0.1  # corridor widths between alternatives


def milp_seconds(session: Session) -> float:
    return min(session.problem.settings.solver.time_limit or MILP_SECONDS, session.time_limit / 5)


def _different(trials: list[Trial]) -> list[Trial]:
    kept: list[Trial] = []
    for trial in trials:
        if all(trial.apart_from(other) > DIFFERENT for other in kept):
            kept.append(trial)
    return kept[: 1 + _ALTERNATIVES]


def finished(session: Session, trials: list[Trial], polish: bool) -> tuple[list[Design], str | None]:
    """The best design and really different ones, cheapest first; or why even the best plan has none."""
    contenders = [trial for trial in trials[:_CONTENDERS] if trial.cost <= _CONTENDING * trials[0].cost]
    if polish and not session.is_past(0.85):
        session.report("Polishing", 0.87)
        jobs = (
            Descend(variables=t.variables, fine=True, budget=50, precision=3e-4, stride=0.04)
            for t in contenders
        )
        polished = [answer.trial for answer in session.run_all(jobs) if answer.trial is not None]
        contenders = sorted(polished, key=lambda trial: (not trial.feasible, trial.cost)) or contenders
    session.report("Costing", 0.95)
    finalists = _different([*contenders, *(trial for trial in trials if trial.feasible)])
    if session.is_past(1.0):
        finalists = finalists[:1]
    # The runner-up is finished too: the last percent can go either way on close sections.
    runner_up = [trial for trial in contenders[1:2] if trial not in finalists and not session.is_past(1.0)]
    answers = session.run_all(
        Finish(variables=trial.variables, spans=trial.spans, seconds=milp_seconds(session))
        for trial in finalists + runner_up
    )
    designs = {trial: a.design for trial, a in zip(finalists + runner_up, answers, strict=True) if a.design}
    ranked = _different(sorted(designs, key=lambda trial: designs[trial].cost))
    return [designs[trial] for trial in ranked], answers[0].reason if answers else None
