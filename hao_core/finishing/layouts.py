"""Where the vertical curves begin and end. It can change the cost by a percent, so several ways are tried."""

from dataclasses import replace

import numpy as np

from hao_core.finishing.dense_sections import MeanSections
from hao_core.geometry.spline import Knots, Profile
from hao_core.lp.highs import Simplex
from hao_core.sections.series import SectionSeries
from hao_core.vertical.chain.model import ChainModel
from hao_core.vertical.chain.solver import ChainSolver
from hao_core.vertical.profile_problem import ProfileProblem
from hao_core.vertical.resolution import Resolution, shortest_curve

_LEADS = np.arange(1, 8) / 8  # of a curve's length, before the first curve
_HEIGHTS = np.array([-1.0, -0.1, 0.0, 0.1, 1.0])  # m above the first layout's profile
_TOLERANCE = 1e-4  # of the cost
_NOISE = 1e-3  # of the cost: the ranking is no closer than this, and equal curves are the simplest


def ranked_layouts(
    inner: ProfileProblem, fine: Resolution, sections: SectionSeries, dense: SectionSeries, simplex: Simplex
) -> list[ProfileProblem]:
    """The problem with its own layout and some shifted ones, cheapest first, and last with shorter curves."""
    problem, length, shortest = inner.problem, inner.length, shortest_curve(inner.problem)
    leads = [lead for lead in _LEADS if length > (lead + 1.1) * shortest]
    layouts = [inner.knots, *(Knots.shifted(length, shortest, lead * shortest) for lead in leads)]
    soft, solver = replace(inner, soft=True, checkpoints=sections.checkpoints), ChainSolver(problem, fine)
    first = solver.solve(soft, sections)
    if problem.needs_guide:
        inner, soft = (replace(unguided, guide=first.profile) for unguided in (inner, soft))
    # The search has tuned the plan to the fine stations, so only the dense sections can judge.
    means = MeanSections(dense, len(sections.poses))
    areas, costs = means.areas(first.profile, _HEIGHTS), []
    for shifted in (replace(soft, knots=knots) for knots in layouts):
        model = ChainModel(shifted, means.count, fine.chain_group(problem), first.found.model.open_pits)
        found = means.solve(model, shifted, first.profile, _HEIGHTS, areas, first.cost, _TOLERANCE)
        costs.append(found.point.terms[:, 1].sum() + found.other_costs)
    costs[0] -= _NOISE * abs(costs[0])
    simplex.solves += solver.solves + len(layouts)
    # Our own floor under the length of a curve must not be what makes a road impossible.
    finest = Knots.fitting(length, max(problem.settings.standards.min_vertical_curve, shortest / 4))
    ranked = [*(layouts[index] for index in np.argsort(costs, kind="stable")), finest]
    to_try = [replace(inner, knots=knots) for knots in ranked]
    if problem.needs_guide:
        # Nor must the cheapest guide's choices. An even climb leaves room for the most pitches.
        even = Profile(length, finest, np.interp(finest.points, [0, 1], problem.end_elevations))
        to_try.append(replace(inner, knots=finest, guide=even))
    return to_try
