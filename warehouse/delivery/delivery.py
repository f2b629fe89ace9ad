"""One run, with the roads, units and points that the exports and the report share."""

from dataclasses import dataclass
from functools import cached_property

from hao_core.corridor.region import Region
from hao_core.problem import Problem
from hao_core.results.design import Structure
from hao_core.routing.route_problem import RouteProblem
from hao_core.study.table import Place
from hao_core.terrain.tin import Tin
from warehouse.common.safe_text import one_line
from warehouse.common.units import Units
from warehouse.delivery.export_frame import ExportFrame
from warehouse.delivery.road import Road
from warehouse.delivery.site_lines import SiteLine, site_lines, structure_lines
from warehouse.delivery.surface import surfaces
from warehouse.store.runs import Run


@dataclass(frozen=True)
class ReferencePoint:
    """`distance` is where it falls along the delivered road. Only a block has a `length`."""

    kind: str
    name: str
    x: float
    y: float
    distance: float
    length: float


class Delivery:
    """`road` is the one to build: the optimized road, or the baseline if that was only evaluated.

    For a `route`, the `problem` is a corridor along that road, and there is no `baseline`.
    """

    def __init__(self, run: Run, problem: Problem | RouteProblem) -> None:
        self.route, self.settings = problem if isinstance(problem, RouteProblem) else None, problem.settings
        if isinstance(problem, RouteProblem):
            assert run.result.optimized is not None
            problem = problem.along(run.result.optimized.plan)
        self.run, self.problem, self.result, self.frame = run, problem, run.result, run.source.frame
        self.baseline = None if self.route else problem.baseline.centreline
        self.name = one_line(run.source.study)
        self.units, self.grid = Units.of(self.frame), ExportFrame.of(self.frame)
        self.roads = {role: Road(role, design, problem, self.frame) for role, design in run.designs.items()}
        self.road = self.roads.get("optimized") or self.roads["baseline"]

    @property
    def title(self) -> str:
        return f"{self.name} {self.road.role}"

    @property
    def is_optimized(self) -> bool:
        return self.road.role == "optimized"

    @property
    def corridor(self) -> Region:
        """Where the centreline was free to go."""
        return self.route.region if self.route else self.problem.corridor

    @property
    def options(self) -> dict[str, Road]:
        return {name: self.roads[role] for name, role in self.run.option_roles.items()}

    @cached_property
    def reference_points(self) -> list[ReferencePoint]:
        placed, line = self.problem.reference_points, self.road.centreline
        layout, found = placed.on(line), []
        for group in (
            "borrow_pits",
            "waste_pits",
            "blocks",
            "control_points",
            "access_roads",
            "pass_through",
        ):
            kind = group.replace("_", " ").removesuffix("s")
            places: tuple[Place, ...] = getattr(self.problem.settings, group)
            for index, (place, distance) in enumerate(zip(places, layout.stations(group), strict=True)):
                # A station names a line across the corridor, so it is shown where the road meets that.
                x, y = (
                    line.at(distance)[0, :2]
                    if place.x is None and group != "pass_through"
                    else placed.targets[placed.groups[group]][index, :2]
                )
                name = one_line(getattr(place, "name", None) or str(index + 1))
                found.append(ReferencePoint(kind, name, x, y, float(distance), getattr(place, "length", 0.0)))
        met = self.problem.crossings.on(line)
        for distance, crossed in zip(met.stations.tolist(), met.lines, strict=True):
            x, y = line.at(distance)[0, :2]
            found.append(ReferencePoint("crossing", one_line(crossed.name), x, y, distance, 0.0))
        return found

    @cached_property
    def site_lines(self) -> list[SiteLine]:
        return list(site_lines(self.road))

    @cached_property
    def structures(self) -> list[tuple[Structure, SiteLine]]:
        return list(zip(self.road.design.structures, structure_lines(self.road), strict=True))

    @cached_property
    def surfaces(self) -> dict[str, Tin]:
        return surfaces(self.road)
