"""Each way to state a node's table, turned into values indexed by (vertex, *parents, state)."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from bayesver.core.arrays import Array
from bayesver.core.errors import InputError, counted, shown, suggestion
from bayesver.core.forms import Refusal
from bayesver.networks import gates
from bayesver.networks.active_states import sounds_backwards
from bayesver.networks.experts import Panel, fuse_opinions, triangle_of_score
from bayesver.networks.forms import Experts, NodeForm, state_name, triangle
from bayesver.networks.model import Node, check_rows, row_label

_MOST_PARENTS_OF_A_TABLE = {"at_least": 6, "noisy_or": 12}
"""Of two states each. A noisy-OR keeps its table for longer, since each of its rows can be read as a probability."""


def is_gate(node: NodeForm) -> bool:
    return node.table_key in _MOST_PARENTS_OF_A_TABLE


def is_chained(node: NodeForm, sizes: Mapping[str, int]) -> bool:
    if not is_gate(node):
        return False
    most = _MOST_PARENTS_OF_A_TABLE[node.table_key]
    return len(node.parents) > most or math.prod(sizes.get(parent, 1) for parent in node.parents) > 1 << most


def build_node(node: NodeForm, parents: Sequence[NodeForm], experts: Experts | None) -> Node:
    active = active_index(node) if is_gate(node) or node.active in node.states else None
    made = partial(
        Node, node.name, node.states, node.parents, title=node.title, anchors=node.anchors, stated_active=active
    )
    if node.table_key in ("scores", "opinions"):
        values, panel = _from_experts(node, experts)
        return made(values, panel=panel)
    if is_gate(node):
        values, chain = _from_a_gate(node, parents)
        return made(values, chain=tuple(chain))
    values = (_from_outcomes if node.table_key == "outcomes" else _from_probabilities)(node, parents)
    check_rows(values, _labels(parents))
    return made(values[:1] if (values == values[0]).all() else values)


def _from_probabilities(node: NodeForm, parents: Sequence[NodeForm]) -> Array:
    def read_row(row: Any, place: str) -> Array:
        _check_length(row, node, place)
        rests = [index for index, entry in enumerate(row) if isinstance(entry, str) and entry.lower() == "rest"]
        if len(rests) > 1:
            raise InputError(f'{place} has "rest" {len(rests)} times. Give all but one of them a value.')
        values = np.zeros((len(row), 3))
        for index, entry in enumerate(row):
            try:
                values[index] = 0 if index in rests else triangle(entry)
            except Refusal as refusal:
                raise InputError(f"{place}, state {node.states[index]}, is {shown(entry)}, {refusal.reason}") from None
        left = np.array([1 - math.fsum(vertex) for vertex in values.T])
        if rests and left[1] < -1e-9:
            raise InputError(f'{place} sums to {1 - left[1]:.6g} before its "rest". Lower the other values.')
        values[rests] = np.where(left > 1e-15, left, 0)
        return values

    return np.moveaxis(_nested(node.probabilities, parents, "probabilities", read_row), -1, 0)


def _from_outcomes(node: NodeForm, parents: Sequence[NodeForm]) -> Array:
    def read_state(state: Any, place: str) -> Array:
        if not isinstance(name := state_name(state), str) or name not in node.states:
            raise InputError(f"{place} is {shown(state)}, which is not one state. {suggestion(state, node.states)}")
        return np.array([name == each for each in node.states], dtype=float)

    return _nested(node.outcomes, parents, "outcomes", read_state)[None]


def _from_a_gate(node: NodeForm, parents: Sequence[NodeForm]) -> tuple[Array, list[Node]]:
    """Its values, and its chain if it is wide."""
    if len(node.states) != 2:
        raise InputError(
            f"states is {shown(node.states)}, but a {node.table_key} gate has two. Use probabilities instead."
        )
    own, *inputs = (gates.Input(each.name, len(each.states), active_index(each)) for each in (node, *parents))
    wide = is_chained(node, {each.name: each.states for each in inputs})
    if node.at_least is None:
        links, leak = [np.array(link) for link in node.noisy_or or ()], np.array(node.leak or (0.0,) * 3)
        if len(links) != len(parents):
            raise InputError(
                f"noisy_or has {counted(len(links), 'value')}, but needs one for each of {len(parents)} parents."
            )
        chain = gates.noisy_chain(own, node.states, links, leak, inputs) if wide else []
        return chain[-1].values if wide else gates.noisy_table(links, leak, inputs, own.active), chain
    needed = node.at_least if isinstance(node.at_least, int) else {"all": len(parents), "any": 1}[node.at_least]
    if not 0 < needed <= len(parents):
        raise InputError(
            f"at_least is {shown(node.at_least)}, but it has {counted(len(parents), 'parent')}. Give it more, or ask "
            "for fewer."
        )
    chain = gates.counting_chain(own, node.states, needed, inputs) if wide else []
    return chain[-1].values if wide else gates.counting_table(needed, inputs, own.active), chain


def _from_experts(node: NodeForm, experts: Experts | None) -> tuple[Array, Panel]:
    key = node.table_key
    rows = node.opinions or [[triangle_of_score(score) for score in row] for row in node.scores or ()]
    if experts is None:
        raise InputError(f"{key} needs an [experts] table. Add one, with their names and ratings.")
    if len(rows) != len(experts.names):
        raise InputError(
            f"{key} has {counted(len(rows), 'row')}, but there are {counted(len(experts.names), 'expert')}. "
            "Give one row for each."
        )
    for name, row in zip(experts.names, getattr(node, key), strict=True):
        _check_length(row, node, f"{key} of expert {shown(name)}")
    return fuse_opinions(rows, None if experts.ratings is None else np.array(experts.ratings))


def active_index(node: NodeForm) -> int:
    if node.active is None and sounds_backwards(node.states):
        raise InputError(
            f"a gate takes a node's first state as its active one, but that of {shown(node.name)} is "
            f"{shown(node.states[0])}. Set `active` on that node to the state that acts."
        )
    if node.active is not None and node.active not in node.states:
        raise InputError(
            f"active is {shown(node.active)} on {shown(node.name)}. {suggestion(node.active, node.states)}"
        )
    return node.states.index(node.active or node.states[0])


def _nested(
    value: Any, parents: Sequence[NodeForm], key: str, read: Callable[[Any, str], Array], index: tuple[int, ...] = ()
) -> Array:
    place = f"{key}{row_label(_labels(parents), index)}"
    if len(index) == len(parents):
        return read(value, place)
    _check_length(value, parents[len(index)], place)
    return np.array([_nested(item, parents, key, read, (*index, state)) for state, item in enumerate(value)])


def _check_length(value: Any, node: NodeForm, place: str) -> None:
    if isinstance(value, str | Mapping) or not hasattr(value, "__len__") or len(value) != len(node.states):
        raise InputError(
            f"{place} is {shown(value)}, which is the wrong shape. "
            f"Give a list of {len(node.states)}, one for each state of {shown(node.name)}."
        )


def _labels(parents: Sequence[NodeForm]) -> list[tuple[str, Sequence[str]]]:
    return [(parent.name, parent.states) for parent in parents]
