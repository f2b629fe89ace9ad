"""A zone's own limits on grade, cut and fill. They hold beside the study's."""

from collections.abc import Iterator, Sequence

import numpy as np

from hao_core.arrays import Floats
from hao_core.constraints.base import Constraint
from hao_core.constraints.profile_limit import AS_MOST, Bound, Limit
from hao_core.errors import InputError
from hao_core.geometry.centreline import Centreline
from hao_core.geometry.spline import ELEVATION, GRADE, Knots
from hao_core.restrictions.reference_points import PointStations
from hao_core.sections.series import Checkpoints
from hao_core.site.crossings import ranges_within
from hao_core.site.features import Feature
from hao_core.site.zones import Zones
from hao_core.study.standards import Standards

LIMITS = ("max_grade", "max_cut_depth", "max_fill_height")
_INSIDE = 1e-3  # m


def check_zones(zones: Sequence[Feature], standards: Standards, strata: int) -> None:
    steepest = standards.steepest_grade
    for zone in zones:
        for name, usual in zip(
            LIMITS, (steepest, standards.max_cut_depth, standards.max_fill_height), strict=True
        ):
            if usual is not None and zone.values.get(name, 0) > usual:
                raise InputError(
                    f'zone "{zone.name}" has {name} = {zone.values[name]:g}, and [standards] has {usual:g}. '
                    "A zone can only tighten a limit: raise the study's, or lower the zone's."
                )
        for name in {"rock", "rock_depth"} & set(zone.values) if strata < 2 else ():
            raise InputError(
                f'zone "{zone.name}" gives {name}, but the study has no rock. Add it to [[materials]].'
            )


class ZoneLimits(Constraint):
    def __init__(self, zones: Zones) -> None:
        self._zones = zones

    def _limits(self, road: Centreline, fractions: Floats, name: str) -> Bound:
        (owners,) = self._zones.owners(road.at(fractions * road.length)[:, :2], name)
        values = np.nan_to_num(self._zones.values[name], nan=np.inf, posinf=np.inf)[owners]
        zones = self._zones.zones
        keys = {
            own: f'{name} of {values[owners == own][0]:g} in zone "{zones[own].name}"'
            for own in set(owners.tolist())
        }
        return Bound(values, np.array([keys[own] for own in owners.tolist()], object))

    def profile_limits(
        self, stations: PointStations, knots: Knots, checkpoints: Checkpoints
    ) -> Iterator[Limit]:
        road, (fractions, ground) = checkpoints.road, checkpoints[:2]
        assert road is not None
        if self._zones.gives("max_grade"):
            limited = self._zones.shapes[~np.isnan(self._zones.values["max_grade"][:-1])]
            ends = np.array([ends for _, *ends in ranges_within(road, limited)]).reshape(-1, 1)
            ends = ends + _INSIDE * np.array([-1, 1])
            places = np.append(knots.on_grades, (ends.ravel() / road.length).clip(0, 1))
            most = self._limits(road, places, "max_grade")
            yield Limit(
                GRADE,
                places * stations.length,
                Bound(-most.bound, most.key),
                most,
                soft=True,
                wording=AS_MOST,
            )
        if self._zones.gives(*LIMITS[1:]):
            cut, fill = (self._limits(road, fractions, name) for name in LIMITS[1:])
            lower, upper = Bound(ground - cut.bound, cut.key), Bound(ground + fill.bound, fill.key)
            yield Limit(
                ELEVATION,
                fractions * stations.length,
                lower,
                upper,
                soft=True,
                follows_ground=True,
                on_ground=True,
            )
