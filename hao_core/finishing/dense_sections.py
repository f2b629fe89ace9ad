"""Sections at most a metre apart, on which a finished road is measured."""

import math

from hao_core.geometry.centreline import Centreline
from hao_core.problem import Problem
from hao_core.sections.series import SectionSeries

ALONG, ACROSS = 1.0, 0.25  # m
_FEWEST = 50


def dense_sections(problem: Problem, road: Centreline) -> SectionSeries:
    count = max(math.ceil(road.length / ALONG), _FEWEST)
    return SectionSeries.along(road, problem.sampler(ACROSS), count, 2 * problem.settings.road.hinge)
