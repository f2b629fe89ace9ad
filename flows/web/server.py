"""The editor's addresses. Each request is JSON, checked against the arguments of the method that it calls."""

import inspect
import logging
import mimetypes
import secrets
import socket
from collections.abc import Awaitable, Callable
from pathlib import Path
from typing import Any

import uvicorn
from pydantic import ConfigDict, ValidationError, create_model
from pydantic_core import to_json
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import FileResponse, JSONResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles

from flows.web.editor import Editor
from flows.web.guard import Guard
from hao_core.errors import HaoError, InfeasibleError, InputError

_CALLS = (
    "study",
    "ground",
    "keep",
    "discard",
    "save",
    "estimate",
    "exact",
    "start_search",
    "stop_search",
    "search_status",
    "runs",
    "export",
)


def _endpoint(method: Callable[..., Any]) -> Callable[[Request], Awaitable[Response]]:
    fields: dict[str, Any] = {
        name: (one.annotation, ...) for name, one in inspect.signature(method).parameters.items()
    }
    arguments = create_model(method.__name__, __config__=ConfigDict(extra="forbid"), **fields)

    async def endpoint(request: Request) -> Response:
        try:
            given = arguments.model_validate_json(await request.body() or b"{}")
        except ValidationError as error:
            first = error.errors()[0]
            where = ".".join(map(str, first["loc"]))
            return JSONResponse({"error": f"The request is not valid: {where:.80} {first['msg']}."}, 400)
        try:
            answer = await run_in_threadpool(method, **dict(given))
            return Response(to_json(answer, inf_nan_mode="null"), media_type="application/json")
        except HaoError as error:
            return JSONResponse({"error": str(error), "infeasible": isinstance(error, InfeasibleError)}, 422)
        except Exception as error:
            logging.getLogger(__name__).exception("%s failed", method.__name__)
            return JSONResponse(
                {"error": f"hao failed with {type(error).__name__}. The terminal has the details."}, 500
            )

    return endpoint


class EditorServer:
    """It listens from the start, so its `url` can be opened at once. Port 0 takes any that is free."""

    def __init__(self, editor: Editor, port: int = 0) -> None:
        try:
            self._socket = socket.create_server(("127.0.0.1", port))
        except (OSError, OverflowError) as error:
            raise InputError(
                f"port {port} cannot be used; another program may have it. Choose another --port."
            ) from error
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        port, token = self._socket.getsockname()[1], secrets.token_urlsafe(24)
        self.url = f"http://127.0.0.1:{port}/{token}/"

        def download(request: Request) -> Response:
            if (path := editor.download(request.path_params["name"])) is None:
                return JSONResponse({"error": "This study has no such file."}, 404)
            return FileResponse(path, filename=path.name, media_type="application/octet-stream")

        mimetypes.add_type("text/javascript", ".js")  # Windows takes it from the registry, which may be wrong
        routes = [
            *(Route(f"/api/{name}", _endpoint(getattr(editor, name)), methods=["POST"]) for name in _CALLS),
            Route("/files/{name:path}", download),
            Mount("/", StaticFiles(directory=Path(__file__).with_name("page"), html=True)),
        ]
        app = Guard(Starlette(routes=[Mount(f"/{token}", routes=routes)]), token, port)
        config = uvicorn.Config(
            app,
            lifespan="off",
            ws="none",
            log_level="warning",
            proxy_headers=False,
            timeout_graceful_shutdown=1,
        )
        self._server = uvicorn.Server(config)

    def run(self) -> None:
        with self._socket:
            self._server.run([self._socket])

    def stop(self) -> None:
        self._server.should_exit = True
