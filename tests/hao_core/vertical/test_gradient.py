import numpy as np
import pytest
import shapely

from hao_core.site.features import Feature, Site
from hao_core.vertical.evaluator import SOLVERS, Evaluator
from hao_core.vertical.resolution import Resolution
from tests.roads import TRAFFIC, hairpin, problem_on, rolling, winding

STUDIES = {
    "plain": {"costs": {"pavement": 10}},
    "binding grade and K": {"standards": {"max_grade": 2, "min_k_crest": 30, "min_k_sag": 30}},
    "no feasible profile": {"standards": {"max_grade": 2}, "ends": {"end_elevation": 120}},
    "template and strata": {
        "road": {"crossfall": 3, "ditch_depth": 0.4, "reach": 7},
        "costs": {"wall": 30},
        "topsoil": {"depth": 0.2, "price": 6},
        "materials": [{"name": "rock", "depth": 0.8, "price": 9, "cut_slope": 0.3, "fill_factor": 1.2}],
    },
    "control points": {
        "standards": {
            "max_cut_depth": 0.4,
            "ranges": [{"from_station": 203, "to_station": 301, "max_grade": 1}],
        },
        "control_points": [{"station": 131, "min_elevation": 104}, {"x": 50, "y": 30, "elevation": 104}],
    },
    "land": {
        "costs": {"land": 1},
        "site": Site(land=(Feature("wood", shapely.Point(140, 12).buffer(14), 9),)),
    },
    "no-go": {
        "control_points": [{"station": 105, "min_elevation": 105.5}, {"station": 175, "min_elevation": 103}],
        "site": Site(no_go=(Feature("pond", shapely.Point(146, 22).buffer(14)),)),
    },
    "widening and transitions": {
        "road": {"widening": [{"radius": 100, "width": 0.5}, {"radius": 30, "width": 3}]},
        "standards": {"design_speed": 25},
        "transitions": {},
        "costs": {"pavement": 30},
    },
    "benches and pavement": {
        "road": {
            "pavement": [{"name": "gravel", "thickness": 0.4, "price": 20}],
            "cut_benches": {"height": 1, "width": 1},
            "fill_benches": {"height": 1, "width": 1},
        }
    },
    "carbon": {"carbon": {"price": 100}},
    "pits, blocks and classes": {
        "control_points": [{"station": 100, "min_elevation": 106}],
        "costs": {"haul": None, "borrow": 9},
        "haul_classes": [{"name": "dozer", "haul": 0.02}, {"name": "truck", "loading": 0.6, "haul": 0.004}],
        "borrow_pits": [
            {"name": "quarry", "x": 120, "y": 90, "price": 0.5, "capacity": 4000, "opening_cost": 50}
        ],
        "blocks": [{"name": "river", "station": 111, "length": 31}],
        "access_roads": [{"station": 0}],
    },
}


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("changes", STUDIES.values(), ids=STUDIES)
def test_the_gradient_from_the_duals_matches_finite_differences(changes, solver, monkeypatch):
    # Differences over a tenth of a millimetre need more digits of the cost than a search does.
    monkeypatch.setattr("hao_core.vertical.chain.solver._TOLERANCE", 1e-8)
    problem = problem_on(rolling, plan=winding(), **changes)
    plan = problem.plan(problem.baseline.variables + np.array([1.3, 2.1, 0.7]))
    evaluator = Evaluator(problem, Resolution.for_length(problem, plan.length, fine=False), solver)
    for _ in range(4):  # lets a repair settle
        gradient = evaluator(plan).gradient().ravel()

    assert_gradient(evaluator, plan, gradient)


def assert_gradient(evaluator, plan, gradient, within=0.01):
    step = 1e-4
    differences = [
        (
            evaluator(plan.moved(plan.variables + nudge)).cost
            - evaluator(plan.moved(plan.variables - nudge)).cost
        )
        / (2 * step)
        for nudge in step * np.eye(gradient.size).reshape(gradient.size, -1, 3)
    ]
    assert np.linalg.norm(gradient - differences) < within * np.linalg.norm(differences)


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_gradient_knows_that_a_switchback_takes_its_flat_grade_along(solver, monkeypatch):
    monkeypatch.setattr("hao_core.vertical.chain.solver._TOLERANCE", 1e-8)
    problem = problem_on(
        lambda x, y: 100 + 0.4 * y, plan=hairpin(), switchbacks={"radius": 15, "max_grade": 2}
    )
    plan = problem.plan(problem.baseline.variables)
    evaluator = Evaluator(problem, Resolution.for_length(problem, plan.length, fine=False), solver)
    for _ in range(4):
        gradient = evaluator(plan).gradient().ravel()
    assert_gradient(evaluator, plan, gradient)


def test_the_gradient_knows_that_a_flatter_curve_needs_less_of_a_berm(monkeypatch):
    """It holds each sight line's ends on the road, so it is only near the differences."""
    monkeypatch.setattr("hao_core.vertical.chain.solver._TOLERANCE", 1e-8)
    ends = {"start_elevation": 96, "end_elevation": 96}
    problem = problem_on(rolling, plan=winding(), standards={"sight_distance": 80}, ends=ends)
    plan = problem.plan(problem.baseline.variables + np.array([1.3, 2.1, 0.7]))
    evaluator = Evaluator(problem, Resolution.for_length(problem, plan.length, fine=False))
    assert_gradient(evaluator, plan, [evaluator(plan).gradient().ravel() for _ in range(3)][-1], within=0.05)


@pytest.mark.parametrize(("solver", "within"), [("linear", 0.001), ("chain", 0.02)])
def test_the_gradient_knows_what_grades_cost_the_traffic(solver, within, monkeypatch):
    """Traffic holds the road far off the ground, where the chain solver's table of areas is coarse."""
    monkeypatch.setattr("hao_core.vertical.chain.solver._TOLERANCE", 1e-8)
    problem = problem_on(rolling, plan=winding(), traffic=TRAFFIC, ends={"end_elevation": 110})
    plan = problem.plan(problem.baseline.variables + np.array([1.3, 2.1, 0.7]))
    evaluator = Evaluator(problem, Resolution.for_length(problem, plan.length, fine=False), solver)
    assert_gradient(evaluator, plan, [evaluator(plan).gradient().ravel() for _ in range(4)][-1], within)
