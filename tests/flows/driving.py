"""Runs hao and its neighbours as real processes."""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np
import psutil

from tests.studies import knoll

ROOT = Path(__file__).parents[2]
PATIENCE = 600  # seconds


def environment(**more):
    return os.environ | {"PYTHONPATH": str(ROOT)} | {name: str(value) for name, value in more.items()}


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def _hear_signals():
    """A suite that is run in the background would pass on its deafness to Ctrl-C and hang-ups."""
    for number in (signal.SIGINT, signal.SIGHUP):
        signal.signal(number, signal.SIG_DFL)


@contextmanager
def started(log, *arguments, cwd=None, **more):
    """Runs Python in a process group of its own, as a shell would, with all its output in `log`."""
    with log.open("wb") as output:
        process = psutil.Popen(
            [sys.executable, *map(str, arguments)],
            cwd=cwd or log.parent,
            env=environment(**more),
            stdout=output,
            stderr=subprocess.STDOUT,
            start_new_session=True,
            preexec_fn=None if os.name == "nt" else _hear_signals,
        )
    try:
        yield process
    finally:
        with suppress(psutil.NoSuchProcess):
            for member in [*process.children(recursive=True), process]:
                with suppress(psutil.NoSuchProcess):
                    member.kill()
        process.wait(PATIENCE)


def until(condition, log=None, process=None):
    deadline = time.monotonic() + PATIENCE
    while not (found := condition()):
        waiting = time.monotonic() < deadline and (process is None or is_alive(process))
        assert waiting or condition(), log and log.read_text(errors="replace")[-4000:]
        time.sleep(0.05)
    return found


def design_in(folder, name="design.json"):
    return json.loads((folder / name).read_text(encoding="utf-8"))


def cached_jobs(workspace):
    return list((workspace / "cache").glob("*/*.answer"))


def with_slide(x, y):
    """The knoll after a slide has left 2 m of earth across the corridor, from x = 340 to 400."""
    return knoll(x, y) + 2 * np.maximum(1 - ((x - 370) / 30) ** 2, 0)
