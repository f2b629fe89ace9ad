"""Transitions, widening, and the standards that follow from a design speed."""

import math

import numpy as np
import pytest
from pydantic import ValidationError

from hao_core import Plan, Settings, evaluate, optimize
from tests.footprints import footprint_on
from tests.roads import ACROSS_A_PLAIN, TABLES, check, item, level, problem_on

CORNER = [(0, 0), (200, 0), (200, 200)]
# Dear pavement would cut the corner, and a narrow corridor holds the road to it.
HELD = {"corridor": {"half_width": 3}}


def standards(**given):
    return Settings.model_validate(TABLES | {"standards": given}).standards


@pytest.mark.parametrize(
    ("speed", "friction", "crest", "sag"),
    [(20, 0.35, 1, 3), (50, 0.19, 7, 13), (55, 0.17, 11, 18), (80, 0.14, 26, 30), (120, 0.09, 95, 63)],
)
def test_design_speed_fills_in_what_is_left_out(speed, friction, crest, sag):
    filled = standards(design_speed=speed, superelevation=4)
    assert filled.min_radius == pytest.approx(speed**2 / (127 * (0.04 + friction)))
    assert (filled.min_k_crest, filled.min_k_sag) == (crest, sag)


def test_a_given_standard_wins_over_the_speed_and_a_copy_still_knows_which_is_which():
    given = standards(design_speed=60, min_radius=90, min_vertical_curve=0)
    copy = type(given).model_validate(given.model_dump(exclude_defaults=True))
    assert (copy.min_radius, copy.min_vertical_curve, copy.min_k_sag) == (90, 0, 18)
    assert set(copy.from_speed) == {"max_grade", "min_k_crest", "min_k_sag"}
    with pytest.raises(ValidationError, match="min_radius is missing"):
        standards(max_grade=8, min_k_crest=1, min_k_sag=1)


@pytest.mark.parametrize(
    ("transitions", "length"),
    [({"length": 25}, lambda radius: 25), ({"jerk": 0.5}, lambda radius: 10**3 / (0.5 * radius))],
)
def test_every_curve_gets_its_transitions(transitions, length):
    tables = {"transitions": transitions, "standards": {"design_speed": 36}}
    result = optimize(problem_on(level, ACROSS_A_PLAIN, HELD, tables, plan=Plan(CORNER, [60])))
    plan = result.optimized.plan
    assert plan.spirals == pytest.approx(np.full((1, 2), length(plan.radii[0])))
    curvature = plan.centreline.at(np.arange(0, plan.length, 0.1))[:, 3]
    assert np.abs(np.diff(curvature)).max() == pytest.approx(0.1 / plan.radii[0] / plan.spirals[0, 0])
    assert not check(result.baseline, "transitions").met and result.optimized.meets_standards


def test_a_baselines_own_clothoids_are_kept_as_it_moves():
    result = optimize(problem_on(level, ACROSS_A_PLAIN, HELD, plan=Plan(CORNER, [60], [(30, 18)])))
    assert result.saving > 0.005
    assert result.optimized.plan.spirals.tolist() == [[30, 18]]


def test_widening_is_dug_and_paved_on_the_inside_of_a_tight_curve():
    """A road 1 m into level ground. Halfway in curvature between two entries, the widening is 1.5 m."""
    widening = [{"radius": 60, "width": 1}, {"radius": 30, "width": 2}]
    tables = {"costs": {"pavement": 10, "land": 1}, "standards": {"max_grade": 1e-9}}
    tables["ends"] = {"start_elevation": 99, "end_elevation": 99}
    plain, wide, gentle = (
        problem_on(level, tables, plan=Plan(CORNER, [radius]), road={"widening": table})
        for radius, table in ((40, []), (40, widening), (61, widening))
    )
    before, after, arc = evaluate(plain), evaluate(wide), 20 * math.pi
    # By Pappus, the strip inside the curve sweeps the arc of its own middle.
    assert item(after, "widening").cost == pytest.approx(1.5 * (arc * (1 - 5.75 / 40) + 10), rel=1e-3)
    dug = 1.5 * (arc * (1 - 6.25 / 40) + 10)
    assert item(after, "cut").quantity - item(before, "cut").quantity == pytest.approx(dug, rel=0.01)

    def inside(stations):
        return np.interp(stations, [150, 160, 160 + arc, 170 + arc], [0, 1.5, 1.5, 0])[:, None] * [1, 0]

    assert item(after, "land").quantity == pytest.approx(footprint_on(wide, after, inside).area, rel=0.003)
    assert item(evaluate(gentle), "widening").cost == 0
