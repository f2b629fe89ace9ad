"""A plan's rules as straight lines near one plan, and the best step within them."""

import numpy as np

from hao_core.arrays import Floats, Ints
from hao_core.compiling import compiled
from hao_core.geometry.jacobian import WIDTH, first_variable
from hao_core.lp.interior_point import NO_TERMS, BandedRows, Quadratic, saddle_point

_PENALTY = 300.0  # times the steepest slope, for each unit by which a rule must be broken


@compiled
def in_steps(rows: Floats, pieces: Ints, by_step: Floats, places: Ints) -> tuple[Ints, Floats]:
    """Unknowns and weights, from derivatives as `PlanJacobian.rows` gives them.

    `by_step` is (curves, 3, 3): the change of X with each step. `places` has each curve's first step, or -1.
    """
    unknowns, weights = np.full(rows.shape, -1), np.zeros(rows.shape)
    for row in range(len(rows)):
        first, used = first_variable(pieces[row]) // 3, 0
        for curve in range(max(first, 0), min(first + WIDTH // 3, len(places))):
            for step in range(3 if places[curve] >= 0 else 0):
                weight = 0.0
                for axis in range(3):
                    weight += rows[row, 3 * (curve - first) + axis] * by_step[curve, step, axis]
                if abs(weight) > 1e-6:
                    unknowns[row, used], weights[row, used] = places[curve] + step, weight
                    used += 1
    return unknowns, weights


@compiled
def _within_reach(
    unknowns: Ints, weights: Floats, spare: Floats, lowest: Floats, highest: Floats, penalty: float
) -> tuple[BandedRows, Ints]:
    """The rows that a step between its bounds can break, and then those bounds."""
    count, chosen = 0, np.empty(len(spare), np.int64)
    for row in range(len(spare)):
        least = spare[row]
        for j in range(unknowns.shape[1]):
            if unknowns[row, j] >= 0:
                least += weights[row, j] * (lowest if weights[row, j] > 0 else highest)[unknowns[row, j]]
        if least < 0 and unknowns[row, 0] >= 0:
            chosen[count] = row
            count += 1
    height = count + len(lowest)
    rows = BandedRows(
        np.full((height, WIDTH), -1),
        np.ones((height, WIDTH)),
        np.empty(height),
        np.full(height, np.inf),
        np.full(height, np.inf),
    )
    for row in range(count):
        for j in range(WIDTH):
            rows.unknowns[row, j], rows.weights[row, j] = unknowns[chosen[row], j], weights[chosen[row], j]
        rows.lower[row], rows.penalty[row] = -spare[chosen[row]], penalty
    for j in range(len(lowest)):
        rows.unknowns[count + j, 0], rows.lower[count + j], rows.upper[count + j] = j, lowest[j], highest[j]
    return rows, chosen[:count]


class Linearized:
    """Each rule has `spare` slack, which changes by `weights` times the steps in `unknowns`.

    The last rule, on the whole length, changes by `lengthening` times all steps.
    """

    def __init__(self, unknowns: Ints, weights: Floats, spare: Floats, lengthening: Floats | None) -> None:
        self._unknowns, self._weights, self._spare, self._lengthening = unknowns, weights, spare, lengthening

    def weighted(self, multipliers: Floats, size: int) -> Floats:
        """The gradient of the rules' slack, each times its multiplier."""
        pulls = self._weights * multipliers[:-1, None]
        total: Floats = np.bincount(self._unknowns.ravel() + 1, pulls.ravel(), size + 1)[1:].astype(float)
        return total if self._lengthening is None else total + multipliers[-1] * self._lengthening

    def best_step(
        self, model: Quadratic, lowest: Floats, highest: Floats, slope: float
    ) -> tuple[Floats, Floats]:
        """The step that minimizes the model, and each rule's multiplier. `slope` is a typical one."""
        size, multipliers = len(lowest), np.zeros(len(self._spare))
        signs, units, penalty = np.ones(size), highest - lowest, _PENALTY * slope
        if self._lengthening is not None:
            # As a row it would fill the matrix. Its multiplier as one more unknown adds only a border.
            border = np.column_stack([np.full(size, size), np.arange(size)])
            model = Quadratic(
                np.append(model.linear, -self._spare[-1]),
                np.concatenate([model.entries, border]),
                np.append(model.values, -self._lengthening),
            )
            signs, units = np.append(signs, -1.0), np.append(units, slope)
            lowest, highest = np.append(lowest, 0.0), np.append(highest, penalty)
        rows, chosen = _within_reach(
            self._unknowns, self._weights, self._spare[:-1], lowest, highest, penalty
        )
        gain = slope * float(units[:size].max())
        found = saddle_point(signs, units / 4, np.zeros(len(signs)), rows, model, NO_TERMS, gain, 1e-4 * gain)
        multipliers[chosen], multipliers[-1] = -found.multipliers[: len(chosen)], found.x[size:].sum()
        return found.x[:size], multipliers
