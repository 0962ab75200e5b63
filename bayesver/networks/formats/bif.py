"""The Bayesian Interchange Format 0.15, as JavaBayes and the network repositories write it."""

import json
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from bayesver.core.arrays import Array
from bayesver.core.errors import InputError, shown
from bayesver.core.notices import notice
from bayesver.networks.formats.draft import Draft, Parents, TableMaker, numbers, shape_of
from bayesver.networks.formats.java_bayes import Entry, apply_properties, table_of
from bayesver.networks.formats.tokens import Tokens, unquoted
from bayesver.networks.model import Model, check_structure

ORIGINALS = "// bayesver names: "
"""Starts a comment with the names and titles that other programs cannot read in their place."""

_QUOTED, _COMMENT = r'"(?:[^"\\\n]|\\.)*"', r"//[^\n]*|/\*.*?(?:\*/|\Z)"
_WORD = r"(?:[^\s{stops}\"/,]|(?<=:)//|/(?![/*]))+"
_MARKS = r"{}()\[\];|"
# Commas are optional in this format, so they count as blanks.
_TOKEN = re.compile(rf'{_COMMENT}|({_QUOTED}|[{_MARKS}"]|{_WORD.format(stops=_MARKS)})', re.DOTALL)
_STATE = re.compile(rf"{_COMMENT}|({_QUOTED}|{_WORD.format(stops='')})", re.DOTALL)
_BLOCK = re.compile(
    rf"{_COMMENT}|(?<![\w-])(?:(network|variable)\b(?=[ \t]*(?:{_QUOTED}|[^{{}};\n]*+)(?:\s|{_COMMENT})*+\{{)"
    rf"|(probability)(?=\s*\([^{{}};]*\)(?:\s|{_COMMENT})*+\{{))",
    re.DOTALL,
)
_STATES = re.compile(rf"((?:{_QUOTED}|(?<!:)(?:{_COMMENT})|[^}}])*+)\}}", re.DOTALL)
_ROW_STATES = re.compile(rf"((?:{_QUOTED}|\([^()]*\)|[^()])*+)\)")
_PLAIN_VALUES = re.compile(r"([-+\d.eE\s,]*+);")
_PROPERTY_TEXT = re.compile(
    rf"(?:{_QUOTED}|\{{[^{{}}]*\}}|\}}(?=[^{{\n]*;)|[^;}}])*+"  # some programs leave out the last semicolon
)


def read(text: str) -> Model:
    tokens, draft, tables, skipped = Tokens(text, _TOKEN), Draft(), [], []
    while found := _BLOCK.search(text, tokens.at):
        skipped.append((tokens.at, found.start()))
        tokens.at = found.end()
        if found[1] == "network":
            name = _name(tokens)
            draft.title = None if name.lower() in ("", "unknown") else name
            _pass_over_properties(tokens)
        elif found[1] == "variable":
            _variable(tokens, draft, _name(tokens))
        elif found[2]:
            tables.append(_probability(tokens))
    for (name, *parents), table in tables:
        draft.define(name, parents, table)
    braces = [at for span in [*skipped, (tokens.at, len(text))] if (at := text.find("{", *span)) >= 0]
    if braces:
        draft.notices.append(notice("blocks_skipped", line=text.count("\n", 0, braces[0]) + 1))
    return _with_original_names(draft.build(), text)


def _name(tokens: Tokens) -> str:
    return " ".join(map(unquoted, tokens.until("{")))


def _property(tokens: Tokens) -> str:
    found = tokens.match(_PROPERTY_TEXT)
    return found[0] if found else ""


def _pass_over_properties(tokens: Tokens) -> None:
    while (token := tokens.take()) != "}":
        if token == "property":
            _property(tokens)


def _variable(tokens: Tokens, draft: Draft, name: str) -> None:
    states, properties = [], []
    while (keyword := tokens.take()) != "}":
        if keyword == "type":
            states = _states(tokens, name)
        elif keyword == "property":
            properties.append(_property(tokens))
        elif keyword != ";":
            tokens.fail(f"{shown(keyword)} has no meaning in a variable. Write type or property.")
    draft.add(name, states)
    apply_properties(draft, name, properties)


def _states(tokens: Tokens, name: str) -> list[str]:
    if (kind := tokens.take()) != "discrete":
        tokens.fail(f"node {shown(name)} is {shown(kind)}, but bayesver reads only discrete nodes. Discretise it.")
    tokens.expect("[")
    count = "".join(tokens.until("]"))
    tokens.expect("{")
    if (found := tokens.match(_STATES)) is None:
        tokens.fail('no "}" follows, so the file is incomplete. Save it again.')
    states = _names_in(found[1], int(count) if count.isdecimal() and len(count) < 9 else 0)
    if count != str(len(states)):
        tokens.fail(f"node {shown(name)} declares {count} states but lists {len(states)}. Quote any with a blank.")
    return states


def _names_in(text: str, wanted: int) -> list[str]:
    """Names may hold blanks if commas alone give the number that is wanted."""
    names = [unquoted(each) for each in _STATE.findall(text) if each]
    by_commas = [" ".join(unquoted(each.strip()).split()) for each in text.split(",")]
    return by_commas if len(names) != wanted == len(by_commas) and all(by_commas) else names


def _probability(tokens: Tokens) -> tuple[list[str], TableMaker]:
    tokens.expect("(")
    names = [unquoted(token) for token in tokens.until(")") if token != "|"]
    if not names:
        tokens.fail("this probability block names no node. Name one.")
    tokens.expect("{")
    start, end = tokens.at, tokens.text.find("}", tokens.at)
    body = tokens.text[start:end]
    if end > 0 and body.lstrip().startswith("(") and not any(sign in body for sign in ('"', "//", "/*", "property")):
        tokens.at = end + 1
        return names, partial(_from_plain_rows, body, partial(_entries_from, tokens.text, start, names))
    return names, partial(table_of, _entries(tokens, names))


def _entries_from(text: str, start: int, names: Sequence[str]) -> list[Entry]:
    tokens = Tokens(text, _TOKEN)
    tokens.at = start
    return _entries(tokens, names)


def _entries(tokens: Tokens, names: Sequence[str]) -> list[Entry]:
    entries = []
    while (keyword := tokens.take()) != "}":
        if keyword == "(" and (row := tokens.match(_ROW_STATES)):
            entries.append(Entry("row", _names_in(row[1], len(names) - 1), _values(tokens)))
        elif keyword in ("table", "default"):
            entries.append(Entry(keyword, (), _values(tokens)))
        elif keyword == "property":
            if _property(tokens).split()[:1] == ["function"]:
                tokens.fail(
                    f"node {shown(names[0])} has a function in place of a full table, which is incomplete. Expand it."
                )
        elif keyword != ";":
            tokens.fail(f"{shown(keyword)} starts no row. Write table, default, or the parents' states in brackets.")
    return entries


def _values(tokens: Tokens) -> list[str]:
    plain = tokens.match(_PLAIN_VALUES)
    return plain[1].replace(",", " ").split() if plain else tokens.until(";")


def _from_plain_rows(body: str, entries: "partial[list[Entry]]", parents: Parents, states: Sequence[str]) -> Array:
    """A large table is every row once, and is read by columns. Anything else is left to the reading by entries."""
    shape, first_value = shape_of(parents, states), len(parents) + 2
    words = body.replace(",", " ").replace("(", " ( ").replace(")", " ) ").replace(";", " ; ").split()
    table, width = np.full(shape, np.nan), first_value + len(states) + 1
    rows = table.size // len(states)
    marks = words[::width], words[first_value - 1 :: width], words[width - 1 :: width]
    if parents and len(words) == rows * width and marks == (["("] * rows, [")"] * rows, [";"] * rows):
        with suppress(KeyError, InputError):
            positions = [{state: at for at, state in enumerate(own)} for _, own in parents]
            index = tuple(list(map(known.__getitem__, words[at::width])) for at, known in enumerate(positions, 1))
            by_state = [value for at in range(first_value, width - 1) for value in words[at::width]]
            table[index] = numbers(by_state, (len(states), rows)).T
    return table_of(entries(), parents, states) if np.isnan(table).any() else table


def _with_original_names(model: Model, text: str) -> Model:
    """Entries go by the names in the file, so those that were edited since are left as they are."""
    found = re.search(f"{ORIGINALS}(.*)", text)
    if found is None:
        return model
    try:
        originals = json.loads(found[1])
        new = {name: str(originals.get(name, {}).get("name", name)).strip() or name for name in model.nodes}
        nodes = [
            replace(
                node,
                name=new[name],
                title=str(own["title"]) if "title" in own else node.title,
                states=tuple(str(own.get("states", {}).get(state, state)) for state in node.states),
                parents=tuple(map(new.__getitem__, node.parents)),
            )
            for name, node in model.nodes.items()
            for own in [originals.get(name, {})]
        ]
        title = str(originals[""]["title"]) if "" in originals else model.title
    except (KeyError, ValueError, AttributeError, TypeError, RecursionError):
        raise InputError(f"its comment {shown(ORIGINALS.strip())} is damaged. Delete that line.") from None
    check_structure([(node.name, node.states, node.parents) for node in nodes])
    return replace(model, title=title, nodes={node.name: node for node in nodes})
