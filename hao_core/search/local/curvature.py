"""An estimate of the cost's second derivatives, learnt from its gradients."""

from functools import cache
from itertools import pairwise

import numpy as np

from hao_core.arrays import Floats, Ints

_BLOCK = 48  # unknowns; curves further apart hardly bear on each other


@cache
def _lower_triangle(size: int) -> Ints:
    return np.column_stack(np.tril_indices(size))


class BlockBfgs:
    """Damped BFGS in blocks along the diagonal, so that a step takes time in proportion to the road."""

    def __init__(self, size: int, diagonal: float) -> None:
        edges = 3 * np.linspace(0, size // 3, -(-size // _BLOCK) + 1).round().astype(int)
        self._parts = [slice(first, after) for first, after in pairwise(edges.tolist())]
        self._blocks = [diagonal * np.eye(part.stop - part.start) for part in self._parts]
        triangles = [_lower_triangle(len(block)) for block in self._blocks]
        self._inside = [t @ np.array([len(b), 1]) for t, b in zip(triangles, self._blocks, strict=True)]
        self.entries: Ints = np.concatenate(
            [t + p.start for t, p in zip(triangles, self._parts, strict=True)]
        )

    @property
    def values(self) -> Floats:
        """Those at `entries`."""
        return np.concatenate([block.take(at) for block, at in zip(self._blocks, self._inside, strict=True)])

    def update(self, step: Floats, change: Floats) -> None:
        """`change` is the gradient's over the `step`."""
        for part, block in zip(self._parts, self._blocks, strict=True):
            moved, found = step[part], change[part]
            expected = block @ moved
            before, now = float(moved @ expected), float(moved @ found)
            if before < 1e-14:
                continue
            if now < 0.2 * before:  # Powell's damping keeps the block positive definite
                share = 0.8 * before / (before - now)
                found, now = share * found + (1 - share) * expected, 0.2 * before
            block += found[:, None] * (found / now) - expected[:, None] * (expected / before)
