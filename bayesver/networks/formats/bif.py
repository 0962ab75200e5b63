"""The Bayesian Interchange Format 0.15, as JavaBayes and the network repositories write it."""

import re
from collections.abc import Sequence
from functools import partial

import numpy as np

from bayesver.core.arrays import Array
from bayesver.core.errors import InputError, shown, suggestion
from bayesver.core.notices import Notice
from bayesver.networks.formats.draft import Draft, Parents, numbers, shape_of
from bayesver.networks.formats.tokens import Tokens, unquoted
from bayesver.networks.model import Model, row_label

# Commas are optional in this format, so they count as blanks.
_TOKEN = re.compile(
    r'//[^\n]*|/\*.*?(?:\*/|\Z)|("(?:[^"\\\n]|\\.)*"|[{}()\[\];|"]|(?:[^\s{}()\[\];|,"/]|(?<=:)//|/(?![/*]))+)',
    re.DOTALL,
)
_PLAIN_NAME = re.compile(r"[\w.+-]+")
_KEYWORDS = {"network", "variable", "probability", "property", "type", "discrete", "default", "table"}

Entry = tuple[str, list[str], list[str]]
"""A statement in a probability block: its first token, the parents' states if it names any, and its values."""


def read(text: str) -> Model:
    tokens, draft, tables = Tokens(text, _TOKEN), Draft(), []
    while tokens.peek():
        keyword = tokens.take()
        if keyword == "network":
            name = " ".join(map(unquoted, tokens.until("{")))
            draft.title = None if name.lower() in ("", "unknown") else name
            tokens.until("}")
        elif keyword == "variable":
            name = " ".join(map(unquoted, tokens.until("{")))
            draft.add(name, *_variable(tokens, name))
        elif keyword == "probability":
            tables.append(_probability(tokens))
        elif keyword != ";":
            tokens.fail(f"{shown(keyword)} starts no block. Write network, variable or probability.")
    for (name, *parents), entries in tables:
        draft.define(name, parents, partial(_table, entries))
    return draft.build()


def write(model: Model, vertex: int) -> tuple[str, list[Notice]]:
    lines = [f"network {_quoted(model.title or 'unknown')} {{", "}"]
    for node in model.nodes.values():
        lines += [
            f"variable {_quoted(node.name)} {{",
            f"  type discrete [ {len(node.states)} ] {{ {_joined(node.states)} }};",
        ]
        lines += [f"  property label = {_quoted(node.title)};", "}"] if node.title else ["}"]
    for node in model.nodes.values():
        lines.append(f"probability ( {_quoted(node.name)}{' | ' if node.parents else ''}{_joined(node.parents)} ) {{")
        for index in np.ndindex(node.table().shape[:-1]):
            states = [model.nodes[parent].states[at] for parent, at in zip(node.parents, index, strict=True)]
            values = ", ".join(map(repr, node.table(vertex)[index].tolist()))
            lines.append(f"  ({_joined(states)}) {values};" if states else f"  table {values};")
        lines.append("}")
    return "\n".join([*lines, ""]), []


def _variable(tokens: Tokens, name: str) -> tuple[list[str], str | None]:
    states, title = [], None
    while (keyword := tokens.take()) != "}":
        if keyword == "type":
            if (kind := tokens.take()) != "discrete":
                tokens.fail(
                    f"node {shown(name)} is {shown(kind)}, but bayesver reads only discrete nodes. Discretise it."
                )
            tokens.expect("[")
            count = "".join(tokens.until("]"))
            tokens.expect("{")
            states = list(map(unquoted, tokens.until("}")))
            if count != str(len(states)):
                tokens.fail(
                    f"node {shown(name)} declares {count} states but lists {len(states)}. Quote any with a blank."
                )
        elif keyword == "property":
            words = _property(tokens)
            title = unquoted(words[2]) if len(words) == 3 and words[:2] == ["label", "="] else title
        elif keyword != ";":
            tokens.fail(f"{shown(keyword)} has no meaning in a variable. Write type or property.")
    return states, title


def _property(tokens: Tokens) -> list[str]:
    words = []
    while tokens.peek() not in (";", "}"):  # some programs leave out the semicolon
        words.append(tokens.take())
    return words


def _probability(tokens: Tokens) -> tuple[list[str], list[Entry]]:
    tokens.expect("(")
    names = [unquoted(token) for token in tokens.until(")") if token != "|"]
    if not names:
        tokens.fail("this probability block names no node. Name one.")
    tokens.expect("{")
    entries: list[Entry] = []
    while (keyword := tokens.take()) != "}":
        if keyword in ("(", "table", "default"):
            entries.append((keyword, tokens.until(")") if keyword == "(" else [], tokens.until(";")))
        elif keyword == "property":
            if _property(tokens)[:1] == ["function"]:
                tokens.fail(
                    f"node {shown(names[0])} has a function in place of a full table, which is incomplete. Expand it."
                )
        elif keyword != ";":
            tokens.fail(f"{shown(keyword)} starts no row. Write table, default, or the parents' states in brackets.")
    return names, entries


def _table(entries: Sequence[Entry], parents: Parents, states: Sequence[str]) -> Array:
    shape = shape_of(parents, states)
    positions = [{state: at for at, state in enumerate(own)} for _, own in parents]
    if len(whole := [entry for entry in entries if entry[0] != "("]) > len({entry[0] for entry in whole}):
        raise InputError("its table or its default is given twice. Keep one of them.")
    table, rows = np.full(shape, np.nan), {}
    for kind, _, values in sorted(whole):
        # In a whole table the node's own state changes slowest.
        table[...] = (
            numbers(values, shape[-1:])
            if kind == "default"
            else np.moveaxis(numbers(values, (shape[-1], *shape[:-1])), 0, -1)
        )
    for kind, named, values in entries:
        if kind == "(":
            index = _row_index(named, parents, positions)
            if index in rows or len(values) != len(states):
                fault = "is given twice" if index in rows else f"has {len(values)} values for {len(states)} states"
                raise InputError(f"the row{row_label(parents, index)} {fault}. Correct it.")
            rows[index] = values
    if rows:
        table[tuple(zip(*rows, strict=True))] = numbers(
            [value for row in rows.values() for value in row], (len(rows), shape[-1])
        )
    if np.isnan(table).any():
        missing = np.argwhere(np.isnan(table))[0]
        raise InputError(
            f"its table is incomplete: the row{row_label(parents, missing)} is missing. Add it, or a default."
        )
    return table


def _row_index(named: Sequence[str], parents: Parents, positions: Sequence[dict[str, int]]) -> tuple[int, ...]:
    if len(named) != len(parents):
        raise InputError(
            f"a row names the states {shown(named)}, but there are {len(parents)} parents. Name one for each."
        )
    states = list(map(unquoted, named))
    for state, (parent, own), known in zip(states, parents, positions, strict=True):
        if state not in known:
            raise InputError(
                f"a row names {shown(state)}, which is no state of {shown(parent)}. {suggestion(state, own)}"
            )
    return tuple(map(dict.__getitem__, positions, states))


def _quoted(name: str) -> str:
    if _PLAIN_NAME.fullmatch(name) and name not in _KEYWORDS:
        return name
    return '"' + re.sub(r'(["\\])', r"\\\1", name).replace("\n", " ") + '"'


def _joined(names: Sequence[str]) -> str:
    return ", ".join(map(_quoted, names))
