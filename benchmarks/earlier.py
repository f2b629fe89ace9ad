"""This checkout beside an earlier one, which has a virtual environment of its own in its .venv."""

import json
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from pathlib import Path
from statistics import geometric_mean, mean

import cyclopts

from benchmarks.harness import ONE_THREAD, markdown, studies_in

_HERE = Path(__file__).parents[1]

app = cyclopts.App()


def _python(checkout: Path, *arguments: object, **settings: str) -> str:
    own = checkout / ".venv" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    command = [sys.executable if checkout == _HERE else own, *map(str, arguments)]
    environment = os.environ | {"PYTHONPATH": str(checkout)} | settings
    done = subprocess.run(command, cwd=checkout, env=environment, capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr)
    return done.stdout


def _search(study: Path, variant: str, seed: int, checkout: Path, out: Path) -> tuple[float, float]:
    text = _python(
        checkout, "-P", _HERE / "benchmarks/timed_search.py", study.resolve(), variant, seed, **ONE_THREAD
    )
    side = "now" if checkout == _HERE else "earlier"
    (out / f"{study.parent.name}.{variant}.{side}.{seed}.json").write_text(text, encoding="utf-8")
    found = json.loads(text)
    return found["seconds"], found["optimized"]["cost"]


@app.command
def search(
    earlier: Path,
    folder: Path,
    *,
    out: Path,
    roads: list[str] | None = None,
    variants: list[str] | None = None,
    seeds: int = 3,
) -> None:
    """Mean time and cost over the seeds, with one search on each core. The designs go to --out."""
    out.mkdir(parents=True, exist_ok=True)
    cases, rows, ratios = list(product(studies_in(folder, roads), variants or ["plain"])), [], []
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        runs = [
            [
                [pool.submit(_search, *case, n, side, out) for n in range(seeds)]
                for side in (earlier.resolve(), _HERE)
            ]
            for case in cases
        ]
    for (study, variant), sides in zip(cases, runs, strict=True):
        (was, paid), (now, pays) = (
            map(mean, zip(*(run.result() for run in side), strict=True)) for side in sides
        )
        ratios.append((was / now, pays / paid))
        name = study.parent.name + f", {variant}" * (variant != "plain")
        rows.append(
            [
                name,
                f"{was:.1f} s",
                f"{now:.1f} s",
                f"{was / now:.1f}",
                f"{pays:,.0f}",
                f"{pays / paid - 1:+.2%}",
            ]
        )
    faster, dearer = map(geometric_mean, zip(*ratios, strict=True))
    rows.append(["geometric mean", "", "", f"{faster:.1f}", "", f"{dearer - 1:+.2%}"])
    print(markdown(["Road", "Earlier", "Now", "Times faster", "Cost now", "Change"], rows))


@app.command
def run(earlier: Path, study: Path, *, seeds: int = 3) -> None:
    """Whole `hao run` commands in new workspaces: one that must compile, and then one for each seed."""
    columns = []
    for checkout in (earlier.resolve(), _HERE):
        with tempfile.TemporaryDirectory() as scratch:
            whole, searching = [], []
            for number, seed in enumerate([0, *range(seeds)]):
                folder, started = Path(scratch, str(number)), time.monotonic()
                options = "--seed", seed, "--workspace", folder, "--out", folder / "out"
                _python(
                    checkout, "-m", "flows.cli", "run", study.resolve(), *options, NUMBA_CACHE_DIR=scratch
                )
                whole.append(time.monotonic() - started)
                design = json.loads((folder / "out/design.json").read_text(encoding="utf-8"))
                searching.append(design["run"]["search_seconds"])
        columns.append([whole[0], mean(whole[1:]), mean(searching[1:])])
    names = "The first run, which compiles", "A later run", "Its search alone"
    rows = [
        [name, f"{was:.1f} s", f"{now:.1f} s", f"{was / now:.1f}"]
        for name, was, now in zip(names, *columns, strict=True)
    ]
    print(markdown(["", "Earlier", "Now", "Times faster"], rows))


if __name__ == "__main__":
    app()
