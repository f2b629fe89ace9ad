from contextlib import suppress
from typing import Annotated

from cyclopts import Parameter, validators

Port = Annotated[
    int | None,
    Parameter(
        help="The port on 127.0.0.1. Default: 4200, or any free one if that is taken.",
        validator=validators.Number(gte=0, lte=65535),
    ),
]


def server(*, port: Port = None) -> None:
    """Keep a Prefect server running on this machine, so that runs start sooner and show in its UI.

    Example: `hao server`
    """
    from flows.servers.server import lasting_server

    print("Starting Prefect's server.", flush=True)
    with suppress(KeyboardInterrupt), lasting_server(port) as running:
        print(f"The Prefect UI is at {running.url.removesuffix('/api')}", flush=True)
        print(f"hao finds this server by itself. For `prefect`, set PREFECT_API_URL={running.url}")
        print("Ctrl-C stops it.", flush=True)
        running.watch()
