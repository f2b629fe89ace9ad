"""Problems on ground that is a formula, so that answers can be worked out by hand."""

import numpy as np

from hao_core import Plan, Problem, Settings
from hao_core.site.features import OPEN_SITE

TABLES = {
    "corridor": {"half_width": 20},
    "road": {"width": 10, "cut_slope": 1.0, "fill_slope": 1.0},
    "standards": {
        "min_radius": 30,
        "max_grade": 8,
        "min_k_crest": 2,
        "min_k_sag": 2,
        "min_vertical_curve": 20,
    },
    "costs": {"cut": 4.0, "fill": 2.0, "haul": 0.01, "borrow": 5.0, "waste": 3.0},
}
# Holds the road level at 100 m, so that only the haul is left to choose.
LEVEL = {"standards": {"max_grade": 1e-9}, "ends": {"start_elevation": 100, "end_elevation": 100}}
ACROSS_A_PLAIN = {"corridor": {"half_width": 60}, "costs": {"pavement": 10}, "search": {"starts": 6}}


class Ground:
    def __init__(self, formula):
        self.formula = formula

    def elevation(self, x, y):
        return np.broadcast_to(self.formula(x, y), np.shape(x)).astype(float)


def steps(*stretches):
    """Ground at 100 m, but for each (from x, to x, height)."""
    return lambda x, y: 100 + sum(height * ((x > start) & (x < end)) for start, end, height in stretches)


def level(x, y):
    return 100


def rolling(x, y):
    return 100 + 3 * np.sin(x / 37 + 1) * np.cos(y / 29) + 0.12 * y + 1.5 * np.sin((x + y) / 23)


def settings(*changes, **more):
    tables = dict(TABLES)
    for change in (*changes, more):
        for name, table in change.items():
            tables[name] = tables.get(name, {}) | table if isinstance(table, dict) else table
    return Settings.model_validate(tables)


def straight(length=200):
    return Plan([(0, 0), (length, 0)], [])


def one_bend():
    return Plan([(0, 0), (200, 5), (400, 0)], [100])


def winding():
    return Plan([(0, 0), (90, 25), (180, -20), (280, 15), (370, 0)], [60, 45, 70])


def problem_on(formula, *changes, plan=None, surfaces=None, site=OPEN_SITE, **more):
    surfaces = {name: Ground(top) for name, top in (surfaces or {}).items()}
    return Problem(
        Ground(formula), plan or straight(), settings(*changes, **more), surfaces=surfaces, site=site
    )


def check(design, key):
    return next(check for check in design.compliance if check.key == key)


def item(design, label):
    return next(item for item in design.items if item.label == label)
