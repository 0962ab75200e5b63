"""Gates of any width. A wide one becomes a chain of hidden nodes that take in one parent at a time."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from bayesver.core.arrays import Array
from bayesver.networks.model import Node

_MOST_IN_ONE_COUNTER = 40
"""A counter's tables grow as the square of its count, so a higher one is kept in two digits."""


class Input(NamedTuple):
    name: str
    states: int
    active: int

    @property
    def is_active(self) -> Array:
        """1 or 0, for each state."""
        return np.asarray(np.arange(self.states) == self.active, dtype=float)


class _Tick(NamedTuple):
    name: str
    adds: Array
    """To the count, for each state."""


def _in_order(on: ArrayLike, off: ArrayLike, active: int) -> Array:
    return np.stack([on, off] if active == 0 else [off, on], axis=-1, dtype=float)


def counting_table(needed: int, inputs: Sequence[Input], active: int) -> Array:
    counts = np.zeros(1)
    for each in inputs:
        counts = counts[..., None] + each.is_active
    return _in_order(counts >= needed, counts < needed, active)


def noisy_table(links: Sequence[Array], leak: Array, inputs: Sequence[Input], active: int) -> Array:
    """Neither state is found as 1 less the other, which keeps the digits of very small probabilities."""
    on, off = leak, 1 - leak
    for each, link in zip(inputs, links, strict=True):
        acts = np.outer(link, each.is_active).reshape(3, *[1] * (on.ndim - 1), -1)
        on, off = on[..., None] + off[..., None] * acts, off[..., None] * (1 - acts)
    values = _in_order(on, off, active)
    return values[:1] if (values == values[0]).all() else values


def counting_chain(gate: Input, states: tuple[str, ...], needed: int, inputs: Sequence[Input]) -> list[Node]:
    """It counts the active parents or the others, whichever decides sooner, and stops counting there."""
    counts_active = needed <= len(inputs) - needed + 1
    deciding = needed if counts_active else len(inputs) - needed + 1
    ticks = [_Tick(each.name, each.is_active if counts_active else 1 - each.is_active) for each in inputs]
    chain: list[Node] = []
    if deciding > _MOST_IN_ONE_COUNTER:
        lot = round(deciding**0.4)  # which about balances the tables of the two counters
        chain, ticks = _in_lots(gate.name, ticks, lot, start=-deciding % lot)
        deciding = math.ceil(deciding / lot)
    before: Array = np.array(0)
    earlier: tuple[str, ...] = ()
    for at, tick in enumerate(ticks[:-1], 1):
        after = np.minimum(before[..., None] + tick.adds, deciding)
        chain.append(_counter(_hidden(gate.name, at), (*earlier, tick.name), after))
        before, earlier = _counts_of(chain[-1]), (chain[-1].name,)
    is_on = (before[..., None] + ticks[-1].adds >= deciding) == counts_active
    return [*chain, Node(gate.name, states, (*earlier, ticks[-1].name), _in_order(is_on, ~is_on, gate.active)[None])]


def _in_lots(gate: str, ticks: Sequence[_Tick], lot: int, start: int) -> tuple[list[Node], list[_Tick]]:
    """A small counter that carries one for each full lot. Counting its carries takes far smaller tables."""
    chain: list[Node] = []
    carries = []
    before: Array = np.array(start)
    earlier: tuple[str, ...] = ()
    for at, tick in enumerate(ticks, 1):
        counter = _counter(_hidden(gate, f"part{at}"), (*earlier, tick.name), before[..., None] + tick.adds)
        chain.append(counter)
        before, earlier = _counts_of(counter), (counter.name,)
        if at % lot == 0 or at == len(ticks):
            chain.append(_counter(_hidden(gate, f"carry{at}"), earlier, before // lot))
            carries.append(_Tick(chain[-1].name, _counts_of(chain[-1])))
            before = before % lot
    return chain, carries


def _counter(name: str, parents: tuple[str, ...], counts: Array) -> Node:
    """A node whose state is the count that its parents' states give."""
    possible = np.arange(int(counts.max()) + 1)
    return Node(name, tuple(map(str, possible)), parents, (counts[None, ..., None] == possible).astype(float))


def _counts_of(counter: Node) -> Array:
    return np.arange(len(counter.states), dtype=float)


def noisy_chain(
    gate: Input, states: tuple[str, ...], links: Sequence[Array], leak: Array, inputs: Sequence[Input]
) -> list[Node]:
    """The leak is a root, and each further node adds one parent's link. So each figure stands in one row."""
    chain = [Node(_hidden(gate.name, 0), states, (), noisy_table([], leak, [], gate.active))] if leak.any() else []
    for at, (each, link) in enumerate(zip(inputs, links, strict=True), 1):
        name = _hidden(gate.name, at) if at < len(inputs) else gate.name
        own = [gate._replace(name=chain[-1].name), each] if chain else [each]
        table = noisy_table([np.ones(3), link][-len(own) :], np.zeros(3), own, gate.active)
        chain.append(Node(name, states, tuple(parent.name for parent in own), table))
    return chain


def _hidden(gate: str, position: int | str) -> str:
    """No other node's name ends with a blank. A position has none in it, so two gates cannot make one name."""
    return f"{gate} {position} "
