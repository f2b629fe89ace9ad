"""Gives a layout's vertical curves round lengths, and its PVIs round stations."""

from collections.abc import Iterator

import numpy as np

from hao_core.finishing.tidying.layout_solver import LayoutSolver, PricedLayout
from hao_core.finishing.tidying.sliding import packed, slid
from hao_core.geometry.spline import Profile
from hao_core.standards.round_figures import round_steps

_STATIONS = 5  # in one step of length
# The parts into which a step is cut, and the share of one by which a curve may shorten.
_WAYS = ((1, 0.3), (1, 0.0), (1, 0.999), (5, 0.3))


def rounded(
    solver: LayoutSolver, layout: PricedLayout, shortest: float, step: float
) -> Iterator[PricedLayout]:
    """Feasible layouts, the roundest first."""
    if layout.knots.is_straight:
        yield layout
        return
    profile = layout.found.profile
    own = profile.curve_lengths[1:-1]
    for parts, shorter in _WAYS:
        steps = round_steps(own, step) if parts == 1 else np.full(len(own), step / parts)
        steps = np.minimum(steps, 2 * step)
        lengths = steps * np.maximum(np.ceil(own / steps - shorter - 1e-6), np.ceil(shortest / steps - 1e-9))
        if (knots := packed(profile.stations[1:-1], lengths, profile.length)) is None:
            continue
        start = solver.solve(Profile(profile.length, knots, profile.elevations))
        held = slid(solver, start, np.column_stack([lengths, lengths]), 4, 1e-4 * solver.size)
        near = held.found.profile
        knots = packed(near.stations[1:-1], lengths, near.length, step / _STATIONS)
        if knots and (whole := solver.solve(Profile(near.length, knots, near.elevations))).is_feasible:
            yield whole
        if held.is_feasible:
            yield held
