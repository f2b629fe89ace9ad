"""What the benchmarks share. Run each from the project's root, as `python -m benchmarks.NAME`."""

import os
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

import loky

from hao_core import Problem, optimize
from warehouse.ingest.inputs import read_inputs

ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def studies_in(folder: Path, names: Sequence[str] | None) -> list[Path]:
    found = sorted(folder.glob("*/study.toml"))
    return [study for study in found if not names or study.parent.name in names]


def load(study: Path) -> Problem:
    return read_inputs(study).problem


def warm_up(study: Path) -> None:
    """Load the compiled loops and the libraries, which no method should be charged for."""
    optimize(load(study), time_limit=1e-3)


def one_per_core(function: Callable[..., Any], calls: Iterable[tuple[Any, ...]], study: Path) -> list[Any]:
    with loky.ProcessPoolExecutor(
        os.cpu_count(), initializer=warm_up, initargs=(study,), env=ONE_THREAD
    ) as pool:
        return [future.result() for future in [pool.submit(function, *call) for call in calls]]


def markdown(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines) + "\n"
