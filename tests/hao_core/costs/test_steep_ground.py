"""Sidecast, full benches and walls that have no price."""

import numpy as np
import pytest

from hao_core import evaluate, optimize
from tests.roads import LEVEL, check, item, one_bend, problem_on, straight

SIDECAST = {"price": 0.5, "max_cross_slope": 50}


def steep_in_the_middle(x, y):
    return 100 + y * np.interp(x, [100, 120, 280, 300], [0.2, 0.7, 0.7, 0.2])


def test_spare_earth_is_hauled_off_steep_ground_and_sidecast_on_gentle_ground():
    def ground(x, y):
        return 104 + np.where(x > 100, 0.6, 0) * y

    design = evaluate(problem_on(ground, LEVEL, sidecast=SIDECAST | {"full_bench": False}))
    cast = [move for move in design.haul if move.destination.kind == "sidecast"]
    assert item(design, "sidecast").quantity == pytest.approx(
        item(design, "cut").quantity - item(design, "fill").quantity
    )
    assert item(design, "waste").quantity == 0 and max(move.destination.to_station for move in cast) <= 100


def test_ground_that_is_too_steep_gets_a_full_bench():
    def design(full_bench):
        return evaluate(
            problem_on(
                steep_in_the_middle, plan=straight(400), sidecast=SIDECAST | {"full_bench": full_bench}
            )
        )

    benched = design(True)
    assert benched.elevation(np.arange(121, 280)).max() == pytest.approx(100 - 5 * 0.7, abs=0.02)
    assert check(benched, "sidecast.max_cross_slope").met
    assert design(False).elevation([200]) > 98


def test_the_search_does_not_gain_from_walls_that_have_no_price():
    """The straight line is 8 m from the survey's edge, where the slopes of its cutting would be cut off."""

    def ground(x, y):
        return np.where(y < -8, np.nan, 100 + 8 * np.sin(np.pi * np.clip(x, 0, 400) / 400) ** 2)

    tables = {"standards": {"max_grade": 1}, "search": {"starts": 4}, "corridor": {"half_width": 30}}
    free, nearly_free = (
        optimize(problem_on(ground, tables, plan=one_bend(), costs={"wall": price})) for price in (0, 1e-6)
    )
    assert sum(wall.area for wall in nearly_free.optimized.walls) > 100
    assert sum(wall.area for wall in free.optimized.walls) < 3
