"""Areas against closed forms. The road is 10 m wide, with slopes of 1 in cut and 2 in fill."""

import numpy as np
import pytest

from hao_core.sections.areas import CUT, FILL, LEFT, RIGHT, TOPSOIL, WALL
from hao_core.sections.sampler import SectionSampler
from tests.roads import problem_on


def areas(formula, level, curvature=0.0, **changes):
    problem = problem_on(formula, {"road": {"fill_slope": 2.0}}, **changes)
    sampler = SectionSampler(problem.terrain, problem.strata, problem.settings, 0.7, 1.2)
    return sampler.areas(
        sampler.tops(np.array([[100.0, 0, 0, 0]]), shape := sampler.shaper.typical(1)),
        np.array([curvature]),
        np.array([[level]]),
        shape,
    )[0, 0]


def level(x, y):
    return 100


@pytest.mark.parametrize("depth", [0.01, 1.0, 7.3])
def test_level_ground(depth):
    cut, fill = areas(level, 100 - depth), areas(level, 100 + depth)
    assert cut[[CUT, FILL, LEFT]] == pytest.approx([10 * depth + depth**2, 0, 5 + depth])
    assert fill[[CUT, FILL, RIGHT]] == pytest.approx([0, 10 * depth + 2 * depth**2, 5 + 2 * depth])


def test_a_side_hill_has_cut_and_fill_in_one_section():
    # Each is a triangle on half the road, whose slope meets the hill at 5 / (1 - slope * 0.3).
    found = areas(lambda x, y: 100 + 0.3 * y, 100)
    assert found[[LEFT, RIGHT]] == pytest.approx([5 / 0.7, 5 / 0.4])
    assert found[[CUT, FILL]] == pytest.approx([5 * 0.3 * (5 / 0.7) / 2, 5 * 0.3 * (5 / 0.4) / 2])


def test_on_a_curve_each_area_travels_with_its_centroid():
    straight, curved = (areas(lambda x, y: 100 + 0.3 * y, 100, curvature) for curvature in (0, 1 / 25))
    cut_centroid, fill_centroid = (5 + 5 / 0.7) / 3, (5 + 5 / 0.4) / 3
    assert curved[CUT] == pytest.approx(straight[CUT] * (25 - cut_centroid) / 25)
    assert curved[FILL] == pytest.approx(straight[FILL] * (25 + fill_centroid) / 25)


def test_a_slope_stops_where_it_first_meets_the_ground():
    assert areas(lambda x, y: np.where(abs(y) > 15, 160, 100), 98)[CUT] == pytest.approx(24)


def test_a_slope_that_never_meets_the_ground_ends_in_a_wall():
    found = areas(level, 104, road={"reach": 8})
    assert found[[FILL, WALL, LEFT]] == pytest.approx([10 * 4 + 2 * 3 * (4 + 2.5) / 2, 2 * 2.5, 8])
    assert areas(level, 95, road={"reach": 8})[[CUT, WALL]] == pytest.approx([50 + 3 * (5 + 2), 2 * 2])


def test_crossfall_lowers_the_edges():
    # The edges are 0.2 m lower, so the cut is 1.2 m deep there and 1.1 m on average.
    assert areas(level, 99, road={"crossfall": 4})[CUT] == pytest.approx(10 * 1.1 + 1.2**2)


def test_ditches_are_dug_in_cut_and_vanish_under_a_high_fill():
    ditch = {"ditch_depth": 0.5, "ditch_width": 1.0}
    # Each side: 1 m of inner slope, 1 m of floor, and the cut slope from 1.5 m down.
    assert areas(level, 99, road=ditch)[CUT] == pytest.approx(10 + 2 * (1.25 + 1.5 + 1.5**2 / 2))
    assert areas(level, 101, road=ditch)[[CUT, FILL]] == pytest.approx([0, 12])


def test_topsoil_comes_off_the_footprint_and_is_made_up_with_fill():
    topsoil = {"depth": 0.25, "price": 1}
    assert areas(level, 101, topsoil=topsoil)[[TOPSOIL, FILL]] == pytest.approx(
        [0.25 * 15, 12.5 + 2 * 1.25**2]
    )
    assert areas(level, 99, topsoil=topsoil)[[TOPSOIL, CUT]] == pytest.approx([0.25 * 11.5, 7.5 + 0.75**2])


@pytest.mark.parametrize("top", [{"depth": 2}, {}], ids=["by depth", "by surface"])
def test_each_stratum_stands_at_its_own_slope(top):
    surfaces = None if top else {"rock": lambda x, y: 98}
    found = areas(level, 95, materials=[{"name": "rock", "cut_slope": 0.25} | top], surfaces=surfaces)
    # 3 m of rock widens the cut to 11.5 m, and 2 m of earth lie over that.
    assert found[CUT:] == pytest.approx([11.5 * 2 + 2**2, 10 * 3 + 0.25 * 3**2])
