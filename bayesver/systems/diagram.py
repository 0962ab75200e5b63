"""A binary decision diagram, which counts a recurring unit once however often the structure names it."""

from collections.abc import Sequence

import numpy as np

from bayesver.core.arrays import Array
from bayesver.core.errors import InputError

MOST_STEPS = 1_000_000
FAILS, WORKS = 0, 1
_ENTRIES_AT_ONCE = 10_000_000


class Diagram:
    """Each node asks whether one input works, and leads to two earlier nodes."""

    def __init__(self, inputs: int) -> None:
        self._nodes = [(inputs, FAILS, FAILS), (inputs, WORKS, WORKS)]
        self._index: dict[tuple[int, int, int], int] = {}
        self._joined: dict[tuple[int, int, int], int] = {}

    def input(self, position: int) -> int:
        return self._node(position, FAILS, WORKS)

    def at_least(self, needed: int, parts: Sequence[int]) -> int:
        """Built from the last part back; `reached[j]` is "at least j of the parts so far work"."""
        reached = [WORKS] + [FAILS] * needed
        for done, part in enumerate(reversed(parts), 1):
            for count in range(min(done, needed), max(needed - len(parts) + done, 1) - 1, -1):
                reached[count] = self._join(WORKS, reached[count], self._join(FAILS, part, reached[count - 1]))
        return reached[needed]

    def program(self, root: int) -> list[tuple[int, int, int]]:
        """The nodes under `root` as (input, if it fails, if it works), numbered from 2 with the root last."""
        needed = {root}
        for node in range(root, WORKS, -1):
            if node in needed:
                needed.update(self._nodes[node][1:])
        number = {node: position for position, node in enumerate(sorted(needed | {FAILS, WORKS}))}
        return [
            (asks, number[fails], number[works])
            for asks, fails, works in map(self._nodes.__getitem__, list(number)[2:])
        ]

    def _node(self, asks: int, fails: int, works: int) -> int:
        if fails == works:
            return fails
        if (key := (asks, fails, works)) not in self._index:
            self._index[key] = len(self._nodes)
            self._nodes.append(key)
        return self._index[key]

    def _join(self, deciding: int, one: int, other: int) -> int:
        """OR if `deciding` is WORKS, AND if it is FAILS. It keeps its own stack: the depth is the number of inputs."""

        def known(left: int, right: int) -> int | None:
            left, right = sorted((left, right))
            if left <= WORKS or left == right:
                return deciding if deciding in (left, right) else right
            return self._joined.get((deciding, left, right))

        waiting = [(one, other)]
        while waiting:
            if known(*(pair := waiting[-1])) is not None:
                waiting.pop()
                continue
            asks = min(self._nodes[node][0] for node in pair)
            left, right = (self._nodes[node][1:] if self._nodes[node][0] == asks else (node, node) for node in pair)
            fails, works = known(left[0], right[0]), known(left[1], right[1])
            if fails is None or works is None:
                waiting += [(left[0], right[0]), (left[1], right[1])]
                continue
            self._joined[deciding, min(pair), max(pair)] = self._node(asks, fails, works)
            if len(self._joined) > MOST_STEPS:
                raise InputError(
                    f"structure shares its units too widely: untangling them passes the limit of {MOST_STEPS:,} "
                    "steps. Write parts that share units next to each other, or take common units out as a series."
                )
        result = known(one, other)
        assert result is not None
        return result


def run_program(program: Sequence[tuple[int, int, int]], inputs: Sequence[Array]) -> Array:
    """The chance that the root works, for equally long arrays of the inputs' chances."""
    step, parts = max(1, _ENTRIES_AT_ONCE // len(program)), []
    for start in range(0, len(inputs[0]), step):
        values: list[Array | float] = [0.0, 1.0]
        for asks, fails, works in program:
            values.append(values[fails] + inputs[asks][start : start + step] * (values[works] - values[fails]))
        parts.append(values[-1])
    return np.concatenate(parts)
