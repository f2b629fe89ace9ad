"""The default method: descents from many starts, then from jumps off the best plans, until none pays."""

from collections import deque
from collections.abc import Sequence

import numpy as np

from hao_core.search.jobs import Descend, Pending, Sketch
from hao_core.search.moves import Jump, curve_stations, relocate, shake, splice
from hao_core.search.pool import Pool
from hao_core.search.proposals import proposed_starts
from hao_core.search.session import Session
from hao_core.search.trial import Trial, Variables, as_array, as_variables

_IN_FLIGHT = 6  # descents under way at once. It is fixed, so that workers do not change the search.
_PROPOSALS = 4
_POOL = 12
_PAYS = 0.002  # of the cost
_EXPLORING = 0.7  # of a time limit; the finalists need the rest


class _Multistart:
    def __init__(self, session: Session, restarting: bool) -> None:
        self._session, self._problem, self._random = session, session.problem, session.random
        self._curves = len(self._problem.baseline.radii)
        self._restarting = restarting
        # Boxes and spirals belong to particular points, which must then keep their places in the order.
        self.can_reorder = not (self._problem.settings.corridor.boxes or self._problem.baseline.spirals.any())
        self.pool = Pool(_POOL)
        self.waiting: deque[Descend | Sketch] = deque()
        self.in_flight: deque[tuple[Descend | Sketch, Pending]] = deque()
        self._seen: set[Variables] = set()
        self._submitted = self._last_paid = 0
        self._paid_cost = np.inf
        patience = 30 + 3 * self._curves
        self._patience, self._most = (
            (patience // 10, patience // 4) if restarting else (patience, 3 * patience)
        )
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

    def _jump(self) -> Descend | Sketch:
        problem, random, trials = self._problem, self._random, self.pool.trials
        if self.can_reorder and not self._restarting and random.random() < 0.12:
            stiffness, steepness = 10 ** random.uniform(-2.7, -0.5), random.uniform(0.85, 1.3)
            return Sketch(stiffness=stiffness, steepness=steepness, target=1.03 * trials[0].cost)
        parent = trials[min(int(random.geometric(0.5)) - 1, len(trials) - 1)]
        plan = problem.baseline.moved(as_array(parent.variables))
        # Dear stretches have most to gain.
        so_far = np.interp(curve_stations(plan), parent.stations, parent.cost_so_far)
        so_far = np.concatenate([[0], so_far, parent.cost_so_far[-1:]])
        chance = np.sqrt(np.maximum(so_far[2:] - so_far[:-2], 0.02 * abs(so_far[-1]) + 1e-9))
        around = int(random.choice(self._curves, p=chance / chance.sum()))
        move = relocate if self.can_reorder and self._curves > 1 and random.random() < 0.5 else shake
        return self._descend_from(move(problem, plan, around, random))

    def _take(self, job: Descend | Sketch, trial: Trial) -> None:
        former = self.pool.trials[0] if self.pool.trials else None
        self.pool.add(trial)
        best = self.pool.trials[0]
        if best.cost < self._paid_cost * (1 - _PAYS):
            self._paid_cost, self._last_paid = best.cost, self._session.starts
            if isinstance(job, Descend) and job.free is not None and len(job.free) < self._curves:
                self.waiting.appendleft(Descend(variables=best.variables, budget=50, stride=0.08))
        if former is not None and (jump := splice(self._problem, best, former if best is trial else trial)):
            spliced = self._descend_from(jump)
            if spliced.variables not in self._seen:
                self._seen.add(spliced.variables)
                self.waiting.append(spliced)

    def run(self) -> None:
        session, opening = self._session, len(self.waiting)
        while not (session.is_past(_EXPLORING) and self.pool.trials):
            last = min(self._most, self._last_paid + self._patience)
            while (
                len(self.in_flight) < _IN_FLIGHT
                and self._submitted < last
                and (self.waiting or self.pool.trials)
            ):
                self._submit(self.waiting.popleft() if self.waiting else self._jump())
            if not self.in_flight:
                return
            job, pending = self.in_flight.popleft()
            trial = session.wait(pending).trial
            session.starts += 1
            if trial is not None:
                self._take(job, trial)
            session.report("Searching", 0.85 * session.starts / last)
            # The workers have descents to get on with while the Gaussian processes are fitted here.
            if session.starts == opening and self._submitted < last and not self._restarting:
                self.waiting.extend(
                    Descend(variables=start) for start in proposed_starts(session, _PROPOSALS)
                )


def multistart(session: Session, earlier: Sequence[Variables] = ()) -> list[Trial]:
    """The best different plans, cheapest first. With `earlier` best plans it only looks around them."""
    search = _Multistart(session, restarting=bool(earlier))
    if earlier:
        search.waiting.extend(Descend(variables=variables, stride=0.08, budget=40) for variables in earlier)
    else:
        sketches = (
            [Sketch(stiffness=0.02), Sketch(stiffness=0.15, steepness=1.15)] if search.can_reorder else []
        )
        from_baseline = Descend(
            variables=as_variables(session.problem.baseline.variables), budget=120, stride=0.1
        )
        search.waiting.extend([*sketches[:1], from_baseline, *sketches[1:]])
    search.run()
    return search.pool.trials
