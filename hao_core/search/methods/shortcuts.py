"""Straight lines from one part of a road to another, through the hills and over the valleys between."""

from itertools import combinations
from typing import NamedTuple

import numpy as np
import shapely

from hao_core.arrays import Floats
from hao_core.geometry.plan import ARCS
from hao_core.problem import Problem
from hao_core.search.candidate import Candidate, as_array

_PLACES, _NEIGHBOURS = 40, 20  # a line joins two of so many places on the road, or two that are so near
_SAMPLES = 32
_STEEPER = 1.3  # times the grade limit, which the road around can still make up for
_HOPELESS = 0.5  # of a line's cost, by which it may seem dearer than the road that it cuts off


class PlanShortcut(NamedTuple):
    saving: float
    first: float
    last: float

    def overlap(self, other: "PlanShortcut") -> float:
        """As a share of the two together; negative if they are apart."""
        shared = min(self.last, other.last) - max(self.first, other.first)
        return shared / (max(self.last, other.last) - min(self.first, other.first))


def _costs(problem: Problem, heights: Floats, lengths: Floats) -> Floats:
    """Of lines at (n, samples) heights above level ground; infinite for one that needs no structure."""
    settings = problem.settings
    road, prices, bridges, tunnels = settings.road, settings.costs, settings.bridges, settings.tunnels
    standards, up, down = settings.standards, heights.clip(min=0), (-heights).clip(min=0)
    earthwork = (prices.fill + (prices.borrow or 0) / 2) * up * (road.width + road.fill_slope * up)
    earthwork += (prices.cut + (prices.waste or 0) / 2) * down * (road.width + road.cut_slope * down)
    is_too_deep = (up > (standards.max_fill_height or np.inf)) | (down > (standards.max_cut_depth or np.inf))
    built, ends = np.full(heights.shape, np.inf), np.zeros(heights.shape)
    if bridges:
        built[up > 0] = (road.width * (bridges.price + bridges.pier_price * up))[up > 0]
        ends[up > 0] = bridges.abutment
    if tunnels:
        is_covered = down > tunnels.min_cover
        built[is_covered] = tunnels.price + tunnels.area * (prices.waste or 0)
        ends[is_covered] = tunnels.portal
    is_built = (built < earthwork) | (is_too_deep & (built < np.inf))
    opens = is_built & ~np.pad(is_built, ((0, 0), (1, 0)))[:, :-1]
    costs = (np.where(is_built, built, earthwork).mean(axis=1) + problem.price_per_metre) * lengths
    return np.where(is_built.any(axis=1), costs + 2 * (ends * opens).sum(axis=1), np.inf)


def shortcuts(problem: Problem, candidate: Candidate) -> list[PlanShortcut]:
    """Between stations of the candidate, the most promising first. No two are much the same."""
    plan, stations = problem.plan(as_array(candidate.variables)), np.array(candidate.stations)
    count = len(stations)
    pairs = {(i, j) for i in range(count) for j in range(i + 2, min(i + _NEIGHBOURS, count))}
    pairs.update(combinations(np.unique(np.linspace(0, count - 1, _PLACES).round().astype(int)).tolist(), 2))
    ends = np.array(sorted(pairs))
    spots, levels = plan.centreline.at(stations)[:, :2][ends], np.array(candidate.elevations)[ends]
    lengths, along = np.hypot(*(spots[:, 1] - spots[:, 0]).T), (np.arange(_SAMPLES) + 0.5) / _SAMPLES
    x, y, z = (v[:, :1] + along * np.diff(v) for v in (spots[..., 0], spots[..., 1], levels))
    costs = _costs(problem, np.nan_to_num(z - problem.terrain.elevation(x, y)), lengths)
    savings = np.diff(np.array(candidate.cost_so_far)[ends])[:, 0] - costs
    is_held = np.isin(problem.restrictions.origins(plan.variables), list(problem.restrictions.by_curve))
    held = np.append(
        plan.middles[ARCS][is_held], problem.reference_points.on(plan.centreline).stations("pass_through")
    )
    is_open = np.isfinite(costs) & (np.diff(np.searchsorted(np.sort(held), stations[ends]))[:, 0] == 0)
    is_open &= (
        np.abs(np.diff(levels))[:, 0] <= _STEEPER * problem.settings.standards.max_grade / 100 * lengths
    )
    is_open &= (stations[ends[:, 1]] > stations[ends[:, 0]]) & shapely.contains_xy(
        problem.corridor, x, y
    ).all(axis=1)
    if candidate.feasible:
        is_open &= savings > -_HOPELESS * costs
    found: list[PlanShortcut] = []
    for index in np.flatnonzero(is_open)[np.argsort(-savings[is_open], kind="stable")]:
        one = PlanShortcut(float(savings[index]), *stations[ends[index]].tolist())
        if all(one.overlap(other) < 0.7 for other in found):
            found.append(one)
    return found


def cut_short(problem: Problem, candidate: Candidate, taken: list[PlanShortcut]) -> Floats:
    """X with these shortcuts, which lie apart. Each has a curve at both ends, and none between."""
    plan, radius = problem.plan(as_array(candidate.variables)), problem.settings.standards.min_radius
    at, variables = plan.middles[ARCS], plan.variables
    for _, first, last in taken:
        start, end = plan.centreline.at([first, last])[:, :2]
        # Where the road itself ends, the curve stands a little way in and aside, so that it has a turn.
        inward = 0.1 * (end - start) + 0.002 * (end - start)[::-1] * np.array([-1, 1])
        corners = [start + inward * (first < radius), end - inward * (last > plan.length - radius)]
        kept = (at < first - radius) | (at > last + radius)
        at = np.append(at[kept], [first, last])
        variables = np.concatenate([variables[kept], np.column_stack([corners, [radius, radius]])])
    ordered: Floats = variables[np.argsort(at, kind="stable")]
    return ordered
