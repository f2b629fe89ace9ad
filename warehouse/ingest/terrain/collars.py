"""Tells the cells of 0 that pad a raster (its collar) from the sea."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from rasterio.windows import Window

from hao_core.arrays import Bools, Floats
from warehouse.common.journal import Journal
from warehouse.study_file.sources import Zeros
from warehouse.surveys.survey import is_ground
from warehouse.surveys.zeros import doubt_note, zeros_note

_STEP, _BANK, _CLIFF = 2.0, 5.0, 50.0  # m down to 0 from the next cell
_NARROW = 3  # cells of 0 to each step down, up to which they are a seam or a speck and not a sea
_OVERVIEW = 512  # cells across


@dataclass(frozen=True)
class ZeroRule:
    key: str
    zeros: Zeros
    lies_over_others: bool


def _steps_down(z: Floats) -> Floats:
    """(n, 2): the height of each cell beside a 0, and how much the ground changes in the cell before."""
    steps = []
    for turns in range(4):
        rows = np.pad(np.rot90(z, turns), ((0, 0), (0, 1)), "edge")
        edge = (rows[:, :-2] == 0) & (np.abs(rows[:, 1:-1]) > 0)
        beside, behind = rows[:, 1:-1][edge], rows[:, 2:][edge]
        change = np.nan_to_num(np.where(behind == 0, 0, behind - beside))
        steps.append(np.abs(np.column_stack([beside, change])))
    return np.concatenate(steps)


@dataclass
class ZeroCells:
    """One raster's cells of 0 near the corridor. They are held back until all of them have been seen."""

    path: Path
    unit: float
    rule: ZeroRule
    _cells: list[tuple[Floats, Bools]] = field(default_factory=list)
    _steps: list[Floats] = field(default_factory=list)

    def add(self, heights: Floats, target: Floats) -> None:
        """`target` is where these heights, in metres, go in the mosaic."""
        if (at_zero := heights == 0).any():
            self._cells.append((target, at_zero))
            self._steps.append(_steps_down(heights))

    def settle(self, source: Any, journal: Journal) -> bool:
        """Write them as ground, or drop them. False if they must wait for the other rasters."""
        count = sum(int(at_zero.sum()) for _, at_zero in self._cells)
        if not count:
            return True
        are_ground = (
            self._are_ground(source, count) if self.rule.zeros == "auto" else self.rule.zeros == "ground"
        )
        if are_ground:
            for target, at_zero in self._cells:
                target[at_zero] = 0
        elif are_ground is not None:
            journal.note(*zeros_note(self.path, self.rule.key, count, "cells"))
        return are_ground is not None

    def _are_ground(self, source: Any, count: int) -> bool | None:
        steps = np.concatenate(self._steps)
        is_narrow = count <= _NARROW * len(steps)
        if not len(steps):  # their edge is beyond the corridor
            shape = min(source.height, _OVERVIEW), min(source.width, _OVERVIEW)
            z = source.read(1, out_shape=shape, masked=True).astype(float).filled(np.nan)
            z = z * source.scales[0] + source.offsets[0]
            steps = _steps_down(np.where(is_ground(z, self.unit), z * self.unit, np.nan))
        if not len(steps):
            return None
        drop, change = steps.T
        is_sheer = (drop > _STEP + 3 * change) | (drop > _CLIFF)
        if is_sheer.mean() < 0.1:
            return True
        if is_sheer.mean() < 0.9:
            return None
        corners = [Window(c, r, 1, 1) for c in (0, source.width - 1) for r in (0, source.height - 1)]
        is_frame = not any(source.read(1, window=corner).item() for corner in corners)
        usual = np.median(drop)
        is_collar = usual > _CLIFF or is_frame or (is_narrow and usual > _BANK)
        return False if is_collar or self.rule.lies_over_others else None

    def fill_gaps(self, journal: Journal) -> None:
        """Zeros in doubt are ground only where no other raster has any."""
        used = hidden = 0
        for target, at_zero in self._cells:
            gaps = at_zero & np.isnan(target)
            target[gaps] = 0
            used, hidden = used + int(gaps.sum()), hidden + int((at_zero & (target != 0)).sum())
        journal.note(*zeros_note(self.path, self.rule.key, hidden, "cells", "read from another file"))
        if sum(map(len, self._steps)):
            journal.note(*doubt_note(self.path, self.rule.key, used, "cells"))
        elif used:
            journal.note(
                f"{self.path.name} is all at a height of 0 near the corridor. If that stands for no height, "
                f'set {self.rule.key}.zeros = "no-data".'
            )
