import numpy as np
import pytest
import shapely

from hao_core import Feature, InfeasibleError, InputError, Site, evaluate
from tests.roads import LEVEL, UNTIDIED, item, level, problem_on, slopes_along, steps

ROCK = {"materials": [{"name": "soil", "price": 4}, {"name": "rock", "price": 20, "depth": 9}]}


def zoned(start, end, **values):
    return Site(zones=(Feature("bog", shapely.box(start, -50, end, 50), values=values),))


def cost_of(*arguments, **more):
    return evaluate(problem_on(*arguments, **more))


def test_a_zone_bills_the_difference_of_its_prices():
    cutting = steps((40, 160, 2))  # 24 m² of cut
    plain = cost_of(cutting, LEVEL)

    road = cost_of(cutting, LEVEL, site=zoned(100, 180, cut=10, pavement=7))

    assert item(road, "zone: bog").cost == pytest.approx((10 - 4) * 24 * 60 + 7 * 80, rel=0.01)
    assert road.cost == pytest.approx(plain.cost + item(road, "zone: bog").cost)


def test_a_zone_brings_the_rock_nearer():
    road = cost_of(steps((40, 160, 2)), LEVEL, ROCK, site=zoned(100, 180, rock_depth=0))

    assert item(road, "cut: rock").quantity == pytest.approx(24 * 60, rel=0.01)


def test_its_grade_holds_inside_it_only():
    road = cost_of(lambda x, y: 100 + 0.05 * x, UNTIDIED, site=zoned(80, 120, max_grade=2))

    stations, slopes = slopes_along(road)
    assert slopes[(stations > 80) & (stations < 120)].max() == pytest.approx(2, abs=0.01)
    assert slopes.max() > 5


def test_its_depth_of_cut_holds_or_is_named():
    def hump(x, y):
        return 100 + 6 * np.exp(-(((x - 100) / 20) ** 2))

    road = cost_of(hump, site=zoned(80, 120, max_cut_depth=1))
    assert road.elevation(np.array([100.0]))[0] > 104.99 > cost_of(hump).elevation(np.array([100.0]))[0]

    with pytest.raises(InfeasibleError, match='zone "bog"'):
        cost_of(hump, LEVEL, site=zoned(80, 120, max_cut_depth=1))


@pytest.mark.parametrize(("values", "words"), [({"max_grade": 12}, "only tighten"), ({"rock": 9}, "no rock")])
def test_a_value_that_could_have_no_effect_is_refused(values, words):
    with pytest.raises(InputError, match=words):
        problem_on(level, site=zoned(0, 50, **values))
