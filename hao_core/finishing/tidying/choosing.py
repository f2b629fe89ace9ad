"""The layouts that are worth billing, in the order of how tidy they are."""

from collections.abc import Iterator

from hao_core.finishing.tidying.layout_solver import LayoutSolver
from hao_core.finishing.tidying.rounding import rounded
from hao_core.finishing.tidying.thinning import thinned
from hao_core.geometry.spline import Profile
from hao_core.study.settings import Settings

_SHORTEST = 10.0  # m, where the standards allow less
_FOR_ROUNDING = 0.1  # of the allowance
_ONE_CURVE = 0.5  # of the allowance: a curve that saves more pays for itself
_RETREATS = (0.0, 0.1, 0.25, 0.5, 0.9)  # of the allowance, left unspent each time that the bill is too high


def tidy_profiles(
    solver: LayoutSolver, settings: Settings, profile: Profile, allowance: float, left: float, deadline: float
) -> Iterator[Profile]:
    """Of the `allowance` for all tidying, so much is `left`. The model only guides: the bill must decide."""
    own = profile.curve_lengths[1:-1].min()
    shortest = max(settings.standards.min_vertical_curve, min(_SHORTEST, own))
    first, noise = solver.solve(profile), 2e-4 * solver.size
    ceiling = first.cost + left + noise
    layouts = thinned(
        solver, first, shortest, ceiling - _FOR_ROUNDING * allowance, _ONE_CURVE * allowance + noise, deadline
    )
    layouts = [layout for layout in layouts if layout.is_feasible]
    if not layouts:
        return
    dearest = layouts[-1].cost
    retreats = [
        [one for one in layouts if one.cost <= dearest - share * allowance] or layouts[:1]
        for share in _RETREATS
    ]
    chosen = list(dict.fromkeys(within[-1] for within in retreats))
    for layout in chosen:
        # Only rounding all of a profile's first, touching curves can be worse than not rounding a tidy one.
        if layout is not layouts[0] or len(chosen) == 1:
            options = rounded(solver, layout, shortest, settings.tidy.round_to)
            if found := next((option for option in options if option.cost <= ceiling), None):
                yield found.found.profile
    yield from (layout.found.profile for layout in chosen)
