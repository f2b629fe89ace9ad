"""A line as its file holds it."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from hao_core.arrays import Floats
from hao_core.geometry.centreline import Centreline
from hao_core.geometry.plan import Plan
from warehouse.common.stations import Stationing
from warehouse.crs.matching import Side
from warehouse.crs.reference import Reference
from warehouse.lines.profile import DrawnProfile


@dataclass(frozen=True, eq=False)
class Drawn:
    """In the file's own units. `shape` is a table of intersection points, a chain, or (n, 2) vertices."""

    path: Path
    name: str | None
    reference: Reference
    shape: Plan | Centreline | Floats
    stationing: Stationing = field(default_factory=Stationing)
    profiles: dict[str, DrawnProfile] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    blocks: tuple[str, ...] = ()  # of a drawing, that hold it

    def side(self, key: str) -> Side:
        """Points at even steps along it, by which it is laid on the terrain."""
        shape = self.shape.points if isinstance(self.shape, Plan) else self.shape
        line = shape if isinstance(shape, Centreline) else Centreline.through(shape)
        return Side(key, self.path, self.reference, line.at(np.linspace(0, line.length, 200))[:, :2])


@dataclass(frozen=True)
class CandidateLines:
    """The lines of a file that the study's keys leave open, and how to pick among them."""

    lines: list[Drawn]
    advice: str = ""
