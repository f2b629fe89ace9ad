"""Looks through a study's past runs for the same request, or for plans to restart from."""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from hao_core.search.candidate import Variables, as_variables
from warehouse.store.problems import load_definition
from warehouse.store.runs import EVALUATE, Request, Run, load_run
from warehouse.store.workspace import DamagedFileError, Workspace

_COLUMNS = ["study", "variant", "method", "interrupted", "request", "problem", "same_as"]
_MOST_PLANS = 4


class History:
    """The whole runs of one study, newest first. `damaged` gathers the errors of those passed over."""

    def __init__(self, workspace: Workspace, request: Request) -> None:
        self._workspace, self._request = workspace, request
        self._ids = workspace.keys("runs")[::-1]
        self._rows: dict[str, dict[str, Any]] = {}
        self.damaged: dict[str, str] = {}

    def previous(self) -> Run | None:
        """The last run between the same two ends. Unrelated studies may share a name."""
        return next((run for run in self._runs() if self._shares(run, "ends")), None)

    def answer(self, fresh: bool) -> Run | None:
        """The last run of this very request; with `fresh`, the last that reused no earlier plan."""
        runs = self._runs(request=self._request.key)
        return next((run for run in runs if not (fresh and run.earlier)), None)

    def earlier(self) -> tuple[Variables, ...]:
        """The plans to restart from; none for a search from the beginning.

        A problem that was searched before is searched from the same plans again. So more starts, or more
        time, retrace the cached jobs and go on from there.
        """
        request = self._request
        for run in self._runs(problem=request.source.problem, method=request.method):
            if not run.earlier or self._was_thorough(run):
                return run.earlier
        for run in self._runs(method=request.method):
            if self._was_thorough(run) and self._shares(run, "search_space"):
                return self._best_plans(run.source.problem)
        return ()

    def _best_plans(self, problem: str) -> tuple[Variables, ...]:
        """The cheapest plans, over all seeds that were tried on that problem."""
        runs = self._runs(problem=problem, method=self._request.method, same_as=None)
        designs = [design for run in runs for role, design in run.designs.items() if role != "baseline"]
        plans = (
            as_variables(design.untidied_plan.variables) for design in sorted(designs, key=lambda d: d.cost)
        )
        return tuple(dict.fromkeys(plans))[:_MOST_PLANS]

    def _was_thorough(self, run: Run) -> bool:
        """Whether the run searched at least as hard as is now asked, since a restart only refines."""
        request = self._request
        if (run.time_limit or math.inf) < (request.time_limit or math.inf):
            return False
        return run.source.search.starts is None or request.source.search.starts is not None

    def _shares(self, run: Run, what: str) -> bool:
        with suppress(DamagedFileError):
            old, new = (self._matched_inputs(source.problem) for source in (run.source, self._request.source))
            return bool(old[what] == new[what])
        return False

    def _matched_inputs(self, problem: str) -> dict[str, Any]:
        """The inputs that must match: `ends` for one road, and `search_space` to reuse earlier plans."""
        definition = load_definition(self._workspace, problem)
        points = definition["baseline"][0]
        ends = [[round(value, 2) for value in point] for point in (points[0], points[-1])]
        settings, corridor = definition["settings"], [definition[key] for key in ("given", "region", "site")]
        corridor += [settings.get(key) for key in ("corridor", "route", "pass_through", "locks", "keep")]
        corridor += [settings.get("ends", {}).get(key) for key in ("start_bearing", "end_bearing")]
        corridor.append(settings["standards"].get("max_curves"))
        corridor += [key in settings for key in ("bridges", "tunnels", "switchbacks")]
        return {"ends": ends, "search_space": [ends, len(points), corridor]}

    def _runs(self, **wanted: str | None) -> Iterator[Run]:
        source = self._request.source
        match = {"study": source.study, "variant": source.variant, "interrupted": False} | wanted
        for run_id in self._ids:
            try:
                if run_id not in self._rows:
                    rows = self._workspace.read("runs", run_id, _COLUMNS).to_pylist()
                    self._rows[run_id] = rows[0] if rows else {}
                row = self._rows[run_id]
                if match.items() <= row.items() and row["method"] != EVALUATE:
                    yield load_run(self._workspace, run_id)
            except DamagedFileError as error:
                self.damaged[run_id] = str(error)
