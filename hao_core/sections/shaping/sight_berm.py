"""How far and how low the ground inside a curve must be dug for a driver to see past it."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hao_core.arrays import Floats
from hao_core.compiling import compiled
from hao_core.geometry.centreline import HEADING, Centreline
from hao_core.geometry.locating import room_beside
from hao_core.study.settings import Settings

Elevations = Callable[[Floats], Floats]  # of the centreline, at stations

_OFFSET, _HEIGHT, _EYE, _OBJECT, _SHARE = range(5)
_ROUGH_EYES, _EXACT_EYES = 12, 60  # in one sight distance
_BESIDE, _BELOW = 0.3, 0.1  # m by which a berm clears the sight lines


class SightLines(NamedTuple):
    """(n, 2) for each side of each section: the offset and the height of its berm.

    The furthest line runs from the first of the (n, 2, 2) `stations` to the second, and crosses the
    section a `share` of that way.
    """

    offsets: Floats
    heights: Floats
    stations: Floats
    shares: Floats


@compiled
def _furthest_lines(
    eyes: Floats,
    objects: Floats,
    sections: Floats,
    sign: float,
    eye: float,
    target: float,
    face: tuple[float, float, float],
    found: Floats,
) -> None:
    """Rows of the three arrays are x, y, elevation and station; a section's heading follows.

    The cut `face` rises from an offset and a height, at a slope. A line that clears it needs no berm.
    """
    first = 0
    for i in range(len(sections)):
        x, y, level, station, heading = sections[i]
        east, north, lowest = math.cos(heading), math.sin(heading), np.inf
        while first < len(eyes) - 1 and objects[first, 3] < station:
            first += 1
        for j in range(first, len(eyes)):
            if eyes[j, 3] > station:
                break
            ax, ay, bx, by = eyes[j, 0] - x, eyes[j, 1] - y, objects[j, 0] - x, objects[j, 1] - y
            behind, ahead = -(ax * east + ay * north), bx * east + by * north
            if not (behind > 0 and ahead > 0):
                continue
            share = behind / (behind + ahead)
            offset = sign * ((ay + share * (by - ay)) * east - (ax + share * (bx - ax)) * north)
            # Either end may be the eye. A sag lifts a long line, but not the shorter ones under it.
            height = target + (eye - target) * min(share, 1 - share)
            height += min(eyes[j, 2] + share * (objects[j, 2] - eyes[j, 2]) - level, 0.0)
            if offset > face[0] + max(height - face[1], 0.0) * face[2]:
                lowest = min(lowest, height)
            if offset > found[i, _OFFSET]:
                found[i, _OFFSET], found[i, _HEIGHT], found[i, _SHARE] = offset, height, share
                found[i, _EYE], found[i, _OBJECT] = eyes[j, 3], objects[j, 3]
        found[i, _HEIGHT] = min(found[i, _HEIGHT], lowest)


class SightBerms:
    """Sight lines run along the outermost lane on each side, so they hold for traffic on either hand."""

    def __init__(self, settings: Settings, distance: float, steepest_cut: float) -> None:
        road, standards = settings.road, settings.standards
        self._distance, self._lane, self._hinge = distance, road.lane_offset, road.hinge
        self._eye, self._target = standards.eye_height, standards.object_height
        self._last: tuple[Centreline, SightLines, Floats] | None = None
        self._below = _BELOW + (settings.topsoil.depth if settings.topsoil else 0.0)
        self._face = road.hinge - _BESIDE, self._below - max(road.ditch_depth, road.edge_drop), steepest_cut

    def lines(self, road: Centreline, stations: Floats, elevations: Elevations | None = None) -> SightLines:
        """At rising stations. With no profile, each berm has the height that suits a level road."""
        if elevations is not None:
            return self._lines(road, stations, elevations)
        last = self._last  # the gradient asks again for the lines of the evaluation before it
        if last is None or last[0] is not road or not np.array_equal(last[2], stations):
            self._last = last = road, self._lines(road, stations, None), stations
        return last[1]

    def _lines(self, road: Centreline, stations: Floats, elevations: Elevations | None) -> SightLines:
        count = math.ceil(road.length / self._distance * (_EXACT_EYES if elevations else _ROUGH_EYES))
        grid = np.arange(count + 1) * (road.length / count)
        poses, own, level = road.at(grid), road.at(stations), elevations or np.zeros_like
        sections = np.column_stack([own[:, :2], level(stations), stations, own[:, HEADING]])

        def in_lane(poses: Floats, along: Floats, aside: float) -> Floats:
            x, y, heading, _ = poses.T
            return np.column_stack(
                [x - aside * np.sin(heading), y + aside * np.cos(heading), level(along), along]
            )

        found = np.zeros((2, len(stations), 5))
        for side, sign in enumerate((1.0, -1.0)):
            driven = np.maximum.accumulate(grid - sign * self._lane * poses[:, HEADING])
            seen = np.interp(driven + self._distance, driven, grid)
            eyes = in_lane(poses, grid, sign * self._lane)
            objects = in_lane(road.at(seen), seen, sign * self._lane)
            _furthest_lines(eyes, objects, sections, sign, self._eye, self._target, self._face, found[side])
        found = found.swapaxes(0, 1)
        offsets, heights = found[..., _OFFSET] + _BESIDE, found[..., _HEIGHT]
        offsets[offsets <= self._hinge] = 0
        if elevations is None:
            heights = np.full(offsets.shape, self._target + (self._eye - self._target) / 3)
        # Inside a hairpin, each leg digs its own half.
        room = room_beside(own, stations, poses, grid, offsets, 2 * self._distance)
        shares = np.where(room < offsets, np.nan, found[..., _SHARE])
        return SightLines(room, heights - self._below, found[..., _EYE : _OBJECT + 1], shares)

    def gradient_weights(self, road: Centreline, stations: Floats, prices: Floats) -> tuple[Floats, Floats]:
        """Fractions and weights for `PlanJacobian.pull_back`, from (n, 2) prices of the berms' offsets."""
        lines = self.lines(road, stations)
        row, side = np.nonzero((prices != 0) & ~np.isnan(lines.shares))
        heading, share = road.at(stations[row])[:, HEADING], lines.shares[row, side, None]
        outward = np.column_stack([-np.sin(heading), np.cos(heading), np.zeros(len(row))])
        outward *= ((1 - 2 * side) * prices[row, side])[:, None]
        places = np.concatenate([*lines.stations[row, side].T, stations[row]])
        return places / road.length, np.concatenate([(1 - share) * outward, share * outward, -outward])
