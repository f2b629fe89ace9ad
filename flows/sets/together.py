"""Designs the members of a set at the same time, on one pool of workers."""

import threading
import time
from contextlib import nullcontext
from contextvars import copy_context
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_limits

from flows.caller import CALLER, Caller
from flows.design import design_flow
from flows.sets.members import Member
from tasks.stages import ingest_study
from tasks.workers import GLANCE, Workers
from warehouse.runs.overwriting import check_spares_inputs
from warehouse.store.ingested import Ingested
from warehouse.store.problems import load_definition
from warehouse.store.runs import Run
from warehouse.store.workspace import Workspace

_MOST_STUDIES = 8  # at once: each worker holds the ground of every one of them
_LAST_SECONDS = 4.0  # after Ctrl-C, for the studies under way to keep their best designs


def _history_of(workspace: Path, source: Ingested) -> object:
    """Studies with one name and the same two ends restart from each other's designs."""
    points = load_definition(Workspace.open(workspace), source.problem)["baseline"][0]
    return source.study, source.variant, *(round(value, 2) for value in (*points[0], *points[-1]))


class SetRunner:
    """Reads the members in order, and designs each on a thread of its own. `options` go to the flow."""

    def __init__(self, workers: Workers, out: Path, inputs: set[Path], options: dict[str, Any]) -> None:
        self._workers, self._out, self._inputs, self._options = workers, out, inputs, options
        # Under a time limit, a study that shared the workers would get less search than it does alone.
        self._at_once = 1 if options["time_limit"] else min(max(workers.count, 2), _MOST_STUDIES)
        self._threads: list[threading.Thread] = []
        self._last_of: dict[object, threading.Thread] = {}
        self._results: dict[str, Run | Exception] = {}
        self._kept: list[str] = []

    def run(self, members: list[Member]) -> list[Run | Exception]:
        """Whatever is wrong with one member, the others still run."""
        self._workers.problems_kept = self._at_once
        # Each search sets this limit too, and the first to end would lift it from the others.
        with threadpool_limits(1):
            try:
                for number, member in enumerate(members, 1):
                    self._wait_for_fewer_than(self._at_once)
                    self._start(member, f"{number} of {len(members)}, {member.label}")
                self._wait_for_fewer_than(1)
            except KeyboardInterrupt:
                self._workers.stop()
                deadline = time.monotonic() + _LAST_SECONDS
                for thread in self._threads:
                    thread.join(max(deadline - time.monotonic(), 0))
                raise KeyboardInterrupt("\n".join(sorted(self._kept))) from None
        return [self._results[member.folder] for member in members]

    def _wait_for_fewer_than(self, count: int) -> None:
        # Ctrl-C during a join can mark a running thread as ended.
        while len(running := [thread for thread in self._threads if thread.is_alive()]) >= count:
            time.sleep(GLANCE / 4)
        self._threads = running

    def _start(self, member: Member, label: str) -> None:
        workspace = self._options["workspace"]
        try:
            check_spares_inputs(self._out / member.folder, self._inputs)
            source = ingest_study(member.study, workspace, member.overrides)
            history = _history_of(workspace, source)
        except Exception as error:
            self._results[member.folder] = error
            return
        arguments = self._design, member, label, source, self._last_of.get(history)
        thread = threading.Thread(target=copy_context().run, args=arguments, daemon=True)
        thread.start()
        self._threads.append(thread)
        self._last_of[history] = thread

    def _design(self, member: Member, label: str, source: Ingested, after: threading.Thread | None) -> None:
        if after is not None:
            after.join()
        if self._workers.stopped:
            return
        on_study, folder = CALLER.get().on_study, self._out / member.folder
        try:
            with on_study(label) if on_study else nullcontext() as on_progress:
                CALLER.set(Caller(source, on_progress))
                published = design_flow(member.study, folder, overrides=member.overrides, **self._options)
            self._results[member.folder] = published.run
        except Exception as error:
            self._results[member.folder] = error
        except KeyboardInterrupt as interrupt:
            self._kept.append(f"{member.label}: {interrupt}")
        except BaseException as error:  # Prefect's own signals, such as that this run was cancelled
            self._results[member.folder] = RuntimeError(repr(error))
