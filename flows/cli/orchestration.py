"""Gets Prefect and the workers ready for a flow."""

import logging
import os
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from importlib import import_module

from flows.caller import CALLER, Caller
from flows.cli.progress import ProgressBar
from flows.servers.server import Server


def silence_prefect() -> None:
    """Its logs repeat our own errors with tracebacks. PREFECT_LOGGING_LEVEL restores them."""
    if "PREFECT_LOGGING_LEVEL" not in os.environ:
        for name in ("prefect", *logging.root.manager.loggerDict):
            if name.partition(".")[0] == "prefect":
                logging.getLogger(name).setLevel(logging.CRITICAL + 1)
        warnings.filterwarnings("ignore", module="prefect")


@contextmanager
def orchestrated(
    bar: ProgressBar, caller: Caller, workers: int | None, dask: str | None, server: Server | None = None
) -> Iterator[None]:
    """`server` is a temporary one that is starting already."""
    bar.show("Starting Prefect")
    silence_prefect()
    from flows.api import prefect_api
    from tasks.workers import workers_for

    with ExitStack() as stack:

        def warm_up() -> None:
            stack.enter_context(workers_for(workers, dask))
            import_module("flows.design")
            silence_prefect()  # importing Prefect has set its levels anew

        stack.callback(CALLER.reset, CALLER.set(caller))
        with prefect_api(meanwhile=warm_up, started=server):
            yield
