"""Extra width on the inside of tight curves."""

import numpy as np

from hao_core.arrays import Floats
from hao_core.compiling import compiled
from hao_core.geometry.centreline import CURVATURE, LENGTH
from hao_core.geometry.plan import PIECES_PER_CURVE
from hao_core.study.settings import Settings


@compiled
def _along(pieces: Floats, fractions: Floats, curvatures: Floats, widths: Floats, taper: float) -> Floats:
    ends = np.cumsum(pieces[:, LENGTH])
    stations, widening = fractions * ends[-1], np.zeros((len(fractions), 2))
    for arc in range(2, len(pieces), PIECES_PER_CURVE):
        curvature = pieces[arc, CURVATURE]
        if abs(curvature) < curvatures[0] * (1 - 1e-9) or ends[arc + 1] - ends[arc - 2] < 1e-6:
            continue
        width, side = np.interp(abs(curvature), curvatures, widths), 0 if curvature > 0 else 1
        lead, tail = max(pieces[arc - 1, LENGTH], taper), max(pieces[arc + 1, LENGTH], taper)
        start, end = ends[arc - 1] - lead, ends[arc] + tail
        for row in range(np.searchsorted(stations, start), np.searchsorted(stations, end)):
            share = min((stations[row] - start) / lead, (end - stations[row]) / tail, 1.0)
            widening[row, side] = max(widening[row, side], share * width)
    return widening


class Widening:
    """Full along the arc, and tapered before and after it."""

    def __init__(self, settings: Settings) -> None:
        road = settings.road
        table = sorted((1 / entry.radius, entry.width) for entry in road.widening)
        self._curvatures, self._widths = np.array(table).reshape(-1, 2).T.copy()
        self._taper, self.applies = road.widening_taper, bool(table)
        self._half = road.width / 2

    def area(self, widening: Floats, curvature: Floats) -> Floats:
        """Per metre of centreline. A strip on the inside of a curve is shorter than that."""
        inward = curvature[:, None] * np.array([1, -1])
        areas: Floats = (widening * (1 - inward * (self._half + widening / 2))).sum(axis=1)
        return areas

    def at(self, pieces: Floats, fractions: Floats) -> Floats:
        """(n, 2) metres to the left and right, at rising fractions of the length of a plan's pieces."""
        if not self.applies:
            return np.zeros((len(fractions), 2))
        return _along(pieces, np.ascontiguousarray(fractions), self._curvatures, self._widths, self._taper)
