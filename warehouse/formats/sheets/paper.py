"""One A3 sheet. Everything is placed in millimetres from its bottom left corner."""

import math
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont

from hao_core.arrays import Floats
from warehouse.common.units import Units

WIDTH, HEIGHT = 420.0, 297.0
LEFT, RIGHT, BOTTOM, TOP = 20.0, 410.0, 22.0, 287.0  # of the frame, above the title strip
_POINT = 25.4 / 72
_PENS: dict[str, tuple[str, float, Any]] = {  # colour, points wide and dashes, from the bottom up
    "grid": ("#d0d0d0", 0.3, "solid"),
    "contour": ("#c4ab8a", 0.3, "solid"),
    "site": ("#7b2d5e", 0.6, (0, (1, 2))),
    "thin": ("black", 0.35, "solid"),
    "ground": ("#007a59", 0.6, (0, (5, 2))),
    "cut": ("#8a5a00", 0.6, "solid"),
    "fill": ("#0072b2", 0.6, (0, (4, 2))),
    "structure": ("black", 0.8, "solid"),
    "road": ("#c84b00", 1.1, "solid"),
    "frame": ("black", 0.9, "solid"),
}


def scale_for(metres: float, millimetres: float, units: Units) -> int:
    """The largest usual scale, as 1 to so many, at which so much ground fits so much paper."""
    bases = (100, 200, 250, 500) if units.is_metric else (120, 240, 480, 600)
    scales: Iterable[int] = (base * 10**n for n in range(9) for base in bases)
    return next(scale for scale in scales if scale * millimetres >= 1000 * metres)


def scale_name(scale: int, units: Units) -> str:
    return f"1:{scale}" if units.is_metric else f"1 in = {scale // 12} ft"


class _Lettering(Artist):
    """Plain text, drawn without Matplotlib's layout, which would take most of a sheet's time."""

    zorder = 10

    def __init__(self) -> None:
        super().__init__()
        self.entries: list[tuple[float, float, str, float, float, float]] = []

    def draw(self, renderer: Any) -> None:
        pen, path = renderer.new_gc(), findfont(FontProperties(family=["DejaVu Sans"]))
        fonts = {size: FontProperties(fname=path, size=size) for size in {entry[3] for entry in self.entries}}
        for x, y, text, size, angle, anchor in self.entries:
            back = anchor and anchor * renderer.get_text_width_height_descent(text, fonts[size], False)[0]
            east, north, drop = math.cos(math.radians(angle)), math.sin(math.radians(angle)), 0.35 * size
            x, y = x / _POINT - back * east + drop * north, y / _POINT - back * north - drop * east
            renderer.draw_text(pen, x, y, text, fonts[size], angle)
        pen.restore()


class Paper:
    """`subject` is written in the title strip."""

    def __init__(self, subject: str) -> None:
        self.subject, self._lettering = subject, _Lettering()
        self._lines: dict[str, list[Floats]] = defaultdict(list)

    def line(self, pen: str, points: Any) -> None:
        self._lines[pen].append(np.asarray(points, float))

    def lines(self, pen: str, lines: Iterable[Any]) -> None:
        for points in lines:
            self.line(pen, points)

    def box(self, pen: str, left: float, bottom: float, right: float, top: float) -> None:
        self.line(pen, [(left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)])

    def text(
        self, x: float, y: float, text: str, size: float = 6.0, angle: float = 0.0, anchor: float = 0.0
    ) -> None:
        """`anchor` is the share of its width that lies before the place."""
        self._lettering.entries.append((x, y, text, size, angle, anchor))

    def figure(self) -> Figure:
        figure = Figure(figsize=(WIDTH / 25.4, HEIGHT / 25.4))
        for pen, (colour, width, dashes) in _PENS.items():
            inches = [points / 25.4 for points in self._lines[pen]]
            figure.add_artist(
                LineCollection(
                    inches,
                    colors=colour,
                    linewidths=width,
                    linestyles=[dashes],
                    transform=figure.dpi_scale_trans,
                )
            )
        figure.add_artist(self._lettering)
        return figure
