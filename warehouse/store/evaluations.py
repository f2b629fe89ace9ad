"""The table of every plan that was priced."""

from contextlib import suppress

import pyarrow as pa

from hao_core.search.jobs import Answer, Evaluate
from warehouse.store.keys import job_key, key_of
from warehouse.store.tables import SCHEMAS
from warehouse.store.workspace import DamagedFileError, Workspace

_BATCH = 2000  # rows that share a file


class EvaluationLog:
    """Logs each priced plan. Cached ones too: a killed run may have cached a job and not logged it."""

    def __init__(self, workspace: Workspace, problem: str) -> None:
        self._workspace, self._problem = workspace, problem
        self._rows: list[dict[str, object]] = []
        self._jobs: set[str] = set()
        for batch in workspace.keys("evaluations", problem):
            with suppress(DamagedFileError):
                self._jobs.update(workspace.read("evaluations", batch)["job"].unique().to_pylist())

    def add(self, job: str, answer: Answer) -> None:
        """A step of a descent gets the key that it would have as a job of its own."""
        resolution = answer.resolution
        if resolution is None or job in self._jobs:
            return
        self._jobs.add(job)
        self._rows += [
            {
                "problem": self._problem,
                "key": job_key(self._problem, Evaluate(variables=step.variables, resolution=resolution)),
                "job": job,
                "step": index,
                "spans": resolution.spans,
                "fine": resolution.fine,
                "cost": step.cost,
                "feasible": step.feasible,
                "variables": step.variables,
            }
            for index, step in enumerate(answer.steps)
        ]
        if len(self._rows) >= _BATCH:
            self.flush()

    def flush(self) -> None:
        rows, self._rows = self._rows, []
        if rows:
            batch = f"{self._problem}-{key_of([row['job'] for row in rows])[:16]}"
            self._workspace.ensure(
                "evaluations", batch, lambda: pa.Table.from_pylist(rows, SCHEMAS["evaluations"])
            )
