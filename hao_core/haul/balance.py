"""The rows that balance what the sections dig and place against the haul."""

from dataclasses import dataclass

import numpy as np

from hao_core.arrays import Floats, Ints
from hao_core.haul.cells import Cells
from hao_core.lp.program import Program
from hao_core.study.costs import Costs


@dataclass(frozen=True, eq=False)
class VolumeBalance:
    """`rows` is (accounts, cells). `weights` (accounts, q) gives the earth that a unit of each quantity
    adds to an account: positive for cut, negative for fill. `borrow` and `waste` are the columns that
    serve any station."""

    cells: Cells
    rows: Ints
    weights: Floats
    borrow: Ints
    waste: Ints

    def unserved(self, values: Floats, costs: Costs) -> float:
        """The earth that is borrowed or wasted where the study does not allow it."""
        forbidden = [
            columns
            for columns, price in ((self.borrow, costs.borrow), (self.waste, costs.waste))
            if price is None
        ]
        return float(sum(values[columns].sum() for columns in forbidden))

    def enter_fixed(self, program: Program, volumes: Floats) -> None:
        """`volumes` is (stations, q)."""
        cells = self.cells
        program.add_constant(
            self.rows[:, cells.cell], (volumes @ self.weights.T)[cells.station].T * cells.share
        )

    def enter_columns(self, program: Program, columns: Ints, areas: Floats, step: float) -> None:
        """Each of (stations, k) columns brings (stations, k, q) areas over `step` metres of road."""
        cells = self.cells
        earth = (areas @ self.weights.T)[cells.station] * (step * cells.share)[:, None, None]
        program.add(self.rows.T[cells.cell, None], columns[cells.station, :, None], earth)

    def haul_prices(self, duals: Floats, stations: int) -> Floats:
        """(stations, q): what one more unit of each quantity adds to the cost of the haul."""
        cells = self.cells
        by_account = [
            np.bincount(cells.station, duals[rows[cells.cell]] * cells.share, stations) for rows in self.rows
        ]
        return -np.array(by_account).T @ self.weights
