"""Grows roads from one end, a short arc at a time: hybrid A*, with heights.

A state has its exact position, heading, elevation and grade. Each cell keeps only a few for each heading,
at different elevations, so time and memory are bounded by the number of cells.
"""

import math
from typing import NamedTuple

import numpy as np

from hao_core.arrays import Floats, Ints
from hao_core.compiling import compiled
from hao_core.routing.sketch.cells import EAST, LAND, LEVEL, NODES, NORTH, SketchCells
from hao_core.routing.sketch.obstacles import (
    ABOVE,
    BELOW,
    CENTRELINE_STAYS_OUT,
    KIND,
    PRICE,
    SLOPES_STAY_OUT,
    STREAM,
)
from hao_core.routing.sketch.prices import GRADES, HEIGHTS, ROOT_STEP, SLOPE_STEP, SLOPES
from hao_core.sections.structures import BRIDGE, GROUND, TUNNEL

HEADINGS, LEVELS = 16, 3  # states in a cell: so many headings, and for each so many elevations
# The columns of a state. RANK is its cost so far with a guess at the rest, and 0 in an empty slot.
X, Y, HEADING, Z, GRADE, COST, RANK = range(7)
PARENT, ARC, CARRIED, PLACE = range(4)
CURVATURE, LENGTH, STEEPEST, TOLL = range(4)
_SETTLED = -1
_SHORT_OF_THE_LIMIT = 0.98  # of a grade, since fitting curves to the line shortens it
# Of a structure's cost, at the steepest grade from its aim. Else it has no reason to surface.
_STRAYING = 0.03
_INTRUDING = 3.0  # times a step's cost, where its slope reaches a no-go area


class SketchMoves(NamedTuple):
    """`arcs` has each one's curvature, length, steepest grade and toll, and `follows` which may follow which.

    `samples` (arcs, n, 4) has x and y from its start and the cosine and sine of its turn, at `counts` places.
    A grade changes by at most `bends` in a metre: at a crest, and in a sag. Two states are `rise` apart.
    """

    arcs: Floats
    follows: Ints
    samples: Floats
    counts: Ints
    bends: Floats
    rise: float
    berth: float


class Itinerary(NamedTuple):
    """The way is grown `backwards` or not, through the (n, 3) x, y and reach of the places to pass.

    `to_go` (legs, rows, columns) is the rough cost from each node of the overview to the far end, whose
    x, y and elevation are the `goal`.
    """

    backwards: bool
    places: Floats
    to_go: Floats
    goal: Floats


class States(NamedTuple):
    """A slot for each leg, cell, heading and level. `firsts` (legs, blocks) has where each block's begin."""

    values: Floats
    links: Ints
    firsts: Ints


@compiled
def _sift_up(heap: Ints, keys: Floats, links: Ints, at: int, slot: int, key: float) -> None:
    while at > 1 and keys[at // 2] > key:
        heap[at], keys[at] = heap[at // 2], keys[at // 2]
        links[heap[at], PLACE], at = at, at // 2
    heap[at], keys[at], links[slot, PLACE] = slot, key, at


@compiled
def _sift_down(heap: Ints, keys: Floats, links: Ints, size: int) -> None:
    """Fills the top with the last of the heap, which has `size` entries left."""
    at, slot, key = 1, heap[size + 1], keys[size + 1]
    while 2 * at <= size:
        child = 2 * at + (2 * at < size and keys[2 * at + 1] < keys[2 * at])
        if keys[child] >= key:
            break
        heap[at], keys[at] = heap[child], keys[child]
        links[heap[at], PLACE], at = at, child
    if size:
        heap[at], keys[at], links[slot, PLACE] = slot, key, at


@compiled
def _beside_edges(
    edges: Floats, members: Ints, x: float, y: float, to_x: float, to_y: float, met: Floats
) -> None:
    """`met` gets the room to the nearest no-go area, or -1 past a barrier, and then what the lines ask.

    That is the price, and the height above and below the ground: of all lines, and then of streams.
    """
    met[0], met[1], met[4] = np.inf, 0.0, 0.0
    met[2] = met[3] = met[5] = -np.inf
    for edge in members:
        ax = edges[edge, 0]
        ay = edges[edge, 1]
        ex = edges[edge, 2] - edges[edge, 0]
        ey = edges[edge, 3] - edges[edge, 1]
        before, after = ex * (y - ay) - ey * (x - ax), ex * (to_y - ay) - ey * (to_x - ax)
        first = (to_x - x) * (ay - y) - (to_y - y) * (ax - x)
        crosses = (before > 0) != (after > 0) and (first > 0) != (
            first + (to_x - x) * ey - (to_y - y) * ex > 0
        )
        if crosses and edges[edge, KIND] <= CENTRELINE_STAYS_OUT:
            met[0] = -1.0
            return
        if edges[edge, KIND] == SLOPES_STAY_OUT:
            for px, py in ((to_x - ax, to_y - ay), ((x + to_x) / 2 - ax, (y + to_y) / 2 - ay)):
                along = min(max((px * ex + py * ey) / (ex * ex + ey * ey + 1e-12), 0.0), 1.0)
                met[0] = min(met[0], math.sqrt((px - along * ex) ** 2 + (py - along * ey) ** 2))
        elif crosses and edges[edge, KIND] == STREAM:
            met[4], met[5] = met[4] + edges[edge, PRICE], edges[edge, ABOVE]
        elif crosses:
            met[1] += edges[edge, PRICE]
            met[2], met[3] = max(met[2], edges[edge, ABOVE]), max(met[3], edges[edge, BELOW])


@compiled
def grow(cells: SketchCells, moves: SketchMoves, itinerary: Itinerary, states: States, seeds: Ints) -> None:
    """Fills `states`, from those in the slots `seeds`.

    It is one function, since passing arrays to compiled helpers would cost more than the sums.
    """
    _, size, across, blocks, _, nodes, zones, allowed, _, surcharges, edge_lists, prices = cells
    edges, edge_firsts, members = edge_lists
    costs, least, widths, steepest, by_grade, bridge, tunnel, ends = prices
    arcs, follows, samples, counts, bends, rise, berth = moves
    (backwards, places, to_go, goal), (values, links, firsts) = itinerary, states
    heap, keys, waiting = np.empty(len(values) + 2, np.int32), np.empty(len(values) + 2, np.float32), 0
    for slot in seeds:
        waiting += 1
        _sift_up(heap, keys, links, waiting, slot, values[slot, RANK])
    per_cell, per_block, sign = HEADINGS * LEVELS, 1 / size, -1.0 if backwards else 1.0
    leg_ends = np.empty(len(firsts), np.int64)
    for leg in range(len(firsts)):
        leg_ends[leg] = firsts[leg].max() + across * across * per_cell
    seen, met, grades = np.empty((samples.shape[1], 6)), np.empty(6), np.empty(4)
    per_grade, has_structures = (GRADES // 2) / steepest.max(), min(ends[BRIDGE], ends[TUNNEL]) < np.inf
    while waiting:
        slot, waiting = heap[1], waiting - 1
        _sift_down(heap, keys, links, waiting)
        links[slot, PLACE], leg = _SETTLED, 0
        while slot >= leg_ends[leg]:
            leg += 1
        x = float(values[slot, X])
        y = float(values[slot, Y])
        heading = float(values[slot, HEADING])
        z = float(values[slot, Z])
        east, north, was = math.cos(heading), math.sin(heading), links[slot, CARRIED]
        column, row = int(x * per_block * across), int(y * per_block * across)
        home = (
            blocks[row // across, column // across] * across * across
            + row % across * across
            + column % across
        )
        for arc in range(len(arcs)):
            if not follows[links[slot, ARC], arc]:
                continue
            # The ground along the arc: its level, cross slope, land, zone, what it allows, and the room.
            count = counts[arc]
            length = arcs[arc, LENGTH]
            toll = arcs[arc, TOLL]
            last_x = x
            last_y = y
            near = home
            above = -np.inf
            below = -np.inf
            culverts = 0.0
            cover = -np.inf
            down = arcs[arc, STEEPEST]
            up = arcs[arc, STEEPEST]
            onward, to_x, to_y, block, cell, u, v, is_clear = leg, x, y, 0, 0, 0.0, 0.0, False
            for i in range(count):
                to_x = x + samples[arc, i, 0] * east - samples[arc, i, 1] * north
                to_y = y + samples[arc, i, 0] * north + samples[arc, i, 1] * east
                u, v = to_x * per_block, to_y * per_block
                if min(u, v) < 0.5 or u >= blocks.shape[1] - 0.5 or v >= blocks.shape[0] - 0.5:
                    break
                block = blocks[int(v), int(u)]
                if block < 0:
                    break
                a, b = (u - int(u)) * across * NODES, (v - int(v)) * across * NODES
                c, r = int(a), int(b)
                a, b, cell = a - c, b - r, r // NODES * across + c // NODES
                for channel in (LEVEL, EAST, NORTH, LAND):
                    low = nodes[block, r, c, channel] + a * (
                        nodes[block, r, c + 1, channel] - nodes[block, r, c, channel]
                    )
                    high = nodes[block, r + 1, c, channel] + a * (
                        nodes[block, r + 1, c + 1, channel] - nodes[block, r + 1, c, channel]
                    )
                    seen[i, channel] = low + b * (high - low)
                if math.isnan(seen[i, LEVEL]):
                    break
                cosine = east * samples[arc, i, 2] - north * samples[arc, i, 3]
                sine = north * samples[arc, i, 2] + east * samples[arc, i, 3]
                seen[i, EAST] = min(
                    abs(seen[i, NORTH] * cosine - seen[i, EAST] * sine) / SLOPE_STEP + 0.5, SLOPES - 1
                )
                here = block * across * across + cell
                toll += surcharges[here] * length / count
                seen[i, NORTH], seen[i, 4], seen[i, 5] = zones[here], allowed[here], np.inf
                down = min(down, steepest[zones[here], int(backwards)])
                up = min(up, steepest[zones[here], 1 - int(backwards)])
                if edge_firsts[near] < edge_firsts[near + 1]:
                    _beside_edges(
                        edges,
                        members[edge_firsts[near] : edge_firsts[near + 1]],
                        last_x,
                        last_y,
                        to_x,
                        to_y,
                        met,
                    )
                    if met[0] < 0 or (met[0] < berth and links[slot, PARENT] >= 0):
                        break
                    seen[i, 5], toll, culverts = met[0], toll + met[1], culverts + met[4]
                    above, below, cover = max(above, met[2]), max(below, met[3]), max(cover, met[5])
                if (
                    onward < len(places)
                    and math.hypot(to_x - places[onward, 0], to_y - places[onward, 1]) < places[onward, 2]
                ):
                    onward += 1
                last_x, last_y, near, is_clear = to_x, to_y, here, i == count - 1
            if not is_clear or firsts[onward, block] < 0:
                continue
            c, r = int(u - 0.5), int(v - 0.5)
            a, b = u - 0.5 - c, v - 0.5 - r
            rest = (1 - b) * (to_go[onward, r, c] + a * (to_go[onward, r, c + 1] - to_go[onward, r, c]))
            rest += b * (
                to_go[onward, r + 1, c] + a * (to_go[onward, r + 1, c + 1] - to_go[onward, r + 1, c])
            )
            turned = heading + arcs[arc, CURVATURE] * length
            turned -= 2 * math.pi * math.floor(turned / (2 * math.pi))
            first = (
                firsts[onward, block]
                + cell * per_cell
                + int(turned * HEADINGS / (2 * math.pi) + 0.5) % HEADINGS * LEVELS
            )
            # Nothing that this arc leads to can beat states that are all settled.
            is_full = True
            for other in range(first, first + LEVELS):
                is_full = is_full and links[other, PLACE] == _SETTLED
            if is_full:
                continue

            grades[0] = max(values[slot, GRADE] - bends[0] * length, -_SHORT_OF_THE_LIMIT * down)
            grades[1] = min(values[slot, GRADE] + bends[1] * length, _SHORT_OF_THE_LIMIT * up)
            if grades[0] > grades[1]:
                continue
            aim = (seen[count - 1, LEVEL] - z) / length
            if was != GROUND:
                aim = (goal[2] - z) / (math.hypot(goal[0] - x, goal[1] - y) + length)
            grades[2] = min(max(aim, grades[0]), grades[1])
            grades[3] = min(max(values[slot, GRADE], grades[0]), grades[1])
            for choice in range(4):
                grade, is_new = grades[choice], True
                for earlier in range(choice):
                    is_new = is_new and abs(grades[earlier] - grade) * length > 0.1 * rise
                if not is_new:
                    continue
                earthwork = spanned = bored = height = here_costs = 0.0
                lowest, highest, kinds, zone, slope = np.inf, -np.inf, 7, 0, 0
                for i in range(count):
                    height = z + grade * length * (i + 1) / count - seen[i, LEVEL]
                    zone = int(seen[i, NORTH])
                    slope = int(seen[i, EAST])
                    root = math.copysign(math.sqrt(abs(height)), height) / ROOT_STEP + HEIGHTS // 2
                    lowest = min(lowest, height)
                    highest = max(highest, height)
                    kinds = kinds & int(seen[i, 4])
                    here_costs = np.inf
                    if root >= 0 and root < HEIGHTS - 1:
                        k = int(root)
                        here_costs = (k + 1 - root) * costs[zone, slope, k] + (root - k) * costs[
                            zone, slope, k + 1
                        ]
                        here_costs *= _INTRUDING if widths[zone, slope, k, 0] > seen[i, 5] else 1.0
                        here_costs = max(here_costs + seen[i, LAND] * widths[zone, slope, k, 1], 1e-3)
                    earthwork += here_costs
                    if has_structures:  # one may begin or end within the step
                        spanned += bridge[0] + bridge[1] * height if height >= 0 else here_costs
                        bored += tunnel[0] if -height >= tunnel[1] else here_costs
                if was != GROUND and here_costs < np.inf and kinds & 1 << was:
                    earthwork = min(earthwork, spanned if was == BRIDGE else bored)
                common = (
                    values[slot, COST]
                    + toll
                    + length * by_grade[int(sign * grade * per_grade + GRADES // 2 + 0.5)]
                )
                if max(above, cover) > highest or below > -lowest:
                    # The road would have to be ramped up or down by what it lacks.
                    lacking = max(max(above, cover) - highest, below + lowest)
                    common += lacking * lacking * least[zone, slope] / (rise + 0.1)
                for kind in range(0 if has_structures else GROUND, GROUND + 1):
                    ahead = 0.0
                    if not kinds & 1 << kind:
                        continue
                    if kind == GROUND:
                        cost = common + earthwork * length / count + culverts
                        # Getting back to the ground will cost something too.
                        ahead = max(here_costs - least[zone, slope], 0.0) * abs(height) / (6 * max(up, down))
                    elif kind == BRIDGE:
                        is_above = (lowest if was == BRIDGE else height) >= 0
                        cost = common + spanned * length / count if is_above else np.inf
                    else:
                        is_below = -(highest if was == TUNNEL else height) >= tunnel[1]
                        cost = (
                            common + bored * length / count
                            if is_below and abs(grade) <= tunnel[2]
                            else np.inf
                        )
                    if kind == was != GROUND:
                        cost += _STRAYING * (cost - common) * abs(grade - grades[2]) / max(up, down)
                    elif kind != was:
                        cost += (ends[kind] if kind != GROUND else 0.0) + (
                            ends[was] if was != GROUND else 0.0
                        )
                    rank, level, target = np.float32(cost + rest + ahead), z + grade * length, -1
                    if not rank < np.inf:
                        continue
                    # It competes with a state at its own elevation, or else with the worst. The last slot
                    # is kept for structures, which only pay later.
                    for other in range(
                        first + (LEVELS - 1) * (kind != GROUND),
                        first + LEVELS - (has_structures and kind == GROUND),
                    ):
                        if values[other, RANK] > 0 and abs(values[other, Z] - level) < rise:
                            target = other
                            break
                        if links[other, PLACE] != _SETTLED and (
                            target < 0
                            or values[other, RANK] == 0
                            or 0 < values[target, RANK] < values[other, RANK]
                        ):
                            target = other
                    if target < 0 or links[target, PLACE] == _SETTLED or 0 < values[target, RANK] <= rank:
                        continue
                    if values[target, RANK] == 0:
                        waiting += 1
                        links[target, PLACE] = waiting
                    values[target, X], values[target, Y], values[target, HEADING] = to_x, to_y, turned
                    values[target, Z] = level
                    values[target, GRADE] = grade
                    values[target, COST] = cost
                    values[target, RANK] = rank
                    links[target, PARENT], links[target, ARC], links[target, CARRIED] = slot, arc, kind
                    _sift_up(heap, keys, links, links[target, PLACE], target, float(rank))
