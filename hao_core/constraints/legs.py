"""The legs of a winding road keep far enough apart for the slope between them, if both are on the ground."""

import math
from collections.abc import Iterator

import numpy as np

from hao_core.arrays import Bools, Floats, Ints
from hao_core.compiling import compiled
from hao_core.constraints.base import Constraint, Shortfall
from hao_core.geometry.centreline import HEADING
from hao_core.geometry.spline import Profile
from hao_core.results.design import Compliance
from hao_core.sections.series import SectionSeries
from hao_core.sections.structures import GROUND, kinds_at
from hao_core.sections.works import Works
from hao_core.study.road import TypicalSection

KEY = "legs"
_DETOUR = 2.0  # two points are on different legs if the road between them is this many times their distance
_LEAST_TURN = 2 * math.acos(1 / _DETOUR)  # no road that turns less has two such points
_SEARCH_STEP, _SEARCH_DETOUR = 5.0, 1.9
# The search's profile is not quite the finished one. It pays for coming within the first of these metres
# of the limit, and within the second its plan counts as infeasible.
_PAYS_WITHIN, _FAILS_WITHIN = 2.0, 0.6
_SHARE = 0.003  # of the cost, for each point that lacks a metre
_REPORTED_WITHIN = 30.0  # m


@compiled
def _nearest_legs(
    poses: Floats,
    levels: Floats,
    on_ground: Bools,
    step: float,
    width: float,
    slope: float,
    detour: float,
    within: float,
) -> tuple[Floats, Ints]:
    """For each point, the least room to spare at a later leg, and where; or `within`, if it is more."""
    spare, partners = np.full(len(poses), within), np.zeros(len(poses), np.int64)
    steepest = 0.0
    for i in range(len(poses) - 1):
        steepest = max(steepest, abs(levels[i + 1] - levels[i]))
    for i in range(len(poses)):
        j = i + 2
        while j < len(poses):
            apart = math.sqrt((poses[j, 0] - poses[i, 0]) ** 2 + (poses[j, 1] - poses[i, 1]) ** 2)
            room = apart - width - slope * abs(levels[j] - levels[i])
            straightness = detour * apart - (j - i) * step
            if straightness < 0 and room < spare[i] and on_ground[i] and on_ground[j]:
                spare[i], partners[i] = room, j
            # Neither can change faster than this along the road.
            j += 1 + int(
                max((room - within) / (step + slope * steepest), straightness / ((1 + detour) * step), 0.0)
            )
    return spare, partners


def room_between_legs(
    points: Floats, levels: Floats, on_ground: Bools, step: float, road: TypicalSection
) -> float:
    """The least that is to spare, for (n, 2) points that lie `step` apart."""
    points, levels = np.ascontiguousarray(points), np.ascontiguousarray(levels)
    spare = _nearest_legs(points, levels, on_ground, step, road.width, road.cut_slope, _DETOUR, _PAYS_WITHIN)[
        0
    ]
    return float(spare.min())


class LegsApart(Constraint):
    def __init__(self, road: TypicalSection) -> None:
        self._width, self._slope = road.width, road.cut_slope

    def shortfall(self, sections: SectionSeries, profile: Profile) -> Shortfall | None:
        road = sections.road
        headings = road.pieces[:, HEADING]
        if headings.max() - headings.min() < _LEAST_TURN:
            return None
        stations = np.arange(0, road.length, _SEARCH_STEP)
        poses, levels = road.at(stations), profile.at(stations)
        on_ground = kinds_at(sections.structures, stations / road.length) == GROUND
        spare, partners = _nearest_legs(
            poses, levels, on_ground, _SEARCH_STEP, self._width, self._slope, _SEARCH_DETOUR, _PAYS_WITHIN
        )
        if not len(near := np.flatnonzero(spare < _PAYS_WITHIN)):
            return None
        lacking, away = _PAYS_WITHIN - spare[near], poses[near, :2] - poses[partners[near], :2]
        away *= (2 * _SHARE * lacking / np.maximum(np.hypot(*away.T), 1e-6))[:, None]
        weights = np.pad(np.concatenate([-away, away]), ((0, 0), (0, 1)))
        fractions = stations[np.append(near, partners[near])] / road.length
        return Shortfall(_SHARE * float(lacking @ lacking), spare.min() < _FAILS_WITHIN, fractions, weights)

    def check_works(self, works: Works) -> Iterator[Compliance]:
        """It is stated as the distance that is left to spare, and only where two legs are near each other."""
        sections = works.sections
        spare, _ = _nearest_legs(
            sections.poses,
            works.elevations,
            sections.kinds == GROUND,
            sections.step,
            self._width,
            self._slope,
            _DETOUR,
            _REPORTED_WITHIN,
        )
        if (least := float(spare.min())) < _REPORTED_WITHIN:
            station = sections.stations[spare.argmin()]
            fault = (
                f"Near station {station:,.0f}, two legs of the road are {-least:.1f} m too close for a slope "
                "of road.cut_slope between them."
            )
            yield Compliance(
                key=KEY,
                limit=0,
                worst=least,
                station=station,
                unit="m",
                met=least >= 0,
                binding=least < _PAYS_WITHIN,
                breaches=(fault,) if least < 0 else (),
            )
