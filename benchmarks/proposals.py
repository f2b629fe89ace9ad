"""Gaussian-process starts beside random ones from as many evaluations, and their share of a search."""

from itertools import product
from pathlib import Path

import cyclopts
import numpy as np

from benchmarks.harness import load, markdown, one_per_core, studies_in
from hao_core import optimize
from hao_core.search.jobs import Descend
from hao_core.search.methods.proposals import proposed_starts
from hao_core.search.params import PARAMS
from hao_core.search.runner import InProcess
from hao_core.search.session import Session

SAMPLERS = ("gaussian-process", "random")


def _best(study: Path, sampler: str, seed: int) -> tuple[float, float, float]:
    """The cheapest start, the cheapest road that descents from the starts reach, and the share of time."""
    problem = load(study)
    whole = optimize(problem, seed=seed).run.search_seconds
    session = Session(problem, InProcess(problem), seed)
    starts = proposed_starts(session, PARAMS.proposals, sampler)
    share = session.seconds / whole
    found = [a for a in session.run_all(Descend(variables=start) for start in starts) if a.candidate]
    return min(a.steps[0].cost for a in found), min(a.candidate.cost for a in found), share


def main(folder: Path, *, roads: list[str] | None = None, seeds: int = 3) -> None:
    studies = studies_in(folder, roads)
    found = one_per_core(_best, product(studies, SAMPLERS, range(seeds)), studies[0])
    means = np.exp(np.log(found).reshape(len(studies), len(SAMPLERS), seeds, 3).mean(axis=2))
    rows = [
        [study.parent.name, f"{ours[2]:.1%}", *(f"{excess:+.1%}" for excess in random[:2] / ours[:2] - 1)]
        for study, (ours, random) in zip(studies, means, strict=True)
    ]
    print(markdown(["Road", "Share of the search's time", "Random: start", "Random: descended"], rows))


if __name__ == "__main__":
    cyclopts.run(main)
