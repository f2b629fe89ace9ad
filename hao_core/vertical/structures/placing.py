"""Weighs earthwork, bridge and tunnel against each other on the sections of one plan."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from hao_core.arrays import Bools, Floats, runs
from hao_core.costs.structures import end_prices
from hao_core.geometry.spline import ELEVATION
from hao_core.sections.areas import CUT, FILL
from hao_core.sections.series import SectionSeries
from hao_core.sections.shaping.sight_berm import Elevations
from hao_core.sections.shaping.template import SIGHT_OFFSET
from hao_core.sections.structures import BRIDGE, GROUND, KINDS, TUNNEL, Stretch, Structures, kinds_at
from hao_core.vertical.clearance import Clearance
from hao_core.vertical.profile_problem import ProfileProblem
from hao_core.vertical.structures.ends import cheapest_kinds
from hao_core.vertical.structures.rough_profile import RoughProblem, rough_profile

_ABOVE = np.array([1.0, 2.5, 5.0, 9.0, 14.0, 21.0, 30.0, 43.0, 60.0])
_HEIGHTS = np.concatenate([-_ABOVE[::-1], [0], _ABOVE])  # m above the ground
_CELLS = 8  # in one interval, but none is shorter than a metre on dense sections
_FORGIVEN = 0.005  # m, or percent of grade
# Times the dearest metre, for one that breaks a limit, and for one on the ground where it must not be.
_BREAKS_LIMIT, _BREAKS_ZONE = 1e3, 1e6
_DEAREST_EARTH = 5.0  # times the price of digging or placing it, where borrow or waste is not allowed


class Placer:
    """`inner` and `sections` have no structures."""

    def __init__(self, inner: ProfileProblem, sections: SectionSeries, clearance: Clearance | None) -> None:
        self._inner, self._sections, self._clearance = inner, sections, clearance
        settings = inner.problem.settings
        self._zones, self._ends = inner.problem.structure_zones.on(sections.road), end_prices(settings)
        tables, tunnels = settings.structure_tables, settings.tunnels
        self._shortest = np.array([tables[kind].min_length if kind in tables else 0 for kind in KINDS], float)
        self._cover, self._grade = (
            (tunnels.min_cover, tunnels.max_grade or np.inf) if tunnels else (0.0, np.inf)
        )
        self._limits = [limit for limit in inner.rows(inner.knots) if limit.order == ELEVATION]

    def _quantities(self, levels: Floats) -> Floats:
        """(stations, k, 3, q) for each kind."""
        sections, earthwork = self._sections, self._sections.earthwork(levels)
        shares = np.eye(3)[:, None].repeat(len(levels), axis=1)
        return np.stack(
            [replace(sections, shares=own).priced(levels, earthwork.copy()) for own in shares], axis=2
        )

    def rough_profiles(self) -> Iterator[Floats]:
        """Elevations at the sections: if earth balances, and if all of it is borrowed or wasted."""
        sections, inner, prices = self._sections, self._inner, self._inner.prices
        ground, standards, count = sections.ground, inner.problem.settings.standards, len(sections.poses)
        bounds = np.tile([-np.inf, np.inf], (count, 3, 1))
        bounds[:, BRIDGE, 0], bounds[:, TUNNEL, 1] = ground, ground - self._cover
        grade = standards.steepest_grade
        for limit in (limit for limit in self._limits if limit.price is None):
            at = np.minimum(limit.stations // sections.step, count - 1).astype(int)
            leeway = grade / 100 * np.abs(limit.stations - sections.stations[at])
            for kind in (GROUND,) if limit.on_ground else range(3):
                np.maximum.at(bounds[:, kind, 0], at, limit.lower.bound - leeway)
                np.minimum.at(bounds[:, kind, 1], at, limit.upper.bound + leeway)
        if self._clearance is not None:
            levels = self._clearance.levels.reshape(count, -1, 2)
            levels = levels[:, levels.shape[1] // 2]
            bounds[:, GROUND, 0] = np.maximum(bounds[:, GROUND, 0], levels[:, 0])
            bounds[:, GROUND, 1] = np.minimum(bounds[:, GROUND, 1], levels[:, 1])
        quantities, dear = self._quantities(ground[:, None] + _HEIGHTS), prices.direct.copy()
        dear[CUT:] += min(prices.waste, _DEAREST_EARTH * dear[CUT])
        dear[FILL] += min(prices.borrow, _DEAREST_EARTH * dear[FILL])
        rises = sections.step / 100 * np.array([grade, min(grade, self._grade), grade])
        barred, ends = ~self._allowed(sections.stations)[:, None], np.append(self._ends, 0.0)
        for by_quantity in (dear, prices.direct):
            costs = quantities @ by_quantity * sections.step
            penalty = (
                float(costs[:, len(_ABOVE)].max()) * count + 2 * self._ends[self._ends < np.inf].max() + 1
            )
            rough = RoughProblem(
                ground, _HEIGHTS, costs + _BREAKS_LIMIT * penalty * barred, bounds, rises, ends, penalty
            )
            yield rough_profile(rough, inner.problem.end_elevations[0], self._cover)

    def _allowed(self, stations: Floats) -> Bools:
        allowed = np.ones((len(stations), 3), bool)
        for zone in self._zones:
            allowed[(stations > zone.first) & (stations < zone.last)] &= zone.allows
        return allowed

    def _edges(self) -> Floats:
        length, step = self._sections.length, self._sections.step
        zones = [station for zone in self._zones for station in zone[:2]]
        return np.union1d(np.arange(0, length - 1e-6, 1.0 if step <= 1 else step / _CELLS), [*zones, length])

    def _priced_cells(self, edges: Floats, profile: Elevations, prices: Floats) -> tuple[Floats, Bools]:
        """(cells, 3) costs, and whether each breaks a limit."""
        sections, stations = self._sections, self._sections.stations
        levels, middles, lengths = profile(stations), (edges[:-1] + edges[1:]) / 2, np.diff(edges)
        quantities = self._quantities(levels[:, None])[:, 0]
        by_kind = (quantities * prices[:, None]).sum(axis=2)
        costs = np.column_stack([np.interp(middles, stations, own) * lengths for own in by_kind.T])

        def anywhere(excess: Floats, at: Floats) -> Bools:
            is_over: Bools = np.interp(edges, at, excess.clip(min=-100)) > _FORGIVEN
            return is_over[:-1] | is_over[1:]

        heights, breaks = levels - sections.ground, np.empty(costs.shape, bool)
        breaks[:, BRIDGE] = anywhere(-heights, stations)
        breaks[:, TUNNEL] = anywhere(heights + self._cover, stations)
        # Nothing is dug beside a bridge, so the hill inside a curve would stay in the line of sight.
        hides = (sections.shape[..., SIGHT_OFFSET].max(axis=1) > 0) & (
            quantities[:, GROUND, CUT:].sum(axis=1) > 0
        )
        breaks[:, BRIDGE] |= anywhere(hides - 0.5, stations)
        breaks[:, GROUND] = False
        for limit in (limit for limit in self._limits if limit.on_ground):
            values = profile(limit.stations)
            excess = np.maximum(values - limit.upper.bound, limit.lower.bound - values)
            cells = (np.searchsorted(edges, limit.stations) - 1).clip(0, len(middles) - 1)
            if limit.follows_ground:
                breaks[:, GROUND] |= anywhere(excess, stations)
            elif limit.price is None:
                breaks[cells[excess > _FORGIVEN], GROUND] = True
            else:
                np.add.at(costs[:, GROUND], cells, limit.price * excess.clip(min=0))
        if self._clearance is not None:
            at = self._clearance.fractions * sections.length
            breaks[:, GROUND] |= anywhere(-self._clearance.slack(profile(at)).min(axis=1), at)
        return costs, breaks

    def place(
        self,
        profile: Elevations,
        prices: Floats,
        near: Structures | None = None,
        slide: float = 0.0,
        is_rough: bool = False,
    ) -> Structures:
        """The best for this profile, with each section's quantities at (stations, q) `prices`.

        With `near`, only their ends move, by `slide` metres or a quarter of their length. Zones always hold.
        """
        edges, length = self._edges(), self._sections.length
        middles, lengths = (edges[:-1] + edges[1:]) / 2, np.diff(edges)[:, None]
        costs, breaks = self._priced_cells(edges, profile, prices)
        allowed = self._allowed(middles)
        if not is_rough:
            # In a tunnel that is there already, the next solve holds the grade.
            is_steep = 100 * np.abs(np.diff(profile(edges))) > (self._grade + _FORGIVEN) * lengths[:, 0]
            breaks[:, TUNNEL] |= is_steep & (kinds_at(near or (), middles / length) != TUNNEL)
        dearest = (
            float(np.median(np.abs(costs / lengths).max(axis=1)) + self._ends[self._ends < np.inf].max()) + 1
        )
        if near is not None:
            self._keep_near(near, slide, middles, allowed)
        costs += dearest * lengths * (_BREAKS_LIMIT * breaks + _BREAKS_ZONE * ~allowed)
        costs[:, :GROUND][~allowed[:, :GROUND]] = np.inf
        kinds = cheapest_kinds(edges, costs, self._ends, self._shortest)
        found = [
            Stretch(kind, float(edges[first] / length), float(edges[last + 1] / length))
            for kind in range(GROUND)
            for first, last in runs(kinds == kind)
        ]
        return tuple(sorted(found, key=lambda stretch: stretch.start))

    def _keep_near(self, near: Structures, slide: float, middles: Floats, allowed: Bools) -> None:
        length, within = self._sections.length, np.zeros(allowed.shape, bool)
        ranges = [(kind, start * length, end * length) for kind, start, end in near]
        for kind, first, last in ranges:
            apart, reach = np.abs(middles - (first + last) / 2), max(slide, (last - first) / 4)
            core = apart <= max((last - first) / 2 - reach, apart.min())
            allowed[core & allowed[:, kind], GROUND] = False
        for zone in (zone for zone in self._zones if not zone.allows[GROUND]):
            ranges += [(kind, zone.first, zone.last) for kind in range(GROUND) if zone.allows[kind]]
        for kind, first, last in ranges:
            reach = max(slide, (last - first) / 4, math.ceil(self._shortest[kind] - (last - first)))
            within[:, kind] |= (middles > first - reach) & (middles < last + reach)
        allowed[:, :GROUND] &= within[:, :GROUND]
