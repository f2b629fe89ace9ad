"""Exact areas between the template and ground that is straight between its samples."""

import math

import numpy as np

from hao_core.arrays import Floats, Ints
from hao_core.compiling import compiled
from hao_core.sections.shaping.template import (
    CROSS_SLOPE,
    SIGHT_HEIGHT,
    SIGHT_OFFSET,
    WIDENING,
    Template,
    benched,
    tilt,
    widen,
)

# What a section holds, per metre of road. The cut in each stratum follows, from the top down.
# LEFT and RIGHT are the offsets at which the works end. SITE is a cost: the sum of each SectionCost.
FILL, TOPSOIL, WALL, LEFT, RIGHT, SITE, CUT = range(7)
_SIXTH = 1 / 6


@compiled
def _wedge(width: float, near: float, far: float, near_weight: float, far_weight: float) -> float:
    """The integral of the positive part of a linear depth, times a linear weight. NaN gives none."""
    if near >= 0 and far >= 0:
        return width * (near * (2 * near_weight + far_weight) + far * (near_weight + 2 * far_weight)) * _SIXTH
    if not near * far < 0:
        return 0.0
    zero = near / (near - far)
    zero_weight = near_weight + zero * (far_weight - near_weight)
    if near < 0:
        return width * (1 - zero) * far * (zero_weight + 2 * far_weight) * _SIXTH
    return width * zero * near * (2 * near_weight + zero_weight) * _SIXTH


@compiled
def section_areas(
    tops: Floats,
    levels: Floats,
    curvature: Floats,
    shape: Floats,
    typical: Template,
    surface: Floats,
    stops: Ints,
) -> Floats:
    """(stations, levels, CUT + strata) quantities per metre of road.

    `tops` is (strata, stations, 2, offsets): the top of each stratum, left then right, once stripped.
    `levels` is (stations, levels): elevations of the centreline. `shape` is (stations, 2, 5).
    Unless `stops` is empty, it is (stations, levels, 2, 2): the offset at which a wall ends fill, and cut.
    Unless `surface` is empty it holds the ground, and gets the earthwork's elevation wherever that differs.

    A slope also starts if it is clear of the ground at the first offset past the road's edge or the ditch.
    It is one function, since passing arrays to compiled helpers would cost more than the sums.
    """
    # Unsigned indices spare each look-up the test for a negative one, which is a third of the time here.
    usual_offsets, usual_template, paved, edge, _, cut_slopes, topsoil = typical[:7]
    (cut_lift, cut_bench), drops = typical.cut_benches, typical.fill_drops
    zero, one, edge_at, draws = np.uintp(0), np.uintp(1), np.uintp(edge), surface.size > 0
    strata, hinge, last = len(tops), np.uintp(len(usual_template) - 1), np.uintp(len(usual_offsets) - 1)
    areas = np.zeros((levels.shape[0], levels.shape[1], CUT + strata))
    offsets, template, extra, cross_slope = usual_offsets.copy(), usual_template.copy(), 0.0, 0.0
    cut_rises, steepest = 1 / cut_slopes, cut_slopes.min()
    for i in range(levels.shape[0]):
        for side in range(2):
            if shape[i, side, WIDENING] != extra:
                extra, cross_slope = shape[i, side, WIDENING], np.nan
                widen(usual_offsets, paved, extra, offsets)
            if shape[i, side, CROSS_SLOPE] != cross_slope:
                cross_slope = shape[i, side, CROSS_SLOPE]
                tilt(usual_template, offsets, edge, cross_slope, template)
            berm_end, berm = shape[i, side, SIGHT_OFFSET], shape[i, side, SIGHT_HEIGHT]
            if berm_end < offsets[hinge] + max(berm - template[hinge], 0.0) * steepest:
                berm_end = 0.0
            # Pappus: ground on the inside of a curve is swept over a shorter path.
            inward = curvature[i] if side == 0 else -curvature[i]
            for k in range(levels.shape[1]):
                level, extent, fill_stop, cut_stop = levels[i, k], offsets[edge_at], last, last
                if stops.size:
                    fill_stop, cut_stop = np.uintp(stops[i, k, side, 0]), np.uintp(stops[i, k, side, 1])

                # Fill: under the road, then down the slope until it first meets the ground.
                fill, height, weight, j = 0.0, level + template[0] - tops[0, i, side, 0], 1.0, zero
                while j < fill_stop and (j <= edge_at or height > 0):
                    outer = offsets[j + one]
                    width, drop = outer - offsets[j], drops[j + one]
                    onward = level + template[min(j + one, edge_at)] - drop - tops[0, i, side, j + one]
                    if draws and onward > 0:
                        surface[i, side, j + one] += onward
                    if j >= edge_at:
                        if math.isnan(onward):
                            break
                        if onward > 0 or height > 0:
                            extent = outer if onward > 0 else offsets[j] + width * height / (height - onward)
                    next_weight = max(1 - inward * outer, 0.0)
                    fill += _wedge(width, height, onward, weight, next_weight)
                    height, weight, j = onward, next_weight, j + one
                areas[i, k, FILL] += fill
                if height > 0:
                    areas[i, k, WALL] += height * weight

                # Cut: above the road and the ditch. Each stratum's sum includes those below it.
                for m in range(strata):
                    cut, near, weight = 0.0, tops[m, i, side, 0] - level - template[0], 1.0
                    for j in range(hinge):  # type: ignore[assignment]
                        far = tops[m, i, side, j + one] - level - template[j + one]
                        next_weight = max(1 - inward * offsets[j + one], 0.0)
                        if near > 0 or far > 0:
                            width = offsets[j + one] - offsets[j]
                            cut += _wedge(width, near, far, weight, next_weight)
                            if m == 0:
                                if draws and far > 0:
                                    surface[i, side, j + one] = level + template[j + one]
                                extent = max(
                                    extent, offsets[j] + (width * near / (near - far) if far < 0 else width)
                                )
                        near, weight = far, next_weight
                    areas[i, k, CUT + m] += cut

                # Then all that is above a berm for sight, and the short slope up to it.
                height, j = level + template[hinge], hinge
                while j < last and offsets[j] < berm_end and not math.isnan(tops[0, i, side, j + one]):
                    outer = offsets[j + one]
                    width, next_weight = outer - offsets[j], max(1 - inward * outer, 0.0)
                    onward = level + min(
                        template[hinge] + (outer - offsets[hinge]) * cut_rises[0],
                        berm + max(outer - berm_end, 0.0) * cut_rises[0],
                    )
                    for m in range(strata - 1, -1, -1):
                        near, far = tops[m, i, side, j] - height, tops[m, i, side, j + one] - onward
                        areas[i, k, CUT + m] += _wedge(width, near, far, weight, next_weight)
                    if near > 0 or far > 0:
                        extent = max(extent, offsets[j] + (width * near / (near - far) if far < 0 else width))
                    if draws and far > 0:
                        surface[i, side, j + one] = onward
                    height, weight, j = onward, next_weight, j + one

                # Then up the slope, at each stratum's own angle, until it first meets the ground.
                done, layer, foot, flat = 0.0, strata - 1, height, 0.0
                to_bench = foot + cut_lift if cut_bench else np.inf
                while layer >= 0 and not tops[layer, i, side, j] > height:
                    seat = (offsets[min(j + one, last)] - offsets[j]) * cut_rises[layer]
                    if tops[layer, i, side, min(j + one, last)] > height + seat:
                        break
                    layer -= 1
                while layer >= 0 and j < cut_stop and not math.isnan(tops[0, i, side, j + one]):
                    width = offsets[j + one] - offsets[j]
                    next_weight = max(1 - inward * offsets[j + one], 0.0)
                    rise, turn, top = width * cut_rises[layer], next_weight - weight, tops[layer, i, side, j]
                    is_benched = height + rise >= to_bench
                    if is_benched:
                        run = max(1 - done, 1e-9) * width
                        lifted = benched(run, cut_rises[layer], height - foot, flat, cut_lift, cut_bench)[0]
                        rise = (foot + lifted - height) * width / run
                    climb = tops[layer, i, side, j + one] - top
                    near, far = top + done * climb - height, top + climb - height - (1 - done) * rise
                    until = 1.0 if far > 0 else done + (1 - done) * (near / (near - far) if near > 0 else 0.0)
                    risen = height + (until - done) * rise
                    for m in range(strata):
                        top, climb = tops[m, i, side, j], tops[m, i, side, j + one] - tops[m, i, side, j]
                        areas[i, k, CUT + m] += _wedge(
                            (until - done) * width,
                            top + done * climb - height,
                            top + until * climb - risen,
                            weight + done * turn,
                            weight + until * turn,
                        )
                    if is_benched:
                        flat += (until - done) * (width - rise * cut_slopes[layer])
                        to_bench = foot + cut_lift * (1 + math.floor(flat / cut_bench + 1e-9))
                    height, extent = risen, max(extent, offsets[j] + until * width)
                    if far > 0:
                        if draws:
                            surface[i, side, j + one] = height
                        j, done, weight = j + one, 0.0, next_weight
                    else:
                        layer, done = layer - 1, until
                if layer >= 0:
                    areas[i, k, WALL] += max(tops[0, i, side, j] - height, 0.0) * weight

                swept = 1 / inward if inward * extent > 1 else extent
                areas[i, k, TOPSOIL] += topsoil * swept * (1 - inward * swept / 2)
                areas[i, k, LEFT + side] = extent
        for k in range(levels.shape[1]):
            for m in range(strata - 1):
                areas[i, k, CUT + m] = max(areas[i, k, CUT + m] - areas[i, k, CUT + m + 1], 0.0)
    return areas
