"""The profile as a sum over the elevations of its PVIs: a quadratic B-spline, where all curves touch."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from hao_core.arrays import Floats, Ints
from hao_core.compiling import compiled

ELEVATION, GRADE, BEND = range(3)  # in m, percent, and percent per metre (1 / K)


@compiled
def _basis(starts: Floats, ends: Floats, length: float, stations: Floats, order: int) -> tuple[Ints, Floats]:
    indices, weights = np.empty((len(stations), 3), np.int32), np.empty((len(stations), 3))
    last = len(starts) - 1
    for row in range(len(stations)):
        at = stations[row] / length
        curve = min(np.searchsorted(ends, at, side="right"), last)
        width, middle = ends[curve] - starts[curve], (starts[curve] + ends[curve]) / 2
        run = min(max(at - starts[curve], 0.0), width)
        # What is asked, as a sum of the grades into and out of this curve's PVI.
        if order == ELEVATION:
            grade_out = run * run / (2 * width) + max(at - ends[curve], 0.0)
            grade_in = at - middle - grade_out
        elif order == GRADE:
            grade_in, grade_out = 100 * (1 - run / width) / length, 100 * run / width / length
        else:
            grade_out = 100 / (width * length**2) if starts[curve] <= at <= ends[curve] else 0.0
            grade_in = -grade_out
        before = grade_in / (middle - ((starts[curve - 1] + ends[curve - 1]) / 2 if curve else 0.0))
        after = grade_out / (((starts[curve + 1] + ends[curve + 1]) / 2 if curve < last else 1.0) - middle)
        indices[row, 0], indices[row, 1], indices[row, 2] = curve, curve + 1, curve + 2
        weights[row, 0], weights[row, 2] = -before, after
        weights[row, 1] = before - after + (order == ELEVATION)
    return indices, weights


@dataclass(frozen=True, eq=False)
class Knots:
    """Where each vertical curve `starts` and `ends`, as fractions of the length.

    A profile that `is_straight` has one curve, which may not bend.
    """

    starts: Floats
    ends: Floats
    is_straight: bool = False

    @classmethod
    def touching(cls, fractions: Floats) -> "Knots":
        return cls(fractions[:-1].copy(), fractions[1:].copy())

    @classmethod
    def even(cls, spans: int) -> "Knots":
        return cls.touching(np.linspace(0, 1, spans + 1))

    @classmethod
    def straight(cls) -> "Knots":
        return cls(np.zeros(1), np.ones(1), is_straight=True)

    @classmethod
    def fitting(cls, length: float, shortest: float) -> "Knots":
        """As many equal curves as fit."""
        spans = math.floor(length / shortest + 1e-9)
        return cls.even(spans) if spans else cls.straight()

    @classmethod
    def shifted(cls, length: float, shortest: float, lead: float) -> "Knots":
        """Curves of the shortest length after a straight `lead`, and what is left as a straight."""
        return cls.touching(np.arange(lead, length - shortest / 20, shortest) / length)

    @property
    def spans(self) -> int:
        return len(self.starts)

    @property
    def points(self) -> Floats:
        """The road's start, each PVI and the road's end."""
        return np.concatenate([[0], (self.starts + self.ends) / 2, [1]])

    @property
    def on_grades(self) -> Floats:
        """One place on each grade between two of the `points`."""
        return np.append(0.0, self.ends)

    def basis(self, length: float, stations: Floats, order: int = ELEVATION) -> tuple[Ints, Floats]:
        """For each station, the three PVIs that bear on it and their weights."""
        return _basis(self.starts, self.ends, float(length), stations, order)


@dataclass(frozen=True, eq=False)
class Profile:
    """Grades joined by symmetric parabolas. `elevations` holds the start, each PVI and the end."""

    length: float
    knots: Knots
    elevations: Floats

    @property
    def stations(self) -> Floats:
        return self.knots.points * self.length

    @property
    def curve_lengths(self) -> Floats:
        return np.pad(self.knots.ends - self.knots.starts, 1) * self.length * (not self.knots.is_straight)

    @property
    def grades(self) -> Floats:
        """In percent, from each point to the next."""
        return 100 * np.diff(self.elevations) / np.diff(self.stations)

    def at(self, stations: ArrayLike, order: int = ELEVATION) -> Floats:
        """Elevations at stations; with order 1, grades in percent."""
        indices, weights = self.knots.basis(self.length, np.atleast_1d(np.asarray(stations, float)), order)
        values: Floats = (self.elevations[indices] * weights).sum(axis=1)
        return values

    def straightened(self, least: float) -> "Profile":
        """With no bend at the PVIs where the grade changes by less than `least`."""
        stations = self.stations
        bends = np.abs(np.diff(np.diff(self.elevations) / np.diff(stations))) > least
        kept = np.concatenate([[True], bends & (not self.knots.is_straight), [True]])
        return Profile(self.length, self.knots, np.interp(stations, stations[kept], self.elevations[kept]))

    def points(self) -> Floats:
        """(n, 3) station, elevation and curve length of the ends and of each PVI where the grade changes."""
        grades = np.diff(self.elevations) / np.diff(self.stations)
        bends = np.concatenate(
            [[True], (np.abs(np.diff(grades)) > 1e-9) & (not self.knots.is_straight), [True]]
        )
        table: Floats = np.column_stack([self.stations, self.elevations, self.curve_lengths])[bends]
        # Fractions of the length blur a round figure in its last digits.
        table[1:-1, ::2] = table[1:-1, ::2].round(10)
        return table
