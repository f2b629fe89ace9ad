"""Which grades rise and which fall: for a least grade, and to keep high and low points off sharp curves.

Neither is convex, so a guide settles the direction of each grade, and the limits then hold it there.
"""

from collections.abc import Iterator

import numpy as np

from hao_core.arrays import Bools, Floats, Ints
from hao_core.compiling import compiled
from hao_core.constraints.base import Constraint
from hao_core.constraints.good_alignment import TURNING_POINTS, closed_ranges
from hao_core.constraints.profile.sight import crest_k_for_sight
from hao_core.constraints.profile_limit import AS_LEAST, Bound, Limit
from hao_core.geometry.plan import Plan
from hao_core.geometry.spline import GRADE, Knots, Profile
from hao_core.study.settings import Settings


def reversing_curve(settings: Settings) -> float:
    """The shortest vertical curve that turns the least grade one way into the least grade the other way."""
    standards = settings.standards
    if not standards.min_grade:
        return 0.0
    return (
        2.02
        * standards.min_grade
        * max(standards.min_k_crest, standards.min_k_sag, crest_k_for_sight(settings))
    )


@compiled
def _directions(grades: Floats, runs: Floats, least: float, barred: Bools) -> Ints:
    """0 for each grade that rises, and 1 if it falls, so that the road strays least from these `grades`.

    `barred` is (curves, 2): whether each may not be a high point, and not a low point.
    """
    came = np.zeros((len(grades), 2), np.int64)
    totals, strays, onward = np.zeros(2), np.zeros(2), np.empty((2, 2))
    for line in range(len(grades)):
        onward[0, 0] = onward[0, 1] = np.inf
        for now in range(2):
            sign = 1 - 2 * now
            for before in range(2):
                if line > 0 and before != now and barred[line - 1, before]:
                    continue
                # A steep grade may be at its limit, so it cannot be counted on to make up height.
                wanted = grades[line] - min(max(strays[before] / runs[line], -least), least)
                stray = strays[before] + (sign * max(sign * wanted, least) - grades[line]) * runs[line]
                total = totals[before] + stray * stray * runs[line]
                if total < onward[0, now]:
                    onward[0, now], onward[1, now], came[line, now] = total, stray, before
        totals[0], totals[1], strays[0], strays[1] = onward[0, 0], onward[0, 1], onward[1, 0], onward[1, 1]
    directions = np.empty(len(grades), np.int64)
    directions[-1] = 0 if totals[0] <= totals[1] else 1
    for line in range(len(grades) - 1, 0, -1):
        directions[line - 1] = came[line, directions[line]]
    return directions


class GradeSigns(Constraint):
    needs_guide = True

    def __init__(self, settings: Settings) -> None:
        self._settings, self._least = settings, settings.standards.min_grade

    def limits_along(self, plan: Plan, length: float, knots: Knots, guide: Profile | None) -> Iterator[Limit]:
        if guide is None:
            return
        barred, keys = np.zeros((knots.spans, 2), bool), np.array([""], object).repeat(knots.spans + 1)
        for index, rule in enumerate(TURNING_POINTS):
            if getattr(self._settings.good_alignment, rule):
                firsts, lasts = closed_ranges(self._settings, plan, rule).T / plan.length
                barred[:, index] = ((knots.starts[:, None] < lasts) & (knots.ends[:, None] > firsts)).any(
                    axis=1
                )
                keys[np.append(barred[:, index], False) | np.append(False, barred[:, index])] = (
                    f"good_alignment.{rule}"
                )
        if self._least:
            keys[:] = "standards.min_grade"
        barred |= knots.is_straight
        points = knots.points * guide.length
        is_own = guide.knots.spans == knots.spans and np.abs(guide.stations - points).max() < 0.1 * points[1]
        grades = guide.grades if is_own else 100 * np.diff(guide.at(points)) / np.diff(points)
        falls = _directions(grades, np.diff(points), self._least, barred) == 1
        is_bound = keys != ""
        lower = Bound(np.where(is_bound & ~falls, self._least, -np.inf), keys)
        upper = Bound(np.where(is_bound & falls, -self._least, np.inf), keys)
        yield Limit(
            GRADE, knots.on_grades * length, lower, upper, soft=True, wording=AS_LEAST, listed=self._least > 0
        )
