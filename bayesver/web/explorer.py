"""The what-if page: one model, served on this computer only."""

from collections.abc import Callable
from typing import Any

from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from bayesver.core.errors import InputError
from bayesver.networks.layout import layers
from bayesver.networks.network import Network
from bayesver.web.server import Site, serve, static_routes

_NODES_ACROSS = 6


def serve_network(network: Network, port: int, has_token: bool, ready: Callable[[str], None]) -> None:
    """Programs were promised `/model` and `/answer` at the root, so a token is added only on request."""
    network.query(targets=next(iter(network.states)))  # a model that cannot be answered is refused before it is served
    description = _describe(network)

    def answer(request: Request) -> Response:
        """Bad evidence is an ordinary answer here: the page explains it in place."""
        try:
            content = network.query(dict(request.query_params)).to_dict()
        except InputError as error:
            content = {"error": str(error).removeprefix(f"{network.model.path}: ")}
        return JSONResponse(content)

    routes = [*static_routes("explore"), Route("/model", lambda _: JSONResponse(description)), Route("/answer", answer)]
    serve(Site(routes, has_token), port, ready)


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
