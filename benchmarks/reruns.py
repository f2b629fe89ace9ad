"""What a rerun costs: python -m benchmarks.reruns STUDY [--seed N] [--workers N]

The study's terrain must be one GeoTIFF in metres. A copy of it is raised along 5 % of the baseline, and
the restart is set against a cold run on that same ground. All goes through the command line.
"""

import argparse
import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import rasterio
import shapely

from warehouse.ingest.inputs import read_inputs

SHARE, RISE = 0.05, 3.0  # of the length; m


def copy_study(study: Path, folder: Path) -> tuple[Path, Path]:
    """The copy and its terrain, laid out so that the study's relative paths hold."""
    files = [path.resolve() for path in read_inputs(study).files.values()]
    root = Path(os.path.commonpath([path.parent for path in files]))
    copies = [folder / path.relative_to(root) for path in files]
    for path, copy in zip(files, copies, strict=True):
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, copy)
    return folder / study.resolve().relative_to(root), next(c for c in copies if c.suffix == ".tif")


def raise_ground(study: Path, terrain: Path) -> None:
    problem = read_inputs(study).problem
    line = shapely.LineString(problem.given.polyline())
    with rasterio.open(terrain) as grid:
        ground, profile = grid.read(1, masked=True).astype(float), grid.profile
        rows, columns = np.indices(ground.shape)
        cells = shapely.points(*(grid.transform * (columns + 0.5, rows + 0.5)))
    along = (shapely.line_locate_point(line, cells, normalized=True) - 0.5) / (SHARE / 2)
    near = shapely.distance(line, cells) < 2 * problem.settings.corridor.half_width
    ground += RISE * np.maximum(1 - along**2, 0) * near
    with rasterio.open(terrain, "w", **profile | {"dtype": "float64", "predictor": 1}) as grid:
        grid.write(ground.filled(profile["nodata"] or np.nan), 1)


def run(label: str, command: list[str], workspace: Path) -> tuple[int, float]:
    started, out = time.monotonic(), workspace / "out"
    done = subprocess.run([*command, "--workspace", workspace, "--out", out], capture_output=True, text=True)
    seconds = time.monotonic() - started
    if done.returncode:
        sys.exit(done.stderr)
    design = json.loads((out / "design.json").read_text(encoding="utf-8"))
    solves, cost = design["run"]["solves"], design["optimized"]["cost"]
    print(f"| {label} | {seconds:.1f} | {solves:,} | {cost:,.0f} |", flush=True)
    return solves, cost


def interrupt(command: list[str], workspace: Path) -> None:
    command = [*command, "--workspace", str(workspace)]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as hao:
        searching = (line for line in hao.stderr if line.startswith("Searching"))
        next(searching, None)
        started = time.monotonic()
        hao.send_signal(signal.SIGINT)
        last = hao.stderr.read().strip().rpartition("\n")[2]
    print(f"Ctrl-C took {time.monotonic() - started:.1f} s, with status {hao.returncode}. {last}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", type=Path)
    arguments, options = parser.parse_known_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        study, terrain = copy_study(arguments.study, folder / "inputs")
        command = [sys.executable, "-m", "flows.cli", "run", str(study), *options]
        print("| Run | Seconds | Solves | Cost |\n|---|---|---|---|")
        run("Cold", command, folder / "kept")
        run("Nothing changed", command, folder / "kept")
        raise_ground(study, terrain)
        solves, cost = run(f"Restart, {SHARE:.0%} of the road changed", command, folder / "kept")
        cold_solves, cold_cost = run("Cold, on the changed ground", command, folder / "empty")
        print(
            f"\nThe restart took {solves / cold_solves:.0%} of the solves; cost {cost / cold_cost - 1:+.2%}."
        )
        if os.name != "nt":
            interrupt(command, folder / "interrupted")


if __name__ == "__main__":
    main()
