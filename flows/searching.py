"""One search on the workers: restarted from history where that helps, and kept if it is interrupted."""

from concurrent.futures import CancelledError
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from flows.best_so_far import BestSoFar
from flows.caller import CALLER
from hao_core.errors import InfeasibleError, InputError
from hao_core.optimization import DEFAULT_METHOD, search
from hao_core.results.result import Effort, Result
from hao_core.routing.jobs import OnRoute
from hao_core.routing.options import search_routes
from hao_core.routing.route_problem import RouteProblem
from hao_core.search.candidate import Variables
from hao_core.search.jobs import Answer, Finish
from hao_core.search.session import Progress, Session
from tasks.compile_lock import share_compiling
from tasks.jobs import TaskRunner
from tasks.workers import Workers
from warehouse.common.restating import restating
from warehouse.runs.publishing import publish_interrupted
from warehouse.store.problems import load_problem
from warehouse.store.runs import Request, Run
from warehouse.store.workspace import Workspace

_LAST_FINISH = 2.0  # of the 5 seconds that Ctrl-C may take


class Search:
    def __init__(self, workspace: Workspace, request: Request, workers: Workers) -> None:
        share_compiling()
        key = request.source.problem
        self._workspace, self._request, self._workers = workspace, request, workers
        self._problem, self._best = load_problem(workspace, key), BestSoFar(workspace, key)
        if isinstance(self._problem, RouteProblem) and request.method != DEFAULT_METHOD:
            raise InputError(
                f"--method {request.method} needs a baseline, and the study has [route]. Leave it out."
            )
        self._runner = TaskRunner(workspace, key, workers)
        self._sessions: list[Session[Any]] = []

    def run(self, earlier: tuple[Variables, ...], out: Path) -> Run:
        """After Ctrl-C the best design so far is in `out`, and the KeyboardInterrupt says so."""
        try:
            try:
                result = self._restarted(earlier) if earlier else None
                if result is None:
                    with restating(self._request.source.frame):
                        earlier, result = (), self._search(())
                self._best.wait()
            finally:
                self._runner.close()
        except (KeyboardInterrupt, CancelledError) as error:
            if isinstance(error, CancelledError) and not self._workers.stopped:
                raise
            self._workers.stop()
            raise KeyboardInterrupt(self._keep(out)) from None
        effort = result.run.model_copy(update=self._effort().model_dump(exclude_unset=True))
        result = result.model_copy(update={"run": effort})
        return Run(**dict(self._request), result=result, earlier=earlier, jobs=len(self._runner.jobs))

    def _restarted(self, earlier: tuple[Variables, ...]) -> Result | None:
        """None if the earlier plans lead nowhere now, which is no proof that no plan does."""
        with suppress(InfeasibleError):
            result = self._search(earlier)
            if result.optimized != result.baseline or self._sessions[0].is_past(0.5):
                return result
        return None

    def _search(self, earlier: tuple[Variables, ...]) -> Result:
        request, source = self._request, self._request.source
        limit = request.time_limit
        if limit and self._sessions:
            limit = max(limit - self._sessions[0].seconds, limit / 4)
        session: Session[Any] = Session(
            self._problem, self._runner, request.seed, limit, self._hear, source.search
        )
        self._sessions.append(session)
        if isinstance(self._problem, RouteProblem):
            return search_routes(session, earlier)
        drawn = None if source.drawn_profile is None else np.array(source.drawn_profile)
        return search(session, request.method, earlier, drawn)

    def _hear(self, progress: Progress) -> None:
        self._best.hear(progress)
        if on_progress := CALLER.get().on_progress:
            on_progress(progress)

    def _effort(self) -> Effort:
        counts = ("evaluations", "solves", "cache_hits", "starts")
        totals = {count: sum(getattr(session, count) for session in self._sessions) for count in counts}
        return Effort(**totals, search_seconds=self._sessions[0].seconds if self._sessions else 0.0)

    def _keep(self, out: Path) -> str:
        self._best.catch_up(_LAST_FINISH)
        baseline, designs = Answer(reason="the run was interrupted before it was costed."), []
        if isinstance(self._problem, RouteProblem):
            baseline = Answer()
        for key, submitted in self._runner.jobs.items():
            job = submitted.job if isinstance(submitted, OnRoute) else submitted
            if isinstance(job, Finish) and (answer := self._runner.answered(key)):
                designs += [answer.design] if answer.design else []
                if job.variables is None:
                    baseline = answer
        designs = [design for design in (*designs, *self._best.designs) if design.meets_standards]
        if not designs:
            return "There is no design yet. The same command goes on from here."
        best = min(designs, key=lambda design: design.cost)
        result = Result(
            baseline=baseline.design,
            baseline_reason=baseline.reason,
            optimized=best,
            run=self._effort(),
            notes=("The run was interrupted, and this is the best design that it had by then.",),
        )
        run = Run(**dict(self._request), result=result, interrupted=True)
        path = publish_interrupted(self._workspace, run, out)
        return (
            f"The best design so far costs {best.cost:,.0f}, and is in {path} as run {run.id}. "
            "The same command goes on from here."
        )
