"""The default method: descents from many starts, then from jumps off the best plans, until none pays."""

from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hao_core.arrays import Floats
from hao_core.search.candidate import Candidate, Variables, as_array, as_variables
from hao_core.search.jobs import Descend, Sketch
from hao_core.search.methods.moves import (
    Jump,
    bypass,
    crossover,
    curve_stations,
    perturb,
    redraw,
    relocate,
    with_curves,
)
from hao_core.search.methods.pool import Pool
from hao_core.search.methods.proposals import proposed_starts
from hao_core.search.params import PARAMS
from hao_core.search.runner import Pending
from hao_core.search.session import Session

FIRST_STIFFNESS = 0.02
_EXPLORING = 0.7  # of a time limit; the finalists need the rest
_ON_GROUND = 0.45  # the same, where a search with structures is to follow
_FEWEST_TRIES = 24  # past that limit, while no start has met the rules on the plan


class Stage(NamedTuple):
    """A search's name on the progress bar, and the part of the bar that it fills."""

    label: str = "Searching"
    first: float = 0.0
    last: float = 0.85

    def share(self, done: float) -> float:
        return self.first + done * (self.last - self.first)


class _Multistart:
    """For one number of curves. A `brief` search only looks around its first starts."""

    def __init__(self, session: Session, curves: int, brief: bool, stage: Stage, structures: bool) -> None:
        self._structures = structures
        self._session, self._problem, self._random = session, session.problem, session.random
        self._curves, self._brief, self._stage = curves, brief, stage
        self.pool = Pool(PARAMS.pool)
        self.waiting: deque[Descend | Sketch] = deque()
        self.in_flight: deque[tuple[Descend | Sketch, Pending]] = deque()
        self._seen: set[Variables] = set()
        self._submitted = self._done = self._last_paid = 0
        self._paid_cost = np.inf
        patience = PARAMS.patience + PARAMS.patience_per_curve * self._curves
        self._patience, self._most = (patience // 10, patience // 4) if brief else (patience, 3 * patience)
        if structures and not brief:
            self._patience, self._most = patience // 4, patience // 2
        if starts := session.effort.starts:
            self._patience = self._most = starts

    def _submit(self, job: Descend | Sketch) -> None:
        self._submitted += 1
        job = job.model_copy(update={"structures": True}) if self._structures else job
        self.in_flight.append((job, self._session.submit(job)))

    def _descend_from(self, jump: Jump) -> Descend:
        target = self.pool.candidates[0].cost * PARAMS.jump_target
        return Descend(
            variables=as_variables(jump[0]), free=tuple(jump[1].tolist()), budget=50, target=target
        )

    def _from_baseline(self) -> Floats:
        return with_curves(self._problem, self._problem.baseline.variables, self._curves, self._random)

    @property
    def _far_target(self) -> float | None:
        """For a start that owes nothing to the best plans, and may be better on only a part of the road."""
        return PARAMS.sketch_target * self.pool.candidates[0].cost if self.pool.candidates else None

    def sketch(self, stiffness: float, steepness: float = 1.0) -> Sketch:
        restrictions = self._problem.restrictions
        return Sketch(
            curves=self._curves,
            stiffness=stiffness,
            steepness=steepness,
            tight=self._problem.settings.switchbacks is not None and self._random.random() < 0.5,
            variables=as_variables(self._from_baseline()) if restrictions.by_curve else None,
            target=self._far_target,
        )

    def _jump(self) -> Descend | Sketch:
        problem, random, candidates = self._problem, self._random, self.pool.candidates
        if not (self._structures or (self._brief and candidates)) and random.random() < (
            PARAMS.sketch_chance if candidates else PARAMS.first_sketch_chance
        ):
            return self.sketch(10 ** random.uniform(-2.7, -0.5), random.uniform(0.85, 1.3))
        if not candidates:
            # No start has met the limits yet, so there is only the baseline to jump from.
            jump = perturb(
                problem, problem.plan(self._from_baseline()), int(random.integers(self._curves)), random
            )
            return Descend(variables=as_variables(jump[0]))
        parent = candidates[min(int(random.geometric(0.5)) - 1, len(candidates) - 1)]
        plan = problem.plan(as_array(parent.variables))
        tries_bypass = problem.lump_costs and random.random() < PARAMS.bypass_chance
        if tries_bypass and (passing := bypass(problem, plan, random)):
            return self._descend_from(passing)
        # Dear parts of the road have most to gain.
        so_far = np.interp(curve_stations(plan), parent.stations, parent.cost_so_far)
        so_far = np.concatenate([[0], so_far, parent.cost_so_far[-1:]])
        chance = np.sqrt(np.maximum(so_far[2:] - so_far[:-2], 0.02 * abs(so_far[-1]) + 1e-9))
        around = int(random.choice(self._curves, p=chance / chance.sum()))
        can_reorder = self._curves > 1 and not problem.restrictions.are_numbered
        move = perturb
        if can_reorder and (draw := random.random()) < PARAMS.relocate_chance + PARAMS.redraw_chance:
            move = relocate if draw < PARAMS.relocate_chance else redraw
        return self._descend_from(move(problem, plan, around, random))

    def _take(self, job: Descend | Sketch, candidate: Candidate) -> None:
        former = self.pool.candidates[0] if self.pool.candidates else None
        self.pool.add(candidate)
        best = self.pool.candidates[0]
        pays = best.cost < self._paid_cost * (1 - PARAMS.pays)
        if pays:
            self._paid_cost, self._last_paid = best.cost, self._done
        # A jump shifts every later station and vertical curve, so the curves that it held are out of tune.
        is_close = candidate.cost < PARAMS.retune * best.cost and candidate in self.pool.candidates
        if (pays or is_close) and isinstance(job, Descend) and len(job.free or ()) in range(1, self._curves):
            target = None if pays else PARAMS.retune_target * best.cost
            self.waiting.appendleft(
                Descend(variables=candidate.variables, budget=50, stride=0.08, target=target)
            )
        if former is not None and (
            jump := crossover(self._problem, best, former if best is candidate else candidate)
        ):
            crossed = self._descend_from(jump)
            if crossed.variables not in self._seen:
                self._seen.add(crossed.variables)
                self.waiting.append(crossed)

    def run(self) -> None:
        session, opening = self._session, len(self.waiting)
        share = _EXPLORING if self._structures or not self._problem.settings.structure_tables else _ON_GROUND
        while not (session.is_past(share) and (self.pool.candidates or self._done >= _FEWEST_TRIES)):
            last = min(self._most, self._last_paid + self._patience)
            while (
                len(self.in_flight) < PARAMS.in_flight
                and self._submitted < last
                and (self.waiting or self._done >= opening)
            ):
                self._submit(self.waiting.popleft() if self.waiting else self._jump())
            if not self.in_flight:
                return
            job, pending = self.in_flight.popleft()
            candidate = session.wait(pending).candidate
            session.starts += 1
            self._done += 1
            if candidate is not None:
                self._take(job, candidate)
            session.report(self._stage.label, self._stage.share(self._done / last))
            # The workers have descents to get on with while the Gaussian processes are fitted here.
            if self._done == 1 and self._submitted < last and self._takes_proposals:
                starts = proposed_starts(session, PARAMS.proposals)
                self.waiting.extend(Descend(variables=start, target=self._far_target) for start in starts)

    @property
    def _takes_proposals(self) -> bool:
        """Among no-go areas the Gaussian process would learn only the penalty."""
        problem = self._problem
        return (
            not (self._brief or self._structures)
            and self._curves == len(problem.baseline.radii)
            and problem.no_go is None
        )


def search_from(
    session: Session,
    starts: Sequence[Descend],
    *,
    sketched: bool,
    brief: bool,
    stage: Stage | None = None,
    structures: bool = False,
) -> list[Candidate]:
    """The best different plans with as many curves as the starts, cheapest first."""
    search = _Multistart(session, len(starts[0].variables), brief, stage or Stage(), structures)
    sketches = [search.sketch(FIRST_STIFFNESS), search.sketch(0.15, 1.15)] if sketched else []
    search.waiting.extend([*sketches[:1], *starts, *sketches[1:]])
    search.run()
    return search.pool.candidates


def multistart(session: Session, earlier: Sequence[Variables] = ()) -> list[Candidate]:
    """With `earlier` best plans it only looks around them."""
    if earlier:
        starts = [Descend(variables=variables, stride=0.08, budget=40) for variables in earlier]
    else:
        starts = [Descend(variables=as_variables(session.problem.baseline.variables), budget=120, stride=0.1)]
    return search_from(session, starts, sketched=not earlier, brief=bool(earlier))
