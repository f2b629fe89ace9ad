"""Fits circular curves to a polyline."""

import math

import numpy as np

from hao_core.arrays import Floats
from hao_core.compiling import compiled

_LONGEST_CURVE = 100  # points, with its tangents


@compiled
def _one_curve(
    points: Floats, headings: Floats, weights: Floats, first: int, last: int, least_radius: float
) -> tuple[float, float, float, float]:
    """The misfit, point and radius of one curve between the line's tangents at two of its points."""
    ax = math.cos(headings[first])
    ay = math.sin(headings[first])
    bx = math.cos(headings[last])
    by = math.sin(headings[last])
    dx, dy = points[last, 0] - points[first, 0], points[last, 1] - points[first, 1]
    sine = ax * by - ay * bx
    to_point, from_point = (dx * by - dy * bx) / sine, (ax * dy - ay * dx) / sine
    x, y = points[first, 0] + to_point * ax, points[first, 1] + to_point * ay
    if not (to_point > 0 and from_point > 0 and to_point + from_point < 8 * math.hypot(dx, dy)):
        # The tangents do not meet ahead: pass through the middle, and pay for the kinks at both ends.
        x, y = points[(first + last) // 2]
        to_point = math.hypot(x - points[first, 0], y - points[first, 1])
        from_point = math.hypot(points[last, 0] - x, points[last, 1] - y)
        ax, ay = (x - points[first, 0]) / to_point, (y - points[first, 1]) / to_point
        bx, by = (points[last, 0] - x) / from_point, (points[last, 1] - y) / from_point
        sine = ax * by - ay * bx
    kinks = abs(ax * math.sin(headings[first]) - ay * math.cos(headings[first]))
    kinks += abs(bx * math.sin(headings[last]) - by * math.cos(headings[last]))
    half = max(math.atan2(abs(sine), ax * bx + ay * by) / 2, 1e-4)
    external = np.inf
    for node in range(first, last):
        px, py = x - points[node, 0], y - points[node, 1]
        ex, ey = points[node + 1, 0] - points[node, 0], points[node + 1, 1] - points[node, 1]
        along = min(max((px * ex + py * ey) / (ex * ex + ey * ey), 0.0), 1.0)
        external = min(external, math.hypot(px - along * ex, py - along * ey))
    radius = min(external / (1 / math.cos(half) - 1), 0.95 * min(to_point, from_point) / math.tan(half))
    radius = min(max(radius, least_radius), 50 * least_radius)
    setback, side = radius * math.tan(half), math.copysign(1.0, sine)
    centre_x, centre_y = x - setback * ax - side * radius * ay, y - setback * ay + side * radius * ax
    misfit = weights[first] * (
        (kinks * least_radius) ** 2 + 4 * max(setback - min(to_point, from_point), 0) ** 2
    )
    for node in range(first + 1, last):
        px, py = points[node, 0] - x, points[node, 1] - y
        before, after = px * ax + py * ay < -setback, px * bx + py * by > setback
        if before and (not after or 2 * node < first + last):
            off = px * ay - py * ax
        elif after:
            off = px * by - py * bx
        else:
            off = math.hypot(points[node, 0] - centre_x, points[node, 1] - centre_y) - radius
        misfit += weights[node] * off * off
    return misfit, x, y, radius


@compiled
def _trace(points: Floats, headings: Floats, weights: Floats, curves: int, least_radius: float) -> Floats:
    count = len(points)
    best, came = np.full((count, curves + 1), np.inf), np.zeros((count, curves + 1), np.int64)
    best[0, 0] = 0
    for last in range(2, count):
        for first in range(last - 1):
            misfit = _one_curve(points, headings, weights, first, last, least_radius)[0]
            for used in range(1, curves + 1):
                if best[first, used - 1] + misfit < best[last, used]:
                    best[last, used], came[last, used] = best[first, used - 1] + misfit, first
    if not best[-1, -1] < np.inf:
        return np.empty((0, 3))
    variables, last = np.empty((curves, 3)), count - 1
    for used in range(curves, 0, -1):
        _, x, y, radius = _one_curve(points, headings, weights, came[last, used], last, least_radius)
        variables[used - 1, 0], variables[used - 1, 1], variables[used - 1, 2] = x, y, radius
        last = came[last, used]
    return variables


def traced(points: Floats, weights: Floats, curves: int, least_radius: float) -> Floats | None:
    """X for the plan nearest to (n, 2) points in weighted least squares; None if they are too few."""
    headings = np.arctan2(*np.gradient(points, axis=0).T[::-1])
    variables = _trace(np.ascontiguousarray(points), headings, weights, curves, least_radius)
    return variables if len(variables) else None


@compiled
def _trace_freely(points: Floats, headings: Floats, price: float, least_radius: float) -> Floats:
    count, weights = len(points), np.ones(len(points))
    best, came = np.full(count, np.inf), np.zeros(count, np.int64)
    best[0] = 0
    for last in range(2, count):
        for first in range(max(last - _LONGEST_CURVE, 0), last - 1):
            total = best[first] + price + _one_curve(points, headings, weights, first, last, least_radius)[0]
            if total < best[last]:
                best[last], came[last] = total, first
    variables, last, curves = np.empty((count, 3)), count - 1, 0
    while last > 0 and best[last] < np.inf:
        _, x, y, radius = _one_curve(points, headings, weights, came[last], last, least_radius)
        curves += 1
        variables[-curves, 0], variables[-curves, 1], variables[-curves, 2], last = x, y, radius, came[last]
    return variables[count - curves :]


def traced_freely(points: Floats, price: float, least_radius: float) -> Floats:
    """X with as many curves as pay, if each has the `price` of so many m² of squared misfit."""
    headings = np.arctan2(*np.gradient(points, axis=0).T[::-1])
    return _trace_freely(np.ascontiguousarray(points), headings, price, least_radius)
