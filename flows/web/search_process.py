"""One search for the editor, as an ordinary flow. It stops when its input closes, as Ctrl-C would stop it."""

import _thread
import json
import os
import pickle
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from flows.servers.server import SHIELDED, server_in_advance
from flows.web.costing import ingest_draft
from flows.web.views import line_view
from hao_core.errors import HaoError, InfeasibleError
from hao_core.geometry.plan import Plan
from hao_core.problem import Problem
from hao_core.search.session import Progress
from warehouse.editing.applying import drafted_inputs
from warehouse.editing.opening import Original
from warehouse.store.workspace import Workspace

_MARK = "hao-editor "


class SearchProcess:
    """`status` has the `state`: running, done, stopped, infeasible or failed."""

    def __init__(
        self, original: Original, text: str, workspace: Workspace, folder: Path, workers: int | None
    ) -> None:
        self.status: dict[str, Any] = {"state": "running", "stage": "Starting", "share": 0}
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": str(Path(__file__).parents[2])},
            **SHIELDED,
        )
        self._request = pickle.dumps((original, text, workspace, folder, workers))
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self) -> None:
        assert self._process.stdin and self._process.stdout
        with suppress(OSError, ValueError):
            self._process.stdin.write(self._request)
            self._process.stdin.flush()
        for line in self._process.stdout:
            if line.startswith(_MARK.encode()):
                self.status = self.status | json.loads(line[len(_MARK) :])
        if self.is_running:
            failure = {
                "state": "failed",
                "message": "The search ended unexpectedly. The terminal may say why.",
            }
            self.status = self.status | ({"state": "stopped"} if self._process.stdin.closed else failure)
        self._process.wait()

    @property
    def is_running(self) -> bool:
        return bool(self.status["state"] == "running")

    def stop(self) -> None:
        assert self._process.stdin
        with suppress(OSError):
            self._process.stdin.close()


def _tell(**status: Any) -> None:
    with suppress(OSError):  # the editor may have ended
        print(f"\n{_MARK}{json.dumps(status)}", flush=True)


def _interrupt() -> None:
    if hasattr(signal, "pthread_kill"):
        signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)
    else:
        _thread.interrupt_main()


def _repeat_lost_interrupt(unraisable: Any) -> None:
    """Python drops an interrupt that lands in a `__del__`, and the search would then never stop."""
    if isinstance(unraisable.exc_value, KeyboardInterrupt):
        threading.Timer(0.05, _interrupt).start()
    else:
        sys.__unraisablehook__(unraisable)


def interrupt_at_end_of_input(source: int) -> None:
    def watch() -> None:
        os.read(source, 1)
        _interrupt()

    signal.signal(signal.SIGINT, signal.default_int_handler)
    sys.unraisablehook = _repeat_lost_interrupt
    threading.Thread(target=watch, daemon=True).start()


def _search(original: Original, text: str, workspace: Workspace, folder: Path, workers: int | None) -> str:
    from flows.caller import Caller
    from flows.cli.orchestration import orchestrated
    from flows.cli.progress import ProgressBar

    with server_in_advance() as server:
        inputs = drafted_inputs(original, text)
        problem, source = inputs.problem, ingest_draft(workspace, inputs, text, folder)
        ends = problem.baseline.points if isinstance(problem, Problem) else problem.straight

        def hear(progress: Progress) -> None:
            rows, line = np.reshape(progress.best_variables or (), (-1, 3)), None
            if len(rows):
                line = line_view(Plan([ends[0], *rows[:, :2], ends[-1]], rows[:, 2]))
            _tell(stage=progress.stage, share=progress.share, cost=progress.best_cost, line=line)

        with orchestrated(ProgressBar(), Caller(source, hear), workers, None, server):
            from flows.design import design_flow

            return design_flow(original.path, None, workspace.root, workers=workers).run.id


def main() -> None:
    try:
        request, source = pickle.load(sys.stdin.buffer), os.dup(0)
        # On Windows, a child that inherits a pipe which is being read would hang at its start.
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        interrupt_at_end_of_input(source)
        _tell(state="done", run=_search(*request))
    except (KeyboardInterrupt, EOFError):
        _tell(state="stopped")
    except HaoError as error:
        _tell(state="infeasible" if isinstance(error, InfeasibleError) else "failed", message=str(error))
    os._exit(0)  # all is saved and stopped; Prefect's exit hooks would wait for its server


if __name__ == "__main__":
    main()
