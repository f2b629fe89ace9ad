"""The cheapest row of structures for a profile that is given, by dynamic programming along the road."""

import numpy as np

from hao_core.arrays import Floats, Ints
from hao_core.compiling import compiled
from hao_core.sections.structures import GROUND


@compiled
def cheapest_kinds(edges: Floats, costs: Floats, ends: Floats, shortest: Floats) -> Ints:
    """The kind of each cell between the stations `edges`, from its (cells, 3) `costs`.

    A structure is barred where its cost is infinite; the ground's never is. Each kind has the price of
    its `ends`, and is at least the `shortest`.
    """
    count = len(costs)
    best, kind_to, start_of = np.zeros(count + 1), np.full(count + 1, GROUND), np.arange(count + 1) - 1
    sums = np.zeros((count + 1, GROUND))
    # For each kind: the best start that is far enough back, and the next one to consider.
    opening, opened, waiting = np.full(GROUND, np.inf), np.zeros(GROUND, np.int64), np.zeros(GROUND, np.int64)
    for edge in range(1, count + 1):
        best[edge] = best[edge - 1] + costs[edge - 1, GROUND]
        for kind in range(GROUND):
            if not costs[edge - 1, kind] + ends[kind] < np.inf:
                opening[kind], waiting[kind] = np.inf, edge
                continue
            sums[edge, kind] = sums[edge - 1, kind] + costs[edge - 1, kind]
            while waiting[kind] < edge and edges[edge] - edges[waiting[kind]] > shortest[kind] - 1e-9:
                if best[waiting[kind]] - sums[waiting[kind], kind] < opening[kind]:
                    opening[kind] = best[waiting[kind]] - sums[waiting[kind], kind]
                    opened[kind] = waiting[kind]
                waiting[kind] += 1
            total = opening[kind] + sums[edge, kind] + 2 * ends[kind]
            if total < best[edge]:
                best[edge], kind_to[edge], start_of[edge] = total, kind, opened[kind]
    kinds, edge = np.empty(count, np.int64), count
    while edge > 0:
        for cell in range(start_of[edge], edge):
            kinds[cell] = kind_to[edge]
        edge = start_of[edge]
    return kinds
