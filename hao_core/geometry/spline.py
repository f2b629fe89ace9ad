"""The profile as a quadratic B-spline. Its coefficients are the elevations of the PVIs."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from hao_core.arrays import Bools, Floats, Ints
from hao_core.compiling import compiled

ELEVATION, GRADE, BEND = range(3)  # in m, percent, and percent per metre (1 / K)


@compiled
def _basis(knots: Floats, stations: Floats, order: int) -> tuple[Ints, Floats]:
    indices, weights = np.empty((len(stations), 3), np.int32), np.empty((len(stations), 3))
    last = len(knots) - 1
    for row in range(len(stations)):
        span = min(max(np.searchsorted(knots, stations[row], side="right") - 1, 0), last - 1)
        width, run = knots[span + 1] - knots[span], stations[row] - knots[span]
        # What is asked, as a sum of the grades into and out of this span's PVI.
        if order == ELEVATION:
            grade_out = run * run / (2 * width)
            grade_in = run - width / 2 - grade_out
        elif order == GRADE:
            grade_in, grade_out = 100 * (1 - run / width), 100 * run / width
        else:
            grade_in, grade_out = -100 / width, 100 / width
        before = grade_in / ((knots[span + 1] - knots[max(span - 1, 0)]) / 2)
        after = grade_out / ((knots[min(span + 2, last)] - knots[span]) / 2)
        indices[row, 0], indices[row, 1], indices[row, 2] = span, span + 1, span + 2
        weights[row, 0], weights[row, 2] = -before, after
        weights[row, 1] = before - after + (order == ELEVATION)
    return indices, weights


@dataclass(frozen=True, eq=False)
class Knots:
    """Where vertical curves meet, as `fractions` of the length. A `straight` span does not bend."""

    fractions: Floats
    straight: Bools

    @classmethod
    def even(cls, spans: int) -> "Knots":
        return cls(np.linspace(0, 1, spans + 1), np.zeros(spans, bool))

    @classmethod
    def fitting(cls, length: float, shortest: float) -> "Knots":
        """As many equal curves as fit."""
        spans = math.floor(length / shortest + 1e-9)
        return cls.even(spans) if spans else cls(np.array([0.0, 1.0]), np.ones(1, bool))

    @classmethod
    def shifted(cls, length: float, shortest: float, lead: float) -> "Knots":
        """Curves of the shortest length after a straight `lead`, and what is left as a straight."""
        inner = np.arange(lead, length - shortest / 20, shortest)
        straight = np.zeros(len(inner) + 1, bool)
        straight[[0, -1]] = True
        return cls(np.concatenate([[0], inner / length, [1]]), straight)

    @property
    def spans(self) -> int:
        return len(self.straight)

    def basis(self, length: float, stations: Floats, order: int = ELEVATION) -> tuple[Ints, Floats]:
        """For each station, the three PVIs that bear on it and their weights."""
        return _basis(self.fractions * length, stations, order)


@dataclass(frozen=True, eq=False)
class Profile:
    """Grades joined by symmetric parabolas. `elevations` holds the start, each PVI and the end."""

    length: float
    knots: Knots
    elevations: Floats

    @property
    def stations(self) -> Floats:
        knots = self.knots.fractions * self.length
        return np.concatenate([[0], (knots[:-1] + knots[1:]) / 2, [self.length]])

    @property
    def curve_lengths(self) -> Floats:
        lengths = np.where(self.knots.straight, 0, np.diff(self.knots.fractions) * self.length)
        return np.concatenate([[0], lengths, [0]])

    def at(self, stations: ArrayLike, order: int = ELEVATION) -> Floats:
        """Elevations at stations; with order 1, grades in percent."""
        indices, weights = self.knots.basis(self.length, np.atleast_1d(np.asarray(stations, float)), order)
        values: Floats = (self.elevations[indices] * weights).sum(axis=1)
        return values

    def straightened(self, least: float) -> "Profile":
        """With no bend at the PVIs where the grade changes by less than `least`."""
        stations = self.stations
        bends = np.abs(np.diff(np.diff(self.elevations) / np.diff(stations))) > least
        kept = np.concatenate([[True], bends & ~self.knots.straight, [True]])
        return Profile(self.length, self.knots, np.interp(stations, stations[kept], self.elevations[kept]))

    def points(self) -> Floats:
        """(n, 3) station, elevation and curve length of the ends and of each PVI where the grade changes."""
        grades = np.diff(self.elevations) / np.diff(self.stations)
        bends = np.concatenate([[True], (np.abs(np.diff(grades)) > 1e-9) & ~self.knots.straight, [True]])
        table: Floats = np.column_stack([self.stations, self.elevations, self.curve_lengths])[bends]
        return table
