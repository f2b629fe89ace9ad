"""From the coarse search's best plans to finished designs. A search learns to step over what it does not
sample, so the finalists are polished and ranked on fine stations."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import shapely

from hao_core.costs.structures import stretches_of
from hao_core.results.design import Design
from hao_core.search.candidate import ALTERNATIVES, Candidate, different
from hao_core.search.jobs import Answer, Descend, Finish, Job, TidyUp
from hao_core.search.params import PARAMS
from hao_core.search.session import Session

_MAY_WIN, _FAR_DEARER = 1.03, 1.15  # times the best cost
_ONE_LINE = 0.05  # of the corridor's half width
_Entry = tuple[Candidate, bool]  # a road to report, and whether it must keep its number of curves


class Finals(NamedTuple):
    """The best design and really different ones, cheapest first; or why even the best plan has none.

    `by_curves` has the best for each number of curves that was tried.
    """

    designs: Sequence[Design] = ()
    by_curves: Sequence[Design] = ()
    reason: str | None = None


def milp_seconds(session: Session[Any]) -> float | None:
    """None unless the user set a time limit: the MILP then stops by its nodes, on any machine alike."""
    seconds = min(session.problem.settings.solver.time_limit or math.inf, session.time_limit / 5)
    return seconds if math.isfinite(seconds) else None


def tidy_seconds(session: Session[Any]) -> float | None:
    return session.time_limit / 6 if math.isfinite(session.time_limit) else None


def _best_by_curves(candidates: list[Candidate]) -> list[Candidate]:
    """`candidates` are in order of merit."""
    best = {len(candidate.variables): candidate for candidate in reversed(candidates)}
    return [best[count] for count in sorted(best)]


def polishing(candidate: Candidate) -> Descend:
    return Descend(
        variables=candidate.variables,
        fine=True,
        budget=120,
        precision=1e-4,
        stride=0.04,
        structures=candidate.chose_structures,
    )


def finishing(session: Session[Any], candidate: Candidate, structures: bool = True) -> Finish:
    return Finish(
        variables=candidate.variables,
        spans=candidate.spans,
        seconds=milp_seconds(session),
        structures=structures,
    )


def tidying(session: Session[Any], candidate: Candidate, before: Design, share: float = 1.0) -> TidyUp:
    """It gets this `share` of the time that there is for tidying."""
    seconds = tidy_seconds(session)
    return TidyUp(
        variables=candidate.variables,
        spans=candidate.spans,
        seconds=milp_seconds(session),
        tidy_seconds=seconds and share * seconds,
        before=before,
        structures=bool(stretches_of(before)),
    )


def run_tidying(session: Session[Any], jobs: Sequence[Job]) -> list[Answer]:
    """The first job is that of the best road."""
    session.report("Tidying", 0.97)
    answers = session.run_all(jobs)
    if answers and answers[0].is_cut_short:
        session.notes.append(
            "The time limit cut the tidying short. With more time, the road may have fewer curves."
        )
    return answers


def _polished(session: Session, candidates: list[Candidate]) -> list[Candidate]:
    answers = session.run_all(map(polishing, candidates))
    return [answer.candidate or candidate for candidate, answer in zip(candidates, answers, strict=True)]


def flaw(answer: Answer) -> str | None:
    if answer.design is None:
        return answer.reason
    broken = ", ".join(check.key for check in answer.design.compliance if not check.met)
    return f"the road breaks {broken}." if broken else None


def finished(session: Session, candidates: list[Candidate], polish: bool, baseline: Design | None) -> Finals:
    """Tidying makes no road dearer than a `baseline` that it was cheaper than."""
    counts_vary, merit = session.problem.settings.standards.max_curves is not None, session.problem.merit
    # Plans with structures and without are judged apart, since the model errs differently on the two.
    groups = [[one for one in candidates if one.chose_structures == chose] for chose in (True, False)]
    contenders = [
        candidate
        for group in groups
        for candidate in group[: PARAMS.contenders]
        if candidate.cost <= PARAMS.contending * group[0].cost
        and (group[0] is candidates[0] or group[0].cost <= PARAMS.contending_apart * candidates[0].cost)
    ]
    contenders.sort(key=Candidate.rank)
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
    finalists += [
        one for chose in (True, False) for one in [c for c in contenders if c.chose_structures == chose][:2]
    ]
    finalists += _best_by_curves(contenders + others) if counts_vary else []
    finalists = list(dict.fromkeys(finalists))[: 1 if session.is_past(1.0) else None]
    answers = session.run_all(
        finishing(session, one, one.chose_structures or not polish) for one in finalists
    )
    designs = {t: a.design for t, a in zip(finalists, answers, strict=True) if a.design and not flaw(a)}
    ranked = sorted(designs, key=lambda candidate: merit(designs[candidate]))
    shown = [(candidate, False) for candidate in different(ranked)]
    # Tidying costs one road more than another, so the best without structures may still win.
    on_ground = [one for one in ranked if not one.chose_structures][:1]
    if ranked and ranked[0].chose_structures:
        shown += [
            (one, False)
            for one in on_ground
            if (one, False) not in shown and merit(designs[one]) < _MAY_WIN * merit(designs[ranked[0]])
        ]
    counted = [(candidate, True) for candidate in _best_by_curves(ranked) if counts_vary]
    # A number of curves that is far too dear is only listed, so its road is not worth tidying.
    roads = {
        entry: designs[entry[0]]
        for entry in counted
        if merit(designs[entry[0]]) > _FAR_DEARER * merit(designs[ranked[0]])
    }
    roads |= _tidied(session, designs, [entry for entry in shown + counted if entry not in roads], baseline)
    best_first = sorted(roads, key=lambda entry: merit(roads[entry]))
    by_curves = {roads[entry].curves: roads[entry] for entry in reversed(best_first) if counts_vary}
    return Finals(
        _still_different(session, [roads[entry] for entry in best_first if entry in shown]),
        [by_curves[count] for count in sorted(by_curves)],
        flaw(answers[0]) if answers else None,
    )


def _still_different(session: Session, designs: list[Design]) -> list[Design]:
    """Tidying can bring two roads onto one line."""
    within, kept = _ONE_LINE * session.problem.settings.corridor.half_width, dict[int, Any]()
    for index, design in enumerate(designs):
        line = shapely.LineString(design.plan.centreline.polyline(0.1))
        if all(shapely.hausdorff_distance(line, other) > within for other in kept.values()):
            kept[index] = line
    return [designs[index] for index in kept][: 1 + ALTERNATIVES]


def _tidied(
    session: Session, designs: dict[Candidate, Design], entries: list[_Entry], baseline: Design | None
) -> dict[_Entry, Design]:
    if session.problem.settings.tidying_allowance is None:
        return {entry: designs[entry[0]] for entry in entries}
    entries, merit, jobs = entries[: 1 if session.is_past(0.9) else None], session.problem.merit, []
    for rank, (candidate, keeps_curves) in enumerate(entries):
        before = designs[candidate]
        ceiling = merit(baseline) if baseline and merit(before) < merit(baseline) else None
        job = tidying(session, candidate, before, 1 / len(entries) if rank else 1.0)
        jobs.append(job.model_copy(update={"ceiling": ceiling, "keeps_curves": keeps_curves}))
    answers = run_tidying(session, jobs)
    return {entry: answer.design or designs[entry[0]] for entry, answer in zip(entries, answers, strict=True)}


def tidied_baseline(session: Session, baseline: Design) -> Design:
    """As the road to build, where no cheaper one was found. It is tidied only where that is free."""
    if baseline.untidied or session.problem.settings.tidying_allowance is None:
        return baseline
    job = TidyUp(
        seconds=milp_seconds(session),
        tidy_seconds=tidy_seconds(session),
        before=baseline,
        ceiling=session.problem.merit(baseline),
    )
    return session.run_all([job])[0].design or baseline
