"""Moves the ends of the vertical curves to where they cost least, by the Gauss-Newton method.

Each step is the chain model with two more unknowns at each PVI: how far its curve's two ends move.
"""

import numpy as np

from hao_core.arrays import Floats, Ints
from hao_core.finishing.tidying.layout_solver import TOLERANCE, LayoutSolver, PricedLayout
from hao_core.geometry.spline import Knots, Profile
from hao_core.lp.interior_point import BandedRows, saddle_point

_NUDGES = (1e-4, -1e-4)  # m, of a start and of an end: inwards, so that no two curves overlap
_FIRST_REACH, _LONGEST_REACH = 0.25, 0.45  # of the way to the nearest PVI
_WIDTH = 9  # unknowns that bear on one station


def packed(middles: Floats, lengths: Floats, length: float, step: float = 0.0) -> Knots | None:
    """Curves near these stations that do not overlap, with their PVIs on any `step`; None if they cannot."""
    halves, middles = lengths / 2, np.round(middles / step) * step if step else middles.copy()
    for curve in range(len(middles)):
        least = (middles[curve - 1] + halves[curve - 1] if curve else 0.0) + halves[curve]
        middles[curve] = max(middles[curve], np.ceil(least / step - 1e-9) * step if step else least)
    for curve in reversed(range(len(middles))):
        most = (middles[curve + 1] - halves[curve + 1] if curve + 1 < len(middles) else length) - halves[
            curve
        ]
        middles[curve] = min(middles[curve], np.floor(most / step + 1e-9) * step if step else most)
    if middles[0] - halves[0] < -1e-7:
        return None
    return Knots(np.maximum(middles - halves, 0) / length, (middles + halves) / length)


def _values(solver: LayoutSolver, layout: PricedLayout, knots: Knots) -> tuple[Ints, Floats, Floats]:
    """At the sections and then at the limits: the PVIs that bear on each, their weights, and the value."""
    inner, elevations = layout.found.inner, layout.found.profile.elevations
    places = [
        (solver.stations, 0),
        *((limit.stations, limit.order) for limit in inner.rows(knots)),
    ]
    points, weights = map(
        np.concatenate, zip(*(knots.basis(inner.length, *at) for at in places), strict=True)
    )
    return points, weights, (elevations[points] * weights).sum(axis=1)


def _linearized(solver: LayoutSolver, layout: PricedLayout) -> tuple[Ints, Floats]:
    """(n, 3) PVIs and (n, 3, 3) weights of their elevations, starts and ends."""
    knots, length = layout.knots, layout.found.inner.length
    points, by_elevation, still = _values(solver, layout, knots)
    weights = np.zeros((*points.shape, 3))
    weights[..., 0] = by_elevation
    for phase in range(min(3, knots.spans)):  # no station depends on two curves that are three apart
        is_nudged = (points % 3 == (phase + 1) % 3) & (points > 0) & (points <= knots.spans)
        for end, nudge in enumerate(_NUDGES):
            edges = [knots.starts.copy(), knots.ends.copy()]
            edges[end][phase::3] += nudge / length
            rates = (_values(solver, layout, Knots(edges[0], edges[1]))[2] - still) / nudge
            weights[..., 1 + end] += is_nudged * rates[:, None]
    return points, weights


def _padded(
    unknowns: Ints, weights: Floats, lower: Floats, upper: Floats, penalty: Floats | float
) -> BandedRows:
    spare = ((0, 0), (0, _WIDTH - unknowns.shape[1]))
    weights = np.pad(np.broadcast_to(weights, unknowns.shape), spare)
    return BandedRows(
        np.pad(unknowns, spare, constant_values=-1), weights, lower, upper, np.full(len(lower), penalty)
    )


def _room(layout: PricedLayout, edges: Ints, lengths: Floats, reach: float) -> list[BandedRows]:
    """The rows on the moves. `edges` is (PVIs, 2), and includes the road's two ends, which have no curve."""
    knots, length = layout.knots, layout.found.inner.length
    starts, ends, apart = knots.starts * length, knots.ends * length, np.diff(knots.points) * length
    furthest = np.pad(reach * np.minimum(apart[:-1], apart[1:]), 1, constant_values=1.0).repeat(2)
    lower, upper = -furthest, furthest.copy()
    lower[2], upper[-3] = max(lower[2], -starts[0] - 1e-6), min(upper[-3], length - ends[-1] + 1e-6)
    pair, firm, curves = np.array([-1.0, 1.0]), layout.found.inner.prices.breach, edges[1:-1]
    gaps = np.column_stack([curves[:-1, 1], curves[1:, 0]])
    return [
        _padded(edges.reshape(-1, 1), np.ones(1), lower, upper, np.inf),
        _padded(curves, pair, lengths[:, 0] - (ends - starts), lengths[:, 1] - (ends - starts), firm),
        _padded(gaps, pair, ends[:-1] - starts[1:], np.full(len(gaps), np.inf), firm),
    ]


def _step(
    solver: LayoutSolver, layout: PricedLayout, linear: tuple[Ints, Floats], lengths: Floats, reach: float
) -> Profile | None:
    found, (points, weights) = layout.found, linear
    model, count, rows, length = found.model, len(solver.stations), found.rows, found.inner.length
    sizes = np.where(model.signs > 0, 3, 1)
    firsts = np.cumsum(sizes) - sizes  # where each of the model's unknowns goes
    edges = firsts[model.elevations, None] + np.array([1, 2])
    unknowns = (firsts[model.elevations][points, None] + np.arange(3)).reshape(-1, _WIDTH)
    weights = weights.reshape(-1, _WIDTH)
    limits = slice(found.limit_rows)
    prices = slice(found.limit_rows, None)
    parts = [
        BandedRows(
            unknowns[count:], weights[count:], rows.lower[limits], rows.upper[limits], rows.penalty[limits]
        ),
        _padded(
            np.where(rows.unknowns[prices] < 0, -1, firsts[rows.unknowns[prices]]),
            rows.weights[prices],
            rows.lower[prices],
            rows.upper[prices],
            np.inf,
        ),
        *_room(layout, edges, lengths, reach),
    ]
    terms = solver.terms(model)
    terms = terms._replace(unknowns=unknowns[:count], weights=weights[:count], prices=firsts[terms.prices])
    start, linear_part, units = np.zeros(sizes.sum()), np.zeros(sizes.sum()), model.units.repeat(sizes)
    start[firsts] = found.point.x * np.where(model.signs > 0, 1, 0.8)
    linear_part[firsts] = model.quadratic.linear
    units[edges] = reach * length / len(edges)
    x = saddle_point(
        model.signs.repeat(sizes),
        units,
        start,
        BandedRows(*map(np.concatenate, zip(*parts, strict=True))),
        model.quadratic._replace(linear=linear_part),
        terms,
        solver.size,
        TOLERANCE * solver.size,
    ).x
    starts, ends = np.array([layout.knots.starts, layout.knots.ends]) * length + x[edges[1:-1]].T
    knots = (
        packed((starts + ends) / 2, np.clip(ends - starts, *lengths.T), length)
        if np.isfinite(x).all()
        else None
    )
    return None if knots is None else Profile(length, knots, x[firsts[model.elevations]])


def slid(
    solver: LayoutSolver, layout: PricedLayout, lengths: Floats, steps: int, enough: float
) -> PricedLayout:
    """A cheaper layout whose curves are within (curves, 2) `lengths`. A gain under `enough` ends it."""
    reach, linear = _FIRST_REACH, None
    for _ in range(0 if layout.knots.is_straight else steps):
        linear = linear or _linearized(solver, layout)
        near = _step(solver, layout, linear, lengths, reach)
        moved = None if near is None else solver.solve(near)
        if moved is None or not moved.cost < layout.cost:
            reach *= 0.3
            continue
        gain, layout, linear, reach = layout.cost - moved.cost, moved, None, min(1.4 * reach, _LONGEST_REACH)
        if gain < enough:
            break
    return layout
