"""The arcs that a sketched road is made of, and the states that it starts from."""

import math

import numpy as np
import shapely

from hao_core.arrays import Floats, Ints
from hao_core.constraints.profile.sight import crest_k_for_sight
from hao_core.geometry.centreline import Centreline
from hao_core.routing.route_problem import RouteProblem
from hao_core.routing.sketch.cells import STEP, SketchCells
from hao_core.routing.sketch.growing import CARRIED, HEADINGS, LEVELS, PARENT, Itinerary, SketchMoves, States
from hao_core.routing.sketch.overview import Overview
from hao_core.sections.structures import GROUND

_SHARPEST_TURN = math.radians(80)  # in one step
_EASED = 1.04  # times the least radius, which leaves the fitted curves some room
_SWITCHBACK = math.radians(150)
_TURNING = 0.1  # of a typical step's cost, for the sharpest turn


def moves_of(problem: RouteProblem, cells: SketchCells) -> SketchMoves:
    """The first arc is straight."""
    settings, standards, step = problem.settings, problem.settings.standards, STEP * cells.size / cells.across
    radius, steepest = _EASED * standards.min_radius, float(cells.prices.steepest.max())
    sharpest = min(1 / radius, _SHARPEST_TURN / step)
    shares = np.array([0, 1, -1, 0.4, -0.4] if sharpest * step < 0.7 else [0, 1, -1, 0.55, -0.55, 0.2, -0.2])
    typical = float(np.median(cells.prices.least[0, :10])) * step
    arcs = [(share * sharpest, step, steepest, _TURNING * typical * abs(share)) for share in shares]
    if (turning := settings.switchbacks) and (tight := _EASED * turning.radius) < 0.9 * radius:
        grade = min((turning.max_grade or 100) / 100, steepest)
        arcs += [(side / tight, max(_SWITCHBACK * tight, step), grade, typical) for side in (1, -1)]
        shares = np.append(shares, [1, -1])
    # Reverse curves need room between them for a straight and any spirals. A gentle arc has some to spare.
    spirals = settings.transitions.length if settings.transitions else 0.0
    spirals = max(spirals, settings.spiral_parameter / radius)
    spare = step * (1 - np.abs(shares) * sharpest * radius)
    follows = (shares[:, None] * shares >= 0) | (spare[:, None] + spare >= standards.min_tangent + spirals)
    counts = np.array([math.ceil(2 * length / step - 1e-6) for _, length, _, _ in arcs])
    samples = np.zeros((len(arcs), counts.max(), 4))
    for own, (curvature, length, _, _), count in zip(samples, arcs, counts, strict=True):
        poses = Centreline(np.array([[0, 0, 0, curvature, 0, length]])).at(
            np.arange(1, count + 1) / count * length
        )
        own[:count] = np.column_stack([poses[:, :2], np.cos(poses[:, 2]), np.sin(poses[:, 2])])
    bends = 0.01 / np.maximum(
        [max(standards.min_k_crest, crest_k_for_sight(settings)), standards.min_k_sag], 1e-3
    )
    return SketchMoves(
        np.array(arcs),
        follows.astype(np.int64),
        samples,
        counts,
        bends,
        0.5 * steepest * step,
        settings.road.hinge + 1.0,
    )


def itinerary_of(problem: RouteProblem, cells: SketchCells, overview: Overview, backwards: bool) -> Itinerary:
    order = slice(None, None, -1 if backwards else 1)
    fields, reach = overview.costs[order], 0.75 * cells.size / cells.across
    places = np.array([(via.x, via.y, max(via.within, reach)) for via in problem.route.via[order]]).reshape(
        -1, 3
    )
    places[:, :2] -= cells.origin
    legs = (fields[:-1] + fields[1:]).min(axis=(1, 2))
    to_go, end = fields[1:] + (legs[::-1].cumsum()[::-1] - legs)[:, None, None], problem.straight[order][-1:]
    level = np.nan_to_num(problem.terrain.elevation(*end.T.copy()))
    return Itinerary(backwards, places, to_go, np.append(end - cells.origin, level))


def _starts(problem: RouteProblem, cells: SketchCells, backwards: bool) -> Floats:
    """(n, 5) x, y, heading, elevation and grade."""
    ends, place, end = problem.settings.ends, problem.places[-backwards], "end" if backwards else "start"
    bearing, level, grade = (getattr(ends, f"{end}_{name}") for name in ("bearing", "elevation", "grade"))
    spots = shapely.get_coordinates(
        shapely.segmentize(place.intersection(problem.region), cells.size / cells.across)
    )
    levels = problem.terrain.elevation(*spots.T.copy())
    spots, levels = spots[~np.isnan(levels)], levels[~np.isnan(levels)]
    headings = np.arange(HEADINGS) * 2 * math.pi / HEADINGS
    if bearing is not None:
        headings = np.array([math.radians(90 - bearing + 180 * backwards) % (2 * math.pi)])
    grades = 0.67 * cells.prices.steepest.min() * np.linspace(-1, 1, LEVELS)
    if grade is not None:
        grades = np.array([grade / 100 * (1 - 2 * backwards)])
    spot, heading, slope = np.indices((len(spots), len(headings), len(grades))).reshape(3, -1)
    levels = levels if level is None else np.full(len(spots), level)
    return np.column_stack(
        [spots[spot] - cells.origin, headings[heading], levels[spot], grades[slope], slope]
    )


def seeded(problem: RouteProblem, cells: SketchCells, backwards: bool) -> tuple[States, Ints]:
    """Empty states but for those at one end, and the slots of these."""
    legs, per_block = cells.legs[:: -1 if backwards else 1], cells.across**2 * HEADINGS * LEVELS
    firsts = np.where(legs, per_block * (np.cumsum(legs).reshape(legs.shape) - 1), -1)
    size = per_block * int(legs.sum())
    states = States(np.zeros((size, 7), np.float32), np.zeros((size, 4), np.int32), firsts)
    starts = _starts(problem, cells, backwards)
    (columns, rows), (column, row) = (
        part.T for part in np.divmod((starts[:, :2] / cells.size * cells.across).astype(int), cells.across)
    )
    blocks = cells.blocks[rows, columns]
    slots = (row * cells.across + column) * HEADINGS + np.rint(
        starts[:, 2] * HEADINGS / (2 * math.pi)
    ).astype(int) % HEADINGS
    slots = firsts[0, blocks] + slots * LEVELS + starts[:, 5].astype(int)
    is_used = (blocks >= 0) & (firsts[0, blocks] >= 0)
    slots, starts = slots[is_used], starts[is_used]
    states.values[slots] = np.column_stack([starts[:, :5], np.zeros(len(slots)), np.full(len(slots), 1e-6)])
    states.links[slots, PARENT], states.links[slots, CARRIED] = -1, GROUND
    return states, np.unique(slots)
