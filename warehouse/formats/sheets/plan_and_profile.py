"""Sheets with a stretch of the plan above its profile."""

import math
from collections.abc import Callable, Iterator

import numpy as np
import shapely
from contourpy import contour_generator

from hao_core.arrays import Floats
from hao_core.geometry.centreline import beside
from warehouse.common.safe_text import one_line
from warehouse.delivery.curves import grades
from warehouse.delivery.delivery import Delivery
from warehouse.delivery.site_lines import STRUCTURES
from warehouse.delivery.stations import round_step
from warehouse.formats.sheets.paper import BOTTOM, LEFT, RIGHT, TOP, Paper, scale_for, scale_name

_START, _RUN = 48.0, 350.0  # mm: where the profile starts, and its greatest length
_PLAN_BOTTOM, _PLAN_MARGIN = 158.0, 24.0
_BANDS = ("Station", "Ground", "Road")
_BAND = 13.0
_PROFILE_BOTTOM, _PROFILE_HEIGHT = BOTTOM + len(_BANDS) * _BAND, 68.0
_MOST_SHEETS = 30


class _SheetRange:
    """The road between two distances, turned so that it runs from left to right."""

    def __init__(self, delivery: Delivery, first: float, last: float, scale: int) -> None:
        self.delivery, self.first, self.last, self.scale = delivery, first, last, scale
        self._road, self._units, self._size = delivery.road, delivery.units, 1000 / scale
        self._along = np.linspace(first, last, 700)
        self._poses = self._road.centreline.at(self._along)
        self._turn = math.atan2(*(self._poses[-1, 1::-1] - self._poses[0, 1::-1]))
        cos, sin = math.cos(self._turn), math.sin(self._turn)
        self._axes = np.array([[cos, -sin], [sin, cos]])
        turned = self._poses[:, :2] @ self._axes * self._size
        self.fits = np.ptp(turned[:, 1]) <= TOP - _PLAN_BOTTOM - 2 * _PLAN_MARGIN
        middle = (turned.min(axis=0) + turned.max(axis=0)) / 2
        self._shift = np.array([(LEFT + RIGHT) / 2, (_PLAN_BOTTOM + TOP) / 2]) - middle
        every = self._road.stations.every(
            round_step(self._units.length(10 / self._size)) * self._units.metres
        )
        self._ticks = every[(every > first - 1e-6) & (every < last + 1e-6)]

    def _station(self, distance: float) -> str:
        return self._units.station(self._road.stations.at(distance))

    def _placed(self, points: Floats) -> Floats:
        placed: Floats = points[..., :2] @ self._axes * self._size + self._shift
        return placed

    def _draw_within(self, paper: Paper, pen: str, points: Floats) -> None:
        inside = shapely.clip_by_rect(
            shapely.LineString(self._placed(points)), LEFT, _PLAN_BOTTOM, RIGHT, TOP
        )
        paper.lines(pen, map(shapely.get_coordinates, shapely.get_parts(shapely.simplify(inside, 0.03))))

    def _contours(self, paper: Paper) -> str:
        x, y = np.meshgrid(np.linspace(LEFT, RIGHT, 260), np.linspace(_PLAN_BOTTOM, TOP, 87))
        spots = (np.stack([x, y], axis=-1) - self._shift) / self._size @ self._axes.T
        ground = self._units.length(
            self.delivery.problem.terrain.elevation(spots[..., 0].copy(), spots[..., 1].copy())
        )
        if np.isnan(ground).all():
            return ""
        low, high = float(np.nanmin(ground)), float(np.nanmax(ground))
        interval = round_step(max((high - low) / 30, 0.5))
        tracer = contour_generator(x, y, np.ma.masked_invalid(ground))
        for count in range(math.ceil(low / interval), math.ceil(high / interval)):
            paper.lines("contour", tracer.lines(count * interval))
        return f", contours every {interval:g} {self._units.length_label}"

    def _tick(self, paper: Paper, distance: float, reach: float, text: str) -> None:
        """To the left of the road for a positive `reach` in millimetres, with the text upright."""
        pose = self._road.centreline.at(distance)
        ends = self._placed(
            np.stack(beside(pose, np.array([0, reach, 1.1 * reach]) / self._size), axis=-1)[0]
        )
        angle = (math.degrees(pose[0, 2] - self._turn) + math.copysign(90, reach) + 89) % 360 - 89
        paper.line("thin", ends[:2])
        paper.text(ends[2, 0], ends[2, 1], text, 5, angle - 180 * (angle > 91), float(angle > 91))

    def draw_plan(self, paper: Paper) -> None:
        road, units, contours = self._road, self._units, self._contours(paper)
        for line in self.delivery.site_lines:
            self._draw_within(paper, "structure" if line.kind in STRUCTURES else "site", line.points)
        for kind, _, points in road.limit_lines:
            self._draw_within(paper, kind, points)
        self._draw_within(paper, "thin", road.points_3d)
        paper.line("road", self._placed(self._poses))
        for distance in self._road.stations.every(
            round_step(units.length(25 / self._size)) * units.metres
        ).tolist():
            if self.first - 1e-6 < distance < self.last + 1e-6:
                self._tick(paper, distance, 5, self._station(distance))
        labelled = np.inf
        for curve in reversed(road.horizontal):
            for number, (distance, name) in reversed(list(enumerate(curve.key_points))):
                # Where two curves meet, only the start of the second has room for its label.
                if self.first <= distance <= self.last and (
                    not number or (labelled - distance) * self._size > 2
                ):
                    radius = f" R {units.length(curve.point.radius):.6g}" * (number == 0)
                    self._tick(paper, labelled := distance, -5, f"{name} {self._station(distance)}{radius}")
        foot, north = np.array([RIGHT - 12, TOP - 12]), self._axes[1]
        paper.line("frame", [foot - 6 * north, foot + 6 * north, foot + 3 * north + 1.2 * self._axes[0]])
        paper.text(foot[0] + 8.5 * north[0], foot[1] + 8.5 * north[1], "N", 8, anchor=0.5)
        paper.text(LEFT + 3, TOP - 4, f"Plan, {scale_name(self.scale, units)}{contours}", 9)
        for index, (pen, name) in enumerate((("cut", "top of cut"), ("fill", "toe of fill"))):
            paper.line(pen, [(LEFT + 3, TOP - 9 - 4 * index), (LEFT + 11, TOP - 9 - 4 * index)])
            paper.text(LEFT + 12, TOP - 9 - 4 * index, name)
        for mark in self.delivery.reference_points:
            x, y = self._placed(np.array([mark.x, mark.y]))
            if LEFT < x < RIGHT - 30 and _PLAN_BOTTOM < y < TOP:
                paper.box("frame", x - 0.6, y - 0.6, x + 0.6, y + 0.6)
                paper.text(x + 2, y, one_line(f"{mark.kind}: {mark.name}")[:40], 5)

    def _x(self, distances: Floats | float) -> Floats:
        return np.asarray(_START + (distances - self.first) * self._size)

    def draw_profile(self, paper: Paper) -> None:
        road, units, along = self._road, self._units, self._along
        ground, level = road.ground(along), road.design.elevation(along)
        low, high = float(np.fmin(ground, level).min()), float(np.fmax(ground, level).max())
        scale = scale_for(max(high - low, 0.1 * _PROFILE_HEIGHT / self._size), _PROFILE_HEIGHT, units)
        step, right = round_step(units.length(scale / 100)) * units.metres, float(self._x(self.last))

        def y_of(heights: Floats | float) -> Floats:
            return np.asarray(_PROFILE_BOTTOM + 3 + (heights - low) * 1000 / scale)

        for height in np.arange(math.ceil(low / step), (low + _PROFILE_HEIGHT * scale / 1000) / step) * step:
            paper.line("grid", [(_START, y_of(height)), (right, y_of(height))])
            paper.text(_START - 2, float(y_of(height)), f"{units.length(height):.6g}", anchor=1)
        paper.line("ground", np.column_stack([self._x(along), y_of(ground)]))
        paper.line("road", np.column_stack([self._x(along), y_of(level)]))
        self._draw_structures(paper, y_of)
        self._draw_bands(paper, right)
        top, points = _PROFILE_BOTTOM + _PROFILE_HEIGHT + 6, [point.station for point in road.design.vertical]
        for curve in road.vertical:
            if self.first <= curve.distance <= self.last:
                x = float(self._x(curve.distance))
                foot = float(y_of(road.design.elevation([curve.distance])[0]))
                paper.line("thin", [(x, foot), (x, top)])
                paper.text(x - 1.1, top + 1, self._station(curve.distance), 5, 90)
                paper.text(
                    x + 1.1,
                    top + 1,
                    f"{units.length(curve.elevation):.3f}, L {units.length(curve.length):.4g}",
                    5,
                    90,
                )
        edges = self._x(np.clip(points, self.first, self.last))
        for grade, start, end in zip(grades(road.design), edges[:-1], edges[1:], strict=True):
            if end - start > 9:
                paper.text((start + end) / 2, top - 2, f"{100 * grade:+z.2f} %", 5, anchor=0.5)
        heights = f"heights {scale_name(scale, units)}. At each PVI: station, elevation and length of curve"
        paper.text(
            LEFT + 3, _PLAN_BOTTOM - 3, f"Profile, lengths {scale_name(self.scale, units)}, {heights}", 9
        )

    def _draw_structures(self, paper: Paper, y_of: Callable[[Floats], Floats]) -> None:
        """A bridge is a band under the road, a tunnel one over it, and a culvert a box on the bed."""
        for one, line in self.delivery.structures:
            if one.to_station < self.first or one.from_station > self.last:
                continue
            along = np.linspace(max(one.from_station, self.first), min(one.to_station, self.last), 51)
            x, y = self._x(along), y_of(self._road.design.elevation(along))
            if one.kind == "culvert":
                bed = float(y_of(self._road.design.elevation(along[:1]) - one.height)[0])
                paper.box("structure", x[0] - 0.6, bed, x[0] + 0.6, bed + 1.2)
                paper.text(x[0] + 1.5, bed - 1.2, f"{line.name}, L {self._units.length(one.length):.1f}", 5)
                continue
            side = 1.5 if one.kind == "tunnel" else -1.5
            paper.line("structure", [(x[0], y[0]), *zip(x, y + side, strict=True), (x[-1], y[-1])])
            label = f"{line.name}, {self._station(one.from_station)} to {self._station(one.to_station)}"
            paper.text(x[25], y[25] + 3.5, label, 6, anchor=0.5)

    def _draw_bands(self, paper: Paper, right: float) -> None:
        road, units, ticks = self._road, self._units, self._ticks
        figures = (
            units.length(heights).tolist() for heights in (road.ground(ticks), road.design.elevation(ticks))
        )
        rows = [
            map(self._station, ticks.tolist()),
            *([f"{z:.2f}".replace("nan", "") for z in row] for row in figures),
        ]
        paper.lines(
            "grid", ([(x, _PROFILE_BOTTOM), (x, _PROFILE_BOTTOM + _PROFILE_HEIGHT)] for x in self._x(ticks))
        )
        for index, (name, row) in enumerate(zip(_BANDS, rows, strict=True)):
            floor = BOTTOM + index * _BAND
            paper.line("thin", [(LEFT, floor + _BAND), (right + 3, floor + _BAND)])
            paper.text(LEFT + 2, floor + _BAND / 2, f"{name}, {units.length_label}", 7)
            for x, text in zip(self._x(ticks).tolist(), row, strict=True):
                paper.text(x, floor + _BAND / 2, text, 5, 90, 0.5)


def plan_and_profile_sheets(delivery: Delivery) -> Iterator[Paper]:
    """A sheet takes less of the road where that winds too far across it."""
    road, units = delivery.road, delivery.units
    scale = scale_for(
        max(min(road.length / 2, 350 if road.length < 1500 else 690), road.length / _MOST_SHEETS), _RUN, units
    )
    step, first = round_step(units.length(scale / 50)) * units.metres, 0.0
    while first < road.length - 1e-6:
        for steps in range(int(_RUN * scale / 1000 / step + 1e-6), 0, -1):
            if (stretch := _SheetRange(delivery, first, min(first + steps * step, road.length), scale)).fits:
                break
        ends = (units.station(road.stations.at(first)), units.station(road.stations.back(stretch.last)))
        paper = Paper(f"Plan and profile, {ends[0]} to {ends[1]}")
        paper.line("frame", [(LEFT, _PLAN_BOTTOM), (RIGHT, _PLAN_BOTTOM)])
        stretch.draw_plan(paper)
        stretch.draw_profile(paper)
        first = stretch.last
        yield paper
