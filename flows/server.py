"""A Prefect server for the length of one command, for users who have none of their own."""

import os
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import httpx

from hao_core.errors import HaoError, InputError

_START_SECONDS = 300  # the first start on a slow laptop compiles all of Prefect
# Ctrl-C must reach only us: with its server gone, a flow hangs.
_SHIELDED: dict[str, Any] = {"creationflags": 0x200} if os.name == "nt" else {"start_new_session": True}


def _answers(url: str, *, direct: bool) -> bool:
    try:
        return httpx.get(f"{url}/health", timeout=3, trust_env=not direct).status_code < 500
    except httpx.HTTPError:
        return False


@contextmanager
def temporary_server() -> Iterator[str]:
    """Yields the API's address, on loopback. Its database is thrown away: the workspace is the record."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    with tempfile.TemporaryDirectory(prefix="hao-prefect-", ignore_cleanup_errors=True) as home:
        environment = {key: value for key, value in os.environ.items() if not key.startswith("PREFECT_")}
        environment |= {
            "PREFECT_HOME": home,
            "PREFECT_UI_ENABLED": "0",
            "PREFECT_API_BLOCKS_REGISTER_ON_START": "0",
            "PREFECT__SERVER_EPHEMERAL": "1",
            "PREFECT__SERVER_FINAL": "1",
            "PYTHONPATH": str(Path(__file__).parent.parent),
        }
        log = Path(home) / "server.log"
        with log.open("wb") as output:
            server = subprocess.Popen(
                [sys.executable, "-m", "flows.server_process", str(port)],
                cwd=home,
                env=environment,
                stdin=subprocess.PIPE,
                stdout=output,
                stderr=output,
                **_SHIELDED,
            )
        try:
            url, deadline = f"http://127.0.0.1:{port}/api", time.monotonic() + _START_SECONDS
            while not _answers(url, direct=True):
                if server.poll() is not None or time.monotonic() > deadline:
                    raise HaoError(
                        f"Prefect's server did not start:\n{log.read_text(errors='replace')[-2000:]}"
                    )
                time.sleep(0.1)
            yield url
        finally:
            server.kill()
            server.communicate()


@contextmanager
def prefect_api() -> Iterator[None]:
    """Point Prefect at the user's own server if they have set one, and otherwise at a temporary one."""
    from prefect import settings

    if url := settings.get_current_settings().api.url:
        if not _answers(url, direct=False):
            raise InputError(f"PREFECT_API_URL = {url} does not answer. Start that server, or unset it.")
        yield
        return
    # Nobody can look at this server's history, so none is sent to it.
    quiet: dict[Any, Any] = {settings.PREFECT_LOGGING_TO_API_ENABLED: False}
    with temporary_server() as url, settings.temporary_settings({settings.PREFECT_API_URL: url} | quiet):
        yield
