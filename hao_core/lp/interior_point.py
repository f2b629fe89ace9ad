"""A primal-dual interior point method for a saddle point whose unknowns lie along a chain.

It minimizes over some unknowns and maximizes over the rest. Each row and term links only near neighbours,
so an iteration is one banded factorization, and time grows in proportion to the length of the chain.
"""

from typing import NamedTuple

import numpy as np

from hao_core.arrays import Floats, Ints
from hao_core.compiling import compiled
from hao_core.lp.curved_terms import CurvedTerms, evaluate_terms, slopes_of
from hao_core.lp.skyline import factor, substitute

_MOST_ITERATIONS = 60
_DAMPED_AFTER = 22  # iterations; a problem that is not convex may cycle, so its steps are then cut down
_TO_BOUNDARY = 0.99


class BandedRows(NamedTuple):
    """`lower` <= `weights` · x[`unknowns`] <= `upper`. A row's unknowns rise, and end at one below 0.

    A row is all on unknowns that are minimized, or all on the others. With a finite `penalty` it may be
    broken, at that price for each unit. An equation must have one.
    """

    unknowns: Ints
    weights: Floats
    lower: Floats
    upper: Floats
    penalty: Floats


class Quadratic(NamedTuple):
    """`linear` · x + xᵀ Q x / 2. The lower triangle of Q has `values` at the (n, 2) `entries`."""

    linear: Floats
    entries: Ints
    values: Floats


class SaddlePoint(NamedTuple):
    """A row's multiplier is positive where its upper bound binds. `terms` is as `evaluate_terms` fills it."""

    x: Floats
    multipliers: Floats
    activities: Floats
    terms: Floats
    iterations: int

    @property
    def is_settled(self) -> bool:
        return self.iterations < _MOST_ITERATIONS


@compiled
def row_activities(unknowns: Ints, weights: Floats, x: Floats, found: Floats) -> None:
    for row in range(len(found)):
        total = 0.0
        for j in range(unknowns.shape[1]):
            if unknowns[row, j] < 0:
                break
            total += weights[row, j] * x[np.uintp(unknowns[row, j])]
        found[row] = total


@compiled
def _link(firsts: Ints, some: Ints, others: Ints) -> None:
    """Widens the matrix, so that the unknowns in a row of `some` and in that row of `others` can all meet."""
    for row in range(len(some)):
        lowest = some[row, 0]
        for unknowns in (some, others):
            for j in range(unknowns.shape[1]):
                if 0 <= unknowns[row, j] < lowest:
                    lowest = unknowns[row, j]
        for unknowns in (some, others):
            for j in range(unknowns.shape[1]):
                if unknowns[row, j] >= 0:
                    firsts[unknowns[row, j]] = min(firsts[unknowns[row, j]], np.uintp(lowest))


@compiled
def _add_squares(matrix: Floats, origins: Ints, unknowns: Ints, weights: Floats, scales: Floats) -> None:
    for row in range(len(scales)):
        for j in range(unknowns.shape[1]):
            if unknowns[row, j] < 0:
                break
            own, scaled = origins[np.uintp(unknowns[row, j])], scales[row] * weights[row, j]
            for k in range(j + 1):
                matrix[own + np.uintp(unknowns[row, k])] += scaled * weights[row, k]


@compiled
def _add_rows(vector: Floats, unknowns: Ints, weights: Floats, scales: Floats) -> None:
    for row in range(len(scales)):
        for j in range(unknowns.shape[1]):
            if unknowns[row, j] < 0:
                break
            vector[np.uintp(unknowns[row, j])] += scales[row] * weights[row, j]


@compiled
def saddle_point(
    signs: Floats,
    units: Floats,
    start: Floats,
    rows: BandedRows,
    quadratic: Quadratic,
    terms: CurvedTerms,
    size: float,
    tolerance: float,
) -> SaddlePoint:
    """Unknowns with a sign of 1 are minimized, and those with -1 maximized, by Mehrotra's method.

    `units` are distances by which each may well be off at the `start`, and `size` is what that may cost.
    It stops when the duality gap, and the gain that a step promises, are under `tolerance`.
    """
    count, height, curved = len(start), len(rows.lower), len(terms.datum)
    x, firsts, origins = start.copy(), np.empty(count, np.uintp), np.empty(count, np.uintp)
    for i in range(count):
        firsts[i] = i
    _link(firsts, rows.unknowns, rows.unknowns)
    _link(firsts, quadratic.entries, quadratic.entries)
    _link(firsts, terms.unknowns, terms.prices)
    stored = np.intp(0)
    for i in range(count):
        origins[i] = stored - np.intp(firsts[i])
        stored += i + 1 - np.intp(firsts[i])
    matrix, gradient, step = np.empty(stored), np.empty(count), np.empty(count)
    slopes = np.empty(terms.values.shape)
    slopes_of(terms.levels, terms.values, slopes)
    found, rates = np.zeros((curved, 4)), np.zeros((curved, terms.prices.shape[1], 2))
    bends, pulls, last = np.zeros(curved), np.zeros(curved), np.zeros(curved)
    activities, moves, by_row = np.empty(height), np.empty(height), np.empty(height)
    row_activities(rows.unknowns, rows.weights, x, activities)

    # Each finite bound is a side: its excess over the bound is `breach` less `slack`. The multiplier lies
    # between 0 and the penalty, and `spare` is what it lacks of that.
    owner, facing, bounds = np.empty(2 * height, np.uintp), np.empty(2 * height), np.empty(2 * height)
    slack, row_signs, sides = np.empty(2 * height), np.empty(height), 0
    for row in range(height):
        row_signs[row], unit = signs[rows.unknowns[row, 0]], 1e-12
        for j in range(rows.unknowns.shape[1]):
            if rows.unknowns[row, j] >= 0:
                unit = max(unit, abs(rows.weights[row, j]) * units[rows.unknowns[row, j]])
        if rows.upper[row] > rows.lower[row]:
            unit = max(min(unit, (rows.upper[row] - rows.lower[row]) / 2), 1e-3 * unit)
        for face, bound in ((-1.0, rows.lower[row]), (1.0, rows.upper[row])):
            if abs(bound) < np.inf:
                owner[sides], facing[sides], bounds[sides] = row, face, bound
                slack[sides] = max(abs(bound - activities[row]), unit)
                sides += 1
    multiplier, spare, breach = np.empty(sides), np.empty(sides), np.empty(sides)
    stiffness, residual, excess = np.empty(sides), np.empty(sides), np.empty(sides)
    d_multiplier, d_slack, d_breach = np.zeros(sides), np.zeros(sides), np.zeros(sides)
    pace = np.empty(sides)  # how many times over a whole step would use up what keeps each side inside
    per_multiplier, per_spare, pairs = np.empty(sides), np.empty(sides), max(sides, 1)
    for s in range(sides):
        penalty = rows.penalty[owner[s]]
        if rows.lower[owner[s]] == rows.upper[owner[s]]:  # an equation has no inside to start in
            slack[s] = 2 * size / sides / penalty
        multiplier[s] = min(size / max(sides, 1) / slack[s], penalty / 2)
        spare[s] = penalty - multiplier[s]
        breach[s] = size / max(sides, 1) / spare[s]
        pairs += penalty < np.inf

    unmet, promised, iteration = 1.0, np.inf, 0
    for iteration in range(_MOST_ITERATIONS + 1):
        evaluate_terms(terms, slopes, x, found, rates)
        gap = 0.0
        for row in range(height):
            by_row[row] = 0.0
        for s in range(sides):
            per_multiplier[s], per_spare[s] = 1 / multiplier[s], 1 / spare[s]
            stiffness[s] = 1 / (slack[s] * per_multiplier[s] + breach[s] * per_spare[s])
        for s in range(sides):
            gap += slack[s] * multiplier[s] + (breach[s] * spare[s] if breach[s] else 0.0)
            excess[s] = facing[s] * (activities[owner[s]] - bounds[s])
            by_row[owner[s]] += row_signs[owner[s]] * stiffness[s]
        if iteration == _MOST_ITERATIONS or (
            gap < tolerance and promised < tolerance and unmet * size < 0.2 * tolerance
        ):
            break

        for i in range(stored):
            matrix[i] = 0.0
        for i in range(count):
            gradient[i] = quadratic.linear[i]
        for entry in range(len(quadratic.values)):
            one, other = np.uintp(quadratic.entries[entry, 0]), np.uintp(quadratic.entries[entry, 1])
            value = quadratic.values[entry]
            matrix[origins[one] + other] += value
            gradient[one] += value * x[other]
            if one != other:
                gradient[other] += value * x[one]
        damping = (
            size
            / max(curved, 1)
            * (1e-3 * 2.0 ** (iteration - _DAMPED_AFTER) if iteration > _DAMPED_AFTER else 0.0)
        )
        for i in range(curved):
            u, slope, bend = found[i, 0], found[i, 2], found[i, 3]
            # A slope that changed its sign in the last step has a kink behind it, which the bend may miss.
            if slope * pulls[i] < 0 and abs(u - last[i]) > 1e-9:
                bend = max(bend, (slope - pulls[i]) / (u - last[i]))
            bends[i], pulls[i], last[i] = max(bend, 0.0) + gap / pairs + damping, slope, u
            for a in range(terms.prices.shape[1]):
                price = np.uintp(terms.prices[i, a])
                gradient[price] += rates[i, a, 0]
                for j in range(terms.unknowns.shape[1]):
                    other = np.uintp(terms.unknowns[i, j])
                    matrix[origins[max(price, other)] + min(price, other)] += (
                        rates[i, a, 1] * terms.weights[i, j]
                    )
        _add_rows(gradient, terms.unknowns, terms.weights, pulls)
        _add_squares(matrix, origins, terms.unknowns, terms.weights, bends)
        _add_squares(matrix, origins, rows.unknowns, rows.weights, by_row)
        factor(matrix, firsts, origins, signs)

        target, share = 0.0, 1.0
        for correcting in (0.0, 1.0):
            for s in range(sides):
                d_slack[s] = (target - correcting * d_slack[s] * d_multiplier[s]) * per_multiplier[s]
                d_breach[s] = (target + correcting * d_breach[s] * d_multiplier[s]) * per_spare[s]
                residual[s] = excess[s] + d_slack[s] - d_breach[s]
            for row in range(height):
                by_row[row] = 0.0
            for s in range(sides):
                by_row[owner[s]] -= (
                    row_signs[owner[s]] * facing[s] * (multiplier[s] + stiffness[s] * residual[s])
                )
            for i in range(count):
                step[i] = -gradient[i]
            _add_rows(step, rows.unknowns, rows.weights, by_row)
            substitute(matrix, firsts, origins, step)
            row_activities(rows.unknowns, rows.weights, step, moves)
            fastest = _TO_BOUNDARY
            for s in range(sides):
                residual[s] += facing[s] * moves[owner[s]]
            for s in range(sides):
                change = stiffness[s] * residual[s]
                d_multiplier[s] = change
                d_slack[s] -= slack[s] * (1 + change * per_multiplier[s])
                d_breach[s] -= breach[s] * (1 - change * per_spare[s])
                pace[s] = max(
                    -change * per_multiplier[s],
                    change * per_spare[s],
                    -d_slack[s] / slack[s],
                    -d_breach[s] / (breach[s] + 1e-300),
                )
            for s in range(sides):
                fastest = max(fastest, pace[s])
            share, promised = _TO_BOUNDARY / fastest, 0.0
            for i in range(curved):
                rise = 0.0
                for j in range(terms.unknowns.shape[1]):
                    rise += terms.weights[i, j] * step[np.uintp(terms.unknowns[i, j])]
                promised += bends[i] * rise * rise / 2
            # The barrier must not vanish faster than the curved terms settle.
            target = (
                max(max((1 - share) ** 2, 1e-3) * gap, min(0.05 * promised, gap), 0.05 * tolerance) / pairs
            )

        for i in range(count):
            x[i] += share * step[i]
        for row in range(height):
            activities[row] += share * moves[row]
        for s in range(sides):
            multiplier[s] += share * d_multiplier[s]
            spare[s] -= share * d_multiplier[s]
            slack[s] += share * d_slack[s]
            breach[s] += share * d_breach[s]
        unmet *= 1 - share

    for row in range(height):
        by_row[row] = 0.0
    for s in range(sides):
        by_row[owner[s]] += facing[s] * multiplier[s]
    return SaddlePoint(x, by_row, activities, found, iteration)


NO_TERMS = CurvedTerms(
    np.empty((0, 3), np.int64),
    np.empty((0, 3)),
    np.empty(0),
    np.empty((0, 0), np.int64),
    np.empty((0, 3)),
    np.empty((0, 3, 1)),
)
