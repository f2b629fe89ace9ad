"""One picture of plan and profile."""

from pathlib import Path

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.colors import LightSource
from matplotlib.figure import Figure

from hao_core.design import Design
from hao_core.problem import Problem
from warehouse.store.runs import Run

_STYLES = {"baseline": ("#0072b2", "--"), "optimized": ("#d55e00", "-")}  # apart for any eye, and in grey
_PIXELS = 600


def _draw_plan(axes: Axes, problem: Problem, roads: dict[str, Design]) -> None:
    west, south, east, north = problem.corridor.buffer(problem.settings.corridor.half_width / 2 + 10).bounds
    step = max(east - west, north - south) / _PIXELS
    x, y = np.meshgrid(np.arange(west, east, step), np.arange(north, south, -step))
    ground = np.ma.masked_invalid(problem.terrain.elevation(x, y))
    shade = LightSource().hillshade(ground, dx=step, dy=step)
    axes.imshow(shade, cmap="gray", extent=(west, east, south, north), vmin=-0.8, vmax=1.1)
    if ground.max() - ground.min() > 0.01:
        axes.contour(x, y, ground, 15, colors="#555555", linewidths=0.3)
    for ring in shapely.get_rings(shapely.get_parts(problem.corridor)):
        (edge,) = axes.plot(*shapely.get_coordinates(ring).T, color="black", linewidth=0.6, linestyle=":")
    edge.set_label("corridor")
    for role, design in roads.items():
        colour, dashes = _STYLES[role]
        line = design.plan.centreline.polyline(0.05)
        axes.plot(*line.T, color=colour, linestyle=dashes, linewidth=1.8, label=f"{role}: {design.cost:,.0f}")
    axes.plot(*problem.baseline.points[0], "ko", label="start")
    axes.set(xlabel="east, m", ylabel="north, m", title="Plan")
    axes.ticklabel_format(useOffset=False, style="plain")
    axes.locator_params(axis="x", nbins=4)
    axes.legend(fontsize="small")


def _draw_profile(axes: Axes, problem: Problem, role: str, design: Design) -> None:
    stations = np.linspace(0, design.length, 2000)
    ground = problem.terrain.elevation(*design.plan.centreline.at(stations)[:, :2].T)
    road = design.elevation(stations)
    axes.fill_between(stations, ground, road, where=ground > road, color="#e69f00", linewidth=0, label="cut")
    axes.fill_between(stations, ground, road, where=ground < road, color="#b7dcf2", linewidth=0, label="fill")
    axes.plot(stations, ground, color="black", linewidth=0.6, label="ground")
    axes.plot(stations, road, color=_STYLES[role][0], linewidth=1.5, label="road")
    axes.set(xlabel="station, m", ylabel="elevation, m", title=f"Profile, {role}")
    axes.legend(fontsize="small", ncols=2)


def write_picture(run: Run, problem: Problem, path: Path) -> None:
    roads = {role: design for role, design in run.designs.items() if role in _STYLES}
    figure = Figure(figsize=(14, 7), layout="constrained")
    figure.suptitle(run.source.study, parse_math=False, fontweight="bold")
    grid = figure.add_gridspec(len(roads), 2)
    _draw_plan(figure.add_subplot(grid[:, 0]), problem, roads)
    first = None
    for row, (role, design) in enumerate(roads.items()):
        axes = figure.add_subplot(grid[row, 1], sharex=first, sharey=first)
        _draw_profile(axes, problem, role, design)
        first = first or axes
    figure.savefig(path, format="png", dpi=110)
