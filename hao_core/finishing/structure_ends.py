"""The structures of a road that is to be finished, with their ends on whole metres."""

from functools import partial

import numpy as np

from hao_core.arrays import Floats
from hao_core.lp.highs import Simplex
from hao_core.sections.series import SectionSeries
from hao_core.sections.structures import Structures
from hao_core.vertical.clearance import Clearance
from hao_core.vertical.evaluator import Evaluation
from hao_core.vertical.profile_problem import ProfileProblem
from hao_core.vertical.resolution import Resolution
from hao_core.vertical.structures.evaluator import SLIDE, StructureEvaluator, earth_prices
from hao_core.vertical.structures.placing import Placer

_CLOSE = 1.05  # the model cannot tell which of two roads is cheaper within this ratio
_ROUNDS = 3


def structures_to_try(
    inner: ProfileProblem,
    dense: SectionSeries,
    clearance: Clearance | None,
    avoiding: bool,
    choosing: bool,
    simplex: Simplex,
) -> tuple[list[Structures], int]:
    """The best first, and how many of them are worth finishing if none fails."""
    problem, plan = inner.problem, inner.plan
    if not (problem.structure_zones.may_require or (choosing and problem.settings.structure_tables)):
        return [()], 1
    assert plan is not None
    evaluator = StructureEvaluator(
        problem, Resolution.for_length(problem, plan.length, True), avoiding=avoiding, choosing=choosing
    )
    options, placer = evaluator.options(plan), Placer(inner, dense, clearance)

    def on_dense_sections(found: Evaluation) -> Structures:
        for _ in range(_ROUNDS):
            sections = found.sections
            at_dense = partial(np.interp, dense.stations, sections.stations)
            prices: Floats = np.column_stack([at_dense(column) for column in earth_prices(found).T])
            moved = placer.place(found.profile.at, prices, sections.structures, SLIDE * sections.step)
            if moved == sections.structures:
                break
            found = evaluator.with_structures(plan, moved)
        return moved

    best, fewest = min(options, key=lambda option: option.cost), options[0]
    ranked = list(dict.fromkeys(on_dense_sections(option) for option in dict.fromkeys([best, fewest])))
    simplex.solves += evaluator.solves
    return ranked, 2 if fewest.cost < _CLOSE * best.cost else 1
