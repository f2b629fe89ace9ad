"""The default method: descents from many starts, then from jumps off the best plans, until none pays."""

from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hao_core.arrays import Floats
from hao_core.search.jobs import Descend, Pending, Sketch
from hao_core.search.moves import Jump, curve_stations, relocate, shake, splice, with_curves
from hao_core.search.pool import Pool
from hao_core.search.proposals import proposed_starts
from hao_core.search.session import Session
from hao_core.search.trial import Trial, Variables, as_array, as_variables

_IN_FLIGHT = 6  # descents under way at once. It is fixed, so that workers do not change the search.
_PROPOSALS = 4
_POOL = 12
_PAYS = 0.002  # of the cost
_EXPLORING = 0.7  # of a time limit; the finalists need the rest


class Stage(NamedTuple):
    """A search's name on the progress bar, and the part of the bar that it fills."""

    label: str = "Searching"
    first: float = 0.0
    last: float = 0.85

    def share(self, done: float) -> float:
        return self.first + done * (self.last - self.first)


class _Multistart:
    """For one number of curves. A `brief` search only looks around its first starts."""

    def __init__(self, session: Session, curves: int, brief: bool, stage: Stage) -> None:
        self._session, self._problem, self._random = session, session.problem, session.random
        self._curves, self._brief, self._stage = curves, brief, stage
        self.pool = Pool(_POOL)
        self.waiting: deque[Descend | Sketch] = deque()
        self.in_flight: deque[tuple[Descend | Sketch, Pending]] = deque()
        self._seen: set[Variables] = set()
        self._submitted = self._done = self._last_paid = 0
        self._paid_cost = np.inf
        patience = 30 + 3 * self._curves
        self._patience, self._most = (patience // 10, patience // 4) if brief else (patience, 3 * patience)
        if starts := session.effort.starts:
            self._patience = self._most = starts

    def _submit(self, job: Descend | Sketch) -> None:
        self._submitted += 1
        self.in_flight.append((job, self._session.submit(job)))

    def _descend_from(self, jump: Jump) -> Descend:
        target = self.pool.trials[0].cost * 1.01
        return Descend(
            variables=as_variables(jump[0]), free=tuple(jump[1].tolist()), budget=50, target=target
        )

    def _from_baseline(self) -> Floats:
        return with_curves(self._problem, self._problem.baseline.variables, self._curves, self._random)

    def sketch(self, stiffness: float, steepness: float = 1.0) -> Sketch:
        holds, trials = self._problem.holds, self.pool.trials
        return Sketch(
            curves=self._curves,
            stiffness=stiffness,
            steepness=steepness,
            variables=as_variables(self._from_baseline()) if holds.by_curve else None,
            target=1.03 * trials[0].cost if trials else None,
        )

    def _jump(self) -> Descend | Sketch:
        problem, random, trials = self._problem, self._random, self.pool.trials
        if not (self._brief and trials) and random.random() < (0.12 if trials else 0.3):
            return self.sketch(10 ** random.uniform(-2.7, -0.5), random.uniform(0.85, 1.3))
        if not trials:
            # No start has met the limits yet, so there is only the baseline to jump from.
            jump = shake(
                problem, problem.plan(self._from_baseline()), int(random.integers(self._curves)), random
            )
            return Descend(variables=as_variables(jump[0]))
        parent = trials[min(int(random.geometric(0.5)) - 1, len(trials) - 1)]
        plan = problem.plan(as_array(parent.variables))
        # Dear stretches have most to gain.
        so_far = np.interp(curve_stations(plan), parent.stations, parent.cost_so_far)
        so_far = np.concatenate([[0], so_far, parent.cost_so_far[-1:]])
        chance = np.sqrt(np.maximum(so_far[2:] - so_far[:-2], 0.02 * abs(so_far[-1]) + 1e-9))
        around = int(random.choice(self._curves, p=chance / chance.sum()))
        can_reorder = self._curves > 1 and not problem.holds.are_numbered
        move = relocate if can_reorder and random.random() < 0.5 else shake
        return self._descend_from(move(problem, plan, around, random))

    def _take(self, job: Descend | Sketch, trial: Trial) -> None:
        former = self.pool.trials[0] if self.pool.trials else None
        self.pool.add(trial)
        best = self.pool.trials[0]
        if best.cost < self._paid_cost * (1 - _PAYS):
            self._paid_cost, self._last_paid = best.cost, self._done
            if isinstance(job, Descend) and job.free is not None and len(job.free) < self._curves:
                self.waiting.appendleft(Descend(variables=best.variables, budget=50, stride=0.08))
        if former is not None and (jump := splice(self._problem, best, former if best is trial else trial)):
            spliced = self._descend_from(jump)
            if spliced.variables not in self._seen:
                self._seen.add(spliced.variables)
                self.waiting.append(spliced)

    def run(self) -> None:
        session, opening = self._session, len(self.waiting)
        while not (session.is_past(_EXPLORING) and (self.pool.trials or self._done >= 4 * _IN_FLIGHT)):
            last = min(self._most, self._last_paid + self._patience)
            while (
                len(self.in_flight) < _IN_FLIGHT
                and self._submitted < last
                and (self.waiting or self.pool.trials or self._done >= opening)
            ):
                self._submit(self.waiting.popleft() if self.waiting else self._jump())
            if not self.in_flight:
                return
            job, pending = self.in_flight.popleft()
            trial = session.wait(pending).trial
            session.starts += 1
            self._done += 1
            if trial is not None:
                self._take(job, trial)
            session.report(self._stage.label, self._stage.share(self._done / last))
            # The workers have descents to get on with while the Gaussian processes are fitted here.
            is_due = self._done == opening and self._submitted < last and not self._brief
            # Among no-go areas their samples would price only the penalty.
            if is_due and self._curves == len(self._problem.baseline.radii) and self._problem.no_go is None:
                self.waiting.extend(
                    Descend(variables=start) for start in proposed_starts(session, _PROPOSALS)
                )


def search_from(
    session: Session, starts: Sequence[Descend], *, sketched: bool, brief: bool, stage: Stage | None = None
) -> list[Trial]:
    """The best different plans with as many curves as the starts, cheapest first."""
    search = _Multistart(session, len(starts[0].variables), brief, stage or Stage())
    sketches = [search.sketch(0.02), search.sketch(0.15, 1.15)] if sketched else []
    search.waiting.extend([*sketches[:1], *starts, *sketches[1:]])
    search.run()
    return search.pool.trials


def multistart(session: Session, earlier: Sequence[Variables] = ()) -> list[Trial]:
    """With `earlier` best plans it only looks around them."""
    if earlier:
        starts = [Descend(variables=variables, stride=0.08, budget=40) for variables in earlier]
    else:
        starts = [Descend(variables=as_variables(session.problem.baseline.variables), budget=120, stride=0.1)]
    return search_from(session, starts, sketched=not earlier, brief=bool(earlier))
