"""The search for roads with bridges and tunnels. It follows that on the ground, and leaves it as it was."""

from collections.abc import Iterator, Sequence

from hao_core.arrays import Floats
from hao_core.search.candidate import Candidate, Variables, as_array, as_variables
from hao_core.search.jobs import Descend, Evaluate
from hao_core.search.methods.long_roads import joints
from hao_core.search.methods.moves import with_curves
from hao_core.search.methods.multistart import Stage, search_from
from hao_core.search.methods.shortcuts import PlanShortcut, cut_short, shortcuts
from hao_core.search.params import PARAMS
from hao_core.search.session import Session
from hao_core.vertical.resolution import Resolution

_STAGE = Stage("Structures", 0.85, 0.87)
_ROUNDS = 3
_HOPEFUL = 1.15  # of the best cost, within which a road with structures is searched further
_MORE_CURVES = (2, 4)  # are tried on a road whose shortcut has left it fewer than it may have


def _most_curves(session: Session) -> int:
    return session.problem.settings.standards.max_curves or len(session.problem.baseline.radii)


def _shortened(session: Session, candidate: Candidate) -> Iterator[Floats]:
    """Its best shortcuts one by one, and then all together that pay."""
    problem, apart = session.problem, list[PlanShortcut]()
    found = shortcuts(problem, candidate)
    for one in found:
        apart += [one] if one.saving > 0 and all(one.overlap(other) < -0.1 for other in apart) else []
    for taken in [[one] for one in found[: PARAMS.shortcuts]] + [apart] * (len(apart) > 1):
        yield cut_short(problem, candidate, taken)


def _descents(session: Session, starts: Sequence[Floats], best: Candidate | None) -> list[Candidate]:
    problem, most = session.problem, _most_curves(session)
    target = _HOPEFUL * best.cost if best and best.feasible else None
    plans = dict.fromkeys(
        as_variables(with_curves(problem, x, min(len(x), most), session.random)) for x in starts
    )
    session.starts += len(plans)
    answers = session.run_all(
        Descend(variables=plan, stride=0.1, target=target, structures=True) for plan in plans
    )
    session.report(_STAGE.label, _STAGE.first)
    return [answer.candidate for answer in answers if answer.candidate and answer.candidate.chose_structures]


def with_structures(
    session: Session, on_ground: list[Candidate], earlier: Sequence[Variables]
) -> list[Candidate]:
    """All candidates, cheapest first. A descent never finds a tunnel, so starts go straight through."""
    problem = session.problem
    coarse = Resolution.for_length(problem, problem.baseline.length, fine=False)
    baseline = session.run_all([Evaluate(resolution=coarse)])[0].candidate
    assert baseline is not None
    sources, best = [*on_ground[:1], baseline], on_ground[0] if on_ground else None
    starts = [as_array(plan) for plan in (*earlier, *(one.variables for one in (*on_ground[:2], baseline)))]
    found: list[Candidate] = []
    for _ in range(_ROUNDS):
        starts += [plan for source in sources for plan in _shortened(session, source)]
        found = sorted(found + _descents(session, starts, best), key=Candidate.rank)
        if not found or (best and not found[0].rank(1 + PARAMS.pays) < best.rank()) or session.is_past(0.8):
            break
        sources, best, starts = found[:1], found[0], []
    if found and (not best or found[0].rank() <= best.rank(_HOPEFUL)) and not session.is_past(0.8):
        found += _improved(session, found[0], brief=bool(earlier or joints(problem)))
    return sorted(on_ground + found, key=Candidate.rank)


def _improved(session: Session, best: Candidate, brief: bool) -> list[Candidate]:
    problem, own = session.problem, as_array(best.variables)
    counts = {min(len(own) + more, _most_curves(session)) for more in _MORE_CURVES} - {len(own)}
    others = [with_curves(problem, own, count, session.random) for count in sorted(counts) for _ in range(2)]
    found = sorted(
        [best, *_descents(session, others, best)], key=lambda c: c.rank((1 + PARAMS.pays) ** len(c.variables))
    )
    if not found[0].variables:
        return found
    start = Descend(variables=found[0].variables, stride=0.08)
    searched = search_from(session, [start], sketched=False, brief=brief, stage=_STAGE, structures=True)
    return [one for one in found + searched if one.chose_structures and one is not best]
