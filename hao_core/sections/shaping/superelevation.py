"""The cross slope of each half of the road, turned about the centreline."""

from typing import NamedTuple

import numpy as np

from hao_core.arrays import Floats
from hao_core.compiling import compiled
from hao_core.geometry.centreline import CURVATURE, LENGTH
from hao_core.geometry.plan import ARCS, PIECES_PER_CURVE
from hao_core.standards.superelevation import rate_for, runoff_per_rate
from hao_core.study.settings import Settings

_LEAST_RATE = 0.015  # a curve that needs less keeps its crown


class Runoffs(NamedTuple):
    """For each curve: its `rates` as fractions, and its `turns`, 1 to the left and -1 to the right.

    The others are (curves, 2), on the way in and out: the stations at which the outer half is `level`,
    and the `lengths` of runoff from there to the full rate.
    """

    rates: Floats
    turns: Floats
    level: Floats
    lengths: Floats


@compiled
def _cross_slopes(runoffs: Runoffs, crown: float, stations: Floats) -> Floats:
    # For each direction of turn, the steepest that any curve makes its outer half.
    outer = np.full((len(stations), 2), -crown)
    for curve in range(len(runoffs.rates)):
        rate, (start, end), (lead, tail) = runoffs.rates[curve], runoffs.level[curve], runoffs.lengths[curve]
        if rate > 0:
            side = 1 if runoffs.turns[curve] > 0 else 0
            first = np.searchsorted(stations, start - lead * crown / rate)
            for row in range(first, np.searchsorted(stations, end + tail * crown / rate)):
                share = min((stations[row] - start) / lead, (end - stations[row]) / tail, 1.0)
                outer[row, side] = max(outer[row, side], share * rate)
    slopes = np.empty(outer.shape)
    for row in range(len(stations)):
        for side in range(2):
            slopes[row, side] = outer[row, side] - max(outer[row, 1 - side] - crown, 0.0)
    return slopes


class Tilting:
    """For a study with [superelevation]."""

    def __init__(self, settings: Settings) -> None:
        assert settings.superelevation is not None
        road, self._standards = settings.road, settings.standards
        self.crown, self._on_tangent = road.crossfall / 100, settings.superelevation.on_tangent / 100
        self._per_rate = runoff_per_rate(
            road.width / 2, road.lane_count / 2, self._standards.speed, self._standards.speed_tables
        )

    def runoffs(self, pieces: Floats) -> Runoffs:
        """A runoff fills its spiral, and starts on the tangent if the spiral is too short."""
        standards, curvatures = self._standards, pieces[ARCS, CURVATURE]
        rates = rate_for(
            1 / np.abs(curvatures), standards.speed, standards.superelevation / 100, standards.speed_tables
        )
        rates = np.where(rates < _LEAST_RATE, 0.0, np.maximum(rates, self.crown))
        by_curve = pieces[1:, LENGTH].reshape(-1, PIECES_PER_CURVE)
        spirals, ends = by_curve[:, ::2], pieces[0, LENGTH] + by_curve.cumsum().reshape(by_curve.shape)
        lengths = np.maximum(self._per_rate * rates[:, None], spirals)
        before = np.where(spirals > 0, lengths, self._on_tangent * lengths)
        return Runoffs(rates, np.sign(curvatures), ends[:, :2] + before * np.array([-1, 1]), lengths)

    def at(self, pieces: Floats, stations: Floats) -> Floats:
        """(n, 2) cross slopes to the left and right, at rising stations."""
        return _cross_slopes(self.runoffs(pieces), self.crown, stations)
