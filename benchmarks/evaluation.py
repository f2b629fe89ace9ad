"""One evaluation: how much of its time is the solver's, and what the paper's fixed sections make of it."""

import time
from pathlib import Path
from unittest import mock

import cyclopts

from benchmarks.harness import load, markdown, studies_in, warm_up
from hao_core import Problem
from hao_core.lp.highs import Simplex
from hao_core.search.candidate import as_array, as_variables
from hao_core.search.jobs import Descend
from hao_core.study.corridor import FixedSpacing
from hao_core.vertical.evaluator import Evaluator
from hao_core.vertical.resolution import Resolution


def _row(study: Path) -> list[str]:
    problem = load(study)
    descent = Descend(variables=as_variables(problem.baseline.variables)).run(problem)
    plans = [problem.baseline.moved(as_array(step.variables)) for step in descent.steps]
    in_solver, solve = 0.0, Simplex.solve

    def timed(*arguments):
        nonlocal in_solver
        started = time.perf_counter()
        solution = solve(*arguments)
        in_solver += time.perf_counter() - started
        return solution

    evaluator, started = Evaluator(problem, descent.resolution), time.perf_counter()
    with mock.patch.object(Simplex, "solve", timed):
        for plan in plans:
            evaluator(plan)
    seconds = time.perf_counter() - started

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
    return [
        study.parent.name,
        stations,
        f"{1000 * seconds / len(plans):.1f} ms",
        f"{in_solver / seconds:.0%}",
        *differences,
    ]


def main(folder: Path, *, roads: list[str] | None = None) -> None:
    studies = studies_in(folder, roads)
    warm_up(studies[0])
    header = ["Road", "Stations", "Evaluation", "In HiGHS", "Fixed sections: baseline", "After one descent"]
    print(markdown(header, map(_row, studies)))


if __name__ == "__main__":
    cyclopts.run(main)
