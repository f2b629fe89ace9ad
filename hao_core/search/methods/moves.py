"""Jumps from one basin to another. Each gives a new X and the curves that its descent should free."""

import numpy as np
import shapely

from hao_core.arrays import Floats, Ints
from hao_core.geometry.centreline import HEADING, LENGTH, advance
from hao_core.geometry.locating import nearest_stations
from hao_core.geometry.plan import ARCS, TANGENTS, Plan
from hao_core.problem import Problem
from hao_core.search.candidate import Candidate, as_array
from hao_core.search.local.tidying import curve_effects
from hao_core.search.methods.proposals import sideways
from hao_core.search.params import PARAMS
from hao_core.search.sketch.lattice import smoothed
from hao_core.search.sketch.tracing import traced

Jump = tuple[Floats, Ints]

_POINTS_PER_CURVE = 6
_MEETING = 0.06  # corridor widths between two roads where one can hand over to the other


def _with_neighbours(curves: Ints, count: int) -> Ints:
    return np.intersect1d(np.concatenate([curves - 1, curves, curves + 1]), np.arange(count))


def _run_through(around: int, size: int, count: int, random: np.random.Generator) -> Ints:
    """So many neighbouring curves, with `around` among them."""
    curves: Ints = np.clip(around - random.integers(size), 0, count - size) + np.arange(size)
    return curves


def curve_stations(plan: Plan) -> Floats:
    return plan.middles[ARCS]


def _with_one_more(problem: Problem, plan: Plan, random: np.random.Generator) -> Floats:
    """Bends a long tangent, or parts a long arc in two, away from any fixed leg."""
    variables, pieces = plan.variables, plan.centreline.pieces
    restrictions, radius = problem.restrictions.of(variables), problem.settings.standards.min_radius
    chances = np.maximum(pieces[::2, LENGTH], 1.0) ** 2  # tangents and arcs by turns
    for curve, restriction in enumerate(restrictions):
        chances[2 * curve + 1] *= (
            1e-9 if restriction.box or restriction.position is not None or restriction.radius else 1
        )
        sides = (
            (0, 1)
            if restriction.kept
            else [fixed_tangent.side for fixed_tangent in restriction.fixed_tangents if fixed_tangent.stops]
        )
        chances[[2 * (curve + side) for side in sides]] *= 1e-9
    leg, is_arc = divmod(int(random.choice(len(chances), p=chances / chances.sum())), 2)
    if not is_arc:
        x, y, heading, _ = advance(pieces[4 * leg], pieces[4 * leg, LENGTH] * random.uniform(0.35, 0.65))
        aside = random.choice([-0.05, 0.05]) * min(
            pieces[4 * leg, LENGTH], problem.settings.corridor.half_width
        )
        return np.insert(
            variables, leg, [x - aside * np.sin(heading), y + aside * np.cos(heading), 2 * radius], 0
        )
    half, headings = abs(plan.turns[leg]) / 2, pieces[[4 * leg, 4 * leg + 4], HEADING]
    setback = plan.radii[leg] * (np.tan(half) - np.tan(half / 2)) * np.array([[-1], [1]])
    points = variables[leg, :2] + setback * np.column_stack([np.cos(headings), np.sin(headings)])
    halves = np.column_stack([points, np.full(2, max(0.8 * plan.radii[leg], radius))])
    return np.concatenate([variables[:leg], halves, variables[leg + 1 :]])


def with_curves(problem: Problem, variables: Floats, count: int, random: np.random.Generator) -> Floats:
    """X for much the same road, with `count` curves."""
    while len(variables) != count:
        plan = problem.plan(variables)
        if len(variables) < count:
            variables = _with_one_more(problem, plan, random)
        else:
            effects = curve_effects(problem, plan) * random.uniform(1, 2, len(variables))
            variables = np.delete(variables, effects.argmin(), axis=0)
    return variables


def perturb(problem: Problem, plan: Plan, around: int, random: np.random.Generator) -> Jump:
    """Move a few neighbouring points, together or each its own way, and reset their radii."""
    count, half_width = len(plan.radii), problem.settings.corridor.half_width
    size = min(int(random.integers(2, 5)), count)
    curves = _run_through(around, size, count, random)
    offsets = np.zeros(count)
    offsets[curves] = half_width * (random.normal(0, 0.6) + random.normal(0, 0.4, size))
    variables = sideways(plan, offsets)
    for curve in curves:
        # A curve cannot slide past its neighbours by itself, nor far along a straight.
        towards = plan.points[curve + 1 + random.choice([-1, 1])] - plan.points[curve + 1]
        variables[curve, :2] += towards * random.uniform(0, 0.45) * (random.random() < 0.5)
    variables[curves, 2] = problem.settings.standards.min_radius * random.uniform(1, 2, size)
    return variables, _with_neighbours(curves, count)


def relocate(problem: Problem, plan: Plan, around: int, random: np.random.Generator) -> Jump:
    """Take away a curve that does little, and bend the road with it next to `around`."""
    count, settings = len(plan.radii), problem.settings
    chance = 1 / (np.minimum(curve_effects(problem, plan), 1e9) + 0.1 * settings.corridor.half_width) ** 1.5
    removed = int(random.choice(count, p=chance / chance.sum()))
    points, radii = np.delete(plan.points, removed + 1, axis=0), np.delete(plan.radii, removed)
    around = min(around - (around > removed), count - 2)
    leg = around + int(random.integers(2))
    start, along = points[leg], points[leg + 1] - points[leg]
    aside = np.array([-along[1], along[0]]) / np.hypot(*along) * settings.corridor.half_width
    point = start + along * random.uniform(0.2, 0.8) + aside * random.normal(0, 0.5)
    radius = settings.standards.min_radius * random.uniform(1, 2)
    variables = np.insert(np.column_stack([points[1:-1], radii]), leg, [*point, radius], axis=0)
    gap = removed + (leg < removed)
    touched = np.array([leg, gap - 1, gap])
    near = np.intersect1d([leg - 1, leg + 1], np.arange(count))
    variables[near, 2] = np.minimum(variables[near, 2], 2 * settings.standards.min_radius)
    return variables, _with_neighbours(touched, count)


def redraw(problem: Problem, plan: Plan, around: int, random: np.random.Generator) -> Jump:
    """Swing the line across the corridor for a few curves, and spend those curves on it anew."""
    count, settings = len(plan.radii), problem.settings
    size = min(int(random.integers(3, 7)), count)
    curves = _run_through(around, size, count, random)
    edges = plan.middles[TANGENTS]
    edges[[0, -1]] = 0, plan.length
    along = np.linspace(0, 1, _POINTS_PER_CURVE * size + 1)
    poses = plan.centreline.at(np.interp(along, [0, 1], edges[[curves[0], curves[-1] + 1]]))
    offsets = np.zeros(len(along))
    for _ in range(2):
        middle, width = random.uniform(0.15, 0.85), random.uniform(0.4, 1.2) / size
        offsets += random.normal(0, settings.corridor.half_width) * np.exp(-(((along - middle) / width) ** 2))
    offsets *= np.minimum(1.5 * size * np.minimum(along, 1 - along), 1) ** 2
    aside = np.column_stack([-np.sin(poses[:, HEADING]), np.cos(poses[:, HEADING])]) * offsets[:, None]
    tried = poses[:, :2] + np.linspace(1, 0, 9)[:, None, None] * aside
    is_inside = shapely.contains_xy(problem.corridor, tried[..., 0], tried[..., 1])
    is_inside[-1] = True
    line = smoothed(tried[is_inside.argmax(axis=0), np.arange(len(along))], 0.8)
    variables, drawn = plan.variables, traced(line, np.ones(len(line)), size, settings.standards.min_radius)
    if drawn is None:
        return perturb(problem, plan, around, random)
    variables[curves] = drawn
    return variables, _with_neighbours(curves, count)


def bypass(problem: Problem, plan: Plan, random: np.random.Generator) -> Jump | None:
    """Swing the road out past the tip of a loop or the end of a line that it pays to cross."""
    road = plan.centreline
    tips = np.concatenate([cost.tips(road) for cost in problem.lump_costs])
    if not len(tips := tips[shapely.contains_xy(problem.corridor, *tips.T)]):
        return None
    tip = random.choice(tips)
    station = nearest_stations(road, tip[None])
    way = tip - road.at(station)[0, :2]
    way *= 1 + random.uniform(1, 3) * problem.settings.road.width / max(float(np.hypot(*way)), 1e-6)
    # The curves on both sides move as far as the road must, or the nearest comes to the tip itself.
    variables, apart = plan.variables, curve_stations(plan) - station
    curves = np.argsort(np.abs(apart), kind="stable")[:1]
    if random.random() < 0.5:
        variables[curves] = *(road.at(station)[0, :2] + way), problem.settings.standards.min_radius
    else:
        curves = np.intersect1d(np.searchsorted(apart, 0) + np.array([-1, 0]), np.arange(len(apart)))
        variables[curves, :2] += way
    return variables, _with_neighbours(curves, len(variables))


def crossover(problem: Problem, best: Candidate, other: Candidate) -> Jump | None:
    """`best` with the parts on which `other` is cheaper, if there are any and not all of them."""
    ours, theirs = as_array(best.variables), as_array(other.variables)
    passed = [
        np.searchsorted(curve_stations(problem.plan(variables)), candidate.stations)
        for variables, candidate in ((ours, best), (theirs, other))
    ]
    meet = (np.abs(np.subtract(best.crossings, other.crossings)) < _MEETING) & (passed[0] == passed[1])
    lines = np.flatnonzero(meet)
    lines = lines[np.unique(passed[0][lines], return_index=True)[1]]
    lines[-1] = len(meet) - 1
    gains = np.diff(np.subtract(best.cost_so_far, other.cost_so_far)[lines])
    taken = np.zeros(len(ours), bool)
    for part in np.flatnonzero(gains > PARAMS.pays * best.cost):
        taken[passed[0][lines[part]] : passed[0][lines[part + 1]]] = True
    same = (ours == theirs).all(axis=1)
    if (taken <= same).all() or (taken | same).all():
        return None
    return np.where(taken[:, None], theirs, ours), _with_neighbours(np.flatnonzero(taken), len(ours))
