"""From a line as drawn to the plan that is optimized, in metres."""

import math
from dataclasses import dataclass

import numpy as np

from hao_core.arrays import Floats
from hao_core.errors import InputError
from hao_core.geometry.centreline import LENGTH, Centreline
from hao_core.geometry.fitting import Fitter, largest_deviation
from hao_core.geometry.locating import nearest_stations
from hao_core.geometry.pieces import backwards, chained, end_of, part_of, scaled
from hao_core.geometry.plan import Plan
from hao_core.geometry.soundness import LONGEST_ROAD, check_sound
from hao_core.geometry.tracing import trace
from warehouse.common.stations import Stationing
from warehouse.crs.converting import convert, on_one_grid
from warehouse.crs.reference import Reference
from warehouse.lines.drawn import Drawn

_EXACT = 0.01  # m within which a plan is the line as drawn


@dataclass(frozen=True, eq=False)
class Course:
    """The designer's line in metres. `plan` is there if the file gave one; `skipped` is cut off its start."""

    line: Centreline
    stationing: Stationing
    plan: Plan | None = None
    skipped: float = 0.0

    def part(self, first: float, last: float) -> "Course":
        if first <= _EXACT and last >= self.line.length - _EXACT:
            return self
        if last - first < 1:
            raise InputError("baseline.from_station is not before baseline.to_station. Swap them.")
        line = part_of(self.line, first, last)
        return Course(line, self.stationing.between(first, last), None, self.skipped + first)

    def reversed(self) -> "Course":
        if plan := self.plan:
            plan = plan.reversed()
        return Course(plan.centreline if plan else backwards(chained(self.line.pieces)), Stationing(), plan)


def course_of(drawn: Drawn, reference: Reference, work: Reference, study_unit: float) -> Course:
    shape, unit = drawn.shape, study_unit if reference.in_degrees else reference.unit or 1.0
    stationing = drawn.stationing.scaled(unit)
    if isinstance(shape, Plan):
        plan = Plan(convert(shape.points, reference, work), shape.radii * unit, shape.spirals * unit)
        check_sound(plan)
        return Course(plan.centreline, stationing, plan)
    if not isinstance(shape, Centreline):
        line = Centreline.through(convert(shape, reference, work))
    elif on_one_grid(reference, work, convert(shape.pieces[:1, :2], reference, work)):
        line = scaled(shape, unit, reference.swapped)
    else:
        line = Centreline.through(convert(shape.polyline(), reference, work))
    if not 1 <= line.length <= LONGEST_ROAD:
        raise InputError(
            f"the baseline is {line.length:,.3f} m long; hao takes 1 m to {LONGEST_ROAD / 1000:g} km. "
            "Check baseline.units, and set baseline.crs if it is in degrees."
        )
    return Course(line, stationing)


def check_open(line: Centreline) -> None:
    if math.dist(line.pieces[0, :2], end_of(line.pieces[-1])[:2]) < min(1.0, line.length / 10):
        raise InputError(
            "the line ends where it starts, as a roundabout does, so it is no road to optimize. "
            "Pick another with baseline.name, or a part with baseline.from_station and baseline.to_station."
        )


@dataclass(frozen=True, eq=False)
class Traced:
    """`deviation` is the largest from the line as drawn, and `where` its distance along that line."""

    plan: Plan
    deviation: float = 0.0
    where: float = 0.0
    how: str = ""

    @property
    def is_exact(self) -> bool:
        return self.deviation <= _EXACT


def plan_of(course: Course, fitter: Fitter) -> Traced:
    if course.plan:
        return Traced(course.plan)
    line = course.line
    check_open(line)
    arcs = np.count_nonzero(line.pieces[:, 3:LENGTH].any(axis=1))
    plan, corners = trace(line, fitter.min_radius) if arcs else (None, np.ones(len(line.pieces) - 1, bool))
    if plan is None or corners.sum() > max(2, arcs):
        plan, how = fitter.fit(line), "is a plain line"
    elif corners.any():
        plan, how = fitter.mend(plan, corners, line), "has corners with no curve"
    else:
        plan, how = fitter.mend(plan, corners, line), "has a joint that a plan cannot hold"
    check_sound(plan)
    return Traced(plan, *largest_deviation(plan.centreline, line), how)


def along_plan(traced: Traced, line: Centreline, distances: Floats) -> Floats:
    """For each distance along the plan, the distance along the line as drawn that lies beside it."""
    knots = np.linspace(0, line.length, 2 if traced.is_exact else min(math.ceil(line.length / 5) + 2, 2000))
    beside = nearest_stations(traced.plan.centreline, line.at(knots)[:, :2])
    beside[[0, -1]] = 0, traced.plan.length
    return np.interp(distances, np.maximum.accumulate(beside), knots)
