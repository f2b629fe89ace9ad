"""Grades above the sustained one last only a limited length. A guide settles where those pitches go."""

import math
from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from hao_core.arrays import Floats, Ints, runs
from hao_core.compiling import compiled
from hao_core.constraints.base import Constraint, closest_to
from hao_core.constraints.profile_limit import AS_MOST, Bound, Limit
from hao_core.geometry.plan import Plan
from hao_core.geometry.spline import GRADE, Knots, Profile
from hao_core.results.design import Compliance
from hao_core.study.standards import Pitches

_STEPS = 20  # in the length of one pitch, at which it may start
_CHECKED_EVERY = 0.25  # m


@compiled
def _best_starts(gains: Floats, apart: int) -> Ints:
    """The places, at least `apart` from each other, whose gains have the greatest sum."""
    best = np.zeros(len(gains) + apart)
    for place in range(len(gains) - 1, -1, -1):
        best[place] = max(best[place + 1], gains[place] + best[place + apart])
    starts, count, place = np.empty(len(gains), np.int64), 0, 0
    while place < len(gains):
        if best[place] > best[place + 1]:
            starts[count], count, place = place, count + 1, place + apart
        else:
            place += 1
    return starts[:count]


class LimitedPitches(Constraint):
    needs_guide = True

    def __init__(self, pitches: Pitches) -> None:
        self._longest, self._gap = pitches.max_length, pitches.min_gap or pitches.max_length
        names = ("sustained_grade_down", "sustained_grade_up")
        self._names = [name if getattr(pitches, name) else "sustained_grade" for name in names]
        self._pitches = lru_cache(maxsize=1)(self._placed)  # one guide serves a whole descent
        self._down, self._up = (getattr(pitches, name) or np.inf for name in self._names)

    def _excess(self, grades: Floats) -> Floats:
        return np.maximum(grades - self._up, -grades - self._down)

    def _placed(self, guide: Profile) -> Floats:
        """(n, 2) fractions of the length: where the guide is steepest, and wherever else a pitch fits."""
        step = self._longest / _STEPS
        excess = self._excess(guide.at(np.arange(step / 2, guide.length, step), GRADE))
        worth = np.maximum(excess, 0) + 1e-4 / (1 - np.minimum(excess, 0))
        worth = np.round(worth * 2**30)  # so that equal sums tie exactly
        gains = np.convolve(worth, np.ones(_STEPS))  # a pitch may start before the road does
        starts = (_best_starts(gains, _STEPS + math.ceil(self._gap / step - 1e-9)) + 1 - _STEPS) * step
        fractions: Floats = np.column_stack([starts, starts + self._longest]) / guide.length
        return fractions

    def limits_along(self, plan: Plan, length: float, knots: Knots, guide: Profile | None) -> Iterator[Limit]:
        if guide is None:
            return
        edges, lines = self._pitches(guide).ravel(), knots.on_grades
        inner = edges[(edges > 0) & (edges < 1)]
        is_free = np.append(np.searchsorted(edges, lines) % 2 == 1, np.zeros(len(inner), bool))
        lower, upper = (
            Bound.by_key(f"pitches.{name}", np.where(is_free, np.copysign(np.inf, grade), grade))
            for name, grade in zip(self._names, (-self._down, self._up), strict=True)
        )
        yield Limit(GRADE, np.append(lines, inner) * length, lower, upper, soft=True, wording=AS_MOST)

    def check_profile(self, plan: Plan, profile: Profile) -> Iterator[Compliance]:
        stations = np.arange(0, profile.length, _CHECKED_EVERY)
        steep = stations[np.array(runs(self._excess(profile.at(stations, GRADE)) > 1e-4), int).reshape(-1, 2)]
        yield closest_to("pitches.max_length", self._longest, steep[:, 1] - steep[:, 0], steep[:, 0], sign=-1)
