"""How finely a plan is modelled. Coarse serves the early search, and fine the polish and the MILP."""

import math
from dataclasses import dataclass

import numpy as np

from hao_core.arrays import Floats
from hao_core.constraints.profile.grade_signs import reversing_curve
from hao_core.haul.builder import is_plain
from hao_core.problem import Problem
from hao_core.sections.fixed import FixedSections
from hao_core.sections.sampler import SectionSampler
from hao_core.study.corridor import FixedSpacing

_SHORTEST_CURVE = 10.0  # m, where the standards allow less: shorter ones only chase noise in the survey
_FEWEST_STATIONS = 72  # below this a solve gets no quicker


def shortest_curve(problem: Problem) -> float:
    length = problem.baseline.length
    own = min(max(_SHORTEST_CURVE, min(length / 200, 40.0)), length / 4)
    standards = problem.settings.standards
    return max(standards.min_vertical_curve, own, min(reversing_curve(problem.settings), length / 2))


@dataclass(frozen=True)
class Resolution:
    """Both counts hold through a descent, so that the cost is smooth and a solve can start from the last."""

    spans: int
    fine: bool

    @classmethod
    def for_length(cls, problem: Problem, length: float, fine: bool) -> "Resolution":
        return cls(max(1, math.floor(length / shortest_curve(problem) + 1e-9)), fine)

    def stations(self, problem: Problem) -> int:
        span = shortest_curve(problem)
        per_span = max(2, math.ceil(span / min(25.0, 4 * problem.settings.road.width)))
        per_span = max(per_span, round(_FEWEST_STATIONS * span / problem.baseline.length))
        return self.spans * per_span * (2 if self.fine else 1)

    def group(self, problem: Problem) -> int:
        """Stations to a haul cell. A network has many rows for each cell, so its cells are longer."""
        stations = self.stations(problem)
        return 1 if is_plain(problem) else max(1, min(stations // 50, stations // self.spans * 2))

    def chain_group(self, problem: Problem) -> int:
        """Stations to a haul cell of the chain model: about one cell for each vertical curve."""
        stations = self.stations(problem)
        return max(self.group(problem), min(stations // self.spans, stations // 30))

    def heights(self, problem: Problem) -> Floats:
        """The breakpoints of the table: close together near the ground, where most of a good road lies."""
        breakpoints = np.geomspace(0.5, 60.0, 16 if self.fine else 11)[1:] - 0.5
        return np.concatenate([-breakpoints[::-1], [0], breakpoints])

    def sampler(self, problem: Problem, fixed: FixedSpacing | None = None) -> SectionSampler:
        step, growth = (0.7, 1.1) if self.fine else (1.3, 1.18)
        reach = problem.settings.corridor.half_width + problem.settings.road.reach
        sections = (
            None
            if fixed is None
            else FixedSections(problem.given, reach, fixed.station_spacing, fixed.offset_spacing)
        )
        return problem.sampler(step, growth, sections)
