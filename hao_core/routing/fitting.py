"""From a sketched route to plans that a corridor search can start from."""

import numpy as np

from hao_core.arrays import Floats
from hao_core.geometry.plan import Plan
from hao_core.routing.route_problem import RouteLine, RouteProblem
from hao_core.search.sketch.lattice import smoothed
from hao_core.search.sketch.tracing import traced_freely

_CURVE_PRICES = (0.25, 1.5)  # of a curve, in squares of the points' spacing: one close fit, and one looser
_EASED_OVER = 8  # points


def _through_places(problem: RouteProblem, points: Floats) -> Floats:
    points, places = points.copy(), np.arange(len(points))
    for via in problem.route.via:
        away = np.array([via.x, via.y]) - points
        nearest = int(np.hypot(*away.T).argmin())
        if (distance := float(np.hypot(*away[nearest]))) > via.within:
            shares = np.exp(-(((places - nearest) / _EASED_OVER) ** 2))[1:-1, None]
            points[1:-1] += shares * away[nearest] * (1 - via.within / distance)
    return points


def _without_overlaps(plan: Plan) -> Plan:
    """With smaller radii where two curves overlap. The first descent makes room for them again."""
    legs = np.hypot(*np.diff(plan.points, axis=0).T)
    room = np.minimum(legs / np.maximum(legs - plan.tangents, 1e-9), 1.0)
    return Plan(plan.points, plan.radii * np.minimum(room[:-1], room[1:]))


def lines_along(problem: RouteProblem, points: Floats) -> list[RouteLine]:
    """For (n, 2) points that lie about evenly along a route."""
    settings, points = problem.settings, smoothed(_through_places(problem, points), 0.5)
    # Single precision has blurred the ends.
    points[0], points[-1] = (
        problem.straight[0],
        problem.straight[-1] if problem.route.end else points[-1].round(2),
    )
    radius = settings.tightest_radius
    spacing, lines = float(np.hypot(*np.diff(points, axis=0).T).mean()), []
    for price in _CURVE_PRICES:
        variables = traced_freely(points, price * spacing**2, radius)
        for _ in range(40):
            if len(variables) <= (settings.standards.max_curves or len(variables)):
                break
            variables = traced_freely(points, (price := 1.5 * price) * spacing**2, radius)
        plan = Plan([points[0], *variables[:, :2].round(2), points[-1]], variables[:, 2].round(2))
        lines.append(RouteLine.of(_without_overlaps(plan)))
    return list(dict.fromkeys(lines))
