"""One picture of plan and profile."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from itertools import cycle
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.colors import LightSource
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path as Outline

from hao_core.arrays import Floats
from hao_core.results.design import Design
from hao_core.sections.structures import GROUND
from warehouse.common.units import Units
from warehouse.delivery.delivery import Delivery
from warehouse.delivery.road import Road
from warehouse.delivery.site_lines import KINDS
from warehouse.delivery.stations import round_step

_STYLES = {"baseline": ("#0072b2", "--"), "optimized": ("#d55e00", "-")}  # apart for any eye, and in grey
_SITE_STYLES: dict[str, dict[str, Any]] = {
    KINDS["land"]: {"facecolor": "#f0e44266", "edgecolor": "#8a7f00", "linewidth": 0.5},
    KINDS["no_go"]: {"facecolor": "#cc79a766", "edgecolor": "#7b2d5e", "linewidth": 0.6, "hatch": "xxx"},
    KINDS["crossings"]: {"fill": False, "edgecolor": "#009e9e", "linewidth": 1.3},
    KINDS["streams"]: {"fill": False, "edgecolor": "#56b4e9", "linewidth": 0.9},
}
_STRUCTURE_STYLES: dict[str, dict[str, Any]] = {
    "bridge": {"color": "#1a1a1a", "linewidth": 6, "solid_capstyle": "butt"},
    "tunnel": {"color": "#8c8c8c", "linewidth": 6, "solid_capstyle": "butt"},
    "culvert": {"color": "#007a59", "marker": "o", "markersize": 5, "linestyle": "none", "zorder": 3},
}
_PIXELS = 400


def _draw_structures(axes: Axes, road: Road, points: Callable[[Floats], Floats]) -> None:
    """`points` gives the two rows of coordinates at distances along the road."""
    for one in road.design.structures:
        along = np.linspace(one.from_station, one.to_station, 1 if one.kind == "culvert" else 100)
        axes.plot(*points(along), label=one.kind, **_STRUCTURE_STYLES[one.kind])


def _draw_plan(axes: Axes, delivery: Delivery) -> None:
    problem, grid, unit = delivery.problem, delivery.grid, delivery.grid.unit
    bounds = np.array(problem.corridor.bounds)
    others = {
        name: road for name, road in delivery.options.items() if road is not delivery.road and delivery.route
    }
    if others:
        lines = [shapely.LineString(road.centreline.polyline(1.0)) for road in others.values()]
        bounds = shapely.total_bounds([problem.corridor, *lines])
    west, south, east, north = bounds + np.repeat([-1, 1], 2) * (
        problem.settings.corridor.half_width / 2 + 10
    )
    step = max(east - west, north - south) / _PIXELS
    x, y = np.meshgrid(np.arange(west, east + step, step), np.arange(north, south - step, -step))
    ground = np.ma.masked_invalid(problem.terrain.elevation(x, y))
    shade = LightSource().hillshade(ground, dx=step, dy=step)
    extent = np.array([x.min(), x.max(), y.min(), y.max()]) + np.tile([-step, step], 2) / 2
    axes.imshow(shade, cmap="gray", extent=tuple(extent / unit), vmin=-0.8, vmax=1.1)
    if ground.count() and ground.max() - ground.min() > 0.01:
        axes.contour(x / unit, y / unit, ground, 15, colors="#555555", linewidths=0.3)
    for ring in shapely.get_rings(shapely.get_parts(delivery.corridor)):
        (edge,) = axes.plot(*shapely.get_coordinates(ring).T / unit, "k:", linewidth=0.6)
    edge.set_label("area searched" if delivery.route else "corridor")
    for (name, other), dashes in zip(others.items(), cycle(("--", "-.", ":")), strict=False):
        label = f"{name.lower()}: {other.design.cost:,.0f}"
        axes.plot(
            *other.centreline.polyline(0.05).T / unit, "k", linestyle=dashes, linewidth=1.1, label=label
        )
    for kind, style in _SITE_STYLES.items():
        if lines := [Outline(line.points / unit) for line in delivery.site_lines if line.kind == kind]:
            axes.add_patch(PathPatch(Outline.make_compound_path(*lines), label=kind, **style))
    _draw_structures(axes, delivery.road, lambda along: delivery.road.centreline.at(along)[:, :2].T / unit)
    for role, (colour, dashes) in _STYLES.items():
        road = delivery.roads.get(role)
        if road or (role == "baseline" and delivery.baseline):
            line = (road.centreline if road else problem.baseline.centreline).polyline(0.05) / unit
            cost = f"{road.design.cost:,.0f}" if road else "no feasible profile"
            axes.plot(*line.T, color=colour, linestyle=dashes, linewidth=1.8, label=f"{role}: {cost}")
    axes.plot(*problem.baseline.points[0] / unit, "ko", label="start")
    axes.set(
        xlabel=f"east, {grid.unit_name}", ylabel=f"north, {grid.unit_name}", title="Plan", aspect="equal"
    )
    axes.set(xlim=extent[:2] / unit, ylim=extent[2:] / unit)
    axes.ticklabel_format(useOffset=False, style="plain")
    axes.locator_params(axis="x", nbins=3)


def _draw_profile(axes: Axes, road: Road, units: Units) -> None:
    distances = np.linspace(0, road.length, 2000)
    ground, level = units.length(road.ground(distances)), units.length(road.design.elevation(distances))
    earth = np.where(road.kinds(distances) == GROUND, ground, np.nan)
    _draw_structures(axes, road, lambda along: np.array([along, units.length(road.design.elevation(along))]))
    axes.fill_between(distances, ground, level, where=earth > level, color="#e69f00", lw=0, label="cut")
    axes.fill_between(distances, ground, level, where=earth < level, color="#b7dcf2", lw=0, label="fill")
    axes.plot(distances, ground, color="black", linewidth=0.6, label="ground")
    axes.plot(distances, level, color=_STYLES[road.role][0], linewidth=1.5)
    step = round_step(units.length(road.length) / 6) * units.metres
    ticks = [0.0]
    for distance in road.stations.every(step).tolist():
        if distance - ticks[-1] > 0.7 * step:
            ticks.append(distance)
    axes.set_xticks(ticks, [units.station(road.stations.at(tick)).removesuffix(".00") for tick in ticks])
    unit = units.length_label
    axes.set(xlabel=f"station, {unit}", ylabel=f"elevation, {unit}", title=f"Profile, {road.role}")


def write_picture(delivery: Delivery, path: Path) -> None:
    roads = [road for role, road in delivery.roads.items() if role in _STYLES]
    figure = Figure(figsize=(14, 7), layout="constrained")
    figure.suptitle(delivery.name, parse_math=False, fontweight="bold")
    grid = figure.add_gridspec(len(roads), 2)
    _draw_plan(figure.add_subplot(grid[:, 0]), delivery)
    first = None
    for row, road in enumerate(roads):
        axes = figure.add_subplot(grid[row, 1], sharey=first)
        _draw_profile(axes, road, delivery.units)
        axes.set_xlim(0, max(road.length for road in roads))
        first = first or axes
    keys = {
        label: key
        for axes in figure.axes
        for key, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    figure.legend(keys.values(), keys, loc="outside lower center", ncols=min(len(keys), 9), frameon=False)
    figure.savefig(path, format="png", dpi=110)


def write_cost_against_carbon(title: str, roads: Mapping[str, Design], path: Path) -> None:
    """`roads` are by their labels. The cost leaves out the price of carbon, which only steered the search."""
    figure = Figure(figsize=(9, 6), layout="constrained")
    axes, spots = figure.add_subplot(), defaultdict(list)
    for label, road in roads.items():
        spots[round(road.carbon or 0.0, 3), round(road.cost_without_carbon)].append(label)
    axes.plot(*zip(*spots, strict=True), "o", color=_STYLES["optimized"][0])
    for spot, labels in spots.items():
        axes.annotate(
            "\n".join(labels), spot, (6, 4), textcoords="offset points", fontsize=8, parse_math=False
        )
    axes.set(xlabel="carbon from building and use, t CO₂e", ylabel="cost without the price of carbon")
    axes.set_title(title, parse_math=False)
    axes.ticklabel_format(useOffset=False, style="plain")
    axes.margins(0.2)
    axes.grid(color="#e2e2e2")
    figure.savefig(path, format="png", dpi=110)
