"""Where to draw a network's nodes and arcs, so that no arc passes behind a node."""

from collections.abc import Mapping

from bayesver.networks.layout.geometry import Layout, Size
from bayesver.networks.layout.layered import layered
from bayesver.networks.layout.routing import routes
from bayesver.networks.layout.saved import spread_out
from bayesver.networks.model import Node

_MOST_SAVED_NODES = 500
"""Beyond this, finding ways round the nodes would take too long."""


def arrange(
    nodes: Mapping[str, Node], sizes: Mapping[str, Size], *, gap: float, across: int, use_saved: bool = True
) -> Layout:
    """Of the nodes that have `sizes`. Without a saved drawing, at most so many stand `across`."""
    parents = {name: [parent for parent in nodes[name].parents if parent in sizes] for name in sizes}
    positions = {name: position for name in sizes if (position := nodes[name].position)}
    is_a_drawing = len(positions) == len(sizes) and len(set(positions.values())) > max(0.75 * len(sizes), 1)
    if not (use_saved and is_a_drawing and len(sizes) <= _MOST_SAVED_NODES):
        return layered(parents, sizes, gap, across)
    boxes = spread_out(positions, sizes, gap)
    arcs = routes([(parent, name) for name, own in parents.items() for parent in own], boxes, gap)
    size = max(box.right for box in boxes.values()) + 0.6 * gap, max(box.bottom for box in boxes.values()) + 0.6 * gap
    return Layout(boxes, arcs, size, True)
