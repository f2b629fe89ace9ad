"""Everything that one optimization is given, checked once."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

import numpy as np
import shapely

from hao_core.arrays import Floats, runs
from hao_core.constraints.base import Constraint
from hao_core.constraints.corridor import InsideCorridor
from hao_core.constraints.curves import CurveStandards, MostCurves
from hao_core.constraints.fixed_parts import FixedPoints, KeptRanges
from hao_core.constraints.good_alignment import GoodAlignmentRules
from hao_core.constraints.legs import LegsApart
from hao_core.constraints.no_go import OutsideNoGo
from hao_core.constraints.pass_through import PassThrough
from hao_core.constraints.profile.crossings import CrossingLevels
from hao_core.constraints.profile.full_bench import FullBench
from hao_core.constraints.profile.grade_signs import GradeSigns
from hao_core.constraints.profile.pitches import LimitedPitches
from hao_core.constraints.profile.sight import SightOverCrests
from hao_core.constraints.profile.standards import ProfileStandards
from hao_core.constraints.profile.structures import StructureLimits
from hao_core.constraints.profile.zones import LIMITS, ZoneLimits, check_zones
from hao_core.constraints.superelevation import RunoffRoom
from hao_core.constraints.switchbacks import SwitchbackLimits
from hao_core.corridor.boundary import Boundary
from hao_core.corridor.region import Region, band, narrowed_to_ground
from hao_core.costs.base import Cost, LumpCost, SectionCost
from hao_core.costs.registry import costs_of
from hao_core.errors import InputError
from hao_core.geometry.centreline import Centreline
from hao_core.geometry.plan import Plan
from hao_core.geometry.soundness import check_sound
from hao_core.restrictions.curves import CurveRestrictions
from hao_core.restrictions.reference_points import ReferencePoints
from hao_core.restrictions.structure_zones import StructureZones
from hao_core.results.design import Bill, Compliance
from hao_core.sections.fixed import FixedSections
from hao_core.sections.sampler import SectionSampler
from hao_core.sections.strata import strata_of
from hao_core.site.crossings import LinesToCross
from hao_core.site.features import OPEN_SITE, Site
from hao_core.site.no_go import NoGo
from hao_core.site.zones import Zones
from hao_core.study.settings import Settings
from hao_core.terrain import Terrain

_LONGEST_GAP = 5.0  # m
_MOST_MISSING = 0.02  # of the length


class OffTerrainError(InputError):
    """The baseline leaves the ground data."""


class Problem:
    """The ground, the road to improve and the settings, all in metres.

    `surfaces` gives the top of a material by its name. `given` is the line as the designer drew it, where
    `baseline` is only a fit to that: the corridor and its stations then follow `given`. `region` is a
    shapely polygon that the centreline must also stay in. `site` is what lies on the ground.
    `extra_costs` and `extra_constraints` hold beside those that follow from the settings and the site.
    """

    def __init__(
        self,
        terrain: Terrain,
        baseline: Plan,
        settings: Settings,
        *,
        surfaces: Mapping[str, Terrain] | None = None,
        given: Centreline | None = None,
        region: Region | None = None,
        site: Site = OPEN_SITE,
        extra_costs: Sequence[Cost] = (),
        extra_constraints: Sequence[Constraint] = (),
    ) -> None:
        if settings.route is not None:
            raise InputError(
                "the settings have a route, and so no baseline. Call find_routes, or give a corridor."
            )
        check_sound(baseline)
        self.terrain, self.baseline, self.settings = terrain, baseline, settings
        self.surfaces = dict(surfaces or {})
        self.given = given or baseline.centreline
        self.region, self.site = region, site
        self.extra_costs, self.extra_constraints = extra_costs, extra_constraints
        start, end = self._ground_at_ends()
        self.strata = strata_of(settings, self.surfaces)
        check_zones(site.zones, settings.standards, len(self.strata))
        self.reference_points = ReferencePoints(settings, self.given)
        self.restrictions = CurveRestrictions(settings, baseline, self.given)
        self.crossings, self.streams = (
            LinesToCross(lines, settings.road.width) for lines in (site.crossings, site.streams)
        )
        self.zones = Zones(site.zones)
        self.structure_zones = StructureZones(settings, site, self.reference_points, self.crossings)
        ends = settings.ends
        self.end_elevations = (
            start if ends.start_elevation is None else ends.start_elevation,
            end if ends.end_elevation is None else ends.end_elevation,
        )

    @cached_property
    def _narrowed(self) -> tuple[Region, list[tuple[float, float]]]:
        half_width = self.settings.corridor.half_width
        region = band(self.given, half_width)
        if self.region is not None:
            region = region.intersection(self.region)
        return narrowed_to_ground(region, self.given, half_width, self.terrain, self.settings.road.hinge)

    @property
    def corridor(self) -> Region:
        """The polygon that the whole centreline stays in."""
        return self._narrowed[0]

    @property
    def narrowed_ranges(self) -> list[tuple[float, float]]:
        """The baseline stations between which missing ground narrows the corridor."""
        return self._narrowed[1]

    @cached_property
    def boundary(self) -> Boundary:
        return Boundary(self.corridor)

    @cached_property
    def costs(self) -> tuple[Cost, ...]:
        own = costs_of(self.settings, self.site, self.terrain, self.strata, self.crossings, self.streams)
        return (*own, *self.extra_costs)

    @cached_property
    def price_per_metre(self) -> float:
        return sum(cost.per_metre for cost in self.costs)

    @cached_property
    def lump_costs(self) -> list[LumpCost]:
        return [cost for cost in self.costs if isinstance(cost, LumpCost)]

    def sampler(self, step: float, growth: float = 1.0, fixed: FixedSections | None = None) -> SectionSampler:
        """Measures and prices this study's cross-sections."""
        costs = [cost.per_section for cost in self.costs if isinstance(cost, SectionCost)]
        return SectionSampler(
            self.terrain, self.strata, self.settings, step, growth, fixed, costs, self.no_go, self.zones
        )

    @cached_property
    def no_go(self) -> NoGo | None:
        areas = self.site.no_go
        return (
            NoGo(areas, self.settings.road, shapely.points(self.baseline.points[[0, -1]])) if areas else None
        )

    @cached_property
    def constraints(self) -> tuple[Constraint, ...]:
        return (*self._own_constraints(), *self.extra_constraints)

    def _own_constraints(self) -> Iterator[Constraint]:
        """A new constraint is added here."""
        settings, points = self.settings, self.reference_points
        standards, rules = settings.standards, settings.good_alignment
        yield CurveStandards(settings, self.restrictions)
        if standards.max_curves is not None:
            yield MostCurves(standards.max_curves)
        yield InsideCorridor(self.boundary)
        if self.no_go is not None:
            yield OutsideNoGo(self.no_go, self.corridor)
        yield FixedPoints(self.restrictions)
        if settings.pass_through:
            within = [point.within for point in settings.pass_through]
            yield PassThrough(points.targets[points.groups["pass_through"], :2], within)
        yield KeptRanges(self.restrictions, self.baseline.centreline)
        yield self.good_alignment
        yield LegsApart(settings.road)
        if settings.switchbacks:
            yield SwitchbackLimits(settings.switchbacks, standards.min_radius, self.restrictions)
        if settings.superelevation:
            yield RunoffRoom(settings, self.restrictions)
        yield ProfileStandards(settings, self.end_elevations)
        if standards.min_grade or rules.hidden_curves or rules.curves_in_sags:
            yield GradeSigns(settings)
        if settings.pitches:
            yield LimitedPitches(settings.pitches)
        if (sight := standards.needed_sight) is not None:
            yield SightOverCrests(settings, sight)
        if settings.sidecast and settings.sidecast.full_bench:
            yield FullBench(settings.sidecast.max_cross_slope)
        if settings.structure_tables:
            yield StructureLimits(settings, self.structure_zones)
        if self.zones.gives(*LIMITS):
            yield ZoneLimits(self.zones)
        if any(line.above is not None or line.below is not None for line in self.site.crossings):
            yield CrossingLevels.of_clearances(self.crossings, self.terrain)
        if settings.culverts and self.site.streams:
            yield CrossingLevels.of_culverts(self.streams, self.terrain, settings.culverts)

    @cached_property
    def good_alignment(self) -> GoodAlignmentRules:
        return GoodAlignmentRules(self.settings, self.restrictions)

    @cached_property
    def needs_guide(self) -> bool:
        return any(constraint.needs_guide for constraint in self.constraints)

    def merit(self, bill: Bill) -> float:
        """What roads are ranked by: the cost, and a price on whatever the bill cannot price."""
        return bill.cost + sum(cost.deterrent(bill) for cost in self.costs)

    def check_plan(self, plan: Plan) -> list[Compliance]:
        return [check for constraint in self.constraints for check in constraint.check_plan(plan)]

    def plan(self, variables: Floats) -> Plan:
        """The candidate with this X. Unlike the baseline as given, it has the study's transitions."""
        return self.restrictions.plan(variables)

    def _ground_at_ends(self) -> tuple[float, float]:
        """Surveys often stop just short of a road's end. Short gaps pass, uncosted; long ones do not."""
        length = self.baseline.length
        stations = np.linspace(0, length, 4 * int(length) + 2)
        x, y = self.baseline.centreline.at(stations)[:, :2].T
        x[[0, -1]], y[[0, -1]] = self.baseline.points[[0, -1]].T
        ground = self.terrain.elevation(x, y)
        missing = np.isnan(ground)
        if missing.any():
            first, last = max(runs(missing), key=lambda run: run[1] - run[0])
            if stations[last] - stations[first] > _LONGEST_GAP or missing.mean() > _MOST_MISSING:
                raise OffTerrainError(
                    f"the baseline has no ground under it from station {stations[first]:,.0f} to "
                    f"{stations[last]:,.0f}, starting at ({x[first]:.1f}, {y[first]:.1f}). "
                    "Extend the survey or shorten the baseline."
                )
        return float(ground[~missing][0]), float(ground[~missing][-1])
