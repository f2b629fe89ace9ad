"""Each limit on the plan and the footprint, beside the worst value that a design has."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from hao_core.arrays import Floats
from hao_core.costing.plan_savings import BINDS_WITHIN
from hao_core.design import Compliance
from hao_core.geometry.centreline import HEADING, LENGTH
from hao_core.geometry.locating import nearest_stations
from hao_core.geometry.pieces import wrapped
from hao_core.geometry.plan import ARCS, TANGENTS, Plan
from hao_core.holds import Hold
from hao_core.plan_limits import PlanLimits
from hao_core.problem import Problem
from hao_core.site.no_go import NoGo

_HAIR = 5e-4  # m
_SAME_BEARING = 1e-3  # degrees
_AT_NO_GO = 0.75  # m, which the search keeps in hand


def least(key: str, limit: float, values: Floats, stations: Floats, sign: int = 1) -> Compliance:
    """For a limit in metres that no value may be under; with a `sign` of -1, over."""
    if not len(values):
        return Compliance(key=key, limit=limit, worst=None, station=None, unit="m", met=True, binding=False)
    at = int((sign * values).argmin())
    room = sign * (values[at] - limit)
    return Compliance(
        key=key,
        limit=limit,
        worst=values[at],
        station=stations[at],
        unit="m",
        met=room > -_HAIR,
        binding=room < BINDS_WITHIN,
    )


def _curves(problem: Problem, plan: Plan, holds: list[Hold], middles: Floats) -> Iterator[Compliance]:
    """Curves in a kept stretch stay as they are, whatever the standards."""
    standards, lengths = problem.settings.standards, plan.centreline.pieces[:, LENGTH]
    free = np.array([not hold.kept for hold in holds], bool)
    between, at = free[:-1] | free[1:], middles[ARCS][free]
    yield least("standards.min_radius", standards.min_radius, plan.radii[free], at)
    tangents = plan.tangents[1:-1][between], middles[TANGENTS][1:-1][between]
    yield least("standards.min_tangent", standards.min_tangent, *tangents)
    if standards.min_arc:
        yield least("standards.min_arc", standards.min_arc, lengths[ARCS][free], at)
    if problem.settings.transitions and free.any():
        asked, built = problem.holds.spirals_asked(plan.radii[free]), plan.spirals[free].min(axis=1)
        worst = np.argmin(built - asked, keepdims=True)
        yield least("transitions", float(asked[worst[0]]), built[worst], at[worst])
    if (most := standards.max_curves) is not None:
        count = len(plan.radii)
        yield Compliance(
            key="standards.max_curves",
            limit=most,
            worst=count,
            station=None,
            unit="curves",
            met=count <= most,
            binding=count >= most,
        )


def _places(problem: Problem, plan: Plan) -> Iterator[Compliance]:
    road, layout = plan.centreline, problem.landmarks.on(plan.centreline)
    for end, name in enumerate(("start_bearing", "end_bearing")):
        if (asked := problem.holds.headings[end]) is not None:
            off = math.degrees(wrapped(asked - road.pieces[-end, HEADING]))
            bearing = (90 - math.degrees(asked)) % 360
            yield Compliance(
                key=f"ends.{name}",
                limit=bearing,
                worst=(bearing + round(off, 6)) % 360,
                station=end * road.length,
                unit="°",
                met=abs(off) < _SAME_BEARING,
                binding=True,
            )
    gates = problem.landmarks.targets[layout.groups["pass_through"], :2]
    for number, (gate, spot) in enumerate(zip(problem.settings.pass_through, gates, strict=True), 1):
        yield least(f"pass_through[{number}].within", gate.within, *_apart(plan, spot[None]), sign=-1)
    for number, (first, last) in enumerate(problem.holds.kept_stations, 1):
        kept = problem.baseline.centreline.at(np.linspace(first, last, 50))[:, :2]
        yield least(f"keep[{number}]", 0.0, *_apart(plan, kept), sign=-1)


def _apart(plan: Plan, points: Floats) -> tuple[Floats, Floats]:
    """The distance from each point to the road, and the station there."""
    stations = nearest_stations(plan.centreline, points)
    return np.hypot(*(plan.centreline.at(stations)[:, :2] - points).T), stations


def _bounds(plan: Plan, holds: list[Hold], at: Floats) -> Iterator[Compliance]:
    boxed = {
        curve: min(x - box.x_min, box.x_max - x, y - box.y_min, box.y_max - y)
        for curve, (hold, (x, y, _)) in enumerate(zip(holds, plan.variables, strict=True))
        if (box := hold.box)
    }
    if boxed:
        yield least("corridor.boxes", 0.0, np.array([*boxed.values()]), at[[*boxed]])
    locked = {
        curve: max(
            0.0 if hold.position is None else math.dist(hold.position, (x, y)),
            0.0 if hold.radius is None else abs(hold.radius - radius),
        )
        for curve, (hold, (x, y, radius)) in enumerate(zip(holds, plan.variables, strict=True))
        if not hold.kept and (hold.position is not None or hold.radius is not None)
    }
    if locked:
        yield least("locks", 0.0, np.array([*locked.values()]), at[[*locked]], sign=-1)


def plan_compliance(problem: Problem, plan: Plan) -> Iterator[Compliance]:
    """The corridor and boxes are stated as the room that is left; locks and kept stretches, as the move."""
    limits, starts = PlanLimits(problem, plan, avoiding=False), plan.stations
    middles = (starts[:-1] + starts[1:]) / 2
    yield from _curves(problem, plan, limits.holds, middles)
    depth, station = limits.least_clearance(plan)
    yield least("corridor", 0.0, np.array([depth]), np.array([station]))
    yield from _bounds(plan, limits.holds, middles[ARCS])
    yield from _places(problem, plan)


def no_go_compliance(no_go: NoGo, plan: Plan, footprint: Any) -> Compliance:
    room, spot = no_go.nearest_to(footprint)
    station = nearest_stations(plan.centreline, spot[None])[0]
    return Compliance(
        key="no_go", limit=0, worst=room, station=station, unit="m", met=room > 0, binding=room < _AT_NO_GO
    )
