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
UNTIDIED = {"tidy": {"enabled": False}}  # the search's own optimum, for a comparison with a closed form
TRUCK = {
    "name": "truck",
    "trips_ahead": 1000,
    "mass": 44,
    "power": 250,
    "speed": 40,
    "idle": 0,
    "time_price": 30,
}
TRAFFIC = {"fuel_price": 1.5, "vehicles": [TRUCK]}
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


def hairpin(apart=40, radius=17):
    """East, round two left turns, and back west."""
    return Plan([(0, 0), (150, 0), (150, apart), (0, apart)], [radius, radius])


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


def grades_of(design):
    """In percent, between the design's PVIs."""
    return (
        100 * np.diff([p.elevation for p in design.vertical]) / np.diff([p.station for p in design.vertical])
    )


def slopes_along(design, step=0.1):
    """Stations, and the grade there in percent."""
    stations = np.arange(0, design.length, step)
    return stations[1:] - step / 2, 100 * np.diff(design.elevation(stations)) / step
