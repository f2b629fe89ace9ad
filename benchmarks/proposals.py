"""Gaussian-process starts beside Sobol and random ones, each from the same number of evaluations."""

from itertools import product
from pathlib import Path

import cyclopts
import numpy as np

from benchmarks.harness import load, markdown, one_per_core, studies_in
from hao_core.search.jobs import Descend, InProcess
from hao_core.search.methods.proposals import proposed_starts
from hao_core.search.session import Session

SAMPLERS = ("gaussian-process", "sobol", "random")


def _best(study: Path, sampler: str, seed: int) -> tuple[float, float]:
    """The cheapest start, and the cheapest road that descents from the starts reach."""
    problem = load(study)
    session = Session(problem, InProcess(problem), seed)
    answers = session.run_all(Descend(variables=start) for start in proposed_starts(session, 3, sampler))
    found = [answer for answer in answers if answer.candidate is not None]
    return min(a.steps[0].cost for a in found), min(a.candidate.cost for a in found if a.candidate)


def main(folder: Path, *, roads: list[str] | None = None, seeds: int = 5) -> None:
    studies = studies_in(folder, roads)
    costs = one_per_core(_best, product(studies, SAMPLERS, range(seeds)), studies[0])
    means = np.log(costs).reshape(len(studies), len(SAMPLERS), seeds, 2).mean(axis=2)
    excess = (means[:, 1:] - means[:, :1]).transpose(0, 2, 1).reshape(len(studies), 4)
    rows = zip(
        [*(study.parent.name for study in studies), "mean"], [*excess, excess.mean(axis=0)], strict=True
    )
    header = ["Road", "Start: Sobol", "Start: random", "Descended: Sobol", "Descended: random"]
    print(markdown(header, ([name, *(f"{np.expm1(value):+.1%}" for value in row)] for name, row in rows)))


if __name__ == "__main__":
    cyclopts.run(main)
