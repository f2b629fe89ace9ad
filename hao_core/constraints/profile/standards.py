"""The study's limits on the profile: grade, K, depth of cut and fill, the ends and control points."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from hao_core.arrays import Floats
from hao_core.constraints.base import Constraint
from hao_core.constraints.profile_limit import AS_MOST, Bound, Limit
from hao_core.geometry.spline import BEND, ELEVATION, GRADE, Knots
from hao_core.restrictions.reference_points import PointStations
from hao_core.sections.series import Checkpoints
from hao_core.study.settings import Settings
from hao_core.study.standards import Standards
from hao_core.study.table import SettingsTable

_NEAR = 1e-6  # m either side of a range's edge


def _setting(standards: SettingsTable, names: tuple[str, ...]) -> tuple[str, float] | None:
    return next(
        ((name, value) for name in names if (value := getattr(standards, name, None)) is not None), None
    )


def _in_force(
    standards: Standards,
    point_stations: PointStations,
    starts: Floats,
    ends: Floats,
    *names: str,
    is_minimum: bool = False,
) -> Bound:
    """The strictest value from each start to its end. The first of `names` that a table sets is its value."""
    strictest = np.argmax if is_minimum else np.argmin
    name, value = _setting(standards, names) or (names[0], np.inf)
    side = Bound.by_key(f"standards.{name}", np.full(len(starts), value))
    edges = point_stations.stations("standards.ranges").reshape(-1, 2)
    ranges = [
        (edges[index], f"standards.ranges[{index + 1}].{setting[0]}", setting[1])
        for index, limits in enumerate(standards.ranges)
        if (setting := _setting(limits, names))
    ]
    if not ranges:
        return side
    # A range replaces the general value. Where ranges overlap, the stricter one holds.
    firsts, lasts = np.array([edge for edge, _, _ in ranges]).T
    firsts = np.where(firsts < 1e-3, -np.inf, firsts)
    lasts = np.where(lasts > point_stations.length - 1e-3, np.inf, lasts)
    touched = (starts[:, None] < lasts) & (ends[:, None] > firsts)
    covered_to = starts.copy()
    for index in np.argsort(firsts):
        covered_to = np.where(firsts[index] <= covered_to, np.maximum(covered_to, lasts[index]), covered_to)
    applies = np.column_stack([touched, covered_to < ends])
    values = np.array([value for _, _, value in ranges] + [side.bound[0]])
    keys = np.array([key for _, key, _ in ranges] + [side.key[0]], object)
    chosen = strictest(np.where(applies, values, -1.0 if is_minimum else np.inf), axis=1)
    return Bound(values[chosen], keys[chosen])


def _point(
    order: int, station: float, low: tuple[float | None, str], high: tuple[float | None, str]
) -> Limit:
    def side(value: float | None, key: str, free: float) -> Bound:
        return Bound(np.array([free if value is None else value]), np.array([key], object))

    return Limit(order, np.array([station]), side(*low, -np.inf), side(*high, np.inf), soft=True)


def _grades(standards: Standards, point_stations: PointStations, knots: Floats) -> Limit:
    # Grade is linear between knots, so it is greatest at one of them or at a range's edge.
    stations = np.concatenate([knots, point_stations.stations("standards.ranges")])
    around = stations - _NEAR, stations + _NEAR
    down = _in_force(standards, point_stations, *around, "max_grade_down", "max_grade")
    up = _in_force(standards, point_stations, *around, "max_grade_up", "max_grade")
    return Limit(
        GRADE, stations, Bound(-down.bound, down.key), up, wording=AS_MOST, is_fixed=not standards.ranges
    )


def _bends(standards: Standards, point_stations: PointStations, knots: Knots) -> Limit:
    starts, ends, sides = knots.starts * point_stations.length, knots.ends * point_stations.length, []
    for name, sign in (("min_k_crest", -1), ("min_k_sag", 1)):
        k = _in_force(standards, point_stations, starts + _NEAR, ends - _NEAR, name, is_minimum=True)
        sharpest = np.divide(1, k.bound, out=np.full(knots.spans, np.inf), where=k.bound > 0)
        if knots.is_straight:
            sharpest[:], k.key[:] = 0, "standards.min_vertical_curve"
        sides.append(Bound(sign * sharpest, k.key))
    return Limit(BEND, (starts + ends) / 2, sides[0], sides[1], is_fixed=not standards.ranges)


def _depths(standards: Standards, point_stations: PointStations, checkpoints: Checkpoints) -> Iterator[Limit]:
    names = ("max_cut_depth", "max_fill_height")
    if any(_setting(table, names) for table in (standards, *standards.ranges)):
        stations, ground = checkpoints.fractions * point_stations.length, checkpoints.ground
        cut, fill = (
            _in_force(standards, point_stations, stations - _NEAR, stations + _NEAR, name) for name in names
        )
        lower, upper = Bound(ground - cut.bound, cut.key), Bound(ground + fill.bound, fill.key)
        yield Limit(ELEVATION, stations, lower, upper, soft=True, follows_ground=True, on_ground=True)


class ProfileStandards(Constraint):
    def __init__(self, settings: Settings, end_elevations: tuple[float, float]) -> None:
        self._settings, self._end_elevations = settings, end_elevations
        self._fixed: tuple[Knots, list[Limit]] | None = None

    def profile_limits(self, stations: PointStations, knots: Knots, checkpoints: Checkpoints) -> list[Limit]:
        """Limits that are fixed are made once for a descent, and then only stretched to each plan."""
        if (fixed := self._fixed) is None or fixed[0] is not knots:
            limits = self._limits(stations, knots, checkpoints)
            if not all(limit.is_fixed for limit in limits):
                return limits
            self._fixed = fixed = knots, self._limits(replace(stations, length=1.0), knots, checkpoints)
        return [replace(limit, stations=limit.stations * stations.length) for limit in fixed[1]]

    def _limits(self, stations: PointStations, knots: Knots, checkpoints: Checkpoints) -> list[Limit]:
        settings, length = self._settings, stations.length
        ends = Bound(
            np.array(self._end_elevations), np.array(["ends.start_elevation", "ends.end_elevation"], object)
        )
        limits = [
            _grades(settings.standards, stations, knots.on_grades * length),
            _bends(settings.standards, stations, knots),
            Limit(ELEVATION, np.array([0, length]), ends, ends, soft=True, is_fixed=True),
            *_depths(settings.standards, stations, checkpoints),
        ]
        for station, name in ((0.0, "start_grade"), (length, "end_grade")):
            if (grade := getattr(settings.ends, name)) is not None:
                limits.append(_point(GRADE, station, (grade, f"ends.{name}"), (grade, f"ends.{name}")))
        for index, point in enumerate(settings.control_points):
            names = (
                ("min_elevation", "max_elevation") if point.elevation is None else ("elevation", "elevation")
            )
            low, high = ((getattr(point, name), f"control_points[{index + 1}].{name}") for name in names)
            limits.append(_point(ELEVATION, stations.stations("control_points")[index], low, high))
        return limits
