import numpy as np
import pytest
from scipy.optimize import linprog

from hao_core.lp.interior_point import NO_TERMS, BandedRows, Quadratic, saddle_point


@pytest.mark.parametrize("seed", range(20))
def test_a_banded_linear_programme_has_the_cost_and_duals_that_highs_finds(seed):
    random = np.random.default_rng(seed)
    size = int(random.integers(5, 80))
    unknowns = np.concatenate([np.arange(size - 2)[:, None] + np.arange(3), np.full((size, 3), -1)])
    unknowns[size - 2 :, 0] = np.arange(size)
    weights, matrix = random.normal(size=unknowns.shape), np.zeros((len(unknowns), size + 1))
    np.put_along_axis(matrix, unknowns, weights, axis=1)
    matrix, cost = matrix[:, :size], random.normal(size=size)
    inside = matrix @ random.normal(size=size)
    lower, upper = inside - random.uniform(0.1, 2, len(inside)), inside + random.uniform(0.1, 2, len(inside))

    rows = BandedRows(unknowns, weights, lower, upper, np.full(len(lower), np.inf))
    linear = Quadratic(cost, np.empty((0, 2), np.int64), np.empty(0))
    found = saddle_point(np.ones(size), np.ones(size), np.zeros(size), rows, linear, NO_TERMS, size, 1e-8)
    highs = linprog(cost, np.vstack([matrix, -matrix]), np.append(upper, -lower), bounds=(None, None))
    assert found.is_settled
    assert cost @ found.x == pytest.approx(highs.fun, abs=1e-6)
    above, below = highs.ineqlin.marginals.reshape(2, -1)
    np.testing.assert_allclose(found.multipliers, below - above, atol=1e-4)
