"""The whole footprint stays out of the no-go areas: the road by its plan, its slopes by its profile."""

from collections.abc import Iterator

import numpy as np
import shapely
from numpy.typing import NDArray

from hao_core.arrays import Floats
from hao_core.constraints.base import PlanRule, SiteConstraint
from hao_core.constraints.corridor import inside
from hao_core.corridor.region import Region
from hao_core.geometry.locating import nearest_stations
from hao_core.geometry.plan import Plan
from hao_core.results.design import Compliance
from hao_core.sections.sampler import SectionSampler
from hao_core.sections.works import Works
from hao_core.site.features import shapes_of
from hao_core.site.no_go import NoGo

_BINDS_WITHIN = 0.75  # m, which the search keeps in hand


class OutsideNoGo(SiteConstraint):
    is_obstacle = True

    def __init__(self, no_go: NoGo, corridor: Region) -> None:
        self._no_go, self._corridor = no_go, corridor

    def plan_rules(self, plan: Plan) -> Iterator[PlanRule]:
        if (boundary := self._no_go.boundary(plan.centreline)) is not None:
            yield inside("no_go", boundary, plan)

    def elevation_bounds(
        self, sampler: SectionSampler, poses: Floats, shape: Floats, half_length: float, margin: float
    ) -> tuple[Floats, NDArray[np.object_]]:
        widths, areas = self._no_go.clear_width(poses, half_length)
        levels, near = np.tile([-np.inf, np.inf], (len(poses), 2, 1)), np.isfinite(widths).any(axis=1)
        if near.any():
            tops = sampler.tops(poses[near], shape[near])
            levels[near] = sampler.levels_within(tops, widths[near] - margin, shape[near])
        side = (levels * np.array([1, -1])).argmax(axis=1)
        keys = self._no_go.keys[np.take_along_axis(areas, side, 1)]
        return np.take_along_axis(levels, side[:, None], 1)[:, 0], keys

    def check_works(self, works: Works) -> Iterator[Compliance]:
        areas, road, breaches = self._no_go.areas, works.sections.road, []
        outlines = {kinds: works.footprint_without(kinds) for kinds in {tuple(a.passed_by) for a in areas}}
        shapely.prepare(list(outlines.values()))
        footprints, shapes = np.array([outlines[tuple(a.passed_by)] for a in areas], object), shapes_of(areas)
        for area in np.flatnonzero(shapely.intersects(footprints, shapes)):
            overlap, name = footprints[area].intersection(shapes[area]), self._no_go.keys[area]
            station = nearest_stations(road, shapely.get_coordinates(overlap.point_on_surface()))[0]
            breaches.append(f"The works cover {overlap.area:,.1f} m² of {name}, near station {station:,.0f}.")
        lines = shapely.shortest_line(footprints, shapes)
        if (distances := np.nan_to_num(shapely.length(lines), nan=np.inf)).min() < np.inf:
            distance, spot = float(distances.min()), shapely.get_coordinates(lines[distances.argmin()])[1:]
            yield Compliance(
                key="no_go",
                limit=0,
                worst=distance,
                station=nearest_stations(road, spot)[0],
                unit="m",
                met=distance > 0,
                binding=distance < _BINDS_WITHIN,
                breaches=tuple(breaches),
            )

    def check_passage(self) -> None:
        self._no_go.check_passage(self._corridor)
