"""The terms of an objective that are curves through tabulated values, and their derivatives."""

from typing import NamedTuple

import numpy as np

from hao_core.arrays import Floats, Ints
from hao_core.compiling import compiled


class CurvedTerms(NamedTuple):
    """Term i is f₀(u) + Σ y_a f_a(u), where u = `weights[i]` · x[`unknowns[i]`] - `datum[i]`.

    `unknowns` and `weights` have a row for each term, and `prices` (n, a) says which unknown each y_a is.
    Each f passes through its (n, k, 1 + a) `values` at (n, k) rising `levels` of u, with k at least 3.
    """

    unknowns: Ints
    weights: Floats
    datum: Floats
    prices: Ints
    levels: Floats
    values: Floats


@compiled
def slopes_of(levels: Floats, values: Floats, slopes: Floats) -> None:
    """For a monotone cubic through the values. They are exact for a parabola, as most areas are."""
    last = levels.shape[1] - 1
    for i in range(len(levels)):
        for k in range(1, last):
            below, above = levels[i, k] - levels[i, k - 1], levels[i, k + 1] - levels[i, k]
            per_below, per_above, share = 1 / below, 1 / above, below / (below + above)
            for f in range(values.shape[2]):
                before = (values[i, k, f] - values[i, k - 1, f]) * per_below
                after = (values[i, k + 1, f] - values[i, k, f]) * per_above
                slope, most = before + share * (after - before), 3 * min(abs(before), abs(after))
                if f > 0:  # the direct cost has a minimum, but the volumes only rise or fall
                    slope = min(max(slope, -most), most)
                slopes[i, k, f] = slope
                if k == 1:
                    slopes[i, 0, f] = 2 * before - slope if abs(slope) < 2 * abs(before) or f == 0 else 0.0
                if k == last - 1:
                    slopes[i, last, f] = 2 * after - slope if abs(slope) < 2 * abs(after) or f == 0 else 0.0


@compiled
def evaluate_terms(terms: CurvedTerms, slopes: Floats, x: Floats, found: Floats, rates: Floats) -> None:
    """`found` (n, 4) gets u, the value and two derivatives. `rates` (n, a, 2) gets f_a and its slope.

    Beyond the table, each curve runs on as a parabola that bends no other way than up.
    """
    unknowns, weights, datum, prices, levels, values = terms
    last = levels.shape[1] - 1
    for i in range(len(datum)):
        u = -datum[i]
        for j in range(unknowns.shape[1]):
            u += weights[i, j] * x[np.uintp(unknowns[i, j])]
        k = 0
        while k < last - 1 and u > levels[i, k + 1]:
            k += 1
        width = levels[i, k + 1] - levels[i, k]
        run = min(max(u - levels[i, k], 0.0), width)
        beyond, per_width = u - levels[i, k] - run, 1 / width
        total = total_slope = total_bend = 0.0
        for f in range(values.shape[2]):
            near, far = slopes[i, k, f], slopes[i, k + 1, f]
            chord = (values[i, k + 1, f] - values[i, k, f]) * per_width
            square = (3 * chord - 2 * near - far) * per_width
            cube = (near + far - 2 * chord) * per_width * per_width
            value = values[i, k, f] + run * (near + run * (square + run * cube))
            slope, bend = near + run * (2 * square + 3 * run * cube), 2 * square + 6 * run * cube
            if beyond != 0.0:
                bend = (far - near) * per_width
                if (bend < 0.0) if f == 0 else (bend * beyond * slope <= 0.0):
                    bend = 0.0
                value += beyond * (slope + beyond * bend / 2)
                slope += beyond * bend
            price = 1.0
            if f > 0:
                price, rates[i, f - 1, 0], rates[i, f - 1, 1] = x[prices[i, f - 1]], value, slope
            total = total + price * value
            total_slope = total_slope + price * slope
            total_bend = total_bend + price * bend
        found[i, 0], found[i, 1], found[i, 2], found[i, 3] = u, total, total_slope, total_bend
