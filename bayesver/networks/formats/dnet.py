"""Netica's DNET-1, in files that end in .dne or .dnet."""

import itertools
import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from bayesver.core.arrays import Array
from bayesver.core.errors import InputError, shown, suggestion, within
from bayesver.core.notices import notice
from bayesver.networks.formats.dnet_syntax import Structure, parse
from bayesver.networks.formats.draft import (
    Draft,
    Parents,
    numbers,
    position_in,
    refuse_decision,
    refuse_dynamic,
    shape_of,
)
from bayesver.networks.model import MOST_STATES, Model

_IMPOSSIBLE = "@imposs"
_UNDEFINED = "@undef"
_ROUNDED = 1e-15


def read(text: str) -> Model:
    networks = [each for each in parse(text) if each.kind == "bnet"]
    if len(networks) != 1:
        raise InputError(f"it has {len(networks)} networks. Save one in a file of its own.")
    draft = Draft(networks[0].word("title") or networks[0].name)
    nodes = [each for each in networks[0].members if each.kind == "node"]
    for node in nodes:
        _node(draft, node)
    if stale := [node.name for node in nodes if node.name in draft.nodes and node.word("equation")]:
        draft.notices.append(notice("expressions_unused", nodes=stale))
    return draft.build()


def _node(draft: Draft, node: Structure) -> None:
    kind = node.word("kind").upper() or "NATURE"
    if kind == "DECISION":
        raise refuse_decision(node.name)
    if kind == "UTILITY":
        draft.utilities.append(node.name)
    if kind in ("UTILITY", "CONSTANT"):  # a constant is a note on the drawing, or a figure for the equations
        return
    if any(delay not in ("", "0") for delay in node.fields.get("delays", ())):
        raise refuse_dynamic()
    with within(f"node {shown(node.name)}"):
        if kind != "NATURE":
            raise InputError(f"it is of the kind {shown(kind)}. In Netica, make it a nature node or remove it.")
        states = _states(node)
        centre = next((each.word("center") for each in node.members if each.kind == "visual"), "")
        draft.add(node.name, states, " ".join(node.word("title").split()), position_in(centre))
        draft.define(node.name, node.fields.get("parents", []), partial(_table, draft, node))
        if finding := node.word("evidence") or node.word("value"):
            try:
                draft.findings[node.name] = states[_index(node, states, finding)]
            except InputError:  # findings are never applied, so this one does no harm
                draft.notices.append(notice("unusable_finding", node=node.name))
        elif weights := node.fields.get("likelihood"):
            draft.likelihoods[node.name] = weights


def _is_continuous(node: Structure) -> bool:
    return node.word("discrete").upper() == "FALSE"


def _states(node: Structure) -> list[str]:
    """Their names, or else their titles, their levels or their numbers."""
    levels, count = node.fields.get("levels", []), node.word("numstates")
    if _is_continuous(node):
        if not levels:
            raise InputError("it is continuous, but bayesver reads only discrete nodes. Discretise it.")
        levels = [low if low == high else f"{low} to {high}" for low, high in itertools.pairwise(levels)]
    numbered = [f"#{at}" for at in range(min(int(count), MOST_STATES + 1))] if count.isdecimal() else []
    choices = node.fields.get("states", []), node.fields.get("statetitles", []), levels, numbered
    rows = itertools.zip_longest(*choices, fillvalue="")
    return [next(filter(None, map(str.strip, row)), f"#{at}") for at, row in enumerate(rows)]


def _index(node: Structure, states: Sequence[str], value: str) -> int:
    """A state is given by its name, by `#` and its position, or by a number within its levels."""
    if value in states:
        return states.index(value)
    if value[:1] == "#" and value[1:].isdecimal() and int(value[1:]) < len(states):
        return int(value[1:])
    levels, number = [_number(each) for each in node.fields.get("levels", ())], _number(value)
    spans = list(itertools.pairwise(levels)) if _is_continuous(node) else [(level, level) for level in levels]
    for closed in (False, True):  # a boundary belongs to the interval above it, if there is one
        for at, ends in enumerate(spans):
            if min(ends) <= number < max(ends) or (number == max(ends) and (closed or ends[0] == ends[1])):
                return at
    raise InputError(f"it has the value {shown(value)}, which is not one of its states. {suggestion(value, states)}")


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan


def _table(draft: Draft, node: Structure, parents: Parents, states: Sequence[str]) -> Array:
    shape = shape_of(parents, states)
    if results := node.fields.get("functable") if "probs" not in node.fields else None:
        positions = {each: str(_index(node, states, each)) for each in set(results) - {_IMPOSSIBLE}}
        chosen = numbers([positions.get(each, str(len(states))) for each in results], shape[:-1])
        return draft.with_empty_rows_filled(node.name, (chosen[..., None] == np.arange(len(states))).astype(float))
    words = node.fields.get("probs")
    if not (words or parents or node.word("equation")):  # as Netica does, for an input that is always observed
        draft.notices.append(notice("root_without_a_table", node=node.name))
        return np.full(shape, 1 / len(states))
    if not words:
        cause = "an equation in place of its table" if node.word("equation") else "no table"
        raise InputError(f"it has {cause}, so the network is incomplete. Build the table in Netica, and save again.")
    if _UNDEFINED in words:
        raise InputError(f"its table has {_UNDEFINED}, so it is incomplete. Fill it in Netica, and save again.")
    is_short = len(states) > 1 and len(words) == math.prod(shape[:-1]) * (len(states) - 1)
    shape = (*shape[:-1], len(states) - is_short)
    values = numbers(["0" if word == _IMPOSSIBLE else word for word in words], shape)
    if is_short:  # older files leave out the last state, which has the rest
        rest = 1 - values.sum(axis=-1, keepdims=True)
        possible = np.reshape([word != _IMPOSSIBLE for word in words], shape)[..., :1]
        values = np.concatenate([values, np.where((rest > _ROUNDED) & possible, rest, 0)], axis=-1)
    return draft.with_empty_rows_filled(node.name, values)
