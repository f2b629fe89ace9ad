import numpy as np
import pytest

from hao_core import evaluate
from tests.roads import problem_on, rolling, straight


def test_ground_that_is_one_crest_between_two_grades_gets_one_curve():
    def hill(x, y):
        return 100 + 0.04 * x - 0.08 * (np.clip(x - 200, 0, 200) ** 2 / 400 + np.maximum(x - 400, 0))

    design = evaluate(problem_on(hill, plan=straight(600), costs={"pavement": 10}, simple_profile={}))
    (crest,) = design.vertical[1:-1]
    assert (crest.station, crest.elevation) == pytest.approx((300, 112), abs=0.5)
    assert crest.curve_length == pytest.approx(200, abs=20)


def test_more_extra_cost_buys_fewer_curves_and_every_standard_still_holds():
    tables = {"control_points": [{"station": 410, "min_elevation": 102}], "standards": {"max_grade": 5}}
    spline, tight, loose = (
        evaluate(problem_on(rolling, tables, plan=straight(900), simple_profile=simple))
        for simple in (None, {}, {"extra_cost": 25})
    )
    assert len(loose.vertical) < len(tight.vertical) < len(spline.vertical)
    for design, allowed in ((tight, 1.01), (loose, 1.25)):
        assert design.unmerged.cost == spline.cost and design.cost <= allowed * spline.cost
        station, elevation, length = np.array([tuple(dict(point).values()) for point in design.vertical]).T
        grades = 100 * np.diff(elevation) / np.diff(station)
        assert np.abs(grades).max() < 5 + 1e-5 and design.elevation([410]) > 102 - 1e-5
        assert (length[1:-1] >= np.maximum(2 * np.abs(np.diff(grades)), 20) - 1e-4).all()
        assert (np.diff(station) >= (length[:-1] + length[1:]) / 2 - 1e-6).all()
