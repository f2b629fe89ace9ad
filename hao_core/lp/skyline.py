"""L D Lᵀ for a symmetric matrix whose rows each start near the diagonal. A few last rows may be full.

Entry (i, j) of the lower triangle is at `origins[i] + j`, for j from `firsts[i]` to i. There is no
pivoting, so the matrix must be quasi-definite: positive on some unknowns, and negative on the rest.
The indices are unsigned, which spares each look-up the test for a negative one.
"""

import numpy as np

from hao_core.arrays import Floats, Ints
from hao_core.compiling import compiled


@compiled
def factor(matrix: Floats, firsts: Ints, origins: Ints, signs: Floats) -> None:
    """In place; the diagonal then holds 1 / D. `signs` are those that the pivots must have."""
    for i in range(np.uintp(len(firsts))):
        own, first = origins[i], firsts[i]
        for j in range(first, i):
            total, other = matrix[own + j], origins[j]
            for k in range(max(first, firsts[j]), j):
                total -= matrix[own + k] * matrix[other + k]
            matrix[own + j] = total
        pivot = before = matrix[own + i]
        for j in range(first, i):
            entry = matrix[own + j]
            matrix[own + j] = scaled = entry * matrix[origins[j] + j]
            pivot -= entry * scaled
        # Rounding can cancel a pivot between two rows that both bind.
        matrix[own + i] = signs[i] / max(signs[i] * pivot, 1e-14 * abs(before), 1e-100)


@compiled
def substitute(matrix: Floats, firsts: Ints, origins: Ints, vector: Floats) -> None:
    """Solves for `vector`, in place, with a factored matrix."""
    count = np.uintp(len(firsts))
    for i in range(count):
        total, own = vector[i], origins[i]
        for j in range(firsts[i], i):
            total -= matrix[own + j] * vector[j]
        vector[i] = total
    for i in range(count):
        vector[i] *= matrix[origins[i] + i]
    for done in range(count):
        row = count - done - np.uintp(1)
        value, own = vector[row], origins[row]
        for j in range(firsts[row], row):
            vector[j] -= matrix[own + j] * value
