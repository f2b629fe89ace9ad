"""Chooses the Prefect server: the user's own, else the one that `hao server` keeps, else a new one."""

import os
import ssl
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import httpx
from prefect import settings

from flows.servers.server import Server, lasting_server, lasting_url, temporary_server
from hao_core.errors import InputError


def _diagnosis(error: BaseException | None) -> str:
    """What the server did, and what to do about it."""
    while error is not None:
        if isinstance(error, httpx.HTTPStatusError):
            return _refusal(error.response.status_code)
        if isinstance(error, ssl.SSLCertVerificationError):
            return "has a certificate that is not trusted. Give its authority's in PREFECT_API_SSL_CERT_FILE."
        if isinstance(error, httpx.ProxyError):
            return f"cannot be reached through your proxy ({error}). Check HTTPS_PROXY and NO_PROXY."
        if isinstance(error, httpx.ReadTimeout):
            return "took the connection, but did not answer in time. Try again later."
        error = error.__cause__ or error.__context__
    return "does not answer as a Prefect server. Start that server, or unset it."


def _refusal(status: int) -> str:
    answer = f"answers {status} {httpx.codes.get_reason_phrase(status)}".strip()
    if status == httpx.codes.UNAUTHORIZED:
        return f"{answer}: it wants valid credentials. Check PREFECT_API_KEY or PREFECT_API_AUTH_STRING."
    if status == httpx.codes.FORBIDDEN:
        return f"{answer}: your credentials may not use it. Check PREFECT_API_KEY, or ask for access."
    if status == httpx.codes.PROXY_AUTHENTICATION_REQUIRED:
        return f"{answer}: your proxy wants credentials. Check HTTP_PROXY and NO_PROXY."
    if status == httpx.codes.TOO_MANY_REQUESTS:
        return f"{answer}: it is limiting requests. Try again later."
    if status == httpx.codes.REQUEST_TIMEOUT or httpx.codes.is_server_error(status):
        return f"{answer}: it is busy or out of service. Try again later, or look at its log."
    return f"{answer}, so it is not a Prefect API. Check the address, which usually ends in /api."


def _check(url: str) -> None:
    from prefect.client.orchestration import get_client

    # Prefect's client knows the user's keys and certificates, but would try for a minute.
    options = {"timeout": httpx.Timeout(15, connect=3)}
    try:
        with (
            settings.temporary_settings({settings.PREFECT_CLIENT_MAX_RETRIES: 0}),
            get_client(options, sync_client=True) as client,
        ):
            client.hello()
    except (httpx.HTTPError, httpx.InvalidURL, RuntimeError, ValueError) as error:
        raise InputError(f"PREFECT_API_URL = {url} {_diagnosis(error)}") from error


def _pass_by_proxies() -> None:
    """An office's proxy cannot reach this machine's loopback."""
    hosts = (os.environ.get("no_proxy") or os.environ.get("NO_PROXY") or "").split(",")
    if "127.0.0.1" not in hosts and "*" not in hosts:
        os.environ["no_proxy"] = ",".join(filter(None, [*hosts, "127.0.0.1"]))


@contextmanager
def prefect_api(
    *, lasting: bool = False, meanwhile: Callable[[], object] = lambda: None, started: Server | None = None
) -> Iterator[str]:
    """Yields the API's address.

    `meanwhile` is called once, while a temporary server starts. `started` is one that is starting already.
    """
    if own := settings.get_current_settings().api.url:
        if started:
            started.process.kill()
        _check(own)
        meanwhile()
        yield own
        return
    _pass_by_proxies()
    with ExitStack() as stack:
        updates: dict[Any, Any] = {}
        url = lasting_url() or (stack.enter_context(lasting_server(None)).url if lasting else None)
        if url is None:
            server = started or stack.enter_context(temporary_server())
            meanwhile()
            server.wait_until_ready()
            # Nobody can look at this server's history, so no logs are sent to it.
            url, updates = server.url, {settings.PREFECT_LOGGING_TO_API_ENABLED: False}
        else:
            meanwhile()
        with settings.temporary_settings({settings.PREFECT_API_URL: url} | updates):
            yield url
