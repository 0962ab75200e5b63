"""Each way to state a node's table, turned into values indexed by (vertex, *parents, state)."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from bayesver.core.arrays import Array
from bayesver.core.errors import InputError, counted, shown, suggestion
from bayesver.core.forms import Refusal
from bayesver.networks.experts import Panel, fuse_opinions, triangle_of_score
from bayesver.networks.forms import Experts, NodeForm, state_name, triangle
from bayesver.networks.model import check_rows, row_label

_SOUNDS_INACTIVE = re.compile(
    r"no|false|0|off|absent|ok|works?|working|normal|good|success|healthy|up|safe|intact|available|operational|否|正常"
)
_SOUNDS_ACTIVE = re.compile(r"yes|true|present|fail.*|fault.*|down|broken|lost|error|occurs|是|故障|失效")


def node_values(node: NodeForm, parents: Sequence[NodeForm], experts: Experts | None) -> tuple[Array, Panel | None]:
    if node.table_key in ("scores", "opinions"):
        return _from_experts(node, experts)
    values = _BUILDERS[node.table_key](node, parents)
    check_rows(values, _labels(parents))
    return (values[:1] if (values == values[0]).all() else values), None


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


def _from_noisy_or(node: NodeForm, parents: Sequence[NodeForm]) -> Array:
    links = node.noisy_or or ()
    if len(node.states) != 2:
        raise InputError(f"states is {shown(node.states)}, but a noisy_or gate has two. Use probabilities instead.")
    if len(links) != len(parents):
        raise InputError(
            f"noisy_or has {counted(len(links), 'value')}, but needs one for each of {len(parents)} parents."
        )
    # Adding each cause's chance of what is left keeps the digits of very small probabilities.
    on = np.array(node.leak or (0.0,) * 3)
    for parent, link in zip(parents, links, strict=True):
        acts = np.outer(link, np.arange(len(parent.states)) == _active_index(parent))
        on = on[..., None] + (1 - on[..., None]) * acts.reshape(3, *[1] * (on.ndim - 1), -1)
    return np.stack([on, 1 - on] if _active_index(node) == 0 else [1 - on, on], axis=-1)


_BUILDERS: dict[str, Callable[[NodeForm, Sequence[NodeForm]], Array]] = {
    "probabilities": _from_probabilities,
    "outcomes": _from_outcomes,
    "noisy_or": _from_noisy_or,
}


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


def _active_index(node: NodeForm) -> int:
    first, *others = (state.casefold() for state in node.states)
    backwards = _SOUNDS_INACTIVE.fullmatch(first) or any(map(_SOUNDS_ACTIVE.fullmatch, others))
    if node.active is None and backwards and not _SOUNDS_ACTIVE.fullmatch(first):
        raise InputError(
            f"noisy_or takes a node's first state as its active one, but that of {shown(node.name)} is "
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
