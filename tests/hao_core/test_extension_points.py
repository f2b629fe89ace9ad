"""A new cost or constraint needs no change to hao: each of these is defined here alone."""

import math

import numpy as np
import pytest

from hao_core import Plan, Problem, evaluate, optimize
from hao_core.constraints.base import Constraint, PlanRule, Slack, closest_to
from hao_core.constraints.profile_limit import Bound, Limit
from hao_core.costs.base import SectionCost
from hao_core.geometry.plan import ARCS
from hao_core.geometry.spline import ELEVATION
from hao_core.results.design import Item
from tests.roads import ACROSS_A_PLAIN, UNTIDIED, Ground, check, item, level, one_bend, settings


def on_a_plain(plan=None, **extras):
    return Problem(Ground(level), plan or one_bend(), settings(ACROSS_A_PLAIN, UNTIDIED), **extras)


class Drainage(SectionCost):
    """A metre of road costs 0.1 for each metre that it lies south of y = 100."""

    def per_section(self, sections, elevations, quantities):
        return 0.1 * (100 - sections.poses[:, 1:2])

    def items(self, works):
        cost = self.per_section(works.sections, None, None).sum() * works.sections.step
        yield Item(kind="drainage", quantity=works.sections.length, unit="m", cost=cost)


def test_the_search_obeys_a_new_cost_per_section():
    plain, wet = (optimize(on_a_plain(extra_costs=costs)).optimized for costs in ((), [Drainage()]))

    def by_hand(plan):
        y = plan.centreline.at((np.arange(2000) + 0.5) * plan.length / 2000)[:, 1]
        return plan.length * (10 + 0.1 * (100 - y).mean())

    # The widest curve that fits does best, since it keeps most of the road to the north.
    plans = [
        Plan([(0, 0), (200, y), (400, 0)], [0.9999 * 200 * math.hypot(200, y) / y]) for y in range(10, 160)
    ]
    plans += [Plan([(0, 0), (200, y), (400, 0)], [r]) for y in range(40, 160, 2) for r in range(30, 900, 20)]
    best = min(
        by_hand(p) for p in plans if p.tangents.min() >= 0 and p.centreline.at(p.length / 2)[0, 1] < 65
    )
    assert plain.length == pytest.approx(400, abs=0.1)
    assert wet.cost == pytest.approx(by_hand(wet.plan), rel=1e-4)
    assert wet.cost == pytest.approx(best, rel=2e-3) and best < 0.95 * by_hand(plain.plan)
    assert item(wet, "drainage").cost == pytest.approx(wet.cost - 10 * wet.length, rel=1e-3)


class NorthOf(Constraint):
    """The middle of each curve lies north of y = 25."""

    def plan_rules(self, plan):
        arcs = np.arange(len(plan.centreline.pieces))[ARCS]

        def slack(moved):
            y = moved.centreline.at(moved.middles[ARCS])[:, 1]
            return Slack.of_points(y - 25, arcs, np.full(len(arcs), 0.5), np.tile([0, 1], (len(arcs), 1)))

        yield PlanRule(["north_of"] * len(arcs), slack)

    def check_plan(self, plan):
        stations = plan.middles[ARCS]
        yield closest_to("north_of", 25, plan.centreline.at(stations)[:, 1], stations)


def test_the_search_obeys_a_new_constraint_on_the_plan():
    result = optimize(on_a_plain(extra_constraints=[NorthOf()]))
    assert not check(result.baseline, "north_of").met
    assert check(result.optimized, "north_of").binding and result.optimized.meets_standards
    assert result.optimized.length == pytest.approx(2 * math.hypot(200, 25), abs=0.1)


class AboveFlood(Constraint):
    """Halfway along, the road is at least 101 m high."""

    def profile_limits(self, stations, knots, checkpoints):
        lower, upper = (Bound.by_key("flood", np.array([bound])) for bound in (101.0, np.inf))
        yield Limit(ELEVATION, np.array([stations.length / 2]), lower, upper, soft=True)


def test_the_profile_obeys_a_new_constraint_and_the_table_lists_it():
    problem = on_a_plain(extra_constraints=[AboveFlood()])
    for design in (evaluate(problem), optimize(problem).optimized):
        assert design.elevation([design.length / 2]) == pytest.approx(101, abs=1e-4)
        assert check(design, "flood").binding and check(design, "flood").saving > 0
