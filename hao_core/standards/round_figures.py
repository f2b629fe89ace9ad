"""What counts as a round radius or length."""

import numpy as np

from hao_core.arrays import Floats


def round_steps(values: Floats, least: float) -> Floats:
    """The step of which each should be a multiple. With a `least` of 5, it is 10 from 100 and 50 from 500."""
    factors: Floats = np.array([1.0, 2, 10, 20])[np.searchsorted([20, 100, 200], values / least + 1e-9)]
    return least * factors
