import numpy as np
import pytest
from scipy.optimize import linprog

from hao_core.haul.cells import Cells
from hao_core.haul.chain import cheapest_moves
from hao_core.haul.moves import OFF_SITE
from hao_core.haul.prices import Prices
from hao_core.sections.areas import CUT, FILL
from hao_core.study.costs import HaulClass


@pytest.mark.parametrize("seed", range(60))
def test_the_mass_diagram_gives_the_cost_of_a_transport_programme(seed):
    random = np.random.default_rng(seed)
    count = int(random.integers(1, 25))
    cut, fill = random.uniform(0, 100, (2, count)) * (random.random((2, count)) < 0.6)
    haul, borrow, waste = random.uniform(0, [0.1, 5, 5]) * (random.random(3) < 0.85)
    cells, volumes = Cells.along(20.0 * count, count, 1), np.zeros((count, CUT + 1))
    volumes[:, CUT], volumes[:, FILL] = cut, fill
    prices = Prices(np.zeros(CUT + 1), (HaulClass(name="truck", haul=haul),), borrow, waste, 0.0)
    cost, moves = cheapest_moves(cells, prices, volumes)

    # Every cut to every fill, with the world off site as one more of each.
    table = np.pad(haul * np.abs(cells.centres[:, None] - cells.centres), (0, 1))
    table[:-1, -1], table[-1, :-1] = waste, borrow
    each, ones = np.eye(count + 1)[:-1], np.ones(count + 1)
    best = linprog(
        table.ravel(), A_eq=np.vstack([np.kron(each, ones), np.kron(ones, each)]), b_eq=[*cut, *fill]
    )
    assert moves.volume @ table[moves.origin, moves.destination] == pytest.approx(best.fun, abs=1e-3)
    assert cost == pytest.approx(best.fun, abs=0.1)  # free haul has a token price
    for ends, volume in ((moves.origin, cut), (moves.destination, fill)):
        on_site = ends != OFF_SITE
        np.testing.assert_allclose(
            np.bincount(ends[on_site], moves.volume[on_site], count), volume, atol=1e-4
        )
