"""How the CPU time and memory of reading grow with the number of survey points.

    python -m benchmarks.ingest [--points 1000000 10000000] [--formats laz csv]

Every point lies within reach of the corridor, which is the worst case. Each read has its own process.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import laspy
import numpy as np
import psutil

from hao_core.arrays import Floats
from warehouse.common.progress_bar import progress_bar
from warehouse.ingest.inputs import read_inputs

WEST, SOUTH, LENGTH, WIDTH = 500_000, 5_000_000, 10_000, 160
CHUNK = 250_000
STUDY = """\
baseline.path = "road.csv"
corridor.half_width = 20
road = { width = 6, cut_slope = 1, fill_slope = 1.5 }
standards = { min_radius = 30, max_grade = 8, min_k_crest = 4, min_k_sag = 5 }
costs = { cut = 4, fill = 2, haul = 0.004 }
"""


def chunks(count: int) -> Iterator[Floats]:
    chance = np.random.default_rng(0)
    for done in range(0, count, CHUNK):
        x, y = chance.uniform(0, [LENGTH, WIDTH], (min(CHUNK, count - done), 2)).T
        yield np.column_stack([WEST + x, SOUTH + y, 300 + 10 * np.sin(x / 200) + 0.1 * y])


def write_survey(path: Path, count: int) -> None:
    if path.suffix == ".csv":
        with path.open("w") as file:
            for rows in chunks(count):
                np.savetxt(file, rows, "%.3f", ",")
        return
    header = laspy.LasHeader(point_format=6, version="1.4")
    header.offsets, header.scales = [WEST, SOUTH, 0], [0.001] * 3
    with laspy.open(path, "w", header=header) as writer:
        for rows in chunks(count):
            points = laspy.ScaleAwarePointRecord.zeros(len(rows), header=header)
            points.x, points.y, points.z = rows.T
            points.classification[:] = 2
            writer.write_points(points)


def peak_bytes() -> int:
    if sys.platform == "win32":
        return int(psutil.Process().memory_info().peak_wset)
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def read_once(survey: Path) -> None:
    begun = time.process_time()
    with progress_bar() as progress:
        read_inputs(
            survey.with_name("study.toml"), overrides={"terrain.path": survey.name}, progress=progress
        )
    print(json.dumps([time.process_time() - begun, peak_bytes()]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--points", type=int, nargs="+", default=[1_000_000, 10_000_000])
    parser.add_argument("--formats", nargs="+", choices=["laz", "csv"], default=["laz", "csv"])
    parser.add_argument("--read", type=Path, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.read:
        return read_once(options.read)
    print("| Format | Points | CPU time, as a ratio to the first | Peak memory, GB |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as name:
        folder, middle = Path(name), SOUTH + WIDTH / 2
        (folder / "study.toml").write_text(STUDY)
        (folder / "road.csv").write_text(
            f"x,y,radius\n{WEST + 20},{middle},0\n{WEST + LENGTH - 20},{middle},0\n"
        )
        for kind in options.formats:
            first = None
            for count in options.points:
                write_survey(survey := folder / f"survey.{kind}", count)
                seconds, peak = json.loads(
                    subprocess.check_output([sys.executable, __file__, "--read", survey])
                )
                first = first or seconds
                print(f"| {kind} | {count:,} | {seconds / first:.2f} | {peak / 1e9:.2f} |", flush=True)
    return None


if __name__ == "__main__":
    main()
