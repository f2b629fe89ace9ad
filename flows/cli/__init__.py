"""The `hao` command. Commands import what they need when they run, so that help is quick."""

import sys
from collections.abc import Sequence

from cyclopts import App, CycloptsError

from flows.cli.demo import demo
from flows.cli.evaluate import evaluate
from flows.cli.run import run
from hao_core.errors import HaoError, InfeasibleError, InputError

FAILED, BAD_INPUT, INFEASIBLE, INTERRUPTED = 1, 2, 3, 130

app = App(
    name="hao",
    help="Find a cheaper road in a corridor: plan, profile and earthwork haul.\n\nExample: `hao demo`",
    result_action="return_value",
)
for command in (demo, run, evaluate):
    app.command(command)


def main(arguments: Sequence[str] | None = None) -> int:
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
    except KeyboardInterrupt:
        print("hao: interrupted.", file=sys.stderr)
        return INTERRUPTED
    return 0
