"""The `hao` command. Commands import what they need when they run, so that help is quick."""

import atexit
import gc
import os
import sys
from collections.abc import Sequence

from cyclopts import App, CycloptsError

from flows.cli.edit import edit
from flows.cli.init import init
from flows.cli.inspect import inspect
from flows.cli.prune import prune
from flows.cli.report import report
from flows.cli.runs import runs
from flows.cli.solving.demo import demo
from flows.cli.solving.evaluate import evaluate
from flows.cli.solving.run import run
from flows.cli.solving.schedule import schedule
from flows.cli.solving.server import server
from flows.cli.solving.sweep import sweep
from flows.cli.sql import sql
from hao_core.errors import HaoError, InfeasibleError, InputError

FAILED, BAD_INPUT, INFEASIBLE, INTERRUPTED = 1, 2, 3, 130


def _version() -> str:
    from importlib.metadata import version

    return version("hao")


app = App(
    name="hao",
    help="Find a cheaper road: route, plan, profile and earthwork haul.\n\nExample: `hao demo`",
    version=_version,
    result_action="return_value",
    suppress_keyboard_interrupt=False,
)
for command in (demo, init, inspect, edit, run, evaluate, report, sweep, runs, sql, prune, schedule, server):
    app.command(command)


def main(arguments: Sequence[str] | None = None) -> int:
    if arguments is None:  # the process is ours
        # With Python's defaults, a tenth of a run goes on looking for garbage among imported modules.
        gc.set_threshold(100_000, 20, 20)
        atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # a Windows pipe cannot take every character of a name
            stream.reconfigure(errors="replace")
    try:
        app(arguments, exit_on_error=False)
    except CycloptsError:  # it has printed its own message
        return BAD_INPUT
    except HaoError as error:
        print(f"hao: {error}", file=sys.stderr)
        return (
            BAD_INPUT
            if isinstance(error, InputError)
            else INFEASIBLE
            if isinstance(error, InfeasibleError)
            else FAILED
        )
    except OSError as error:
        if error.filename is None:
            raise
        print(f"hao: {error.filename}: cannot be used ({error.strerror}). Check the path.", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt as interrupt:
        print(f"hao: interrupted. {interrupt}".strip(), file=sys.stderr, flush=True)
        if arguments is None:  # all is saved and stopped; Prefect's exit hooks would wait for its server
            sys.stdout.flush()
            os._exit(INTERRUPTED)
        return INTERRUPTED
    return 0
