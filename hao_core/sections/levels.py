"""The heights between which a road's side slopes meet the ground within a given offset."""

import math

import numpy as np

from hao_core.arrays import Floats
from hao_core.compiling import compiled
from hao_core.sections.shaping.template import (
    CROSS_SLOPE,
    SIGHT_HEIGHT,
    SIGHT_OFFSET,
    WIDENING,
    Template,
    tilt,
    widen,
)

_SQUEEZE = 2.0  # m of height for each metre that the road itself lacks, so that no level will do


@compiled
def _down_the_slope(tops: Floats, cut_slopes: Floats, height: float, run: float) -> float:
    """The height of a cut slope `run` nearer the road, through strata with these `tops`."""
    for layer in range(len(tops) - 1):
        within = min(max(height - tops[layer + 1], 0.0) * cut_slopes[layer], run)
        height, run = height - within / cut_slopes[layer], run - within
    return float(height - run / cut_slopes[-1])


@compiled
def levels_within(tops: Floats, clear_width: Floats, shape: Floats, typical: Template) -> Floats:
    """`clear_width` is (stations, 2) offsets, and the rest as in `section_areas`.

    A slope with benches lies within one of its mean angle, which stands for it here.
    """
    usual_offsets, usual_template, paved, edge = typical[:4]
    fill_slope = typical.fill_slope + typical.fill_benches[1] / typical.fill_benches[0]
    cut_slopes = typical.cut_slopes + typical.cut_benches[1] / typical.cut_benches[0]
    levels, hinge = np.empty((len(clear_width), 2, 2)), len(usual_template) - 1
    levels[:, :, 0], levels[:, :, 1] = -np.inf, np.inf
    offsets, template = usual_offsets.copy(), usual_template.copy()
    for i in range(len(clear_width)):
        for side in range(2):
            widen(usual_offsets, paved, shape[i, side, WIDENING], offsets)
            tilt(usual_template, offsets, edge, shape[i, side, CROSS_SLOPE], template)
            limit, ground = max(clear_width[i, side], offsets[hinge + 1]), tops[0, i, side]
            after = np.searchsorted(offsets, limit, side="right")
            # A slope that gets to the reach or the survey's edge ends there, in a wall.
            if after == len(offsets) or math.isnan(ground[edge + 1 : after + 1].sum()):
                continue
            share = (limit - offsets[after - 1]) / (offsets[after] - offsets[after - 1])
            height = ground[after - 1] + share * (ground[after] - ground[after - 1])
            highest = height + (limit - offsets[edge]) / fill_slope
            for j in range(edge + 1, after):
                highest = max(highest, ground[j] + (offsets[j] - offsets[edge]) / fill_slope)
            # A crest can bring a berm for sight down to the level of the road.
            berm_end, under_berm = shape[i, side, SIGHT_OFFSET], -np.inf
            if berm_end > 0:
                under_berm = height - max(limit - berm_end, 0.0) / cut_slopes[0]
                j = after
                while j < len(offsets) and offsets[j - 1] < berm_end and not math.isnan(ground[j]):
                    under_berm, j = max(under_berm, ground[j]), j + 1
                under_berm -= min(shape[i, side, SIGHT_HEIGHT], -0.2)
            for j in range(after - 1, hinge - 1, -1):
                run = min(offsets[j + 1], limit) - offsets[j]
                height = _down_the_slope(tops[:, i, side, j], cut_slopes, height, run)
                if j > hinge:
                    height = min(height, ground[j])
            lacking = _SQUEEZE * (limit - clear_width[i, side])
            levels[i, side, 0] = max(height - template[hinge], under_berm) + lacking
            levels[i, side, 1] = highest - template[edge] - lacking
    return levels
