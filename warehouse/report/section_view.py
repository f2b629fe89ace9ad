"""The cross-sections that the page can show, and where each lies in the other views."""

from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from hao_core.arrays import Bools, Floats
from hao_core.sections.areas import CUT, FILL
from warehouse.delivery.delivery import Delivery
from warehouse.delivery.sections import Sections
from warehouse.delivery.stations import round_step
from warehouse.report.figures import listed, station
from warehouse.report.plan_view import Sheet

_MOST = 5000  # sections, which keeps the page to a few megabytes
_BESIDE = 4.0  # m of ground shown past the limits
_TOLERANCE = 0.01  # m


def _outlines(offsets: Floats, heights: Floats, kept: Bools, unit: float) -> list[list[int]]:
    """For each section, offset and height pairs in hundredths of `unit`. Arrays are (sections, offsets)."""
    kept = kept & (kept.sum(axis=1, keepdims=True) > 1)
    lines = np.full(len(kept), None)
    if kept.any():
        shapely.linestrings(offsets[kept], heights[kept], indices=np.nonzero(kept)[0], out=lines)
    lines = shapely.simplify(lines, _TOLERANCE, preserve_topology=False)
    hundredths = np.rint(shapely.get_coordinates(lines) * (100 / unit)).astype(int)
    parts = np.split(hundredths, shapely.get_num_coordinates(lines).cumsum()[:-1])
    return [part.ravel().tolist() for part in parts]


def _shapes(sections: Sections, unit: float) -> list[tuple[list[int], ...]]:
    """The works, and then the top of each stratum, as heights above the centreline."""
    offsets, extents, levels = sections.offsets, sections.extents[..., None], sections.levels[:, None, None]
    finished, sides = sections.finished_surface() - levels, np.array([[-1], [1]])
    # The first sample past each limit is drawn back to it.
    before = np.insert(offsets[..., :-1], 0, -1.0, axis=2)
    share = np.minimum((extents - before) / (offsets - before), 1)
    heights = finished - (1 - share) * np.diff(finished, prepend=0.0)
    spots = sides * np.minimum(offsets, extents)
    works = _outlines(_across(spots), _across(heights), _across(before < extents), unit)
    surveyed = np.logical_and.accumulate(~np.isnan(sections.tops[0]), axis=-1)
    seen = _across(surveyed & (offsets <= extents + _BESIDE))
    spots = _across(sides * offsets)
    grounds = [_outlines(spots, _across(top - levels), seen, unit) for top in sections.tops]
    return list(zip(works, *grounds, strict=True))


def _across(sides: NDArray[Any]) -> NDArray[Any]:
    """(..., 2, offsets) as one run from left to right."""
    return np.concatenate([sides[..., 0, :0:-1], sides[..., 1, :]], axis=-1)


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
        "cut": listed(units.area(sections.areas[:, CUT:].sum(axis=1)), 1),
        "fill": listed(units.area(sections.areas[:, FILL]), 1),
        "mass": listed(units.volume(road.mass_ordinates(sections.distances)), 1),
        "shapes": _shapes(sections, unit),
        "topsoil": units.length(topsoil.depth) if topsoil else 0,
        "strata": [stratum.name for stratum in delivery.problem.strata],
    }
