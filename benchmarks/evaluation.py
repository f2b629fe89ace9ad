"""One evaluation: its time with each solver, and what the paper's fixed sections make of it."""

import time
from pathlib import Path

import cyclopts
import numpy as np

from benchmarks.harness import load, markdown, studies_in, warm_up
from hao_core import Problem
from hao_core.search.candidate import as_array, as_variables
from hao_core.search.jobs import Descend
from hao_core.study.corridor import FixedSpacing
from hao_core.vertical.evaluator import Evaluator
from hao_core.vertical.resolution import Resolution


def _row(study: Path) -> list[str]:
    problem = load(study)
    descent = Descend(variables=as_variables(problem.baseline.variables)).run(problem)
    plans = [problem.baseline.moved(as_array(step.variables)) for step in descent.steps]
    times, costs = [], []
    for solver in ("chain", "linear"):
        evaluator, started = Evaluator(problem, descent.resolution, solver), time.perf_counter()
        costs.append([evaluator(plan).cost for plan in plans])
        times.append(f"{1000 * (time.perf_counter() - started) / len(plans):.1f} ms")

    fixed = Problem(
        problem.terrain,
        problem.baseline,
        problem.settings.model_copy(update={"fixed_sections": FixedSpacing()}),
    )
    differences = []
    for plan in (problem.baseline, problem.baseline.moved(as_array(descent.candidate.variables))):
        fine = Resolution.for_length(problem, plan.length, fine=True)
        differences.append(
            f"{Evaluator(fixed, fine)(plan).cost / Evaluator(problem, fine)(plan).cost - 1:+.1%}"
        )
    stations = descent.resolution.stations(problem)
    return [study.parent.name, stations, *times, f"{np.median(np.divide(*costs)) - 1:+.1%}", *differences]


def main(folder: Path, *, roads: list[str] | None = None) -> None:
    studies = studies_in(folder, roads)
    warm_up(studies[0])
    header = [
        "Road",
        "Stations",
        "Chain",
        "HiGHS",
        "Chain's cost",
        "Fixed sections: baseline",
        "After one descent",
    ]
    print(markdown(header, map(_row, studies)))


if __name__ == "__main__":
    cyclopts.run(main)
