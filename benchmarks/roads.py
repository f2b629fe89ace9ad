"""Writes studies on generated ground, so that anyone can rerun the benchmarks."""

import math
from pathlib import Path
from typing import NamedTuple

import cyclopts
import numpy as np
import rasterio

_WEST, _SOUTH = 400_000, 5_000_000
_STUDY = """\
terrain.path = "ground.tif"
baseline.path = "baseline.csv"
corridor.half_width = {half_width}
road = {{width = {width}, cut_slope = 1.0, fill_slope = 1.5}}
costs = {{cut = 4, fill = 2, haul = 0.004, borrow = 4, waste = 2, pavement = 10}}

[standards]
min_radius = {half_width}
min_tangent = {tangent}
max_grade = {max_grade}
min_k_crest = {crest}
min_k_sag = {sag}
min_vertical_curve = {vertical_curve}
"""


class GeneratedRoad(NamedTuple):
    """At a `scale` of 1 the corridor's half width and the least radius are 80 m. The hills scale too."""

    length: float
    curves: int
    scale: float = 1.0
    width: float = 7.0
    max_grade: float = 8.0
    steepness: float = 1.0
    seed: int = 0
    cell: float = 10.0
    margin: float = 300.0


ROADS = {
    "track": GeneratedRoad(500, 5, scale=0.25, width=4, max_grade=12, steepness=2, seed=1),
    "forest": GeneratedRoad(1200, 10, scale=0.35, width=5, max_grade=10, steepness=1.5, seed=2),
    "rural": GeneratedRoad(3000, 6, seed=3),
    "hills": GeneratedRoad(5000, 14),
}


def write_generated_study(folder: Path, road: GeneratedRoad) -> Path:
    """A zigzag on hills that are a sum of waves, and so alike all the way along."""
    random, scale = np.random.default_rng(road.seed), road.scale
    cell, margin, half_height = road.cell * scale, road.margin * scale, 2 * road.margin * scale
    x, y = np.meshgrid(
        np.arange(-margin, road.length + margin, cell), np.arange(half_height, -half_height, -cell)
    )
    ground = np.full(x.shape, 500.0)
    for wavelength in scale * np.geomspace(120, 3000, 24):
        bearing, phase = random.uniform(0, 2 * math.pi, 2)
        along = x * math.cos(bearing) + y * math.sin(bearing)
        ground += road.steepness * wavelength * 0.005 * np.sin(2 * math.pi * along / wavelength + phase)
    folder.mkdir(parents=True, exist_ok=True)
    transform = rasterio.Affine(cell, 0, _WEST - margin, 0, -cell, _SOUTH + half_height)
    shape = {"height": x.shape[0], "width": x.shape[1], "count": 1, "dtype": "float64"}
    with rasterio.open(
        folder / "ground.tif", "w", "GTiff", crs="EPSG:32632", transform=transform, **shape
    ) as grid:
        grid.write(ground, 1)
    east = _WEST + np.linspace(0, 0.95 * road.length, road.curves + 2)
    north = _SOUTH + scale * np.pad(random.uniform(20, 90, road.curves) * (-1) ** np.arange(road.curves), 1)
    rows = np.column_stack([east, north, np.pad(np.full(road.curves, 150 * scale), 1)])
    np.savetxt(folder / "baseline.csv", rows, "%.2f", ",", header="x,y,radius", comments="")
    usual = {"half_width": 80, "tangent": 20, "crest": 7, "sag": 13, "vertical_curve": 50}
    text = _STUDY.format(**road._asdict(), **{key: value * scale for key, value in usual.items()})
    (folder / "study.toml").write_text(text, encoding="utf-8")
    return folder / "study.toml"


def main(folder: Path) -> None:
    for name, road in ROADS.items():
        print(write_generated_study(folder / name, road))


if __name__ == "__main__":
    cyclopts.run(main)
