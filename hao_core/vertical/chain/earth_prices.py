"""The prices of earth in each haul cell, and the limits that haul, borrow, waste and pits set on them.

This is the dual of the haul models in hao_core/haul. Blocks do not stand in the way here.
"""

from typing import NamedTuple

import numpy as np

from hao_core.arrays import Bools, Floats, Ints
from hao_core.haul.builder import is_plain
from hao_core.haul.chain import LEAST_HAUL
from hao_core.haul.prices import Prices
from hao_core.haul.routes import pit_places
from hao_core.haul.sidecast import SidecastRoutes
from hao_core.problem import Problem
from hao_core.restrictions.reference_points import PointStations
from hao_core.sections.areas import CUT, FILL

_LEAST_RANGE = 1e-4  # of a price: where earth is free, the solver still needs an inside


class _PriceRows(NamedTuple):
    """For each of n: `lower` <= y[first] + `weight` y[second] <= `upper`. A `second` of -1 is none."""

    first: Ints
    second: Ints | int
    weight: float
    lower: Floats | float
    upper: Floats | float


class EarthPrices:
    """Each cell has `per_cell` prices: first those of its accounts, and then one for each chain.

    An account's price is the cost of one more cubic metre too many in it: with (accounts, q) `weights`,
    cut adds to its stratum's account and fill takes from the last. The premiums of pits that are limited
    in capacity come after all cells. Rows are in terms of those `count` prices.
    """

    def __init__(
        self, problem: Problem, prices: Prices, edges: Floats, open_pits: Bools | None = None
    ) -> None:
        """`edges` are those of the cells, as fractions of the length."""
        settings, strata = problem.settings, problem.strata
        self._settings, self._prices, self._centres = settings, prices, (edges[:-1] + edges[1:]) / 2
        self._factors = np.array([stratum.fill_factor for stratum in strata])
        self._fit = [index for index, stratum in enumerate(strata) if stratum.fit_for_fill]
        self._is_plain = is_plain(problem)
        self.weights = np.zeros((1 if self._is_plain else len(strata) + 1, len(prices.direct)))
        self.weights[: len(strata), CUT:], self.weights[-1, FILL] = np.eye(len(strata)), -1
        # With one haul class, the price on a chain is that of the cut itself, less the loading.
        self._has_chains = len(prices.classes) > 1
        self.per_cell = len(self.weights) + self._has_chains * len(self._fit) * len(prices.classes)
        self._cells = self.per_cell * np.arange(len(self._centres))

        pits = settings.borrow_pits + settings.waste_pits
        self.pits = [(index, pit) for index, pit in enumerate(pits) if open_pits is None or open_pits[index]]
        self.capacities = np.array([pit.capacity for _, pit in self.pits if pit.capacity is not None], float)
        self.count = self.per_cell * len(self._cells) + len(self.capacities)

        fixed, links = self._fixed_rows(), self._links()
        parts = [*fixed, *links, *self._routes(np.zeros(len(pits)), np.zeros(len(pits)), 1.0)]
        self.unknowns = np.concatenate(
            [np.column_stack(np.broadcast_arrays(p.first, p.second, -1)) for p in parts]
        )
        self.row_weights = np.concatenate([np.tile([1.0, p.weight, 0.0], (len(p.first), 1)) for p in parts])
        self._bounds = np.concatenate(
            [np.broadcast_arrays(p.lower, p.upper, p.first)[:2] for p in parts], axis=1
        )
        ends = np.cumsum([sum(len(part.first) for part in group) for group in (fixed, links)])
        self.link_rows, self._routes_at = slice(ends[0], ends[1]), slice(ends[1], None)

    def _fixed_rows(self) -> list[_PriceRows]:
        """Borrow and waste come first, with a row for each account and cell."""
        cells, prices, factors = self._cells, self._prices, self._factors
        if self._is_plain:
            return [_PriceRows(cells, -1, 0, -prices.borrow - _LEAST_RANGE, prices.waste)]
        fill, classes = cells + len(factors), prices.classes
        # Earth is never worth more than the borrow that it saves. These further bounds change no cost,
        # but give a price to an account that is empty.
        parts = [
            _PriceRows(
                cells + index,
                -1,
                0,
                -factor * prices.borrow * (index in self._fit) - _LEAST_RANGE,
                prices.waste,
            )
            for index, factor in enumerate(factors)
        ]
        parts.append(_PriceRows(fill, -1, 0, -prices.borrow, prices.waste / factors.min() + _LEAST_RANGE))
        for chain, (index, way) in enumerate(((i, w) for i in self._fit for w in classes), len(self.weights)):
            if self._has_chains:
                parts.append(_PriceRows(cells + index, cells + chain, -1, -np.inf, way.loading))
                parts.append(_PriceRows(fill, cells + chain, -1 / factors[index], 0, np.inf))
            else:
                parts.append(_PriceRows(cells + index, fill, -factors[index], -np.inf, way.loading))
        premiums = np.arange(self.count - len(self.capacities), self.count)
        return [
            *parts,
            _PriceRows(premiums, -1, 0, 0, 2 * max(prices.borrow, prices.waste) / min(factors.min(), 1) + 1),
        ]

    def _links(self) -> list[_PriceRows]:
        """From cell to cell, a price changes by no more than the haul. These are for a length of 1."""
        cells, apart, links = self._cells, np.diff(self._centres), []
        ways = [(index, way) for index in self._fit for way in self._prices.classes]
        for chain, (index, way) in enumerate(ways, len(self.weights)):
            own, most = cells + (chain if self._has_chains else index), max(way.haul, LEAST_HAUL) * apart
            links.append(_PriceRows(own[:-1], own[1:], -1, -most, most))
        return links

    def _routes(self, stations: Floats, dead_hauls: Floats, length: float) -> list[_PriceRows]:
        parts, premium = [], self.count - len(self.capacities)
        for index, pit in self.pits:
            distances = np.abs(self._centres * length - stations[index]) + dead_hauls[index]
            cost, own = pit.price + self._prices.cheapest_class(distances)[0], -1
            if pit.capacity is not None:
                own, premium = premium, premium + 1
            if index < len(self._settings.borrow_pits):
                parts.append(_PriceRows(self._cells + len(self._factors), own, 1, -cost, np.inf))
            else:
                parts += [
                    _PriceRows(self._cells + m, own, -f, -np.inf, cost) for m, f in enumerate(self._factors)
                ]
        return parts

    def bounds(self, point_stations: PointStations, sidecast: SidecastRoutes | None) -> Floats:
        """(2, rows): the lower and the upper ones."""
        bounds: Floats = self._bounds.copy()
        if sidecast is not None:
            waste = bounds[1, : len(self._factors) * len(self._cells)].reshape(-1, len(self._cells))
            waste[:] = np.minimum(self._prices.waste, sidecast.prices)
        bounds[:, self.link_rows] *= point_stations.length
        if self.pits:
            first = self._routes_at.start
            for part in self._routes(*pit_places(self._settings, point_stations), point_stations.length):
                after = first + len(part.first)
                bounds[0, first:after], bounds[1, first:after], first = part.lower, part.upper, after
        return bounds

    def pit_volumes(self, multipliers: Floats) -> Floats:
        """What each of `pits` gives or takes."""
        by_route = np.abs(multipliers[self._routes_at]).reshape(-1, len(self._cells)).sum(axis=1)
        rows = [
            1 if index < len(self._settings.borrow_pits) else len(self._factors) for index, _ in self.pits
        ]
        return np.add.reduceat(by_route, np.cumsum([0, *rows[:-1]]))

    def unserved(self, multipliers: Floats, activities: Floats) -> float:
        """The earth that is borrowed or wasted at a penalty. Off its bound, a multiplier is only rounding."""
        costs, total, rows = self._settings.costs, 0.0, len(self.weights) * len(self._cells)
        if costs.borrow is None:
            total -= multipliers[:rows][activities[:rows] < -0.5 * self._prices.borrow].sum()
        if costs.waste is None:
            total += multipliers[:rows][activities[:rows] > 0.5 * self._prices.waste].sum()
        return float(total)
