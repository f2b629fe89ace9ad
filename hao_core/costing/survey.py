"""Sections close enough together to measure the road itself, not a model of it."""

import math

from hao_core.geometry.centreline import Centreline
from hao_core.problem import Problem
from hao_core.sections.cutter import Cutter
from hao_core.vertical.stationing import Stationing

ALONG, ACROSS = 1.0, 0.25  # m
_FEWEST = 50


def close_sections(problem: Problem, road: Centreline) -> Stationing:
    count = max(math.ceil(road.length / ALONG), _FEWEST)
    cutter = Cutter(problem.terrain, problem.strata, problem.settings, ACROSS, land=problem.land)
    return Stationing.along(road, cutter, count)
