"""The what-if page: one model, served on this computer only."""

import math
import re
from collections.abc import Callable, Mapping
from functools import cache, partial
from itertools import groupby
from typing import Any

from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from bayesver.core.errors import InputError
from bayesver.core.results import plain
from bayesver.networks.layout import arrange
from bayesver.networks.layout.geometry import Layout
from bayesver.networks.model import Model
from bayesver.networks.network import Network
from bayesver.web.server import Site, serve, static_routes

_HEADING, _LINE, _TWO_LINES, _MOST_LINES = 43, 26, 41, 10
_WIDTH, _WIDTH_OF_TWO_LINES, _COMPACT = 170, 230, (132, 54)
"""In pixels, as the style sheet has them."""


def serve_network(network: Network, port: int, has_token: bool, ready: Callable[[str], None]) -> None:
    """Programs were promised `/model` and `/answer` at the root, so a token is added only on request."""
    network.query(targets=next(iter(network.states)))  # a model that cannot be answered is refused before it is served
    model, laid_out = network.model, cache(partial(_lay_out, network.model))

    def answer(request: Request) -> Response:
        """Bad evidence is an ordinary answer here: the page explains it in place."""
        try:
            found = network.query(**_question(model, request.query_params))
        except InputError as error:
            return JSONResponse({"error": str(error).removeprefix(f"{model.path}: ")})
        leading = {name: found.leading_state(name) for name in found.marginals}
        return JSONResponse(found.to_dict() | {"moved": plain(found.moved_most()), "leading_states": leading})

    def layout(request: Request) -> Response:
        compact, saved = (request.query_params.get(key) == "1" for key in ("compact", "saved"))
        return JSONResponse(_as_json(laid_out(compact, saved)))

    def description(_: Request) -> Response:
        return JSONResponse(_describe(model, laid_out(False, False)))

    routes = [Route("/model", description), Route("/layout", layout), Route("/answer", answer)]
    serve(Site([*static_routes("explore"), *routes], has_token), port, ready)


def _question(model: Model, settings: Mapping[str, str]) -> dict[str, Any]:
    """`node=state` is an observation, and `do(node)=state` forces it."""
    forced = {
        key: found[1] for key in settings if key not in model.nodes and (found := re.fullmatch(r"do\((.*)\)", key))
    }
    given = {key: state for key, state in settings.items() if key not in forced}
    return {"given": given, "do": {name: settings[key] for key, name in forced.items()}}


def _needs_two_lines(model: Model) -> bool:
    return model.fuzzy or any(node.anchors for node in model.nodes.values())


def _lay_out(model: Model, compact: bool, saved: bool) -> Layout:
    width, line = (_WIDTH_OF_TWO_LINES, _TWO_LINES) if _needs_two_lines(model) else (_WIDTH, _LINE)
    sizes = {
        name: _COMPACT if compact else (width, _HEADING + line * min(len(node.states), _MOST_LINES))
        for name, node in model.nodes.items()
    }
    across = max(4, round(1.25 * math.sqrt(len(sizes))))
    return arrange(model.nodes, sizes, gap=16 if compact else 22, across=across, use_saved=saved)


def _as_json(layout: Layout) -> dict[str, Any]:
    return {
        "size": layout.size,
        "is_saved": layout.is_saved,
        "nodes": [{"name": name, "box": box} for name, box in layout.boxes.items()],
        "arcs": [
            {"parent": parent, "child": child, "points": [(round(x, 1), round(y, 1)) for x, y in points]}
            for (parent, child), points in layout.arcs.items()
        ],
    }


def _describe(model: Model, layout: Layout) -> dict[str, Any]:
    in_reading_order = sorted(model.nodes.values(), key=lambda node: layout.boxes[node.name][1::-1])
    rows = [
        [{key: getattr(node, key) for key in ("name", "title", "states", "anchors", "parents")} for node in row]
        for _, row in groupby(in_reading_order, key=lambda node: layout.boxes[node.name].top)
    ]
    title = model.title or (model.path.name if model.path else "What-if")
    return {"title": title, "fuzzy": model.fuzzy, "two_lines": _needs_two_lines(model), "rows": rows}
