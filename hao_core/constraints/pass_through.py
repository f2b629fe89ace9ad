"""The centreline passes within a given distance of given points."""

from collections.abc import Iterator, Sequence

import numpy as np

from hao_core.arrays import Floats
from hao_core.constraints.base import Constraint, PlanRule, Slack, closest_to
from hao_core.geometry.centreline import HEADING
from hao_core.geometry.locating import distances_from, nearest_stations
from hao_core.geometry.plan import Plan
from hao_core.results.design import Compliance


class PassThrough(Constraint):
    """`points` is (n, 2), and `within` the distance that is allowed from each."""

    def __init__(self, points: Floats, within: Sequence[float]) -> None:
        self._points, self._within = points, np.array(within)
        self._keys = [f"pass_through[{number}].within" for number in range(1, len(points) + 1)]

    def plan_rules(self, plan: Plan) -> Iterator[PlanRule]:
        yield PlanRule(2 * self._keys, self._slack)

    def _slack(self, plan: Plan) -> Slack:
        """How far the road may still move to the left at each point, and then to the right."""
        stations, starts = nearest_stations(plan.centreline, self._points), plan.stations
        pieces = np.array([np.argmax(starts[1:] >= min(station, starts[-1])) for station in stations])
        shares = (stations - starts[pieces]) / np.maximum(np.diff(starts)[pieces], 1e-9)
        poses = plan.centreline.at(stations)
        left = np.column_stack([-np.sin(poses[:, HEADING]), np.cos(poses[:, HEADING])])
        away = poses[:, :2] - self._points
        offsets = np.copysign(np.hypot(*away.T), (away * left).sum(axis=1))
        values = np.concatenate([self._within - offsets, self._within + offsets])
        return Slack.of_points(values, np.tile(pieces, 2), np.tile(shares, 2), np.concatenate([-left, left]))

    def check_plan(self, plan: Plan) -> Iterator[Compliance]:
        for key, within, point in zip(self._keys, self._within, self._points, strict=True):
            yield closest_to(key, within, *distances_from(plan.centreline, point[None]), sign=-1)
