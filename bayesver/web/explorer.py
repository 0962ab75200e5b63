"""The what-if page: one model, served on this computer only."""

import socket
from collections.abc import Callable
from importlib import resources
from typing import Any

import uvicorn
from starlette.applications import Starlette
from starlette.requests import Request
from starlette.responses import JSONResponse, PlainTextResponse, Response
from starlette.routing import Route
from starlette.types import ASGIApp, Receive, Scope, Send

from bayesver.core.errors import InputError
from bayesver.networks.layout import layers
from bayesver.networks.network import Network

LOOPBACK = "127.0.0.1"
MOST_ADDRESS_BYTES = 32_000
_NODES_ACROSS = 6
_FILES = {
    "/": ("index.html", "text/html"),
    "/page.js": ("page.js", "text/javascript"),
    "/page.css": ("page.css", "text/css"),
}
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src data:; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",  # another model may be served at this address tomorrow
}


def serve(network: Network, port: int, ready: Callable[[str], None]) -> None:
    """Serve until interrupted. Port 0 takes any free one."""
    network.query(targets=next(iter(network.states)))  # a model that cannot be answered is refused before it is served
    try:
        listener = socket.create_server((LOOPBACK, port))
    except OSError as error:
        raise InputError(f"port {port} cannot be used ({error.strerror}). Choose another with --port.") from None
    with listener:
        port = listener.getsockname()[1]
        settings = uvicorn.Config(build_app(network, port), log_level="error", lifespan="off", ws="none", http="h11")
        ready(f"http://{LOOPBACK}:{port}/")
        uvicorn.Server(settings).run([listener])


def build_app(network: Network, port: int) -> ASGIApp:
    description = _describe(network)

    def static(request: Request) -> Response:
        name, kind = _FILES[request.url.path]
        return Response(
            (resources.files("bayesver.web") / "static" / name).read_bytes(), headers=_HEADERS, media_type=kind
        )

    def answer(request: Request) -> Response:
        """Bad evidence is an ordinary answer here: the page explains it in place."""
        try:
            content = network.query(dict(request.query_params)).to_dict()
        except InputError as error:
            content = {"error": str(error).removeprefix(f"{network.model.path}: ")}
        return JSONResponse(content, headers=_HEADERS)

    routes = [Route(path, static) for path in _FILES]
    routes += [Route("/model", lambda _: JSONResponse(description, headers=_HEADERS)), Route("/answer", answer)]
    return _guarded(Starlette(routes=routes), port)


def _guarded(app: ASGIApp, port: int) -> ASGIApp:
    """A foreign Host is how another site would reach this server, by pointing its own name at this computer."""
    hosts = {
        f"{name}{end}".encode()
        for name in (LOOPBACK, "localhost")
        for end in (f":{port}", "" if port == 80 else f":{port}")
    }

    async def guard(scope: Scope, receive: Receive, send: Send) -> None:
        headers, handler = dict(scope["headers"]), app
        if headers.get(b"host", b"").lower() not in hosts:
            handler = PlainTextResponse(f"This page is served only as http://{LOOPBACK}:{port}/.", 400)
        elif len(scope["path"]) + len(scope["query_string"]) > MOST_ADDRESS_BYTES:
            handler = PlainTextResponse(f"The address is longer than the limit of {MOST_ADDRESS_BYTES:,} bytes.", 414)
        elif headers.get(b"content-length", b"0") != b"0" or b"transfer-encoding" in headers:
            handler = PlainTextResponse("Requests to this page have no body.", 413)
        await handler(scope, receive, send)

    return guard


def _describe(network: Network) -> dict[str, Any]:
    model = network.model
    nodes = {
        name: {
            "name": name,
            "title": node.title,
            "states": node.states,
            "anchors": node.anchors,
            "parents": node.parents,
        }
        for name, node in model.nodes.items()
    }
    rows = layers({name: node.parents for name, node in model.nodes.items()}, _NODES_ACROSS)
    title = model.title or (model.path.name if model.path else "What-if")
    return {"title": title, "fuzzy": model.fuzzy, "rows": [[nodes[name] for name in row] for row in rows]}
