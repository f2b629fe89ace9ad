"""One design, measured again for drawing and setting out. Nothing here solves."""

import math
from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from hao_core.arrays import Floats, Ints, interpolated, runs
from hao_core.constraints.profile.sight import FURTHEST
from hao_core.costs.structures import stretches_of
from hao_core.finishing.dense_sections import dense_sections
from hao_core.geometry.centreline import CURVATURE
from hao_core.problem import Problem
from hao_core.results.design import Design
from hao_core.sections.areas import CUT, FILL, WALL
from hao_core.sections.series import SectionSeries
from hao_core.sections.shaping.template import CROSS_SLOPE
from hao_core.sections.structures import GROUND, kinds_at
from hao_core.sections.visibility import Visibility, visibility
from hao_core.sections.works import Works
from warehouse.common.frame import Frame
from warehouse.delivery.curves import TiltedCurve, horizontal_curves, tilted_curves, vertical_curves
from warehouse.delivery.sections import SIDES, Sections
from warehouse.delivery.stations import SAME_SPOT, Stations

_CHORD_ERROR = 0.004  # m
_SECTIONS_AT_ONCE = 2000


def surplus(problem: Problem, quantities: Floats) -> Floats:
    """For each row of (n, q) quantities: the fill that its cuts would make, less its fill."""
    yields = np.array([stratum.fill_factor * stratum.fit_for_fill for stratum in problem.strata])
    spare: Floats = quantities[:, CUT:] @ yields - quantities[:, FILL]
    return spare


class Road:
    """Distances are metres from the start of this road."""

    def __init__(self, role: str, design: Design, problem: Problem, frame: Frame) -> None:
        self.role, self.design, self.problem = role, design, problem
        self.centreline = design.plan.centreline
        self.length = self.centreline.length
        self.stations = Stations.along(self.centreline, problem.given, frame)
        self._stretches = stretches_of(design)
        self.horizontal, self.vertical = horizontal_curves(design), vertical_curves(design)

    @cached_property
    def _billed(self) -> SectionSeries:
        dense = dense_sections(self.problem, self.centreline).with_structures(self._stretches)
        return dense.shaped_for(self.design.elevation)

    def kinds(self, distances: Floats) -> Ints:
        """Whether the road is a BRIDGE, a TUNNEL or on the GROUND at each distance."""
        return kinds_at(self._stretches, distances / self.length)

    @cached_property
    def parts(self) -> list[tuple[int, float, float]]:
        """The kind and the two distances of each bridge, each tunnel and each part between."""
        edges = np.unique([0, *(end for stretch in self._stretches for end in stretch[1:]), 1]) * self.length
        kinds = self.kinds((edges[:-1] + edges[1:]) / 2).tolist()
        parts = zip(kinds, edges[:-1].tolist(), edges[1:].tolist(), strict=True)
        return [(kind, first, last) for kind, first, last in parts if last - first > 10 * SAME_SPOT]

    def sections(self, distances: Floats) -> Sections:
        return Sections(
            self._billed.sampler, self.centreline, self.design.elevation, distances, self._stretches
        )

    def sections_in_parts(self, distances: Floats) -> Iterator[Sections]:
        """All the sections of a long road at once would take gigabytes."""
        return map(self.sections, np.array_split(distances, 1 + len(distances) // _SECTIONS_AT_ONCE))

    @cached_property
    def tilted(self) -> list[TiltedCurve]:
        return tilted_curves(self._billed.sampler.shaper.tilting, self.centreline)

    @cached_property
    def visibility(self) -> Visibility | None:
        """If the study asks for a sight distance."""
        settings, needed = self.problem.settings, self.problem.settings.standards.needed_sight
        if needed is None:
            return None
        return visibility(
            settings,
            self._billed.sampler,
            self.centreline,
            self.design.elevation,
            FURTHEST * needed,
            self._stretches,
        )

    def cross_slopes(self, distances: Floats) -> Floats:
        """(n, 2) rises for each metre towards the left and right edges."""
        shape = self._billed.sampler.shaper.at(self.centreline, distances / self.length, with_berms=False)
        return shape[..., CROSS_SLOPE]

    def widening(self, distances: Floats) -> Floats:
        """(n, 2) metres to the left and right."""
        return self._billed.sampler.shaper.widening.at(self.centreline.pieces, distances / self.length)

    @cached_property
    def footprint(self) -> Any:
        """A shapely polygon: the land that the bill counts."""
        return Works(self._billed, self.design.elevation).footprint

    def ground(self, distances: Floats) -> Floats:
        return self.problem.terrain.elevation(*self.centreline.at(distances)[:, :2].T)

    @cached_property
    def _running_totals(self) -> Floats:
        close = self._billed
        volumes = close.step * close.areas(self.design.elevation(close.stations)[:, None])[:, 0]
        walled = np.zeros(len(volumes), bool)
        for wall in self.design.walls:  # the bill leaves out those too low to build
            walled |= (close.stations > wall.from_station) & (close.stations < wall.to_station)
        volumes[~walled, WALL] = 0
        return np.pad(volumes.cumsum(axis=0), ((1, 0), (0, 0)))

    def quantities_up_to(self, distances: Floats) -> Floats:
        """What was billed from the start to each distance, in the columns of `section_areas`."""
        edges = np.linspace(0, self.length, len(self._running_totals))
        return np.column_stack([np.interp(distances, edges, total) for total in self._running_totals.T])

    def spoil_up_to(self, distances: Floats) -> Floats:
        """The part of the deepest stratum's cut that came out of tunnels."""
        billed = self._billed
        totals = np.append(0, billed.bored.cumsum()) * billed.step * billed.sampler.spoil
        return interpolated(np.linspace(0, self.length, len(totals)), totals)(distances)

    def mass_ordinates(self, distances: Floats) -> Floats:
        """The fill that the cuts so far would make, less the fill placed, in m³."""
        return surplus(self.problem, self.quantities_up_to(distances))

    @property
    def plan_points(self) -> list[tuple[float, str]]:
        return [point for curve in self.horizontal for point in curve.key_points]

    def stakes(self, interval: float) -> list[tuple[float, str]]:
        """Distance and name of the round stations, which have no name, and of the key points."""
        named = [(0.0, "Start"), *self.plan_points]
        named += [
            point for curve in self.tilted for point in curve.key_points if 0 <= point[0] <= self.length
        ]
        named += [point for curve in self.vertical for point in curve.key_points]
        for one in self.design.structures:
            ends = ((one.from_station, f"{one.kind}-start"), (one.to_station, f"{one.kind}-end"))
            named += [(one.from_station, one.kind)] if one.kind == "culvert" else ends
        named += [*((distance, "EQ") for distance, _, _ in self.stations.equations), (self.length, "End")]
        points = named + [(distance, "") for distance in self.stations.every(interval).tolist()]
        stakes: list[tuple[float, str]] = []
        for distance, name in sorted(points, key=lambda point: round(point[0], 6)):
            if stakes and distance - stakes[-1][0] < SAME_SPOT:
                name = f"{stakes.pop()[1]} {name}".strip()
            stakes.append((min(max(distance, 0.0), self.length), name))
        return stakes

    @cached_property
    def limit_lines(self) -> list[tuple[str, str, Floats]]:
        """Kind, side and (n, 3) points of each unbroken top of cut or toe of fill."""
        distances = np.linspace(0, self.length, len(self._billed.stations) + 1)
        parts = self.sections_in_parts(distances)
        limits, cuts = map(np.concatenate, zip(*((part.limits, part.in_cut) for part in parts), strict=True))
        lines = []
        for index, side in enumerate(SIDES):
            points, in_cut = limits[:, index], cuts[:, index]
            known = ~np.isnan(points[:, 2]) & (self.kinds(distances) == GROUND)
            for kind, flags in (("cut", in_cut), ("fill", ~in_cut)):
                # Each point owns the step to the next, so that cut and fill join up.
                steps = flags[:-1] & known[:-1] & known[1:]
                lines += [(kind, side, points[first : last + 2]) for first, last in runs(steps)]
        return lines

    @cached_property
    def points_3d(self) -> Floats:
        """(n, 3) points of the centreline, whose chords stay within 5 mm of it."""
        breaks = np.array([distance for distance, name in self.stakes(self.length) if name])
        parts = [breaks[:1]]
        for first, last in pairwise(breaks):
            run = last - first
            in_plan = np.abs(self.centreline.at([first + 1e-3 * run, last - 1e-3 * run])[:, CURVATURE]).max()
            in_profile = 4 * np.diff(self.design.elevation(np.linspace(first, last, 3)), 2)[0] / run**2
            chords = math.ceil(run * math.sqrt(math.hypot(in_plan, in_profile) / (8 * _CHORD_ERROR)))
            parts.append(np.linspace(first, last, max(chords, 1) + 1)[1:])
        distances = np.concatenate(parts)
        return np.column_stack([self.centreline.at(distances)[:, :2], self.design.elevation(distances)])
