"""One search in progress: its runner, its clock and its counts."""

import math
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Generic, Protocol

import numpy as np
from typing_extensions import TypeVar

from hao_core.problem import Problem
from hao_core.results.result import Effort, Milestone
from hao_core.search.candidate import Variables
from hao_core.search.jobs import Answer, Job
from hao_core.search.runner import Pending, Runner
from hao_core.study.effort import SearchSettings
from hao_core.study.settings import Settings


@dataclass(frozen=True)
class Progress:
    """`best_cost` is the coarse model's. `share` is a guess at how much of the search is done."""

    stage: str
    share: float
    starts: int
    best_cost: float | None
    baseline_cost: float | None
    best_variables: Variables | None


class _Studied(Protocol):
    settings: Settings


_Problem = TypeVar("_Problem", bound=_Studied, default=Problem)


class Session(Generic[_Problem]):
    """Answers are taken in the order of their jobs, so the search is the same for any number of workers."""

    def __init__(
        self,
        problem: _Problem,
        runner: Runner,
        seed: int = 0,
        time_limit: float | None = None,
        on_progress: Callable[[Progress], None] | None = None,
        effort: SearchSettings | None = None,
    ) -> None:
        self.effort = effort or problem.settings.search
        self.problem, self.random, self.submit = problem, np.random.default_rng(seed), runner.submit
        self.time_limit = time_limit or math.inf
        self._started, self._on_progress = time.monotonic(), on_progress
        self.evaluations = self.solves = self.cache_hits = self.starts = self.work = 0
        self.milestones: list[Milestone] = []
        self.notes: list[str] = []
        self.baseline: Pending | None = None
        self._baseline_cost: float | None = None
        self._best: Variables | None = None

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._started

    def is_past(self, share: float) -> bool:
        """Whether this share of the time limit is used."""
        return self.seconds > share * self.time_limit

    def wait(self, pending: Pending) -> Answer:
        answer, cached = pending.result()
        self.evaluations += len(answer.steps)
        self.cache_hits += cached
        self.solves += 0 if cached else answer.solves
        if answer.resolution is not None and not answer.resolution.fine:
            for step in answer.steps:
                if step.feasible and (not self.milestones or step.cost < self.milestones[-1].cost):
                    self._best = step.variables
                    self.milestones.append(
                        Milestone(solves=self.work + step.solves, seconds=self.seconds, cost=step.cost)
                    )
        self.work += answer.solves
        return answer

    def run_all(self, jobs: Iterable[Job]) -> list[Answer]:
        return [self.wait(pending) for pending in [self.submit(job) for job in jobs]]

    @property
    def spent(self) -> Effort:
        counts = {name: getattr(self, name) for name in ("evaluations", "solves", "cache_hits", "starts")}
        return Effort(**counts, search_seconds=self.seconds)

    @contextmanager
    def part(
        self,
        problem: Problem,
        runner: Runner,
        index: int,
        count: int,
        label: str = "Segment",
        effort: SearchSettings | None = None,
    ) -> Iterator["Session"]:
        """A session for one of `count` parts of the problem, with its share of the time. Counts add up."""

        def relay(progress: Progress) -> None:
            self.starts = before + progress.starts
            self.report(f"{label} {index + 1} of {count}", 0.85 * (index + progress.share) / count)

        seconds = max(0.7 * self.time_limit - self.seconds, 1e-3) / (count - index)
        before = self.starts
        part = Session(
            problem, runner, int(self.random.integers(2**32)), seconds, relay, effort or self.effort
        )
        yield part
        self.starts = before + part.starts
        for counter in ("evaluations", "solves", "cache_hits", "work"):
            setattr(self, counter, getattr(self, counter) + getattr(part, counter))

    def report(self, stage: str, share: float) -> None:
        if self._on_progress is not None:
            # The coarse model can overprice the baseline, and so promise a saving that is not there.
            if self.baseline is not None and self.baseline.done():
                design, self.baseline = self.baseline.result()[0].design, None
                self._baseline_cost = None if design is None else design.cost
            best = self.milestones[-1].cost if self.milestones else None
            share = min(max(share, self.seconds / self.time_limit), 1.0)
            self._on_progress(Progress(stage, share, self.starts, best, self._baseline_cost, self._best))
