"""Everything that a search for routes is given, and the corridor that it makes around each line."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import shapely

from hao_core.arrays import Floats
from hao_core.constraints.curves import MostCurves
from hao_core.constraints.profile.zones import check_zones
from hao_core.corridor.region import Region
from hao_core.errors import InputError
from hao_core.geometry.plan import Plan
from hao_core.problem import Problem
from hao_core.restrictions.structure_zones import check_priced
from hao_core.results.design import Record
from hao_core.routing.difference import APART
from hao_core.search.candidate import Variables
from hao_core.sections.strata import strata_of
from hao_core.site.features import OPEN_SITE, Site
from hao_core.study.settings import Settings
from hao_core.terrain import Terrain

_HELD = 0.3  # of the distance by which two options must lie apart
_ROW = tuple[float, float, float]


class RouteLine(Record):
    """A plan as plain data: x, y and radius of its start, its intersection points and its end.

    A line that `is_held` has a narrow corridor, which does not follow the road.
    """

    points: tuple[_ROW, ...]
    is_held: bool = False

    @classmethod
    def of(cls, plan: Plan) -> "RouteLine":
        return cls(points=np.column_stack([plan.points, np.pad(plan.radii, 1)]).tolist())

    @property
    def variables(self) -> Variables:
        return self.points[1:-1]

    def moved(self, variables: Variables) -> "RouteLine":
        return RouteLine(points=(self.points[0], *variables, self.points[-1]))

    def recentred(self, variables: Variables) -> "RouteLine":
        return self if self.is_held else self.moved(variables)

    @property
    def plan(self) -> Plan:
        rows = np.array(self.points)
        return Plan(rows[:, :2], rows[1:-1, 2])


def places_of(settings: Settings, end_line: Any) -> list[Any]:
    """The start, each place to pass and the end, as shapely points. The end may be a line."""
    route = settings.route
    if route is None:
        raise InputError("the settings have no route. Give route=dict(start=dict(x=, y=), end=dict(x=, y=)).")
    if (route.end is None) == (end_line is None):
        raise InputError("give either route.end, or a road to end on; and not both.")
    points = [shapely.Point(place.x, place.y) for place in (route.start, *route.via, route.end) if place]
    return points + [end_line] * (end_line is not None)


def straight_line(places: list[Any]) -> Floats:
    """(n, 2) points through the places, to the nearest spot of the last."""
    nearest = shapely.get_coordinates(shapely.shortest_line(places[-2], places[-1]))[1:]
    return np.concatenate([shapely.get_coordinates(places[:-1]), nearest])


def search_region(settings: Settings, places: list[Any], climb: float) -> Region:
    """Where a route is looked for: with room to go round a hill, and to wind up a `climb` in metres."""
    line, standards = shapely.LineString(straight_line(places)), settings.standards
    winding = 100 * climb / standards.max_grade
    margin = max(min(0.75 * line.length, 3000 + 0.25 * line.length), 0.4 * winding, 20 * standards.min_radius)
    return line.buffer(margin, quad_segs=8)


class RouteProblem:
    """The centreline stays in the `region`, and may end anywhere on an `end_line`.

    With `lines`, routes have been sketched already.
    """

    def __init__(
        self,
        terrain: Terrain,
        settings: Settings,
        *,
        surfaces: Mapping[str, Terrain] | None = None,
        region: Region | None = None,
        site: Site = OPEN_SITE,
        end_line: Any = None,
        lines: tuple[RouteLine, ...] = (),
    ) -> None:
        self.terrain, self.settings, self.surfaces, self.site = terrain, settings, dict(surfaces or {}), site
        self.end_line, self.lines, self.places = end_line, lines, places_of(settings, end_line)
        assert settings.route is not None
        self.route, self.straight = settings.route, straight_line(self.places)
        self.strata = strata_of(settings, self.surfaces)
        check_priced(settings, site)
        check_zones(site.zones, settings.standards, len(self.strata))
        self.distance = math.dist(self.straight[0], self.straight[-1])
        if (
            self.distance if not self.route.via else shapely.LineString(self.straight).length
        ) < settings.standards.min_radius:
            raise InputError(
                f"the route's ends are {self.distance:.1f} m apart, which is less than standards.min_radius. "
                "Check their coordinates: degrees go in lon and lat."
            )
        ground = terrain.elevation(*self.straight.T.copy())
        self.region = region or search_region(settings, self.places, float(np.ptp(np.nan_to_num(ground))))
        self._check_places(ground)

    def _check_places(self, ground: Floats) -> None:
        keys = ["route.start", *(f"route.via[{n}]" for n, _ in enumerate(self.route.via, 1)), "route.end"]
        for key, place, level in zip(keys, self.places, ground, strict=True):
            if place is self.end_line:
                if not self.region.intersects(place):
                    raise InputError("the road to end on lies outside route.area. Widen the area.")
                continue
            where = f"{key}, at ({place.x:.1f}, {place.y:.1f}) in metres,"
            if np.isnan(level):
                raise InputError(f"{where} has no ground data under it. Move it, or extend the survey.")
            if not self.region.intersects(place):
                raise InputError(f"{where} lies outside route.area. Move it, or widen the area.")
            for area in self.site.no_go:
                if not area.passed_by and area.shape.intersects(place):
                    raise InputError(
                        f'{where} lies in no-go area "{area.name}". Move it, or redraw the area.'
                    )

    def changed(self, settings: Settings) -> "RouteProblem":
        return RouteProblem(
            self.terrain,
            settings,
            surfaces=self.surfaces,
            region=self.region,
            site=self.site,
            end_line=self.end_line,
        )

    def on_ground(self) -> "RouteProblem | None":
        """With no bridges and no tunnels; None if the site asks for one."""
        try:
            return self.changed(self.settings.model_copy(update={"bridges": None, "tunnels": None}))
        except InputError:
            return None

    @property
    def half_width(self) -> float:
        """Of the corridor that each line is searched in."""
        return max(self.settings.standards.min_radius, 4 * self.settings.road.width, 20.0)

    def along(self, plan: Plan, is_held: bool = False) -> Problem:
        """The corridor study that has this plan as its baseline."""
        tables = self.settings.model_dump(exclude={"route"})
        half_width = min(self.half_width, _HELD * APART * self.distance) if is_held else self.half_width
        tables["corridor"] = {"half_width": half_width}
        # As a setting it would have each line searched again with other numbers of curves.
        most = tables["standards"].pop("max_curves")
        tables["pass_through"] = [via.model_dump() for via in self.route.via]
        settings = Settings.model_validate(tables)
        return Problem(
            self.terrain,
            plan,
            settings,
            surfaces=self.surfaces,
            region=self.region,
            site=self.site,
            extra_constraints=[MostCurves(most)] if most else (),
        )
