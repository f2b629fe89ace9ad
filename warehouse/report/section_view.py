"""The cross-sections that the page can show, and where each lies in the other views."""

from typing import Any

import numpy as np

from hao_core.sections.areas import CUT, FILL
from warehouse.delivery.delivery import Delivery
from warehouse.delivery.sections import Sections
from warehouse.delivery.stations import round_step
from warehouse.report.figures import listed, station
from warehouse.report.plan_view import Sheet

_MOST = 5000  # sections, which keeps the page to a few megabytes
_BESIDE = 4.0  # m of ground shown past the limits
_TOLERANCE = 0.01  # m


def _shapes(sections: Sections, unit: float, is_paved: bool) -> list[tuple[list[int], ...]]:
    """The earthwork, the top of each stratum, and then any pavement.

    Each is pairs of an offset and a height above the centreline, in hundredths of `unit`.
    """
    paved = sections.outlines(sections.finished)
    near = (
        np.abs(paved.offsets)
        <= sections.offsets[:, :, sections.template.edge].max(axis=1, keepdims=True) + 1e-6
    )
    outlines = [
        sections.outlines(sections.subgrade),
        *(sections.ground_outlines(top, _BESIDE) for top in sections.tops),
    ]
    outlines.append(paved._replace(kept=paved.kept & near & is_paved))
    shapes = []
    for outline in outlines:
        lines = outline._replace(heights=outline.heights - sections.levels[:, None]).lines(_TOLERANCE)
        shapes.append([np.rint(line * (100 / unit)).astype(int).ravel().tolist() for line in lines])
    return list(zip(*shapes, strict=True))


def section_view(delivery: Delivery, sheet: Sheet) -> dict[str, Any]:
    road, units, unit = delivery.road, delivery.units, delivery.units.metres
    step = round_step(max(units.length(road.length) / _MOST, 1 if units.is_metric else 5))
    sections = road.sections(road.stations.every(step * unit))
    topsoil = delivery.problem.settings.topsoil
    return {
        "step": step,
        "distance": listed(units.length(sections.distances), 3),
        "label": [station(road, units, distance) for distance in sections.distances.tolist()],
        "spot": listed(sheet.place(sections.poses)),
        "level": listed(units.length(sections.levels)),
        "ground": listed(units.length(sections.ground)),
        "kind": sections.kinds.tolist(),
        "cut": listed(units.area(sections.areas[:, CUT:].sum(axis=1)), 1),
        "fill": listed(units.area(sections.areas[:, FILL]), 1),
        "mass": listed(units.volume(road.mass_ordinates(sections.distances)), 1),
        "shapes": _shapes(sections, unit, bool(delivery.problem.settings.road.pavement)),
        "topsoil": units.length(topsoil.depth) if topsoil else 0,
        "strata": [stratum.name for stratum in delivery.problem.strata],
    }
