"""Stopping sight distance. Crests are made flat enough here; the sections dig a berm inside each curve."""

from collections.abc import Iterator, Sequence

import numpy as np

from hao_core.arrays import Floats
from hao_core.constraints.base import Constraint
from hao_core.constraints.profile_limit import Bound, Limit, Wording
from hao_core.geometry.spline import BEND, Knots
from hao_core.restrictions.reference_points import PointStations
from hao_core.results.design import Compliance
from hao_core.sections.series import Checkpoints
from hao_core.sections.visibility import visibility
from hao_core.sections.works import Works
from hao_core.standards.sight import crest_factor
from hao_core.study.settings import Settings

KEY = "standards.sight_distance"
FURTHEST = 1.5  # times the distance that is needed, beyond which no object is looked for
_CHECKED_TO = 1.15  # the same for the compliance table: the time grows with its square
_MEASURED_WITHIN = 0.005  # of that distance


def crest_k_for_sight(settings: Settings) -> float:
    """It allows for a lane that lies below the centreline, and that is the shorter one on a curve."""
    standards, road = settings.standards, settings.road
    if standards.needed_sight is None:
        return 0.0
    steepest = max(abs(road.crossfall), standards.superelevation if settings.superelevation else 0.0)
    lower = steepest / 100 * road.lane_offset
    eye, target = max(standards.eye_height - lower, 0.1), max(standards.object_height - lower, 0.0)
    return (standards.needed_sight * (1 + road.lane_offset / standards.min_radius)) ** 2 / crest_factor(
        eye, target
    )


class SightOverCrests(Constraint):
    def __init__(self, settings: Settings, distance: float, flatter: float = 1.0) -> None:
        self._settings, self._distance, self._flatter = settings, distance, flatter
        self._k = flatter * crest_k_for_sight(settings)

    def _as_distance(self, bends: Floats, _: int) -> Floats:
        distances: Floats = self._distance / np.sqrt(self._k * np.maximum(-bends, 1e-12))
        return distances

    def profile_limits(
        self, stations: PointStations, knots: Knots, checkpoints: Checkpoints
    ) -> Iterator[Limit]:
        if self._k > self._settings.standards.min_k_crest or self._settings.standards.ranges:
            lower, upper = (Bound.by_key(KEY, np.full(knots.spans, bend)) for bend in (-1 / self._k, np.inf))
            middles, wording = knots.points[1:-1] * stations.length, Wording("m", self._as_distance)
            yield Limit(BEND, middles, lower, upper, wording=wording, is_fixed=True, listed=False)

    def stricter(self, checks: Sequence[Compliance]) -> Constraint | None:
        """Round a hairpin on a steep grade, a crest hides more than it would on a straight."""
        for check in checks:
            if check.key == KEY and not check.met and check.worst:
                flatter = min(1.05 * (self._distance / check.worst) ** 4, 2.0)
                return SightOverCrests(self._settings, self._distance, self._flatter * flatter)
        return None

    def check_works(self, works: Works) -> Iterator[Compliance]:
        sections, furthest = works.sections, _CHECKED_TO * self._distance
        stations, distances = visibility(
            self._settings, sections.sampler, sections.road, works.profile, furthest, sections.structures
        )
        least = np.nan_to_num(np.fmin(*distances.T), nan=furthest)
        worst = float(least.min())
        yield Compliance(
            key=KEY,
            limit=self._distance,
            worst=worst if worst < furthest else None,
            station=stations[least.argmin()] if worst < furthest else None,
            unit="m",
            met=worst >= (1 - _MEASURED_WITHIN) * self._distance,
            binding=worst < 1.1 * self._distance,
        )
