"""Which parts of a road are on a bridge or in a tunnel."""

from typing import NamedTuple

import numpy as np

from hao_core.arrays import Floats, Ints

BRIDGE, TUNNEL, GROUND = range(3)
KINDS = ("bridge", "tunnel")


class Stretch(NamedTuple):
    """One bridge or tunnel, between two fractions of the road's length."""

    kind: int
    start: float
    end: float


Structures = tuple[Stretch, ...]


def shares_of(structures: Structures, edges: Floats) -> Floats:
    """(n, 3): the share of each kind in the intervals between rising fractions of the length."""
    shares = np.zeros((len(edges) - 1, 3))
    for kind, start, end in structures:
        shares[:, kind] += np.diff(edges.clip(start, end)) / np.diff(edges)
    shares[:, GROUND] = (1 - shares.sum(axis=1)).round(9)
    return shares


def kinds_at(structures: Structures, fractions: Floats) -> Ints:
    kinds = np.full(len(fractions), GROUND)
    for kind, start, end in structures:
        kinds[(fractions >= start) & (fractions <= end)] = kind
    return kinds
