"""What BIF and XMLBIF share, from JavaBayes: the meaning of properties, and tables that are given in pieces."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from bayesver.core.arrays import Array
from bayesver.core.errors import InputError, shown, suggestion
from bayesver.networks.formats.draft import Draft, Parents, numbers, position_in, shape_of
from bayesver.networks.formats.tokens import unquoted
from bayesver.networks.model import row_label

_PROPERTY = re.compile(r"(label|position|observed)\b\s*=?\s*(.*)", re.DOTALL)


class Entry(NamedTuple):
    kind: str
    """"default", "row" or "table"."""
    states: Sequence[str]
    """The parents', for a row."""
    values: Sequence[str]


def apply_properties(draft: Draft, name: str, properties: Iterable[str]) -> None:
    node = draft.nodes[name]
    for text in properties:
        if found := _PROPERTY.fullmatch(unquoted(text.strip()).strip()):
            key, value = found[1], unquoted(found[2].strip())
            if key == "label":
                node.title = value or None
            elif key == "position":
                node.position = position_in(value)
            elif value:
                draft.findings[name] = value


def table_of(entries: Sequence[Entry], parents: Parents, states: Sequence[str]) -> Array:
    """Rows count before a whole table, and that before a default. In a whole table the node's state changes slowest."""
    shape = shape_of(parents, states)
    whole = sorted(entry for entry in entries if entry.kind != "row")
    if len(whole) > len({entry.kind for entry in whole}):
        raise InputError("its table or its default is given twice. Keep one of them.")
    table = np.full(shape, np.nan)
    for kind, _, values in whole:
        by_state = numbers(values, shape[-1:] if kind == "default" else (shape[-1], *shape[:-1]))
        table[...] = np.moveaxis(by_state, 0, -1)
    if rows := _rows([entry for entry in entries if entry.kind == "row"], parents, len(states)):
        values = [value for row in rows.values() for value in row]
        table[tuple(zip(*rows, strict=True))] = numbers(values, (len(rows), shape[-1]))
    if np.isnan(table).any():
        missing = np.argwhere(np.isnan(table))[0]
        raise InputError(
            f"its table is incomplete: the row{row_label(parents, missing)} is missing. Add it, or a default."
        )
    return table


def _rows(entries: Sequence[Entry], parents: Parents, states: int) -> dict[tuple[int, ...], Sequence[str]]:
    positions = [{state: at for at, state in enumerate(own)} for _, own in parents]
    rows = {}
    for _, named, values in entries:
        if len(named) != len(parents):
            raise InputError(
                f"a row names the states {shown(named)}, but there are {len(parents)} parents. Name one for each."
            )
        for state, (parent, own), known in zip(named, parents, positions, strict=True):
            if state not in known:
                raise InputError(
                    f"a row names {shown(state)}, which is no state of {shown(parent)}. {suggestion(state, own)}"
                )
        index = tuple(map(dict.__getitem__, positions, named))
        if index in rows or len(values) != states:
            fault = "is given twice" if index in rows else f"has {len(values)} values for {states} states"
            raise InputError(f"the row{row_label(parents, index)} {fault}. Correct it.")
        rows[index] = values
    return rows
