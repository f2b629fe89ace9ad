"""The paper's own methods, which use no gradient. A plan that breaks a constraint is never solved."""

from collections.abc import Iterator, Sequence

import numpy as np

from hao_core.arrays import Floats
from hao_core.errors import InputError
from hao_core.plan_limits import PlanLimits
from hao_core.restrictions.bounds import STEP
from hao_core.search.candidate import Candidate, Variables, as_array, as_variables
from hao_core.search.jobs import Evaluate
from hao_core.search.local.placing import admissible_near
from hao_core.search.session import Session
from hao_core.vertical.resolution import Resolution

_FINEST = 0.1  # m, as in the paper
_GAIN = 1e-6  # of the cost; without it the search crawls along the radius of a curve that hardly turns
_BATCH = 8  # polled at once; fixed, so that workers do not change the search
POLLING = 0.85  # of a time limit


class _Poller:
    """Holds the best plan, and prices moves away from it through the evaluation cache."""

    def __init__(self, session: Session, earlier: Sequence[Variables]) -> None:
        problem = session.problem
        if problem.settings.standards.max_curves is not None:
            raise InputError(
                "only the default method adds and removes curves. Drop --method, or standards.max_curves."
            )
        self._session, self._limits = session, PlanLimits(problem)
        self.first_step = problem.settings.corridor.half_width / 4
        self.size = problem.baseline.variables.size
        self._resolution = Resolution.for_length(problem, problem.baseline.length, fine=False)
        self._seen: set[Variables] = set()
        self.best: Candidate | None = None
        start = problem.plan(as_array(earlier[0]) if earlier else problem.baseline.variables)
        if plan := admissible_near(self._limits, start, self.first_step):
            self._centre = plan.variables
            self.poll(np.zeros((1, self.size)))
            session.starts += 1

    def goes_on(self, step: float) -> bool:
        done = np.log(self.first_step / step) / np.log(max(self.first_step / _FINEST, 2))
        self._session.report("Polling", float(0.85 * done))
        return self.best is not None and step >= _FINEST and not self._session.is_past(POLLING)

    def _admitted(self, moves: Floats) -> Iterator[tuple[int, Variables]]:
        for index, move in enumerate(moves):
            plan = self._session.problem.plan(self._limits.snapped(self._centre + move.reshape(-1, 3)))
            variables = as_variables(plan.variables)
            if variables not in self._seen and self._limits.admit(plan):  # the extreme barrier
                self._seen.add(variables)
                yield index, variables

    def poll(self, moves: Floats) -> int | None:
        """Takes the best of (n, size) moves if it is cheaper, and returns its row."""
        admitted = dict(self._admitted(moves))
        jobs = (Evaluate(variables=variables, resolution=self._resolution) for variables in admitted.values())
        taken = None
        for index, answer in zip(admitted, self._session.run_all(jobs), strict=True):
            if answer.candidate is not None and (
                self.best is None or answer.candidate.cost < self.best.cost * (1 - _GAIN)
            ):
                self.best, taken = answer.candidate, index
        if self.best is not None:
            self._centre = as_array(self.best.variables)
        return taken


def mads(session: Session, earlier: Sequence[Variables]) -> list[Candidate]:
    """Mesh adaptive direct search (Audet and Dennis, 2006), polling 2n orthogonal directions."""
    poller = _Poller(session, earlier)
    frame, last_success = poller.first_step, np.zeros(poller.size)
    while poller.goes_on(frame):
        # The mesh shrinks faster than the frame, so the directions on it grow dense.
        mesh = max(frame * min(frame / poller.first_step, 1), STEP)
        normal = session.random.normal(size=poller.size)
        basis = np.eye(poller.size) - 2 * np.outer(normal, normal) / (normal @ normal)
        basis = mesh * np.round(frame / mesh * basis / np.abs(basis).max(axis=1, keepdims=True))
        moves = np.concatenate([basis, -basis])
        moves = moves[np.argsort(-moves @ last_success, kind="stable")]
        for first in range(0, len(moves), _BATCH):
            if (taken := poller.poll(moves[first : first + _BATCH])) is not None:
                frame, last_success = min(2 * frame, 2 * poller.first_step), moves[first + taken]
                break
            if session.is_past(POLLING):
                break
        else:
            frame /= 2
    return [poller.best] if poller.best else []


def pattern(session: Session, earlier: Sequence[Variables]) -> list[Candidate]:
    """Pattern search along the axes. As in HOPSPACK, each direction has a step of its own."""
    poller = _Poller(session, earlier)
    directions = np.concatenate([np.eye(poller.size), -np.eye(poller.size)])
    steps = np.full(len(directions), poller.first_step)
    queue = list(range(len(directions)))
    while poller.goes_on(steps.max()):
        batch = [direction for direction in queue if steps[direction] >= _FINEST][:_BATCH]
        taken = poller.poll(directions[batch] * steps[batch, None])
        queue = [direction for direction in queue if direction not in batch] + batch
        if taken is None:
            steps[batch] /= 2
        else:
            # From a new centre every direction is worth another try.
            steps = np.maximum(steps, steps[batch[taken]])
            queue.insert(0, queue.pop(queue.index(batch[taken])))
    return [poller.best] if poller.best else []
