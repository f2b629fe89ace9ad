"""Where a wall takes the place of the rest of a side slope."""

import math
from typing import NamedTuple

import numpy as np

from hao_core.arrays import Floats, Ints
from hao_core.compiling import compiled
from hao_core.sections.shaping.template import CROSS_SLOPE, ROOM, WIDENING, Template, tilt, widen


class WallRule(NamedTuple):
    """Prices per m² of face and of land, and per m³ placed and dug in each stratum."""

    price: float
    land: float
    fill: float
    cut: Floats
    max_height: float


@compiled
def wall_stops(tops: Floats, levels: Floats, shape: Floats, typical: Template, rule: WallRule) -> Ints:
    """The `stops` for `section_areas`. This only chooses, so a benched cut is taken at its mean angle."""
    usual_offsets, usual_template, paved, edge = typical[:4]
    rises = 1 / (typical.cut_slopes + typical.cut_benches[1] / typical.cut_benches[0])
    hinge, last = len(usual_template) - 1, len(usual_offsets) - 1
    stops = np.empty((levels.shape[0], levels.shape[1], 2, 2), np.int64)
    offsets, template = usual_offsets.copy(), usual_template.copy()
    for i in range(levels.shape[0]):
        for side in range(2):
            widen(usual_offsets, paved, shape[i, side, WIDENING], offsets)
            tilt(usual_template, offsets, edge, shape[i, side, CROSS_SLOPE], template)
            furthest = min(max(np.searchsorted(offsets, shape[i, side, ROOM], side="right") - 1, hinge), last)
            for k in range(levels.shape[1]):
                for is_cut in range(2):
                    j = hinge if is_cut else edge
                    height, spent, least, best = levels[i, k] + template[j], 0.0, np.inf, furthest
                    while True:
                        face = (tops[0, i, side, j] - height) * (1 if is_cut else -1)
                        is_end = j == furthest or math.isnan(tops[0, i, side, j + 1]) or not face > 0
                        if is_end:
                            best = furthest if spent + rule.price * max(face, 0.0) <= least else best
                            break
                        if face <= rule.max_height and spent + rule.price * face < least:
                            least, best = spent + rule.price * face, j
                        width = offsets[j + 1] - offsets[j]
                        layer = 0
                        earth = face * (rule.cut[0] if is_cut else rule.fill)
                        while is_cut and layer + 1 < len(tops) and tops[layer + 1, i, side, j] > height:
                            layer += 1
                            earth += (tops[layer, i, side, j] - height) * (
                                rule.cut[layer] - rule.cut[layer - 1]
                            )
                        drop = typical.fill_drops[j + 1] - typical.fill_drops[j]
                        height, j = height + (width * rises[layer] if is_cut else -drop), j + 1
                        onward = (tops[0, i, side, j] - height) * (1 if is_cut else -1)
                        mean = (1 + onward / face) / 2 if onward > 0 else face / (face - onward) / 2
                        spent += width * (earth * mean + rule.land)
                    stops[i, k, side, is_cut] = best
    return stops
