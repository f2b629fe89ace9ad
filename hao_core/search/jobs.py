"""The units of work. Each is plain data, and its result depends on nothing but it and the problem.

So a job can run on any worker, in any order, and be cached.
"""

import math
import time
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from hao_core.errors import InfeasibleError
from hao_core.finishing.finish import bill_as_drawn, finish, finish_baseline
from hao_core.finishing.tidying.road import Tidying
from hao_core.geometry.plan import Plan
from hao_core.lp.highs import Simplex
from hao_core.plan_limits import PlanLimits
from hao_core.problem import Problem
from hao_core.results.design import Bill, Design, Record
from hao_core.search.candidate import Candidate, Step, Variables, as_array, as_variables
from hao_core.search.local.descent import Descent
from hao_core.search.local.placing import admissible_near, fitted
from hao_core.search.local.tidying import PlanTidier
from hao_core.search.sketch.line import sketch
from hao_core.search.sketch.tracing import traced
from hao_core.vertical.evaluator import DEFAULT_SOLVER
from hao_core.vertical.resolution import Resolution, shortest_curve
from hao_core.vertical.structures.evaluator import evaluator_for


class Answer(Record):
    """What a job gives back. `reason` says why there is no design or bill.

    A design `is_cut_short` if the time for tidying it ran out. `lines` are plans with their two ends,
    for roads on the ground.
    """

    solves: int = 0
    resolution: Resolution | None = None
    steps: tuple[Step, ...] = ()
    candidate: Candidate | None = None
    design: Design | None = None
    bill: Bill | None = None
    reason: str | None = None
    is_cut_short: bool = False
    lines: tuple[Variables, ...] = ()
    lines_with_structures: tuple[Variables, ...] = ()


class Job(Record):
    @property
    def is_long(self) -> bool:
        """Whether it is worth a task of its own."""
        return False

    def run(self, problem: Problem) -> Answer:
        raise NotImplementedError


def _plan(problem: Problem, variables: Variables | None) -> Plan:
    return problem.baseline if variables is None else problem.plan(as_array(variables))


class Evaluate(Job):
    """Price one plan; with no `variables`, the baseline as it is given."""

    variables: Variables | None = None
    resolution: Resolution
    solver: str = DEFAULT_SOLVER

    def run(self, problem: Problem) -> Answer:
        evaluator, plan = evaluator_for(problem, self.resolution, self.solver), _plan(problem, self.variables)
        candidate = Candidate.of(problem, evaluator(plan))
        step = Step(
            variables=candidate.variables,
            cost=candidate.cost,
            feasible=candidate.feasible and (self.variables is not None or _is_candidate(problem)),
            solves=evaluator.solves,
        )
        return Answer(solves=evaluator.solves, resolution=self.resolution, steps=(step,), candidate=candidate)


def _is_candidate(problem: Problem) -> bool:
    return all(check.met for check in problem.check_plan(problem.baseline))


class Descend(Job):
    """A local search from the admissible plan nearest to `variables`. Only the `free` curves move.

    With `structures`, it builds the bridges and tunnels that pay.
    """

    variables: Variables
    free: tuple[int, ...] | None = None
    fine: bool = False
    budget: int = 80
    precision: float = 1e-3
    stride: float = 0.2  # of the corridor's half width
    target: float | None = None
    structures: bool = False
    solver: str = DEFAULT_SOLVER

    def run(self, problem: Problem) -> Answer:
        scale = self.stride * problem.settings.corridor.half_width
        plan = _plan(problem, self.variables)
        limits, curves = PlanLimits(problem, plan), np.arange(len(plan.radii))
        free = np.isin(curves, curves if self.free is None else self.free)
        start = admissible_near(limits, plan, scale, free)
        if start is None:
            return Answer()
        resolution = Resolution.for_length(problem, start.length, self.fine)
        if self.fine:
            # A finalist's vertical curves must stay long enough to be built as they were priced.
            limits = PlanLimits(problem, start, min(resolution.spans * shortest_curve(problem), start.length))
        limits = limits.keeping_lumps(start, scale)
        evaluator = evaluator_for(problem, resolution, self.solver, self.structures)
        descent = Descent(
            evaluator, limits, self.budget, self.precision, math.inf if self.target is None else self.target
        )
        descent.run(start, free, scale)
        assert descent.best is not None  # the start is admissible
        steps = tuple(
            Step(variables=as_variables(variables), cost=cost, feasible=feasible, solves=solves)
            for variables, cost, feasible, solves in descent.trail
        )
        return Answer(
            solves=evaluator.solves,
            resolution=resolution,
            steps=steps,
            candidate=Candidate.of(problem, descent.best, self.structures),
        )


class Sketch(Job):
    """A local search from the dynamic programme's line, drawn with so many `curves`.

    With `variables`, it is that plan which is bent to the line, so that held curves keep their places.
    A `tight` line may turn as a switchback does.
    """

    curves: int
    stiffness: float
    steepness: float = 1.0
    tight: bool = False
    variables: Variables | None = None
    target: float | None = None

    def run(self, problem: Problem) -> Answer:
        settings = problem.settings
        radius = settings.tightest_radius if self.tight else settings.standards.min_radius
        line = sketch(problem, self.curves, self.stiffness, self.steepness, radius)
        if line is None:
            return Answer()
        if self.variables is None:
            variables = traced(*line, self.curves, radius)
        else:
            plan = _plan(problem, self.variables)
            limits = PlanLimits(problem, plan, avoiding=False)
            variables = fitted(limits, plan, line[0], settings.corridor.half_width / 2).variables
        if variables is None:
            return Answer()
        return Descend(variables=as_variables(variables), target=self.target).run(problem)


class Finish(Job):
    """The design for a plan; with no `variables`, for the baseline as given.

    Its MILP may take `seconds`, and any tidying `tidy_seconds`.
    """

    variables: Variables | None = None
    seconds: float | None = None
    spans: int | None = None
    tidy_seconds: float | None = None
    structures: bool = True

    @property
    def is_long(self) -> bool:
        return True

    @property
    def _milp_seconds(self) -> float:
        return math.inf if self.seconds is None else self.seconds

    def _design(self, problem: Problem, simplex: Simplex, deadline: float) -> Design:
        if self.variables is None:
            is_tidied = problem.settings.tidy.baseline or problem.settings.simple_profile is not None
            return finish_baseline(
                problem, simplex, self._milp_seconds, Tidying(deadline) if is_tidied else None
            )
        return finish(
            problem,
            _plan(problem, self.variables),
            simplex,
            self._milp_seconds,
            self.spans,
            choosing=self.structures,
        )

    def run(self, problem: Problem) -> Answer:
        simplex = Simplex()
        deadline = math.inf if self.tidy_seconds is None else time.monotonic() + self.tidy_seconds
        try:
            design = self._design(problem, simplex, deadline)
        except InfeasibleError as error:
            return Answer(solves=simplex.solves, reason=str(error))
        return Answer(solves=simplex.solves, design=design, is_cut_short=time.monotonic() > deadline)


class TidyUp(Finish):
    """The tidiest road that costs little more than the one `before`, which was finished from `variables`.

    Its merit stays under any `ceiling`. The baseline keeps its plan.
    """

    before: Design
    ceiling: float | None = None
    keeps_curves: bool = False

    def _plans(self, problem: Problem, tidier: PlanTidier) -> Iterator[Plan]:
        plan = _plan(problem, self.variables)
        if problem.settings.tidy.enabled:
            yield from tidier.plans(plan, self.keeps_curves)
        yield plan

    def _design(self, problem: Problem, simplex: Simplex, deadline: float) -> Design:
        now, tidying = time.monotonic(), Tidying(deadline, self.before, self.ceiling or math.inf)
        if self.spans is None:
            return finish_baseline(problem, simplex, self._milp_seconds, tidying)
        tidier = PlanTidier(problem, self.spans, now + (deadline - now) / 3, self.before)
        design = self.before
        for plan in self._plans(problem, tidier):
            with suppress(InfeasibleError):
                found = finish(
                    problem,
                    plan,
                    simplex,
                    self._milp_seconds,
                    self.spans,
                    tidying=tidying,
                    choosing=self.structures,
                )
                if tidying.accepts(problem, found, self.before):
                    design = found
                    break
        simplex.solves += tidier.evaluator.solves
        return design


class CostAsDrawn(Job):
    """The bill for the baseline with its own profile of stations and elevations."""

    profile: tuple[tuple[float, float], ...]

    @property
    def is_long(self) -> bool:
        return True

    def run(self, problem: Problem) -> Answer:
        try:
            return Answer(solves=1, bill=bill_as_drawn(problem, np.array(self.profile)))
        except InfeasibleError as error:
            return Answer(solves=1, reason=str(error))
