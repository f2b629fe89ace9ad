"""Extra width on the inside of tight curves."""

import numpy as np

from hao_core.arrays import Floats
from hao_core.compiling import compiled
from hao_core.geometry.centreline import CURVATURE, LENGTH
from hao_core.geometry.plan import PIECES_PER_CURVE
from hao_core.study.settings import Settings


@compiled
def _along(pieces: Floats, fractions: Floats, curvatures: Floats, widths: Floats, taper: float) -> Floats:
    """(n, 2, 4) for each side: the widening, its arc, and its changes with that arc's curvature and with
    the station."""
    ends = np.cumsum(pieces[:, LENGTH])
    stations, found = fractions * ends[-1], np.zeros((len(fractions), 2, 4))
    for arc in range(2, len(pieces), PIECES_PER_CURVE):
        curvature = pieces[arc, CURVATURE]
        if abs(curvature) < curvatures[0] * (1 - 1e-9) or ends[arc + 1] - ends[arc - 2] < 1e-6:
            continue
        above, side = np.searchsorted(curvatures, abs(curvature)), 0 if curvature > 0 else 1
        width, rate = widths[min(above, len(widths) - 1)], 0.0
        if 0 < above < len(widths):
            rate = (widths[above] - widths[above - 1]) / (curvatures[above] - curvatures[above - 1])
            width -= rate * (curvatures[above] - abs(curvature))
        lead, tail = max(pieces[arc - 1, LENGTH], taper), max(pieces[arc + 1, LENGTH], taper)
        start, end = ends[arc - 1] - lead, ends[arc] + tail
        for row in range(np.searchsorted(stations, start), np.searchsorted(stations, end)):
            rising, falling = (stations[row] - start) / lead, (end - stations[row]) / tail
            share = min(rising, falling, 1.0)
            if share * width > found[row, side, 0]:
                found[row, side, 0], found[row, side, 1] = share * width, arc
                found[row, side, 2] = share * rate * (1 - 2 * side)
                found[row, side, 3] = (
                    0.0 if share == 1 else width / lead if rising < falling else -width / tail
                )
    return found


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
        return self._along(pieces, fractions)[..., 0].copy()

    def _along(self, pieces: Floats, fractions: Floats) -> Floats:
        return _along(pieces, np.ascontiguousarray(fractions), self._curvatures, self._widths, self._taper)

    def gradient(self, pieces: Floats, fractions: Floats, weights: Floats) -> Floats:
        """Of the sum of (n, 2) `weights` times `at`, with respect to each entry of the pieces."""
        _, numbers, by_curvature, by_station = self._along(pieces, fractions).reshape(-1, 4).T
        weights, fractions, arcs = weights.ravel(), np.repeat(fractions, 2), numbers.astype(int)
        gradient, ends, pulls = np.zeros(pieces.shape), np.cumsum(pieces[:, LENGTH]), weights * by_station
        gradient[:, CURVATURE] = np.bincount(arcs, weights * by_curvature, len(pieces))
        # A taper starts where the arc does, or ends there, and may be as long as the spiral beside it.
        anchors, spirals = arcs - (by_station > 0), arcs - np.sign(by_station).astype(int)
        gradient[:, LENGTH] = (
            pulls @ fractions - np.bincount(anchors, pulls, len(pieces))[::-1].cumsum()[::-1]
        )
        lengths = pieces[spirals, LENGTH]
        stretched = -pulls * (fractions * ends[-1] - ends[anchors]) / np.maximum(lengths, self._taper)
        gradient[:, LENGTH] += np.bincount(spirals, stretched * (lengths > self._taper), len(pieces))
        return gradient
