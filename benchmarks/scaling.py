"""How a whole run scales: with workers, and with the length of the road."""

import math
import tempfile
import threading
from pathlib import Path

import cyclopts
import numpy as np
import psutil
import rasterio

from benchmarks.harness import markdown
from flows.api import prefect_api
from flows.caller import Caller
from flows.cli.orchestration import orchestrated
from flows.cli.progress import ProgressBar
from flows.design import design_flow
from hao_core.results.result import Result

_CELL, _HALF_HEIGHT = 10.0, 600.0
_STUDY = """\
terrain.path = "ground.tif"
baseline.path = "baseline.csv"
corridor.half_width = 80
road = {width = 7, cut_slope = 1.0, fill_slope = 1.5}
costs = {cut = 4, fill = 2, haul = 0.004, borrow = 4, waste = 2, pavement = 10}

[standards]
min_radius = 80
min_tangent = 20
max_grade = 8
min_k_crest = 7
min_k_sag = 13
min_vertical_curve = 50
"""


def write_generated_study(folder: Path, length: float, curves: int) -> Path:
    """A zigzag on hills that are a sum of waves, and so alike all the way along."""
    random = np.random.default_rng(0)
    x, y = np.meshgrid(np.arange(-300, length + 300, _CELL), np.arange(_HALF_HEIGHT, -_HALF_HEIGHT, -_CELL))
    ground = np.full(x.shape, 500.0)
    for wavelength in np.geomspace(120, 3000, 24):
        bearing, phase = random.uniform(0, 2 * math.pi, 2)
        along = x * math.cos(bearing) + y * math.sin(bearing)
        ground += wavelength * 0.005 * np.sin(2 * math.pi * along / wavelength + phase)
    folder.mkdir()
    transform = rasterio.Affine(_CELL, 0, 400_000 - 300, 0, -_CELL, 5_000_000 + _HALF_HEIGHT)
    shape = {"height": x.shape[0], "width": x.shape[1], "count": 1, "dtype": "float64"}
    with rasterio.open(
        folder / "ground.tif", "w", "GTiff", crs="EPSG:32632", transform=transform, **shape
    ) as grid:
        grid.write(ground, 1)
    east = 400_000 + np.linspace(0, 0.95 * length, curves + 2)
    north = 5_000_000 + np.pad(random.uniform(20, 90, curves) * (-1) ** np.arange(curves), 1)
    rows = np.column_stack([east, north, np.pad(np.full(curves, 150), 1)])
    np.savetxt(folder / "baseline.csv", rows, "%.2f", ",", header="x,y,radius", comments="")
    (folder / "study.toml").write_text(_STUDY, encoding="utf-8")
    return folder / "study.toml"


def cold_run(study: Path, workers: int) -> tuple[Result, float]:
    """The result in a new workspace, and the peak memory in GB of all its processes, the server too."""
    peak, done = 0, threading.Event()

    def watch() -> None:
        nonlocal peak
        while not done.wait(0.25):
            family = [psutil.Process(), *psutil.Process().children(recursive=True)]
            try:
                peak = max(peak, sum(process.memory_info().rss for process in family))
            except psutil.NoSuchProcess:
                continue

    threading.Thread(target=watch, daemon=True).start()
    with tempfile.TemporaryDirectory() as scratch, orchestrated(ProgressBar(), Caller(), workers, None):
        result = design_flow(study.resolve(), workspace=Path(scratch), workers=workers).run.result
    done.set()
    return result, peak / 1e9


app = cyclopts.App()


@app.command
def workers(study: Path) -> None:
    """One worker against two, on STUDY."""
    with prefect_api():
        one, two = (cold_run(study, count)[0] for count in (1, 2))
    seconds = one.run.search_seconds, two.run.search_seconds
    print(
        f"One worker {seconds[0]:.1f} s, two {seconds[1]:.1f} s: {seconds[0] / seconds[1]:.2f} times as fast."
    )
    print(f"The same design: {one.optimized == two.optimized}")


@app.command
def length(times: int = 10) -> None:
    """A generated 5 km road with 14 curves against one that is TIMES as long, on two workers."""
    with tempfile.TemporaryDirectory() as scratch, prefect_api():
        runs = [
            cold_run(write_generated_study(Path(scratch, str(n)), 5000 * n, 14 * n), 2) for n in (1, times)
        ]
    rows = [
        [
            f"{result.baseline.length / 1000:.1f} km, {len(result.baseline.horizontal) - 2} curves",
            f"{result.saving:.1%}",
            f"{result.run.search_seconds:.0f} s",
            f"{result.run.search_seconds / runs[0][0].run.search_seconds:.1f}",
            f"{memory:.1f} GB",
        ]
        for result, memory in runs
    ]
    print(markdown(["Road", "Saving", "Search time", "Ratio", "Peak memory"], rows))


if __name__ == "__main__":
    app()
