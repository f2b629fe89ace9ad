"""The study's limits on a profile, as data. The model, the diagnosis and the results all read them."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hao_core.arrays import Floats
from hao_core.landmarks import Layout
from hao_core.problem import Problem
from hao_core.study.standards import Standards
from hao_core.study.table import Table
from hao_core.vertical.spline import BEND, ELEVATION, GRADE, Knots

_HAIR = 1e-6  # m either side of a range's edge


class Side(NamedTuple):
    """One side of a limit: for each station its bound, and the study key that set it."""

    bound: Floats
    key: NDArray[np.object_]


class Checkpoints(NamedTuple):
    """The stations, as fractions of the length, where depth is checked, and the ground there."""

    fractions: Floats
    ground: Floats


@dataclass(frozen=True, eq=False)
class Limit:
    """Bounds on the elevation, grade or bend. The search may break a `soft` one, at a price."""

    order: int
    stations: Floats
    lower: Side
    upper: Side
    soft: bool = False
    follows_ground: bool = False
    keeps_clear: bool = False


def _setting(standards: Table, names: tuple[str, ...]) -> tuple[str, float] | None:
    return next(
        ((name, value) for name in names if (value := getattr(standards, name, None)) is not None), None
    )


def _in_force(standards: Standards, layout: Layout, starts: Floats, ends: Floats, *names: str) -> Side:
    """The strictest value on each stretch. The first of `names` that a table sets is its value."""
    strictest = np.argmax if names[0].startswith("min") else np.argmin
    name, value = _setting(standards, names) or (names[0], np.inf)
    side = Side(np.full(len(starts), value), np.full(len(starts), f"standards.{name}", object))
    edges = layout.stations("standards.ranges").reshape(-1, 2)
    ranges = [
        (edges[index], f"standards.ranges[{index + 1}].{setting[0]}", setting[1])
        for index, stretch in enumerate(standards.ranges)
        if (setting := _setting(stretch, names))
    ]
    if not ranges:
        return side
    # A range replaces the general value. Where ranges overlap, the stricter one holds.
    firsts, lasts = np.array([edge for edge, _, _ in ranges]).T
    firsts, lasts = (
        np.where(firsts < 1e-3, -np.inf, firsts),
        np.where(lasts > layout.length - 1e-3, np.inf, lasts),
    )
    touched = (starts[:, None] < lasts) & (ends[:, None] > firsts)
    covered_to = starts.copy()
    for index in np.argsort(firsts):
        covered_to = np.where(firsts[index] <= covered_to, np.maximum(covered_to, lasts[index]), covered_to)
    applies = np.column_stack([touched, covered_to < ends])
    values = np.array([value for _, _, value in ranges] + [side.bound[0]])
    keys = np.array([key for _, key, _ in ranges] + [side.key[0]], object)
    chosen = strictest(np.where(applies, values, -1.0 if strictest is np.argmax else np.inf), axis=1)
    return Side(values[chosen], keys[chosen])


def _point(
    order: int, station: float, low: tuple[float | None, str], high: tuple[float | None, str]
) -> Limit:
    def side(value: float | None, key: str, free: float) -> Side:
        return Side(np.array([free if value is None else value]), np.array([key], object))

    return Limit(order, np.array([station]), side(*low, -np.inf), side(*high, np.inf), soft=True)


def _grades(standards: Standards, layout: Layout, knots: Floats) -> Limit:
    # Grade is linear between knots, so it is greatest at one of them or at a range's edge.
    stations = np.concatenate([knots, layout.stations("standards.ranges")])
    around = stations - _HAIR, stations + _HAIR
    down = _in_force(standards, layout, *around, "max_grade_down", "max_grade")
    up = _in_force(standards, layout, *around, "max_grade_up", "max_grade")
    return Limit(GRADE, stations, Side(-down.bound, down.key), up)


def _bends(standards: Standards, layout: Layout, knots: Floats, straight: NDArray[np.bool_]) -> Limit:
    sides = []
    for name, sign in (("min_k_crest", -1), ("min_k_sag", 1)):
        k = _in_force(standards, layout, knots[:-1] + _HAIR, knots[1:] - _HAIR, name)
        sharpest = np.divide(1, k.bound, out=np.full(len(straight), np.inf), where=k.bound > 0)
        sharpest[straight], k.key[straight] = 0, "standards.min_vertical_curve"
        sides.append(Side(sign * sharpest, k.key))
    return Limit(BEND, (knots[:-1] + knots[1:]) / 2, sides[0], sides[1])


def _depths(standards: Standards, layout: Layout, checkpoints: Checkpoints) -> Iterator[Limit]:
    names = ("max_cut_depth", "max_fill_height")
    if any(_setting(table, names) for table in (standards, *standards.ranges)):
        stations, ground = checkpoints.fractions * layout.length, checkpoints.ground
        cut, fill = (_in_force(standards, layout, stations - _HAIR, stations + _HAIR, name) for name in names)
        lower, upper = Side(ground - cut.bound, cut.key), Side(ground + fill.bound, fill.key)
        yield Limit(ELEVATION, stations, lower, upper, soft=True, follows_ground=True)


def limits_of(problem: Problem, layout: Layout, knots: Knots, checkpoints: Checkpoints) -> list[Limit]:
    settings, length = problem.settings, layout.length
    stations = knots.fractions * length
    ends = Side(
        np.array(problem.end_elevations), np.array(["ends.start_elevation", "ends.end_elevation"], object)
    )
    limits = [
        _grades(settings.standards, layout, stations),
        _bends(settings.standards, layout, stations, knots.straight),
        Limit(ELEVATION, np.array([0, length]), ends, ends, soft=True),
        *_depths(settings.standards, layout, checkpoints),
    ]
    for station, name in ((0.0, "start_grade"), (length, "end_grade")):
        if (grade := getattr(settings.ends, name)) is not None:
            limits.append(_point(GRADE, station, (grade, f"ends.{name}"), (grade, f"ends.{name}")))
    for index, point in enumerate(settings.control_points):
        names = ("min_elevation", "max_elevation") if point.elevation is None else ("elevation", "elevation")
        low, high = ((getattr(point, name), f"control_points[{index + 1}].{name}") for name in names)
        limits.append(_point(ELEVATION, layout.stations("control_points")[index], low, high))
    return limits
