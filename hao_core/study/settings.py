"""All the settings of a study but its files."""

from collections import Counter
from itertools import combinations
from typing import Self

from pydantic import model_validator

from hao_core.standards.design_speed import clothoid_parameter
from hao_core.study.corridor import CorridorSettings, FixedSpacing, RouteSettings
from hao_core.study.costs import Costs, HaulClass
from hao_core.study.earthworks import Block, Material, Pit, Sidecast, Topsoil
from hao_core.study.effort import SearchSettings, SolverSettings
from hao_core.study.restrictions import Lock, PassThroughPoint
from hao_core.study.road import TypicalSection
from hao_core.study.standards import (
    ControlPoint,
    Ends,
    Pitches,
    Standards,
    Superelevation,
    Switchbacks,
    Transitions,
)
from hao_core.study.structures import Bridges, Culverts, StructureTable, Tunnels, Walls
from hao_core.study.table import Place, SettingsTable, StationRange
from hao_core.study.tidiness import GoodAlignment, SimpleProfile, Tidy
from hao_core.study.whole_life import Carbon, Traffic

_USUAL_JERK = 0.6  # m/s³
_NO_CORRIDOR = CorridorSettings(half_width=1e-9)
_NEED_A_BASELINE = (
    "locks",
    "keep",
    "control_points",
    "blocks",
    "access_roads",
    "pass_through",
    "fixed_sections",
)


class Settings(SettingsTable):
    """The tables of the study file, in metres. Each takes a dict with the keys of docs/study-file.md."""

    corridor: CorridorSettings = _NO_CORRIDOR
    route: RouteSettings | None = None
    road: TypicalSection
    standards: Standards
    costs: Costs
    ends: Ends = Ends()
    transitions: Transitions | None = None
    superelevation: Superelevation | None = None
    switchbacks: Switchbacks | None = None
    pitches: Pitches | None = None
    good_alignment: GoodAlignment = GoodAlignment()
    tidy: Tidy = Tidy()
    simple_profile: SimpleProfile | None = None
    pass_through: tuple[PassThroughPoint, ...] = ()
    locks: tuple[Lock, ...] = ()
    keep: tuple[StationRange, ...] = ()
    control_points: tuple[ControlPoint, ...] = ()
    topsoil: Topsoil | None = None
    sidecast: Sidecast | None = None
    materials: tuple[Material, ...] = ()
    haul_classes: tuple[HaulClass, ...] = ()
    borrow_pits: tuple[Pit, ...] = ()
    waste_pits: tuple[Pit, ...] = ()
    blocks: tuple[Block, ...] = ()
    access_roads: tuple[Place, ...] = ()
    bridges: Bridges | None = None
    tunnels: Tunnels | None = None
    culverts: Culverts | None = None
    walls: Walls | None = None
    traffic: Traffic | None = None
    carbon: Carbon | None = None
    fixed_sections: FixedSpacing | None = None
    search: SearchSettings = SearchSettings()
    solver: SolverSettings = SolverSettings()

    @property
    def tidying_allowance(self) -> float | None:
        """The share of a road's cost that tidying may add; None if it is off."""
        if self.simple_profile is not None:
            return self.simple_profile.extra_cost / 100
        return self.tidy.extra_cost / 100 if self.tidy.enabled else None

    @property
    def tightest_radius(self) -> float:
        """In a switchback, if those are allowed."""
        return self.switchbacks.radius if self.switchbacks else self.standards.min_radius

    @property
    def spiral_parameter(self) -> float:
        """Length times radius of the clothoids that the speed asks for; 0 if it asks for none."""
        asked, speed = self.transitions, self.standards.design_speed
        if asked and speed and (asked.jerk or not asked.length):
            return clothoid_parameter(speed, asked.jerk or _USUAL_JERK)
        return 0.0

    @property
    def structure_tables(self) -> dict[str, StructureTable]:
        """Those of [bridges] and [tunnels] that the study has, by the kind of structure."""
        return {kind: table for kind, table in (("bridge", self.bridges), ("tunnel", self.tunnels)) if table}

    @model_validator(mode="after")
    def _has_a_corridor_or_a_route(self) -> Self:
        if self.route is None:
            if self.corridor == _NO_CORRIDOR:
                raise ValueError("corridor is missing. Add it, or [route] to find a road between two points")
            return self
        given = {key: getattr(self, key) for key in _NEED_A_BASELINE} | {
            "standards.ranges": self.standards.ranges
        }
        given["corridor"] = self.corridor not in (None, _NO_CORRIDOR)
        for kind, table in self.structure_tables.items():
            given |= {f"{kind}s.required": table.required, f"{kind}s.forbidden": table.forbidden}
        for key in ("borrow_pits", "waste_pits"):
            given[f"{key}.station"] = any(pit.station is not None for pit in getattr(self, key))
        for end in ("start_bearing", "end_bearing"):
            given[f'ends.{end} = "baseline"'] = getattr(self.ends, end) == "baseline"
        for key in (key for key, value in given.items() if value):
            raise ValueError(
                f"{key} needs a baseline, and [route] has none. Remove it: route.via, route.area, "
                "[[zones]] and places by x and y need no stations"
            )
        return self

    @model_validator(mode="after")
    def _structures_can_be_built(self) -> Self:
        if self.walls and not self.costs.wall:
            raise ValueError(
                "[walls] needs the price of a m² of wall, and costs.wall is missing or 0; add it"
            )
        if self.tunnels and (self.tunnels.max_grade or 100) < self.standards.min_grade:
            raise ValueError(
                f"tunnels.max_grade = {self.tunnels.max_grade:g} is below standards.min_grade = "
                f"{self.standards.min_grade:g}, so no tunnel could be built; correct one of them"
            )
        ranges = [
            (f"{kind}s.{rule}[{number}]", kind, rule, part)
            for kind, table in self.structure_tables.items()
            for rule in ("required", "forbidden")
            for number, part in enumerate(getattr(table, rule), 1)
        ]
        for (key, kind, rule, one), (other_key, other_kind, other_rule, other) in combinations(ranges, 2):
            conflict = rule != other_rule if kind == other_kind else rule == other_rule == "required"
            if conflict and one.from_station < other.to_station and other.from_station < one.to_station:
                raise ValueError(f"{key} and {other_key} overlap, and cannot both hold; shorten one of them")
        return self

    @model_validator(mode="after")
    def _tilts_for_a_speed(self) -> Self:
        standards = self.standards
        if self.superelevation and standards.design_speed is None:
            raise ValueError("[superelevation] follows from standards.design_speed, which is missing; add it")
        if self.superelevation and not 0 <= self.road.crossfall < standards.superelevation:
            raise ValueError(
                f"[superelevation] needs a road.crossfall, here {self.road.crossfall:g}, of 0 or more, and a "
                f"standards.superelevation, here {standards.superelevation:g}, above it; correct one of them"
            )
        return self

    @model_validator(mode="after")
    def _exceptions_ease_the_standards(self) -> Self:
        standards, turning = self.standards, self.switchbacks
        if turning and turning.radius > standards.min_radius:
            raise ValueError(
                f"switchbacks.radius = {turning.radius:g} is above standards.min_radius = "
                f"{standards.min_radius:g}; a switchback may be tighter than other curves, so swap them"
            )
        steepest = max(standards.max_grade, standards.max_grade_up or 0, standards.max_grade_down or 0)
        if self.pitches and (self.pitches.sustained_grade or 0) >= steepest:
            raise ValueError(
                f"pitches.sustained_grade = {self.pitches.sustained_grade:g} is not below "
                f"standards.max_grade = {steepest:g}, which is the grade of the steepest pitch; "
                "raise that, or remove [pitches]"
            )
        return self

    @model_validator(mode="after")
    def _prices_haul_once(self) -> Self:
        if self.costs.haul is None and not self.haul_classes:
            raise ValueError("costs.haul is missing; add it, or list [[haul_classes]]")
        if self.costs.haul is not None and self.haul_classes:
            raise ValueError(
                f"costs.haul = {self.costs.haul:g} and [[haul_classes]] both price the haul; "
                "remove costs.haul"
            )
        return self

    @model_validator(mode="after")
    def _sizes_transitions(self) -> Self:
        asked = self.transitions
        if asked and self.standards.design_speed is None and (asked.jerk or not asked.length):
            raise ValueError(
                "[transitions] cannot follow from the speed, since standards.design_speed is missing; "
                "add it, or give transitions.length alone"
            )
        return self

    @model_validator(mode="after")
    def _names_differ(self) -> Self:
        groups = {
            "materials": [material.name for material in self.materials],
            "haul classes": [way.name for way in self.haul_classes],
            "pits": [pit.name for pit in self.borrow_pits + self.waste_pits],
            "pavement layers": [layer.name for layer in self.road.pavement],
            "vehicles": [kind.name for kind in (self.traffic.vehicles if self.traffic else ())],
            "blocks": [block.name for block in self.blocks],
        }
        for kind, names in groups.items():
            for name, count in Counter(names).items():
                if count > 1:
                    raise ValueError(f'{count} {kind} are named "{name}"; give each its own name')
        return self
