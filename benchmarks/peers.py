"""NOMAD 4 and CMA-ES on hao's own evaluator, with its warm starts and its scaling of the variables."""

import time

import numpy as np

from hao_core import Plan, Problem
from hao_core.arrays import Floats
from hao_core.geometry.plan import PIECES_PER_CURVE
from hao_core.plan_limits import PlanLimits
from hao_core.results.result import Milestone
from hao_core.search.local.space import LocalSpace
from hao_core.vertical.evaluator import Evaluator
from hao_core.vertical.resolution import Resolution

FINEST = 0.1  # m


class Objective:
    """A plan that breaks a constraint costs no solve, unless the peer can use its cost and it is close."""

    def __init__(self, problem: Problem, start: Plan) -> None:
        self.best, self.scale = start, problem.settings.corridor.half_width / 4
        self.space = LocalSpace(
            PlanLimits(problem, start), start, np.ones(len(start.radii), bool), self.scale
        )
        self.evaluator = Evaluator(problem, Resolution.for_length(problem, start.length, fine=False))
        self.milestones: list[Milestone] = []
        self._started = time.monotonic()

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._started

    def __call__(self, steps: Floats, solve_anyway: bool = False) -> tuple[float, Floats]:
        """The cost, or infinity, and by how much the worst constraint on each leg is broken."""
        point = self.space.at(steps)
        breaches = np.full(len(point.plan.points) - 1, -np.inf)
        np.maximum.at(breaches, point.slack.pieces // PIECES_PER_CURVE, -point.slack.values[:-1])
        if breaches.max() > (self.scale if solve_anyway else 0):
            return np.inf, breaches
        cost = self.evaluator(point.plan).cost
        if breaches.max() <= 0 and not (self.milestones and self.milestones[-1].cost <= cost):
            self.best = point.plan
            self.milestones.append(Milestone(solves=self.evaluator.solves, seconds=self.seconds, cost=cost))
        return cost, breaches


def nomad(objective: Objective, cap: float, seed: int) -> None:
    import PyNomad

    origin, space = np.zeros(objective.space.size), objective.space
    errors: list[Exception] = []

    def black_box(point: "PyNomad.PyNomadEvalPoint") -> int:
        try:
            cost, breaches = objective(
                np.array([point.get_coord(i) for i in range(point.size())]), solve_anyway=True
            )
        except Exception as error:  # NOMAD would swallow it
            errors.append(error)
            return 0
        point.setBBO(" ".join(f"{value:.10g}" for value in (min(cost, 1e15), *breaches)).encode())
        return 1

    constraints = len(objective(origin)[1])
    options = [
        "BB_OUTPUT_TYPE OBJ" + " PB" * constraints,  # the progressive barrier, which NOMAD recommends
        "INITIAL_FRAME_SIZE * 1",
        f"MIN_FRAME_SIZE * {FINEST / objective.scale}",
        f"MAX_TIME {round(cap)}",
        f"SEED {seed + 1}",
        "DISPLAY_DEGREE 0",
        # Its defaults spend 90 ms or more on each evaluation, many times the solve.
        "QUAD_MODEL_SEARCH no",
        "NM_SEARCH no",
        "DIRECTION_TYPE ORTHO 2N",
        "EVAL_QUEUE_SORT DIR_LAST_SUCCESS",
    ]
    PyNomad.optimize(black_box, list(origin), list(space.lowest), list(space.highest), options)
    if errors:
        raise errors[0]


def cma_es(objective: Objective, cap: float, seed: int) -> None:
    import cma

    origin, space = np.zeros(objective.space.size), objective.space
    options = {
        "bounds": [list(space.lowest), list(space.highest)],
        "tolx": FINEST / objective.scale,
        "seed": seed + 1,
        "verbose": -9,
    }
    strategy = cma.CMAEvolutionStrategy(origin, 0.5, options)
    objective(origin)
    while not strategy.stop() and objective.seconds < cap:
        points = strategy.ask()
        priced = [objective(np.asarray(point)) for point in points]
        # It reads only ranks: feasible plans by cost, then the others by how far out they are.
        strategy.tell(
            points, [min(cost, 1e12) + 1e6 * np.maximum(breaches, 0).sum() for cost, breaches in priced]
        )
