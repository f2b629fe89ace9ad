"""A bridge stays above the ground, a tunnel keeps its cover and its grade, and both keep to their zones."""

from collections.abc import Iterator

import numpy as np

from hao_core.arrays import Floats
from hao_core.constraints.base import Constraint, Shortfall, breach_count, closest_to
from hao_core.constraints.profile_limit import AS_MOST, Bound, Limit
from hao_core.geometry.spline import ELEVATION, GRADE, Knots, Profile
from hao_core.restrictions.reference_points import PointStations
from hao_core.restrictions.structure_zones import StructureZones, ZoneRange
from hao_core.results.design import Compliance
from hao_core.sections.series import Checkpoints, SectionSeries
from hao_core.sections.structures import BRIDGE, KINDS, TUNNEL, kinds_at, shares_of
from hao_core.sections.works import Works
from hao_core.study.settings import Settings

ABOVE_GROUND, COVER = "bridges", "tunnels.min_cover"
_BROKEN_ZONE = 0.5  # of the cost, which the search adds
_FORGIVEN = 0.01  # m of a zone


class StructureLimits(Constraint):
    def __init__(self, settings: Settings, zones: StructureZones) -> None:
        self._tables, self._zones, tunnels = settings.structure_tables, zones, settings.tunnels
        self._cover, self._grade = (tunnels.min_cover, tunnels.max_grade) if tunnels else (0.0, None)

    def _levels(self, checkpoints: Checkpoints, fractions: Floats, ground: Floats) -> tuple[Bound, Bound]:
        kinds = kinds_at(checkpoints.structures, fractions)
        return (
            Bound.by_key(ABOVE_GROUND, np.where(kinds == BRIDGE, ground, -np.inf)),
            Bound.by_key(COVER, np.where(kinds == TUNNEL, ground - self._cover, np.inf)),
        )

    def profile_limits(
        self, stations: PointStations, knots: Knots, checkpoints: Checkpoints
    ) -> Iterator[Limit]:
        structures, (fractions, ground), length = checkpoints.structures, checkpoints[:2], stations.length
        if not (structures or self._zones.may_require):
            return
        levels = self._levels(checkpoints, fractions, ground)
        yield Limit(ELEVATION, fractions * length, *levels, soft=True, follows_ground=True, listed=False)
        ends = np.array([stretch[1:] for stretch in structures]).ravel()
        at_ends = np.interp(ends, fractions, ground)
        levels = self._levels(checkpoints, ends, at_ends)
        yield Limit(ELEVATION, ends * length, *levels, soft=True, listed=False, datum=at_ends)
        if self._grade is not None:
            places = np.append(knots.on_grades, ends)
            steepest = np.where(kinds_at(structures, places) == TUNNEL, self._grade, np.inf)
            lower, upper = (Bound.by_key("tunnels.max_grade", sign * steepest) for sign in (-1, 1))
            yield Limit(GRADE, places * length, lower, upper, soft=True, wording=AS_MOST)

    def _broken(self, sections: SectionSeries) -> list[ZoneRange]:
        return [
            zone
            for zone in self._zones.on(sections.road)
            if (length := zone.last - zone.first) > _FORGIVEN
            for shares in shares_of(sections.structures, np.array(zone[:2]) / sections.length)
            if shares @ np.logical_not(zone.allows) * length > _FORGIVEN
        ]

    def shortfall(self, sections: SectionSeries, profile: Profile) -> Shortfall | None:
        return (
            Shortfall(_BROKEN_ZONE, True, np.empty(0), np.empty((0, 3))) if self._broken(sections) else None
        )

    def check_works(self, works: Works) -> Iterator[Compliance]:
        sections, heights = works.sections, works.elevations - works.sections.ground
        kinds = sections.kinds
        for kind, key, limit, sign in ((BRIDGE, ABOVE_GROUND, 0.0, 1), (TUNNEL, COVER, self._cover, -1)):
            ends = np.array([s[1:] for s in sections.structures if s.kind == kind]) * sections.length
            if len(ends):
                yield closest_to(key, limit, sign * heights[kinds == kind], sections.stations[kinds == kind])
                shortest = self._tables[KINDS[kind]].min_length
                yield closest_to(f"{KINDS[kind]}s.min_length", shortest, np.diff(ends)[:, 0], ends[:, 0])
        if self._zones.on(sections.road):
            broken = self._broken(sections)
            faults = [
                f"From station {zone.first:,.0f} to {zone.last:,.0f}, no structure meets {zone.name} "
                "together with its least length and the other places that require or forbid one."
                for zone in broken
            ]
            yield breach_count("structure_zones", [zone.first for zone in broken], faults)
