"""The haul with materials, haul classes, pits and blocks."""

import numpy as np

from hao_core.arrays import Bools, Floats, Ints
from hao_core.haul.balance import VolumeBalance
from hao_core.haul.cells import Cells
from hao_core.haul.chain import add_links
from hao_core.haul.clearing import Passage, add_clearing
from hao_core.haul.moves import BORROWED, OFF_SITE, SIDECAST, Choices, Moves, chain_moves, joined, moves_of
from hao_core.haul.prices import Prices
from hao_core.haul.routes import Routes
from hao_core.haul.sidecast import SidecastRoutes
from hao_core.lp.program import Program
from hao_core.problem import Problem
from hao_core.restrictions.reference_points import PointStations
from hao_core.sections.areas import CUT, FILL


class Network:
    """Accounts are the cut of each stratum, then the fill.

    With `fixed_choices` the model is linear. With `most` instead, a bound on the earth that each cell can
    move, binaries make the choices. With neither, all pits and routes are open for nothing: a relaxation.
    """

    def __init__(
        self,
        program: Program,
        problem: Problem,
        point_stations: PointStations,
        cells: Cells,
        prices: Prices,
        fixed_choices: Choices | None = None,
        most: Floats | None = None,
    ) -> None:
        settings, strata = problem.settings, problem.strata
        self._prices, self._fixed_choices, self._cells = prices, fixed_choices, cells
        self._pits = settings.borrow_pits + settings.waste_pits
        self._fit = np.flatnonzero([stratum.fit_for_fill for stratum in strata])
        # The last factor is that of borrowed earth, which is measured as placed.
        self._factors = np.array([stratum.fill_factor for stratum in strata] + [1.0])

        accounts = program.rows((len(strata) + 1, len(cells.starts)), 0.0, 0.0)
        self._dug, self._placed = accounts[:-1], accounts[-1]
        weights = np.zeros((len(accounts), len(prices.direct)))
        weights[:-1, CUT:], weights[-1, FILL] = np.eye(len(strata)), -1
        waste = program.columns(self._dug.shape, prices.waste)
        borrow = program.columns(self._placed.shape, prices.borrow)
        program.add(self._dug, waste, -1.0)
        program.add(self._placed, borrow)
        self.balance = VolumeBalance(cells, accounts, weights, borrow, waste)
        self._add_chains(program)
        self._sidecast: tuple[Ints, SidecastRoutes] | None = None

        self._routes = Routes.of(settings, point_stations, cells, self._fit, len(strata))
        gated, passage = self._passage(problem, point_stations)
        allowed = np.ones(len(gated), bool)
        if fixed_choices is not None and passage is not None:
            allowed[gated] = passage.allowed(fixed_choices.clearing_order)
        self._add_routes(program, np.where(allowed, np.inf, 0.0))
        self._opened = self._add_pits(program, most)
        self._cleared = np.empty((0, 1), int)
        if most is not None and passage is not None:
            self._cleared = add_clearing(program, passage, self._flows[gated], most[cells.ordinary :])

    def add_sidecast(self, program: Program, routes: SidecastRoutes) -> None:
        """A block's earth is sidecast only on the spot."""
        is_open = (np.arange(len(routes.cells)) < self._cells.ordinary) | (routes.distances == 0)
        columns = program.columns(self._dug.shape, routes.prices, upper=np.where(is_open, np.inf, 0.0))
        program.add(self._dug, columns, -1.0)
        self._sidecast = columns, routes

    def _add_chains(self, program: Program) -> None:
        """One chain for each material that is fit for fill and each haul class."""
        n, classes = self._cells.ordinary, self._prices.classes
        chains = program.rows((len(self._fit), len(classes), n), 0.0, 0.0)
        add_links(program, chains, self._cells.centres[:n], np.array([[way.haul] for way in classes]))
        self._loads = program.columns(chains.shape, [[way.loading] for way in classes])
        self._unloads = program.columns(chains.shape)
        program.add(self._dug[self._fit, None, :n], self._loads, -1.0)
        program.add(chains, self._loads)
        program.add(chains, self._unloads, -1.0)
        program.add(self._placed[:n], self._unloads, self._factors[self._fit, None, None])

    def _passage(self, problem: Problem, point_stations: PointStations) -> tuple[Bools, Passage | None]:
        """Which routes depend on the order of clearing, and how."""
        routes, cells = self._routes, self._cells
        gated = (routes.owner >= 0) & (routes.origin != routes.destination)
        if not problem.settings.blocks:
            return gated, None
        owner = routes.owner[gated]
        far_site = routes.origin[gated] + routes.destination[gated] - (owner + cells.ordinary)
        is_block = (far_site >= cells.ordinary) & (far_site < len(cells.starts))
        blocks = cells.centres[cells.ordinary :]
        listed = problem.settings.access_roads
        access = point_stations.stations("access_roads") if listed else np.array([0, point_stations.length])
        partner = np.where(is_block, far_site - cells.ordinary, -1)
        return gated, Passage.of(blocks, access, owner, routes.stations[far_site], partner)

    def _add_routes(self, program: Program, upper: Floats) -> None:
        routes, road = self._routes, len(self._cells.starts)
        site_prices = np.concatenate([np.zeros(road), [pit.price for pit in self._pits]])
        haul, self._classes = self._prices.cheapest_class(routes.distance)
        cost = haul + site_prices[routes.origin] + site_prices[routes.destination]
        self._flows = flows = program.columns(len(cost), cost, upper=upper)
        dug, placed = routes.origin < road, routes.destination < road
        program.add(self._dug[routes.material[dug], routes.origin[dug]], flows[dug], -1.0)
        program.add(
            self._placed[routes.destination[placed]], flows[placed], self._factors[routes.material[placed]]
        )

    def _add_pits(self, program: Program, most: Floats | None) -> Ints:
        """Capacity is in cubic metres as placed. Returns the columns that say which pits are open."""
        routes, pits = self._routes, self._pits
        capacity = np.array([np.inf if pit.capacity is None else pit.capacity for pit in pits])
        opening = np.array([pit.opening_cost for pit in pits])
        opened = np.empty(0, int)
        if most is not None:
            opened = program.columns(len(pits), opening, lower=opening == 0, upper=1.0, integer=True)
            used = program.rows(len(pits), upper=0.0)
            program.add(used, opened, -np.minimum(capacity, most.sum()))
        else:
            if self._fixed_choices is not None:
                program.offset += float(opening @ np.array(self._fixed_choices.open_pits, float))
                capacity = np.where(self._fixed_choices.open_pits, capacity, 0.0)
            used = program.rows(len(pits), upper=capacity)
        pit = np.maximum(routes.origin, routes.destination) - len(self._cells.starts)
        program.add(used[pit[pit >= 0]], self._flows[pit >= 0], self._factors[routes.material[pit >= 0]])
        return opened

    def moves(self, values: Floats, volumes: Floats) -> Moves:
        """`volumes` is (cells, q): what was entered in the balance."""
        routes, cells = self._routes, np.arange(len(self._placed))
        owners = np.maximum(cells - self._cells.ordinary, -1)
        flows, strata = values[self._flows], np.arange(len(self._dug))[:, None]
        parts = [
            moves_of(
                routes.origin,
                routes.destination,
                flows,
                routes.material,
                self._classes,
                routes.distance,
                routes.owner,
            ),
            moves_of(OFF_SITE, cells, values[self.balance.borrow], BORROWED, owner=owners),
            moves_of(cells, OFF_SITE, values[self.balance.waste], strata, owner=owners),
        ]
        if self._sidecast is not None:
            columns, (taking, distances, classes, _) = self._sidecast
            parts.append(
                moves_of(cells, SIDECAST - taking, values[columns], strata, classes, distances, owners)
            )
        for index, way in np.ndindex(self._loads.shape[:2]):
            loaded, unloaded = values[self._loads[index, way]], values[self._unloads[index, way]]
            parts.append(chain_moves(loaded, unloaded, self._cells.centres, int(self._fit[index]), way))
        return joined(parts)

    def choices(self, values: Floats) -> Choices:
        if self._fixed_choices is not None:
            return self._fixed_choices
        order = np.argsort(-np.round(values[self._cleared]).sum(axis=1))
        return Choices(tuple(map(int, order)), tuple(bool(value > 0.5) for value in values[self._opened]))

    def binaries(self, choices: Choices) -> tuple[Ints, Floats]:
        step = np.argsort(choices.clearing_order)
        cleared = step[:, None] < np.arange(self._cleared.shape[1])
        columns = np.concatenate([self._cleared.ravel(), self._opened])
        return columns, np.concatenate([cleared.ravel(), choices.open_pits]).astype(float)
