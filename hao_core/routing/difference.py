"""When two routes count as different."""

import numpy as np
from scipy.spatial import cKDTree

from hao_core.arrays import Floats
from hao_core.geometry.plan import Plan

# So much of the length of each lies further from the other than so much of the distance between the ends.
SHARE, APART = 0.25, 0.05


def points_of(plan: Plan) -> Floats:
    return plan.centreline.at((np.arange(1000) + 0.5) / 1000 * plan.length)[:, :2]


def share_apart(one: Floats, other: Floats, apart: float) -> float:
    """The lesser of the two lines' shares. Each is (n, 2) points at even steps."""
    return min(
        float(
            np.isinf(
                cKDTree(b, balanced_tree=False).query(a[:: 1 + len(a) // 1000], distance_upper_bound=apart)[0]
            ).mean()
        )
        for a, b in ((one, other), (other, one))
    )
