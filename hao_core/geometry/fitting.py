"""Fits tangents and arcs that meet the standards to a plain line, with few curves."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import shapely
from scipy.ndimage import maximum_filter1d
from scipy.spatial import cKDTree

from hao_core.arrays import Bools, Floats
from hao_core.geometry.adjusting import DraftPlan, Window, distances_to
from hao_core.geometry.centreline import CURVATURE, LENGTH, Centreline
from hao_core.geometry.jitter import steadied
from hao_core.geometry.plan import ARCS, Plan

_WIDEST_MERGE = math.radians(150)


@dataclass(frozen=True)
class Fitter:
    """A curve is dropped whenever the plan stays within `tolerance` of the line without it."""

    min_radius: float
    min_tangent: float
    tolerance: float
    progress: Callable[[float], None] = lambda share: None

    def fit(self, line: Centreline) -> Plan:
        if not line.pieces[:, CURVATURE:LENGTH].any():
            vertices = np.vstack([line.pieces[:, :2], line.at(line.length)[:, :2]])
            line = Centreline.through(steadied(vertices, self.tolerance, self.min_radius))
        samples = self._samples(line)
        origin = samples[0]
        outline = shapely.simplify(
            shapely.linestrings(samples - origin), self.tolerance / 2, preserve_topology=False
        )
        points = shapely.get_coordinates(outline) + origin
        anchors = np.maximum.accumulate(cKDTree(samples).query(points)[1])
        anchors[-1] = len(samples) - 1
        sharp = Plan(points, np.ones(len(points) - 2))
        legs = np.hypot(*np.diff(points, axis=0).T)
        room = 0.3 * np.minimum(legs[:-1], legs[1:]) / np.maximum(np.tan(np.abs(sharp.turns) / 2), 1e-3)
        draft = DraftPlan(Plan(points, np.maximum(room, self.min_radius)), anchors)
        draft = self._thinned(draft, samples)
        draft = self._mended(draft, samples, lambda draft: draft.short_legs(self.min_tangent))
        return draft.plan

    def mend(self, plan: Plan, corners: Bools, line: Centreline) -> Plan:
        """Make room for the curves that stand for corners, and leave the rest of the plan as drawn."""
        samples = self._samples(line)
        lengths = plan.centreline.pieces[:, LENGTH]
        middles = plan.centreline.at((np.cumsum(lengths) - lengths / 2)[ARCS])[:, :2]
        inner = np.maximum.accumulate(cKDTree(samples).query(middles)[1])
        draft = DraftPlan(plan, np.array([0, *inner, len(samples) - 1]))
        for corner in np.flatnonzero(corners)[::-1]:
            if corner < len(draft.plan.radii) and draft.short_legs(self.min_tangent)[corner:][:2].any():
                fewer = self._dropped(draft, int(corner), samples, np.full(len(samples), self.tolerance))
                draft = fewer or self._adjusted(draft, corner, corner + 2, samples)[0]
        return self._mended(draft, samples, lambda draft: draft.plan.tangents < -0.01).plan

    def _samples(self, line: Centreline) -> Floats:
        step = min(max(self.min_radius / 10, 1.0), line.length / 50, 5.0)
        step = max(step, line.length / 200_000)
        return line.at(np.linspace(0, line.length, math.ceil(line.length / step) + 1))[:, :2]

    def _adjusted(self, draft: DraftPlan, first: int, last: int, samples: Floats) -> tuple[DraftPlan, Window]:
        window = Window(draft, first, last, samples)
        return window.adjusted(self.min_radius, self.min_tangent), window

    def _thinned(self, draft: DraftPlan, samples: Floats) -> DraftPlan:
        """Sweeps drop curves. After each the rest settle, which shows what the standards cost."""
        allowed = np.full(len(samples), self.tolerance)
        # Tangents come last: kept between the many short curves of the first draft, they would distort it.
        touching = replace(self, min_tangent=0.0)
        sweeps = [touching, touching, *[self] * (self.min_tangent > 0)]
        for done, fitter in enumerate(sweeps):
            curve = 0
            while curve < len(draft.plan.radii):
                self.progress((done + draft.anchors[curve] / len(samples)) / len(sweeps))
                fewer = fitter._dropped(draft, curve, samples, allowed)
                draft, curve = (fewer, curve) if fewer else (draft, curve + 1)
            for first in range(1, len(draft.plan.radii) + 1, 2):
                draft = fitter._adjusted(draft, first, first + 3, samples)[0]
            forced = distances_to(draft.plan.centreline, samples)
            allowed = np.maximum(self.tolerance, 1.1 * maximum_filter1d(forced, 21))
        return draft

    def _dropped(self, draft: DraftPlan, curve: int, samples: Floats, allowed: Floats) -> DraftPlan | None:
        """The draft with one curve fewer, if that still follows the line."""
        for fewer in filter(None, (_merged(draft, curve, self.min_radius), draft.without(curve))):
            window = Window(fewer, curve, curve + 2, samples)
            limit = allowed[window.samples]
            if (window.deviations(fewer) > 12 * limit).any():  # hopeless, and a solve is dear
                continue
            candidate = window.adjusted(self.min_radius, self.min_tangent)
            crowded = candidate.short_legs(self.min_tangent).sum() > draft.short_legs(self.min_tangent).sum()
            if not crowded and (window.deviations(candidate) <= limit).all():
                return candidate
        return None

    def _mended(self, draft: DraftPlan, samples: Floats, faulty: Callable[[DraftPlan], Bools]) -> DraftPlan:
        """Ends with no faulty leg, since each round that fails to clear one drops a curve."""
        while faulty(draft).any() and len(draft.plan.radii):
            leg, count = int(faulty(draft).argmax()), faulty(draft).sum()
            candidate = self._adjusted(draft, leg - 1, leg + 2, samples)[0]
            if faulty(candidate).sum() < count:
                draft = candidate
                continue
            options = []
            for curve in {max(leg - 1, 0), min(leg, len(draft.plan.radii) - 1)}:
                for fewer in filter(None, (_merged(draft, curve, self.min_radius), draft.without(curve))):
                    candidate, window = self._adjusted(fewer, leg - 2, leg + 1, samples)
                    options.append((window.deviations(candidate).max(), candidate))
            draft = min(options, key=lambda option: option[0])[1]
        return draft


def _merged(draft: DraftPlan, curve: int, min_radius: float) -> DraftPlan | None:
    """This curve and the next as one, if they turn the same way."""
    plan = draft.plan
    turns = plan.turns[curve : curve + 2]
    if len(turns) < 2 or turns.prod() <= 0 or not 1e-4 < abs(turns.sum()) < _WIDEST_MERGE:
        return None
    before, first, second, _ = plan.points[curve : curve + 4]
    between = math.dist(first, second)
    ahead, behind = between * np.sin(turns[::-1]) / math.sin(turns.sum())
    fewer = draft.without(curve)
    variables = fewer.plan.variables
    variables[curve, :2] = first + ahead * (first - before) / math.dist(first, before)
    reaches = plan.radii[curve : curve + 2] * np.tan(np.abs(turns) / 2) + [ahead, behind]
    variables[curve, 2] = max(reaches.min() / math.tan(abs(turns.sum()) / 2), min_radius)
    fewer.anchors[curve + 1] = draft.anchors[curve + 1 : curve + 3].sum() // 2
    return DraftPlan(fewer.plan.moved(variables), fewer.anchors)


def largest_deviation(road: Centreline, line: Centreline) -> tuple[float, float]:
    """How far either strays from the other, and at what distance along `line`."""
    stations = np.linspace(0, line.length, min(math.ceil(line.length * 2) + 2, 200_000))
    stations = np.union1d(stations, np.cumsum(line.pieces[:, LENGTH]))
    points = line.at(stations)[:, :2]
    outward = distances_to(road, points)
    on_road = road.at(np.linspace(0, road.length, len(stations)))[:, :2]
    nearest = cKDTree(points).query(on_road)[1]
    segments = [points[np.clip(nearest + step, 0, len(points) - 1)] for step in (-1, 0, 1)]
    inward = shapely.distance(shapely.linestrings(np.stack(segments, axis=1)), shapely.points(on_road))
    if inward.max() > outward.max():
        return float(inward.max()), float(stations[nearest[inward.argmax()]])
    return float(outward.max()), float(stations[outward.argmax()])
