"""Gates of any width. A wide one becomes a chain of hidden nodes that take in one parent at a time."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from bayesver.core.arrays import Array
from bayesver.core.errors import InputError
from bayesver.networks.model import MOST_ENTRIES_IN_ALL, Node


class Input(NamedTuple):
    name: str
    states: int
    active: int

    @property
    def is_active(self) -> Array:
        """1 or 0, for each state."""
        return np.asarray(np.arange(self.states) == self.active, dtype=float)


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
    if sum(each.states * min(at, deciding) ** 2 for at, each in enumerate(inputs, 1)) > MOST_ENTRIES_IN_ALL:
        raise InputError(
            f"counting to {deciding:,} among {len(inputs):,} parents passes the limit of {MOST_ENTRIES_IN_ALL:,} "
            "entries. "
            "`bayesver system` takes such votes."
        )
    chain: list[Node] = []
    for at, each in enumerate(inputs, 1):
        counted = each.is_active if counts_active else 1 - each.is_active
        before = np.arange(len(chain[-1].states))[:, None] if chain else 0
        after = np.minimum(before + counted, deciding)[None]
        parents = (chain[-1].name, each.name) if chain else (each.name,)
        if at < len(inputs):
            counts = range(min(at, deciding) + 1)
            table = (after[..., None] == np.array(counts)).astype(float)
            chain.append(Node(_hidden(gate.name, at), tuple(map(str, counts)), parents, table))
        else:
            is_on = (after == deciding) == counts_active
            chain.append(Node(gate.name, states, parents, _in_order(is_on, ~is_on, gate.active)))
    return chain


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


def _hidden(gate: str, position: int) -> str:
    """No other node's name ends with a blank."""
    return f"{gate} {position} "
