"""Sequential quadratic programming that prices only plans which meet every rule."""

from collections.abc import Callable, Iterator

import numpy as np

from hao_core.arrays import Floats
from hao_core.lp.interior_point import Quadratic
from hao_core.search.local.curvature import BlockBfgs
from hao_core.search.local.space import LocalPlan, Objective

_FIRST_STEP = 0.7  # in the space's units
_LONGEST_STEP = 3.0
_SHORTEST_STEP = 0.005  # m
_CUTS = 4  # of one step, before its direction is given up


def descend(
    point: LocalPlan, value: float, gradient: Callable[[], Floats], objective: Objective
) -> Iterator[float]:
    """From an admitted point, yields the lowest value after each new one, until no step gains."""
    space, slope, reach = point.space, point.chain(gradient()), 2 * _FIRST_STEP
    curvature = BlockBfgs(space.size, max(float(np.abs(slope).max()), 1e-9) / _FIRST_STEP)
    while True:
        model = Quadratic(slope, curvature.entries, curvature.values)
        step, multipliers = point.best_step(model, reach, max(float(np.abs(slope).max()), 1e-9))
        size, promised, share = float(np.abs(step).max()), -float(slope @ step), 1.0
        for _ in range(_CUTS + 1):
            if not share * size * space.scale > _SHORTEST_STEP:
                return
            moved = space.restored(space.at(point.steps + share * step), 3, share * size + 0.05)
            if not moved.is_admitted:
                share *= 0.4
                continue
            found, gradient = objective(moved)
            yield min(found, value)
            if found < value:
                break
            # To the bottom of the parabola with this slope and both values.
            share *= min(max(share * promised / (2 * (found - value + share * promised) + 1e-300), 0.15), 0.5)
        else:
            return
        onward = moved.chain(gradient())
        pull = moved.rules.weighted(multipliers, space.size) - point.rules.weighted(multipliers, space.size)
        curvature.update(moved.steps - point.steps, onward - slope - pull)
        reach = min(max(2.5 * share * size, reach / 2), _LONGEST_STEP)
        point, value, slope = moved, found, onward
