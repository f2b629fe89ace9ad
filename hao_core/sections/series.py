"""A plan cut into equal intervals, with a section in the middle of each."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from hao_core.arrays import Floats, Ints
from hao_core.geometry.centreline import HEADING, Centreline
from hao_core.sections.areas import CUT, FILL, LEFT, RIGHT, SITE, TOPSOIL, WALL
from hao_core.sections.quantity_table import QuantityTable
from hao_core.sections.sampler import SectionSampler
from hao_core.sections.shaping.sight_berm import Elevations
from hao_core.sections.shaping.template import SIGHT_OFFSET, WIDENING
from hao_core.sections.structures import BRIDGE, GROUND, TUNNEL, Structures, kinds_at, shares_of

_OVERRUN = 1000.0  # m by which the table runs on, so that a profile exists on any ground


class Checkpoints(NamedTuple):
    """Where depth is checked, as fractions of the length; the ground there, and its cross slope."""

    fractions: Floats
    ground: Floats
    slopes: Floats
    structures: Structures = ()
    road: Centreline | None = None


def ground_along(sampler: SectionSampler, tops: Floats) -> Floats:
    """The ground on the centreline. Across a gap it is only a datum: sections there have no area."""
    ground = sampler.ground(tops)
    missing = np.isnan(ground)
    if missing.any():
        known = np.flatnonzero(~missing)
        ground[missing] = np.interp(np.flatnonzero(missing), known, ground[known]) if len(known) else 0.0
    return ground


@dataclass(frozen=True, eq=False)
class SectionSeries:
    """`fractions` of the length alternate between the edges of the intervals and their middles.

    With `structures`, `shares` (n, 3) says how much of each interval is bridge, tunnel and ground.
    """

    sampler: SectionSampler
    road: Centreline
    step: float
    fractions: Floats
    poses: Floats
    curvature: Floats
    shape: Floats
    tops: Floats
    ground: Floats
    counts: Ints | None = None
    structures: Structures = ()
    shares: Floats | None = None

    @classmethod
    def along(
        cls, road: Centreline, sampler: SectionSampler, count: int, reach: float | None = None
    ) -> "SectionSeries":
        """With a `reach`, the ground is sampled that far, and further only where a slope needs it."""
        fractions = np.arange(2 * count + 1) / (2 * count)
        poses = road.at(fractions * road.length)
        # The mean over the interval, which does not jump when a station slides onto an arc.
        curvature = (poses[2::2, HEADING] - poses[:-2:2, HEADING]) * (count / road.length)
        shape, middles = sampler.shaper.at(road, fractions[1::2]), poses[1::2].copy()
        counts = None
        if reach is not None and sampler.walls is None:  # a wall is weighed against the whole slope
            counts = sampler.counts_for(np.maximum(shape[..., SIGHT_OFFSET], reach))
        tops = sampler.tops(middles, shape, counts)
        ground = ground_along(sampler, tops)
        return cls(
            sampler, road, road.length / count, fractions, middles, curvature, shape, tops, ground, counts
        )

    @property
    def kinds(self) -> Ints:
        """Bridge, tunnel or ground, at each section."""
        return kinds_at(self.structures, self.fractions[1::2])

    def with_structures(self, structures: Structures) -> "SectionSeries":
        shares = shares_of(structures, self.fractions[::2]) if structures else None
        return replace(self, structures=structures, shares=shares)

    def shaped_for(self, elevations: Elevations) -> "SectionSeries":
        """With the berms that this profile needs."""
        if self.sampler.shaper.berms is None:
            return self
        return replace(self, shape=self.sampler.shaper.at(self.road, self.fractions[1::2], elevations))

    @property
    def widening(self) -> Floats:
        return self.shape[..., WIDENING]

    @property
    def stations(self) -> Floats:
        return self.fractions[1::2] * self.length

    @property
    def length(self) -> float:
        return self.road.length

    @property
    def checkpoints(self) -> Checkpoints:
        return Checkpoints(
            self.fractions[1::2],
            self.ground,
            self.sampler.ground_slopes(self.tops),
            self.structures,
            self.road,
        )

    @property
    def widened_area(self) -> Floats:
        """Per metre of each interval."""
        return self.sampler.shaper.widening.area(self.widening, self.curvature)

    @property
    def bored(self) -> Floats:
        """The metres of tunnel in each metre of road. One that is widened for sight counts for more."""
        if self.shares is None:
            return np.zeros(len(self.poses))
        half = self.sampler.offsets[self.sampler.template.paved]
        wider = np.maximum(self.shape[..., SIGHT_OFFSET] - half, 0).sum(axis=1)
        bored: Floats = self.shares[:, TUNNEL] * (1 + wider / (2 * half))
        return bored

    def areas(self, levels: Floats) -> Floats:
        """(stations, k, q) quantities per metre, for (stations, k) elevations of the centreline."""
        return self.priced(levels, self.earthwork(levels))

    def priced(self, levels: Floats, areas: Floats) -> Floats:
        """Turns the `earthwork` into quantities, in place. Spoil counts as cut in the deepest stratum."""
        if (shares := self.shares) is not None:
            areas[..., [FILL, TOPSOIL, WALL]] *= shares[:, GROUND, None, None]
            areas[..., CUT:] *= shares[:, GROUND, None, None]
            areas[..., -1] += self.sampler.spoil * self.bored[:, None]
            off = shares[:, GROUND] == 0
            deck = self.sampler.offsets[self.sampler.template.paved] + self.widening[off]
            areas[off, :, LEFT : RIGHT + 1] = (deck * (shares[off, BRIDGE, None] > 0))[:, None]
        for cost in self.sampler.costs:
            areas[..., SITE] += cost(self, levels, areas)
        return areas

    def earthwork(self, levels: Floats) -> Floats:
        """As if the whole road were on the ground, and with no costs."""
        sampler = self.sampler
        areas = sampler.areas(self.tops, self.curvature, levels, self.shape)
        while (counts := self.counts) is not None:
            extents = areas[..., LEFT : RIGHT + 1].max(axis=1) - self.widening
            short = np.flatnonzero((sampler.counts_for(extents + 1e-6) > counts).any(axis=1))
            if not len(short):
                break
            counts[short] = np.maximum(counts[short], sampler.counts_for(1.6 * extents[short]))
            self.tops[:, short] = tops = sampler.tops(self.poses[short], self.shape[short], counts[short])
            areas[short] = sampler.areas(tops, self.curvature[short], levels[short], self.shape[short])
        return areas

    def table(self, heights: Floats) -> QuantityTable:
        areas = self.areas(self.ground[:, None] + heights)
        overrun = _OVERRUN + (float(np.ptp(self.ground)) if self.structures else 0.0)
        return QuantityTable.from_areas(self.ground, heights, areas, overrun)
