"""With standards.max_curves: brief searches with a few numbers of curves, then full ones of the best."""

from collections.abc import Sequence

import numpy as np

from hao_core.problem import Problem
from hao_core.search.candidate import Candidate, Variables, as_array, as_variables
from hao_core.search.jobs import Descend
from hao_core.search.methods.moves import with_curves
from hao_core.search.methods.multistart import Stage, search_from
from hao_core.search.params import PARAMS
from hao_core.search.session import Session

_MOST_COUNTS = 6
_RESHAPINGS = 4  # starts from the best plan with a near number of curves
_SURVEY = 0.25  # of the progress bar and of a time limit


def _counts(problem: Problem) -> list[int]:
    """Those nearest to the baseline's come first, so that each can start from the one before."""
    own, most = len(problem.baseline.radii), problem.settings.standards.max_curves or 1
    fewest = max(len(problem.restrictions.by_curve), 1, min(own, most) // 2 if most > _MOST_COUNTS else 0)
    counts = {
        *np.linspace(fewest, most, _MOST_COUNTS).round().astype(int).tolist(),
        min(max(own, fewest), most),
    }
    return sorted(counts, key=lambda count: (abs(count - own), count))


def over_counts(session: Session, earlier: Sequence[Variables]) -> list[Candidate]:
    problem, counts = session.problem, _counts(session.problem)
    known = [as_array(variables) for variables in earlier] or [problem.baseline.variables]
    found: dict[int, list[Candidate]] = {}
    for index, count in enumerate(counts):
        if found and session.is_past(_SURVEY):
            break
        sources = [
            as_array(candidates[0].variables) for candidates in found.values() if candidates[0].feasible
        ] + known
        nearest = min(sources, key=lambda variables: abs(len(variables) - count))
        starts = dict.fromkeys(
            Descend(variables=as_variables(with_curves(problem, source, count, session.random)))
            for source in [nearest] * _RESHAPINGS + known[:1]
        )
        stage = Stage(f"{count} curves", *(_SURVEY * (index + end) / len(counts) for end in (0, 1)))
        if candidates := search_from(session, list(starts), sketched=not earlier, brief=True, stage=stage):
            found[count] = candidates
    if not earlier:
        merit = {n: pool[0].rank((1 + PARAMS.pays) ** n) for n, pool in found.items()}
        # If no brief search found a road, the most curves have the best chance.
        chosen = sorted(merit, key=lambda count: merit[count])[: PARAMS.searched_counts] or [max(counts)]
        for index, count in enumerate(chosen):
            plans = [candidate.variables for candidate in found.get(count, [])[:3]]
            plans = plans or [as_variables(with_curves(problem, known[0], count, session.random))]
            starts_again = [Descend(variables=variables, stride=0.08) for variables in plans]
            ends = (_SURVEY + (0.85 - _SURVEY) * (index + end) / len(chosen) for end in (0, 1))
            stage = Stage(f"{count} curves", *ends)
            found[count] = search_from(session, starts_again, sketched=False, brief=False, stage=stage)
    return sorted(
        (candidate for candidates in found.values() for candidate in candidates),
        key=Candidate.rank,
    )
