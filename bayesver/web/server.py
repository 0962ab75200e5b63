"""The one server for all pages. It listens on this computer only."""

import secrets
import socket
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from importlib import resources
from pathlib import PurePath
from typing import Any

import uvicorn
from starlette.applications import Starlette
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Mount, Route

from bayesver.core.errors import InputError
from bayesver.web.guards import LOOPBACK, Guard

_KINDS = {".html": "text/html", ".js": "text/javascript", ".css": "text/css"}


@dataclass(frozen=True)
class Site:
    routes: Sequence[Route]
    has_token: bool
    most_body_bytes: int = 0
    on_closing: Callable[[], None] = lambda: None


def serve(site: Site, port: int, ready: Callable[[str], None]) -> None:
    """Serve until interrupted. Port 0 takes any free one."""
    try:
        listener = socket.create_server((LOOPBACK, port))
    except OSError as error:
        raise InputError(f"port {port} cannot be used ({error.strerror}). Choose another with --port.") from None
    with listener:
        port = listener.getsockname()[1]
        prefix = f"/{secrets.token_urlsafe(18)}" if site.has_token else ""
        app = Starlette(routes=[Mount(prefix, routes=site.routes)])
        guarded = Guard(app, port, prefix, site.most_body_bytes)
        settings = uvicorn.Config(guarded, log_level="error", lifespan="off", ws="none", http="h11")
        ready(f"http://{LOOPBACK}:{port}{prefix}/")
        _Server(settings, site.on_closing).run([listener])


def static_routes(page: str) -> list[Route]:
    """One for each of the page's own files, so that no request can name a path."""
    folder = resources.files("bayesver.web") / "static" / page
    return [
        Route("/" + file.name.removesuffix("index.html"), partial(_static, file.read_bytes(), kind))
        for file in folder.iterdir()
        if (kind := _KINDS.get(PurePath(file.name).suffix))
    ]


async def _static(content: bytes, kind: str, request: Request) -> Response:
    return Response(content, media_type=kind)


class _Server(uvicorn.Server):
    def __init__(self, settings: uvicorn.Config, on_closing: Callable[[], None]) -> None:
        super().__init__(settings)
        self._on_closing = on_closing

    def handle_exit(self, sig: int, frame: Any) -> None:
        self._on_closing()  # uvicorn waits for work in hand, so that is told to stop
        super().handle_exit(sig, frame)
