"""The points across the corridor that a sketch chooses from, and what the site makes of each step."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import shapely

from hao_core.arrays import Bools, Floats
from hao_core.geometry.centreline import beside
from hao_core.problem import Problem
from hao_core.sections.series import SectionSeries, ground_along
from hao_core.vertical.resolution import Resolution

_OFFSETS = 27  # odd, so that the middle one is the guide line
_OVERHANG = 1.3  # of the half width: the guide line cuts the baseline's corners
_MOST_LINES = 260
_PULL = 30  # times a typical metre, for passing a place one offset away


def smoothed(points: Floats, width: float) -> Floats:
    """A Gaussian of `width` points, mirrored through the ends so that they stay put."""
    margin = math.ceil(4 * width) + 1
    padded = np.pad(points, ((margin, margin), (0, 0)), "reflect", reflect_type="odd")
    weights = np.exp(-((np.arange(-margin, margin + 1) / width) ** 2) / 2)
    return np.column_stack([np.convolve(axis, weights / weights.sum(), "valid") for axis in padded.T])


@dataclass(frozen=True, eq=False)
class Lattice:
    """`points` is (lines, offsets, 2), with lines `along` apart. A step moves by at most `swing` offsets.

    For each point: its section, the `clear_width` to its left and right before a no-go area, whether it is
    `inside` the corridor, and how far it is `astray` of places that the road must pass. For each step
    from a line to the next: the `fees` for crossings, and whether it is `barred` by a no-go area.
    """

    points: Floats
    along: float
    swing: int
    sections: SectionSeries
    clear_width: Floats
    inside: Bools
    astray: Floats
    fees: Floats
    barred: Bools


def _places_to_pass(problem: Problem, along: float) -> Floats:
    restrictions, baseline, marks = problem.restrictions, problem.baseline, problem.reference_points
    stations = [np.append(np.arange(first, last, along), last) for first, last in restrictions.kept_stations]
    middles = (baseline.stations[2::4] + baseline.stations[3::4]) / 2
    stations.append(
        middles[
            [
                curve
                for curve, restriction in restrictions.by_curve.items()
                if restriction.position is not None
            ]
        ]
    )
    places = [
        marks.targets[marks.groups["pass_through"], :2],
        baseline.centreline.at(np.concatenate(stations))[:, :2],
    ]
    for end, heading in enumerate(restrictions.headings):
        if heading is not None:
            places.append(
                baseline.points[[-end]] + (1 - 2 * end) * along * np.array([np.cos(heading), np.sin(heading)])
            )
    return np.concatenate(places)


def _steps(problem: Problem, points: Floats, swing: int) -> tuple[Floats, Bools]:
    shape = len(points) - 1, _OFFSETS, _OFFSETS
    fees, barred = np.zeros(shape), np.zeros(shape, bool)
    if problem.lump_costs or problem.no_go is not None:
        line, here, there = np.indices(shape).reshape(3, -1)
        line, here, there = step = tuple(v[np.abs(here - there) <= swing] for v in (line, here, there))
        lines = shapely.linestrings(np.stack([points[line, here], points[line + 1, there]], axis=1))
        for cost in problem.lump_costs:
            fees[step] += cost.of_steps(lines)
        if problem.no_go is not None:
            barred[step] = np.bincount(problem.no_go.touched_by(lines)[0], minlength=len(lines)) > 0
    return fees, barred


@lru_cache(maxsize=2)
def lattice_of(problem: Problem) -> Lattice:
    settings, given = problem.settings, problem.given
    half_width = settings.corridor.half_width
    offsets = _OVERHANG * half_width * np.linspace(-1, 1, _OFFSETS)
    across = offsets[1] - offsets[0]
    count = int(
        np.clip(given.length / math.sqrt(2 * across * settings.standards.min_radius), 12, _MOST_LINES)
    )
    along = given.length / count
    guide = smoothed(given.at(np.linspace(0, given.length, count + 1))[:, :2], 0.8 * half_width / along)
    headings = np.arctan2(*np.gradient(guide, axis=0).T[::-1])
    x, y = beside(np.column_stack([guide, headings]), offsets)
    points, straight = np.stack([x, y], axis=2), np.zeros(x.size)

    poses = np.column_stack([x.ravel(), y.ravel(), np.repeat(headings, _OFFSETS), straight])
    sampler = Resolution(1, fine=False).sampler(problem)
    tops = sampler.tops(poses, shape := sampler.shaper.typical(x.size))
    ground = ground_along(sampler, tops)
    sections = SectionSeries(sampler, given, along, np.empty(0), poses, straight, shape, tops, ground)
    clear_width = (
        np.full((x.size, 2), np.inf)
        if problem.no_go is None
        else problem.no_go.clear_width(poses, along / 2)[0]
    )

    astray = np.zeros(x.shape)
    for place in _places_to_pass(problem, along):
        apart = np.linalg.norm(points - place, axis=2)
        line = int(apart.min(axis=1).argmin())
        astray[line] += _PULL * (apart[line] ** 2 - apart[line].min() ** 2) / across**2
    swing = int(np.clip(math.ceil(1.3 * along / across), 2, 8))
    inside = shapely.contains_xy(problem.corridor, x, y)
    return Lattice(
        points, along, swing, sections, clear_width, inside, astray, *_steps(problem, points, swing)
    )
