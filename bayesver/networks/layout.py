"""Where to draw each node: causes above effects, with few links crossing."""

import graphlib
from collections.abc import Mapping, Sequence


def layers(parents: Mapping[str, Sequence[str]], most_across: int) -> list[list[str]]:
    """Rows of nodes from the top. Parents that are not keys are ignored."""
    above = {name: [parent for parent in own if parent in parents] for name, own in parents.items()}
    below: dict[str, list[str]] = {name: [] for name in above}
    for name, own in above.items():
        for parent in own:
            below[parent].append(name)
    order = list(graphlib.TopologicalSorter(above).static_order())
    depth: dict[str, int] = {}
    for name in order:
        depth[name] = max((depth[parent] + 1 for parent in above[name]), default=0)
    for name in reversed(order):  # each cause sinks to just above its first effect, which keeps the links short
        depth[name] = min((depth[child] - 1 for child in below[name]), default=depth[name])
    rows = [[name for name in above if depth[name] == level] for level in sorted(set(depth.values()))]
    place = {name: (at + 0.5) / len(row) for row in rows for at, name in enumerate(row)}
    for sweep in range(6):
        neighbours = below if sweep % 2 else above
        for row in reversed(rows) if sweep % 2 else rows:
            pull = {name: [place[other] for other in neighbours[name]] or [place[name]] for name in row}
            row.sort(key={name: sum(places) / len(places) for name, places in pull.items()}.__getitem__)
            place.update({name: (at + 0.5) / len(row) for at, name in enumerate(row)})
    return [row[part::parts] for row in rows for parts in [-(-len(row) // most_across)] for part in range(parts)]
