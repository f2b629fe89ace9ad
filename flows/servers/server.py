"""Prefect servers of hao's own, on loopback: one for the length of a command, or one that stays."""

import os
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import httpx
from filelock import FileLock, Timeout

from hao_core.errors import HaoError, InputError
from warehouse.files.atomic import check_writable, replacing

_START_SECONDS = 300  # the first start on a slow laptop compiles all of Prefect
_HISTORY_DAYS = 30
# Ctrl-C must reach only us: with its server gone, a flow hangs.
SHIELDED: dict[str, Any] = {"creationflags": 0x200} if os.name == "nt" else {"start_new_session": True}


def answers(url: str, *, direct: bool = True) -> bool:
    """`direct` passes by any proxy."""
    try:
        timeout = httpx.Timeout(15, connect=3)
        return httpx.get(f"{url}/health", timeout=timeout, trust_env=not direct).is_success
    except (httpx.HTTPError, httpx.InvalidURL):
        return False


@dataclass(frozen=True)
class Server:
    url: str
    process: subprocess.Popen[bytes]
    log: Path

    def failure(self) -> HaoError:
        return HaoError(f"Prefect's server is not running:\n{self.log.read_text(errors='replace')[-2000:]}")

    def watch(self) -> None:
        """Returns only by an error: the server's end, or Ctrl-C."""
        while self.process.poll() is None:
            time.sleep(0.5)
        raise self.failure()

    def _is_listening(self) -> bool:
        """Far cheaper than a request, for which httpx loads its certificates."""
        with socket.socket() as probe:
            probe.settimeout(0.1)
            return probe.connect_ex(("127.0.0.1", httpx.URL(self.url).port)) == 0

    def wait_until_ready(self) -> None:
        deadline = time.monotonic() + _START_SECONDS
        while not (self._is_listening() and answers(self.url)):
            if self.process.poll() is not None or time.monotonic() > deadline:
                raise self.failure()
            time.sleep(0.05)


def _free_port(*choices: int) -> int:
    for port in choices:
        with socket.socket() as probe:
            if os.name != "nt":  # there, it would share a port that is in use
                probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            try:
                probe.bind(("127.0.0.1", port))
            except OSError:
                continue
            return int(probe.getsockname()[1])
    raise InputError(f"port {choices[0]} cannot be used; another program may have it. Choose another --port.")


@contextmanager
def _started(home: Path, port: int, settings: dict[str, str]) -> Iterator[Server]:
    url, log = f"http://127.0.0.1:{port}/api", home / "server.log"
    environment = {key: value for key, value in os.environ.items() if not key.startswith("PREFECT_")}
    environment |= settings | {
        "PREFECT_HOME": str(home),
        "PREFECT_UI_API_URL": url,
        "PREFECT_API_BLOCKS_REGISTER_ON_START": "0",
        # No web page but the UI's own may read from it.
        "PREFECT_SERVER_CORS_ALLOWED_ORIGINS": f"http://127.0.0.1:{port},http://localhost:{port}",
        "PREFECT__SERVER_FINAL": "1",
        "PYTHONPATH": str(Path(__file__).parents[2]),
    }
    with log.open("wb") as output:
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", "flows.servers.server_process", str(port), str(os.getpid())],
            cwd=home,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
            **SHIELDED,
        )
    try:
        yield Server(url, process, log)
    finally:
        process.kill()
        process.wait()


@contextmanager
def temporary_server() -> Iterator[Server]:
    """Yields while it is still starting. Its database is thrown away: the workspace is the record."""
    settings = {"PREFECT_UI_ENABLED": "0", "PREFECT__SERVER_EPHEMERAL": "1"}
    settings["PREFECT_API_DATABASE_MIGRATE_ON_START"] = "0"  # the server's process makes the tables
    # Recording a history that nobody can look at would take a core from the search.
    for service in ("EVENT_PERSISTER", "TASK_RUN_RECORDER", "TRIGGERS"):
        settings[f"PREFECT_SERVER_SERVICES_{service}_ENABLED"] = "0"
    with (
        tempfile.TemporaryDirectory(prefix="hao-prefect-", ignore_cleanup_errors=True) as home,
        _started(Path(home), _free_port(0), settings) as server,
    ):
        yield server


@contextmanager
def server_in_advance() -> Iterator[Server | None]:
    """Starts a temporary server before the study is read, unless there is a sign of another one."""
    # A profile can name a server too, but reading it takes importing Prefect.
    is_unlikely = "PREFECT_API_URL" in os.environ or "prefect" in sys.modules or lasting_url()
    with ExitStack() as stack:
        server = None
        with suppress(OSError):  # it is tried again if it is needed
            server = None if is_unlikely else stack.enter_context(temporary_server())
        yield server


def server_home() -> Path:
    """Apart from the user's own Prefect database, which another version may need as it is."""
    return Path(os.environ.get("PREFECT_HOME") or "~/.prefect").expanduser().resolve() / "hao"


@contextmanager
def lasting_server(port: int | None) -> Iterator[Server]:
    """With the scheduler and the UI, and a database that is kept. Other commands find it while it runs."""
    home = server_home()
    check_writable(home)
    settings = {
        "PREFECT_UI_STATIC_DIRECTORY": str(home / "ui"),
        "PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT": "0",
        "PREFECT_SERVER_SERVICES_SCHEDULER_LOOP_SECONDS": "10",
        # A lease that was only in memory would never expire, and its dead run would keep its slot.
        "PREFECT_SERVER_CONCURRENCY_LEASE_STORAGE": "prefect.server.concurrency.lease_storage.filesystem",
        "PREFECT_SERVER_SERVICES_DB_VACUUM_ENABLED": "events,flow_runs",
        "PREFECT_SERVER_SERVICES_DB_VACUUM_RETENTION_PERIOD": str(_HISTORY_DAYS * 86_400),
    }
    with ExitStack() as stack:
        try:
            stack.enter_context(FileLock(home / "lock", timeout=1))
        except Timeout:
            raise InputError(
                f"hao's server is already {f'at {url}' if (url := lasting_url()) else 'starting'}. "
                "Use that one, or stop it first."
            ) from None
        (home / "url").unlink(missing_ok=True)
        server = stack.enter_context(
            _started(home, _free_port(4200, 0) if port is None else _free_port(port), settings)
        )
        server.wait_until_ready()
        with replacing(home / "url") as scratch:
            scratch.write_text(server.url)
        stack.callback((home / "url").unlink, missing_ok=True)
        yield server


def lasting_url() -> str | None:
    """The lock tells a running server from the address that a killed one left."""
    try:
        url = (server_home() / "url").read_text()
        with FileLock(server_home() / "lock", timeout=0):
            return None
    except Timeout:
        return url if answers(url) else None
    except OSError:
        return None
