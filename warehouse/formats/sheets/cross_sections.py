"""Sheets of cross-sections, looking ahead. Each sheet has one scale."""

from collections.abc import Iterator

import numpy as np

from hao_core.sections.areas import CUT, FILL
from hao_core.sections.structures import GROUND, KINDS
from warehouse.delivery.delivery import Delivery
from warehouse.delivery.stations import round_step, stake_interval
from warehouse.formats.sheets.paper import BOTTOM, LEFT, RIGHT, TOP, Paper, scale_for, scale_name

_COLUMNS, _ROWS = 4, 5
_WIDTH, _HEIGHT = (RIGHT - LEFT) / _COLUMNS, (TOP - BOTTOM) / _ROWS
_CAPTION = 13.0  # mm
_MOST = 400  # sections
_BESIDE, _TOLERANCE = 2.0, 0.01  # m


def cross_section_sheets(delivery: Delivery) -> Iterator[Paper]:
    road, units, count = delivery.road, delivery.units, _COLUMNS * _ROWS
    interval = max(stake_interval(units), round_step(units.length(road.length) / _MOST) * units.metres)
    distances = road.stations.every(interval)
    for first in range(0, len(distances), count):
        sections = road.sections(distances[first : first + count])
        outlines = {
            "ground": sections.ground_outlines(sections.tops[0] + sections.template.topsoil, _BESIDE),
            "road": sections.outlines(sections.finished),
        }
        if road.problem.settings.road.pavement:
            outlines["thin"] = sections.outlines(sections.subgrade)
        drawings = list(zip(*(outline.lines(_TOLERANCE) for outline in outlines.values()), strict=True))
        bounds = np.array([(every.min(axis=0), every.max(axis=0)) for every in map(np.concatenate, drawings)])
        wide, high = np.ptp(bounds, axis=1).max(axis=0)
        scale = max(scale_for(wide, _WIDTH - 6, units), scale_for(high, _HEIGHT - _CAPTION - 4, units))
        labels = [units.station(road.stations.at(distance)) for distance in sections.distances.tolist()]
        paper = Paper(
            f"Cross-sections looking ahead, {labels[0]} to {labels[-1]}, {scale_name(scale, units)}"
        )
        for index, drawing in enumerate(drawings):
            left, bottom = LEFT + index % _COLUMNS * _WIDTH, TOP - (index // _COLUMNS + 1) * _HEIGHT
            shift = (
                np.array([left + _WIDTH / 2, bottom + (_HEIGHT + _CAPTION) / 2])
                - bounds[index].mean(axis=0) * 1000 / scale
            )
            paper.box("grid", left, bottom, left + _WIDTH, bottom + _HEIGHT)
            paper.line("grid", [(shift[0], bottom + _CAPTION), (shift[0], bottom + _HEIGHT - 2)])
            for pen, points in zip(outlines, drawing, strict=True):
                paper.line(pen, points * 1000 / scale + shift)
            areas = units.area(sections.areas[index])
            to_left, to_right = units.length(sections.extents[index])
            slopes, level = 100 * sections.cross_slopes[index], units.length(sections.levels[index])
            paper.text(left + 3, bottom + 10, labels[index], 8)
            earth = f"Cut {areas[CUT:].sum():.1f}, fill {areas[FILL]:.1f} {units.area_label}"
            if (kind := sections.kinds[index]) != GROUND:
                earth = f"{KINDS[kind].capitalize()}; ground {units.length(sections.ground[index]):.2f}"
            tilt = f"Cross slopes {slopes[0]:+z.1f} % L, {slopes[1]:+z.1f} % R"
            paper.text(left + 3, bottom + 6.2, f"Road {level:.2f} {units.length_label}. {earth}")
            paper.text(left + 3, bottom + 3, f"Limits {to_left:.2f} L, {to_right:.2f} R. {tilt}")
        yield paper
