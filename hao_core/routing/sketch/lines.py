"""Grows roads from both ends, and takes the cheapest ones that meet and that differ from each other."""

import math
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from hao_core.arrays import Floats, Ints
from hao_core.compiling import compiled
from hao_core.constraints.legs import room_between_legs
from hao_core.routing.difference import APART, share_apart
from hao_core.routing.route_problem import RouteProblem
from hao_core.routing.sketch.cells import SketchCells, cells_of, finest_cell
from hao_core.routing.sketch.growing import (
    ARC,
    CARRIED,
    COST,
    GRADE,
    HEADING,
    HEADINGS,
    LENGTH,
    LEVELS,
    PARENT,
    RANK,
    SketchMoves,
    States,
    X,
    Y,
    Z,
    grow,
)
from hao_core.routing.sketch.moves import itinerary_of, moves_of, seeded
from hao_core.routing.sketch.overview import Overview, overview_of
from hao_core.sections.structures import GROUND

_MOST_TRIED = 400
_DEARER = 1.2  # than the cheapest of one growth, beyond which another growth gives better routes
_SURCHARGE = 0.6  # of the best route's cost per metre, near the routes that are known
# Each way to differ: by so much of the length, so many times as far apart as two options must be.
_CLEARLY, _SOMEWHAT = (0.36, 1.25), (0.25, 0.4)


class SketchedRoute(NamedTuple):
    """`points` (n, 3) lie about evenly along it, and its `cost` is only a guess."""

    points: Floats
    cost: float
    has_structures: bool


@compiled
def _meetings(
    ahead: Floats, back: Floats, firsts: Ints, rise: float, bend: float, per_metre: float
) -> tuple[Floats, Ints]:
    """For each cell, given by its two first slots: the cost of the cheapest road there, and its halves."""
    costs, halves = np.full(len(firsts), np.inf), np.zeros((len(firsts), 2), np.int64)
    for cell in range(len(firsts)):
        for slot in range(HEADINGS * LEVELS):
            one, facing = firsts[cell, 0] + slot, (slot // LEVELS + HEADINGS // 2) % HEADINGS
            for other in range(firsts[cell, 1] + facing * LEVELS, firsts[cell, 1] + (facing + 1) * LEVELS):
                if ahead[one, RANK] == 0 or back[other, RANK] == 0:
                    continue
                dx, dy = back[other, X] - ahead[one, X], back[other, Y] - ahead[one, Y]
                gap = dx * math.cos(ahead[one, HEADING]) + dy * math.sin(ahead[one, HEADING])
                step = (
                    abs(back[other, Z] - ahead[one, Z] - gap * (ahead[one, GRADE] - back[other, GRADE]) / 2)
                    / rise
                )
                kink = max(abs(ahead[one, GRADE] + back[other, GRADE]) / bend - 1, 0.0)
                if step < 2 and kink < 1:
                    cost = ahead[one, COST] + back[other, COST]
                    cost += per_metre * (gap + math.hypot(dx, dy) * 0.5) + cost * 0.002 * (step + kink)
                    if cost < costs[cell]:
                        costs[cell], halves[cell, 0], halves[cell, 1] = cost, one, other
    return costs, halves


@compiled
def _way_back(values: Floats, links: Ints, moves: SketchMoves, slot: int) -> Floats:
    """(n, 4) x, y, elevation and kind, from a state back to its end of the road."""
    rows = []
    while links[slot, PARENT] >= 0:
        parent = links[slot, PARENT]
        arc = links[slot, ARC]
        east = math.cos(values[parent, HEADING])
        north = math.sin(values[parent, HEADING])
        for i in range(moves.counts[arc] - 1, -1, -1):
            along, aside = moves.samples[arc, i, 0], moves.samples[arc, i, 1]
            level = values[parent, Z] + (values[slot, Z] - values[parent, Z]) * (i + 1) / moves.counts[arc]
            x = values[parent, X] + along * east - aside * north
            y = values[parent, Y] + along * north + aside * east
            rows.append((x, y, level, float(links[slot, CARRIED])))
        slot = parent
    rows.append(
        (np.float64(values[slot, X]), np.float64(values[slot, Y]), np.float64(values[slot, Z]), float(GROUND))
    )
    return np.array(rows)


def _joined(first: Floats, second: Floats) -> Floats:
    """The gap between the two halves is spread over some steps of each."""
    gap, line = second[0, :3] - first[0, :3], np.concatenate([first[::-1], second[1:]])
    reach = np.minimum([len(first) - 1, len(second) - 1], 12)
    shares = np.interp(np.arange(len(line)) - len(first) + 1, [-reach[0], reach[1] + 1e-9], [0, 1])
    line[:, :3] += (
        (shares - (np.arange(len(line)) >= len(first)))[:, None] * gap * (np.arange(len(line)) > 0)[:, None]
    )
    return line


def _through_each_patch(
    problem: RouteProblem, cells: SketchCells, moves: SketchMoves, grown: list[States]
) -> Iterator[tuple[Floats, float]]:
    """The cheapest road through each patch of ground, cheapest first: (n, 4) points, and its cost."""
    ahead, back = grown
    within = HEADINGS * LEVELS * np.arange(cells.across**2)[:, None]
    firsts = np.column_stack([ahead.firsts[cells.legs], back.firsts[::-1][cells.legs]])[:, None] + within
    step, typical = float(moves.arcs[0, LENGTH]), float(np.median(cells.prices.least[0, :10]))
    costs, halves = _meetings(
        ahead.values, back.values, firsts.reshape(-1, 2), moves.rise, step * moves.bends.min(), typical
    )
    order = np.argsort(costs, kind="stable")[: np.isfinite(costs).sum()]
    spots, size = ahead.values[halves[order, 0], :2], max(APART * problem.distance / 3, step)
    patches = np.floor(spots / size).astype(np.int64) @ np.array([1, 1 << 32])
    for cell in order[np.sort(np.unique(patches, return_index=True)[1])][:_MOST_TRIED]:
        line = _joined(
            *(_way_back(s.values, s.links, moves, slot) for s, slot in zip(grown, halves[cell], strict=True))
        )
        line[:, :2] += cells.origin
        if len(line) > 2:
            yield line, float(costs[cell])


class _Sketcher:
    """`clear` are the routes so far that differ clearly from each other, and `others` differ less."""

    def __init__(self, problem: RouteProblem, overview: Overview, cells: SketchCells) -> None:
        self._problem = problem
        self._overview = overview
        self._cells = cells
        self._moves = moves_of(problem, cells)
        self._apart, self._step = APART * problem.distance, float(self._moves.arcs[0, LENGTH]) / 2
        self.clear, self.others = list[SketchedRoute](), list[SketchedRoute]()

    def _grown(self, backwards: bool) -> States:
        states, seeds = seeded(self._problem, self._cells, backwards)
        grow(
            self._cells,
            self._moves,
            itinerary_of(self._problem, self._cells, self._overview, backwards),
            states,
            seeds,
        )
        return states

    def _differs(self, line: Floats, routes: list[SketchedRoute], share: float, factor: float) -> bool:
        return all(
            share_apart(line[:, :2], one.points[:, :2], factor * self._apart) > share for one in routes
        )

    def add(self) -> bool:
        """Grows roads once, and says whether one of them differed clearly."""
        with ThreadPoolExecutor(2) as threads:
            grown = list(threads.map(self._grown, (False, True)))
        road, known, near_misses, first_cost = self._problem.settings.road, len(self.clear), 0, np.inf
        for line, cost in _through_each_patch(self._problem, self._cells, self._moves, grown):
            if len(self.clear) > known and cost > _DEARER * first_cost:
                break
            is_clear = self._differs(line, self.clear, *_CLEARLY)
            if not (
                is_clear or (not near_misses and self._differs(line, self.clear + self.others, *_SOMEWHAT))
            ):
                continue
            # A detour to a far patch is often only a spur, and a climb in a small space a spiral.
            if (
                room_between_legs(line[:, :2], line[:, 2], line[:, 3] == GROUND, self._step, road)
                > -road.width / 4
            ):
                route = SketchedRoute(line[:, :3], cost, bool((line[:, 3] != GROUND).any()))
                (self.clear if is_clear else self.others).append(route)
                near_misses, first_cost = near_misses + (not is_clear), min(first_cost, cost)
                if len(self.clear) == known + 2:
                    break
        return len(self.clear) > known

    def surcharge(self, share: float) -> None:
        """Makes the ground near the known routes dearer."""
        known, best = cKDTree(np.concatenate([one.points[:, :2] for one in self.clear])), self.clear[0]
        is_near = known.query(self._cells.centres, distance_upper_bound=1.4 * self._apart)[0] < np.inf
        self._cells.surcharges[:] = is_near * share * best.cost / (self._step * len(best.points))


def sketch_routes(
    problem: RouteProblem, count: int, effort: float = 1.0, deadline: float = math.inf
) -> list[SketchedRoute]:
    """About `count` that differ clearly and a few that differ less. None if the two ends never meet."""
    overview = overview_of(problem, 2 * finest_cell(problem))
    for everywhere in (False, True):
        if (sketcher := _Sketcher(problem, overview, cells_of(problem, overview, everywhere, effort))).add():
            break
    else:
        return []
    share = _SURCHARGE
    for _ in range(count):
        if len(sketcher.clear) >= count or time.monotonic() > deadline:
            break
        sketcher.surcharge(share)
        share *= 1 if sketcher.add() else 3
    return sketcher.clear + sketcher.others
