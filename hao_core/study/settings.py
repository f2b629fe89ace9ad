"""All the settings of a study but its files."""

from collections import Counter
from typing import Self

from pydantic import model_validator

from hao_core.study.corridor import CorridorSettings, FixedSpacing
from hao_core.study.costs import Costs, HaulClass
from hao_core.study.earthworks import Block, Material, Pit, Topsoil
from hao_core.study.effort import SearchSettings, SolverSettings
from hao_core.study.restrictions import Lock, PassThroughPoint
from hao_core.study.road import TypicalSection
from hao_core.study.standards import ControlPoint, Ends, SimpleProfile, Standards, Transitions
from hao_core.study.table import Place, SettingsTable, StationRange


class Settings(SettingsTable):
    """The tables of the study file, in metres. Each takes a dict with the keys of docs/study-file.md."""

    corridor: CorridorSettings
    road: TypicalSection
    standards: Standards
    costs: Costs
    ends: Ends = Ends()
    transitions: Transitions | None = None
    simple_profile: SimpleProfile | None = None
    pass_through: tuple[PassThroughPoint, ...] = ()
    locks: tuple[Lock, ...] = ()
    keep: tuple[StationRange, ...] = ()
    control_points: tuple[ControlPoint, ...] = ()
    topsoil: Topsoil | None = None
    materials: tuple[Material, ...] = ()
    haul_classes: tuple[HaulClass, ...] = ()
    borrow_pits: tuple[Pit, ...] = ()
    waste_pits: tuple[Pit, ...] = ()
    blocks: tuple[Block, ...] = ()
    access_roads: tuple[Place, ...] = ()
    fixed_sections: FixedSpacing | None = None
    search: SearchSettings = SearchSettings()
    solver: SolverSettings = SolverSettings()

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
            "blocks": [block.name for block in self.blocks],
        }
        for kind, names in groups.items():
            for name, count in Counter(names).items():
                if count > 1:
                    raise ValueError(f'{count} {kind} are named "{name}"; give each its own name')
        return self
