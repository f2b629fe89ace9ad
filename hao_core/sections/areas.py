"""Exact areas between the template and ground that is straight between its samples."""

import math

import numpy as np

from hao_core.arrays import Floats
from hao_core.compiling import compiled

# What a section holds, per metre of road. The cut in each stratum follows, from the top down.
# LEFT and RIGHT are the offsets at which the works end. SITE is a cost: the sum of each SectionCost.
FILL, TOPSOIL, WALL, LEFT, RIGHT, SITE, CUT = range(7)


@compiled
def _wedge(width: float, near: float, far: float, near_weight: float, far_weight: float) -> float:
    """The integral of the positive part of a linear depth, times a linear weight. NaN gives none."""
    if not (near > 0 or far > 0) or math.isnan(near + far):
        return 0.0
    if near < 0 or far < 0:
        zero = near / (near - far)
        zero_weight = near_weight + zero * (far_weight - near_weight)
        if near < 0:
            return width * (1 - zero) * far * (zero_weight + 2 * far_weight) / 6
        return width * zero * near * (2 * near_weight + zero_weight) / 6
    return width * (near * (2 * near_weight + far_weight) + far * (near_weight + 2 * far_weight)) / 6


@compiled
def widened(offsets: Floats, template: Floats, edge: int, extra: float) -> tuple[Floats, Floats]:
    """One side of a road that is `extra` wider: the road is stretched, and all beyond it is moved out."""
    stretch = extra / offsets[edge]
    wider, heights = offsets + extra, template + stretch * template[edge]
    for j in range(edge):
        wider[j], heights[j] = (1 + stretch) * offsets[j], (1 + stretch) * template[j]
    return wider, heights


@compiled
def section_areas(
    tops: Floats,
    levels: Floats,
    curvature: Floats,
    widening: Floats,
    usual_offsets: Floats,
    usual_template: Floats,
    edge: int,
    fill_slope: float,
    cut_slopes: Floats,
    topsoil: float,
) -> Floats:
    """(stations, levels, CUT + strata) quantities per metre of road.

    `tops` is (strata, stations, 2, offsets): the top of each stratum, left then right, once stripped.
    `levels` is (stations, levels): elevations of the centreline. The template is the height of the road
    and its ditch above the centreline at the first offsets, and `edge` the index of the road's edge.
    `widening` is (stations, 2).

    A slope also starts if it is clear of the ground at the first offset past the road's edge or the ditch.
    It is one function, since passing arrays to compiled helpers would cost more than the sums.
    """
    strata, hinge, last = len(tops), len(usual_template) - 1, len(usual_offsets) - 1
    areas = np.zeros((levels.shape[0], levels.shape[1], CUT + strata))
    weights = np.empty(len(usual_offsets))
    for i in range(levels.shape[0]):
        for side in range(2):
            offsets, template = usual_offsets, usual_template
            if widening[i, side] > 0:
                offsets, template = widened(offsets, template, edge, widening[i, side])
            # Pappus: ground on the inside of a curve is swept over a shorter path.
            inward = curvature[i] if side == 0 else -curvature[i]
            for j in range(len(offsets)):
                weights[j] = max(1 - inward * offsets[j], 0.0)
            for k in range(levels.shape[1]):
                level, extent = levels[i, k], offsets[edge]

                # Fill: under the road, then down the slope until it first meets the ground.
                fill, height, j = 0.0, level + template[0] - tops[0, i, side, 0], 0
                while j < last and (j <= edge or height > 0):
                    width = offsets[j + 1] - offsets[j]
                    drop = max(offsets[j + 1] - offsets[edge], 0.0) / fill_slope
                    onward = level + template[min(j + 1, edge)] - drop - tops[0, i, side, j + 1]
                    if j >= edge:
                        if math.isnan(onward):
                            break
                        if onward > 0 or height > 0:
                            extent = offsets[j] + width * (1.0 if onward > 0 else height / (height - onward))
                    fill += _wedge(width, height, onward, weights[j], weights[j + 1])
                    height, j = onward, j + 1
                areas[i, k, FILL] += fill
                if height > 0:
                    areas[i, k, WALL] += height * weights[j]

                # Cut: above the road and the ditch. Each stratum's sum includes those below it.
                for m in range(strata):
                    cut = 0.0
                    for j in range(hinge):
                        near = tops[m, i, side, j] - level - template[j]
                        far = tops[m, i, side, j + 1] - level - template[j + 1]
                        width = offsets[j + 1] - offsets[j]
                        cut += _wedge(width, near, far, weights[j], weights[j + 1])
                        if m == 0 and (near > 0 or far > 0):
                            share = near / (near - far) if far < 0 else 1.0
                            extent = max(extent, offsets[j] + width * share)
                    areas[i, k, CUT + m] += cut

                # Then up the slope, at each stratum's own angle, until it first meets the ground.
                height, j, done, layer = level + template[hinge], hinge, 0.0, strata - 1
                while layer >= 0 and not tops[layer, i, side, j] > height:
                    seat = (offsets[min(j + 1, last)] - offsets[j]) / cut_slopes[layer]
                    if tops[layer, i, side, min(j + 1, last)] > height + seat:
                        break
                    layer -= 1
                while layer >= 0 and j < last and not math.isnan(tops[0, i, side, j + 1]):
                    width, turn = offsets[j + 1] - offsets[j], weights[j + 1] - weights[j]
                    rise = width / cut_slopes[layer]
                    top, climb = (
                        tops[layer, i, side, j],
                        tops[layer, i, side, j + 1] - tops[layer, i, side, j],
                    )
                    near = top + done * climb - height
                    far = top + climb - height - (1 - done) * rise
                    until = 1.0 if far > 0 else done + (1 - done) * (near / (near - far) if near > 0 else 0.0)
                    risen = height + (until - done) * rise
                    for m in range(strata):
                        top, climb = tops[m, i, side, j], tops[m, i, side, j + 1] - tops[m, i, side, j]
                        areas[i, k, CUT + m] += _wedge(
                            (until - done) * width,
                            top + done * climb - height,
                            top + until * climb - risen,
                            weights[j] + done * turn,
                            weights[j] + until * turn,
                        )
                    height, extent = risen, max(extent, offsets[j] + until * width)
                    if far > 0:
                        j, done = j + 1, 0.0
                    else:
                        layer, done = layer - 1, until
                if layer >= 0:
                    areas[i, k, WALL] += max(tops[0, i, side, j] - height, 0.0) * weights[j]

                swept = min(extent, 1 / inward) if inward > 0 else extent
                areas[i, k, TOPSOIL] += topsoil * swept * (1 - inward * swept / 2)
                areas[i, k, LEFT + side] = extent
        for k in range(levels.shape[1]):
            for m in range(strata - 1):
                areas[i, k, CUT + m] = max(areas[i, k, CUT + m] - areas[i, k, CUT + m + 1], 0.0)
    return areas
