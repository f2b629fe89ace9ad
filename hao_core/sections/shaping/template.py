"""The typical section at the offsets where the ground is sampled."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hao_core.arrays import Floats
from hao_core.compiling import compiled
from hao_core.study.road import Benches, TypicalSection

# How one side of one section differs from the typical one. The cross slope is the rise for each metre
# outwards. For sight, the ground is dug to a berm at that height above the centreline, out to that offset.
# Where walls may be built, the works end within the room that no-go areas leave.
SHAPE_COLUMNS = 5
WIDENING, CROSS_SLOPE, SIGHT_OFFSET, SIGHT_HEIGHT, ROOM = range(SHAPE_COLUMNS)

# On ground steeper than the slope, an edge must sit this far into the hill to need no slope. Without it,
# the optimum would balance the road on a knife edge, a millimetre from a long sliver of fill.
_SEAT = 0.125  # m


class Template(NamedTuple):
    """`heights` are those of the subgrade and the ditch at the first offsets, with no cross slope.

    `paved` indexes the edge of the road, and `edge` that of the earthwork, where the fill slope starts.
    Benches are a height and a width, and `topsoil` is a depth. The fill slope drops by `fill_drops`.
    """

    offsets: Floats
    heights: Floats
    paved: int
    edge: int
    fill_slope: float
    cut_slopes: Floats
    topsoil: float
    cut_benches: tuple[float, float]
    fill_benches: tuple[float, float]
    fill_drops: Floats


def _sizes(benches: Benches | None) -> tuple[float, float]:
    return (1.0, 0.0) if benches is None else (float(benches.height), float(benches.width))


def template_of(
    road: TypicalSection, cut_slopes: Sequence[float], topsoil: float, step: float, growth: float
) -> Template:
    """Samples lie `step` apart under the road, and ever further apart beyond it by the factor `growth`."""
    half, depth, drop = road.width / 2, road.pavement_depth, road.edge_drop
    floor = max(road.ditch_depth, drop)
    corners = [0.0, half, half + drop * road.fill_slope, half + floor * road.fill_slope, road.hinge]
    offsets = [0.0]
    for near, far in pairwise(corners):
        offsets += list(np.linspace(near, far, math.ceil((far - near) / step) + 1)[1:])
    paved, edge = offsets.index(half), offsets.index(corners[2])
    if depth > drop:  # the wall of the box
        offsets.insert(edge := edge + 1, half)
    if offsets[edge + 1 :] and offsets[edge + 1] > offsets[edge] + _SEAT:
        offsets.insert(edge + 1, offsets[edge] + _SEAT)
    heights = np.interp(offsets, corners[2:], [-drop, -floor, -floor])
    heights[: paved + 1] = -depth
    offsets.append(road.hinge + _SEAT)
    while offsets[-1] < road.reach:
        offsets.append(min(offsets[-1] + step, road.reach))
        step *= growth
    runs, (lift, bench) = np.maximum(np.array(offsets) - offsets[edge], 0), _sizes(road.fill_benches)
    lifts, rest = np.divmod(runs, lift * road.fill_slope + bench)
    return Template(
        np.array(offsets),
        heights,
        paved,
        edge,
        float(road.fill_slope),
        np.array(cut_slopes, float),
        float(topsoil),
        _sizes(road.cut_benches),
        (lift, bench),
        lifts * lift + np.minimum(rest / road.fill_slope, lift),
    )


@compiled
def widen(usual: Floats, paved: int, extra: float, offsets: Floats) -> None:
    """Fills in one side of a road that is `extra` wider: the road is stretched, and the rest moved out."""
    stretch = extra / usual[paved]
    for j in range(len(usual)):
        offsets[j] = usual[j] + (stretch * usual[j] if j < paved else extra)


@compiled
def tilt(usual: Floats, offsets: Floats, edge: int, cross_slope: float, heights: Floats) -> None:
    """Fills in the heights of one side. Its edge carries the ditch along."""
    for j in range(len(usual)):
        heights[j] = usual[j] + cross_slope * offsets[min(j, edge)]


@compiled
def benched(
    run: float, rate: float, risen: float, flat: float, height: float, width: float
) -> tuple[float, float]:
    """After a further `run` of a slope with benches: its rise so far, and the width of bench so far."""
    while run > 1e-12:
        lifts = math.floor(risen / height + 1e-9)
        across = min(run, max(lifts * width - flat, 0.0))
        up = min((run - across) * rate, (lifts + 1) * height - risen)
        run, risen, flat = run - across - up / rate, risen + up, flat + across
    return risen, flat
