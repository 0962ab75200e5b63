"""Hugin's NET language, as Hugin, SamIam and UnBBayes write it."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from bayesver.core.arrays import Array
from bayesver.core.errors import InputError, shown
from bayesver.core.notices import notice
from bayesver.evidence.mass import ROUNDING
from bayesver.networks.formats.draft import (
    Draft,
    Parents,
    named_by_values,
    numbers,
    position_in,
    refuse_decision,
    refuse_dynamic,
    shape_of,
)
from bayesver.networks.formats.tokens import Tokens, unquoted
from bayesver.networks.model import Model

_TOKEN = re.compile(r'%[^\n]*|("(?:[^"\\]|\\.)*"|[{}();|="]|[^\s{}();|=,"%]+)', re.DOTALL)
_NAME = re.compile(r'((?:"[^"]*"|%.*|[^{};])*+)\{')
_FAMILY = re.compile(r'((?:"[^"]*"|%.*|\([^()]*\)|[^{}();])*+)\)(?:\s|%.*)*+\{')
_WORD_OF_A_HEADING = re.compile(r'%.*|("(?:[^"\\]|\\.)*"|\||(?:\([^()]*\)|[^\s|,"%])+)')
_PLAIN_DATA = re.compile(r"(?:[-+\d.eE\s(),]++|%.*+)*+;")
_AS_BLANKS = str.maketrans("(),;", "    ")
_MOST_WORDS_IN_A_NAME = 12
_REFUSED = {
    "continuous": "has a continuous node, but bayesver reads only discrete ones. Discretise it.",
    "function": "has a function node, which bayesver cannot evaluate. Remove it.",
    "instance": "has an instance of another class. Flatten the network in Hugin, and save that.",
}


def read(text: str) -> Model:
    tokens, draft, potentials, classes = Tokens(text, _TOKEN), Draft(), [], 0
    while tokens.peek():
        keyword = tokens.take()
        keyword = tokens.take() if keyword == "discrete" else keyword
        if keyword == "net":
            tokens.expect("{")
            draft.title = _text(_attributes(tokens), "name")
        elif keyword == "class" and not classes:
            draft.title, classes = _name(tokens), 1
        elif keyword in ("node", "utility", "decision"):
            _node(draft, keyword, _name(tokens), _attributes(tokens))
        elif keyword == "potential":
            tokens.expect("(")
            family = _heading(tokens, _FAMILY)
            potentials.append((family, _attributes(tokens)))
        elif keyword == "temporal":
            raise refuse_dynamic()
        elif classes and tokens.skip("="):  # one of the class's own attributes
            tokens.until(";")
        elif not (classes and keyword == "}"):
            tokens.fail(
                "the network "
                f"{_REFUSED.get(keyword, f'has {shown(keyword)} where a node or a potential should be. Correct it.')}"
            )
    counted: list[str] = []
    names = [_potential(draft, family, attributes, counted) for family, attributes in potentials]
    stale = [
        name for name, (_, own) in zip(names, potentials, strict=True) if own.get("model_data") and name in draft.nodes
    ]
    if stale:
        draft.notices.append(notice("expressions_unused", nodes=stale))
    _with_causes_above(draft)
    model = draft.build()
    if not counted:
        return model
    return replace(model, notices=(*model.notices, notice("rows_taken_as_counts", nodes=counted)))


def _name(tokens: Tokens) -> str:
    return " ".join(map(unquoted, _heading(tokens, _NAME)))


def _heading(tokens: Tokens, pattern: re.Pattern[str]) -> list[str]:
    """The words before a block. UnBBayes writes names such as `Fraud(case1,firm2)`."""
    if (found := tokens.match(pattern)) is None:
        tokens.fail('expected a name and then "{", so the file is damaged or incomplete. Correct that line.')
    return list(filter(None, _WORD_OF_A_HEADING.findall(found[1])))


def _attributes(tokens: Tokens) -> dict[str, list[str]]:
    """Each value is flattened: its brackets only repeat the shape that the parents give."""
    attributes = {}
    while (key := tokens.take()) != "}":
        if key != ";":
            tokens.expect("=")
            if key == "data" and (plain := tokens.match(_PLAIN_DATA)):
                attributes[key] = re.sub(r"%.*", " ", plain[0]).translate(_AS_BLANKS).split()
                continue
            attributes[key] = [token for token in tokens.until(";") if token not in "()"]
            if "=" in attributes[key] and not key.startswith("model"):
                tokens.fail(f"the value of {shown(key)} runs into the next one. End it with a semicolon.")
    return attributes


def _text(attributes: dict[str, list[str]], key: str) -> str | None:
    return "".join(map(unquoted, attributes.get(key, ()))).replace("\\n", " ").strip() or None


def _node(draft: Draft, kind: str, name: str, attributes: dict[str, list[str]]) -> None:
    if kind == "decision":
        raise refuse_decision(name)
    if kind == "utility":
        draft.utilities.append(name)
        return
    states, values = list(map(unquoted, attributes.get("states", ()))), attributes.get("state_values", [])
    are_bounds = len(values) == len(states) + 1 if states else attributes.get("subtype") == ["interval"]
    position = position_in(" ".join(attributes.get("position", ())))
    draft.add(name, named_by_values(states, values, are_bounds), _text(attributes, "label"), position)


def _potential(draft: Draft, family: list[str], attributes: dict[str, list[str]], counted: list[str]) -> str:
    """Returns the node's name."""
    bar = family.index("|") if "|" in family else len(family)
    name = " ".join(map(unquoted, family[:bar]))
    if name not in draft.utilities and "data" not in attributes:
        cause = "an expression in place of its table" if attributes.get("model_data") else "no data"
        raise InputError(
            f"node {shown(name)} has {cause}, so its table is incomplete. Generate the table, and save again."
        )
    parents = _names(list(map(unquoted, family[bar + 1 :])), draft.nodes)
    draft.define(name, parents, partial(_table, draft, name, attributes.get("data", []), counted))
    return name


def _with_causes_above(draft: Draft) -> None:
    """In Hugin y runs upwards, but not in every program that writes its files."""
    heights = {name: node.position[1] for name, node in draft.nodes.items() if node.position}
    arcs = [(parent, name) for name in heights for parent in draft.nodes[name].parents if parent in heights]
    if sum(np.sign(heights[child] - heights[parent]) for parent, child in arcs) <= 0:
        for node in draft.nodes.values():
            node.position = node.position and (node.position[0], -node.position[1])


def _names(words: Sequence[str], known: Collection[str]) -> list[str]:
    """Some programs write names with blanks and no quotes, so the longest known name is taken at each step."""
    names, at = [], 0
    while at < len(words):
        ends = range(min(at + _MOST_WORDS_IN_A_NAME, len(words)), at, -1)
        end = next((end for end in ends if " ".join(words[at:end]) in known), at + 1)
        names.append(" ".join(words[at:end]))
        at = end
    return names


def _table(
    draft: Draft, name: str, words: Sequence[str], counted: list[str], parents: Parents, states: Sequence[str]
) -> Array:
    values = draft.with_empty_rows_filled(name, numbers(words, shape_of(parents, states)))
    sums = values.sum(axis=-1, keepdims=True)
    if not sums.all() or (abs(sums - 1) <= ROUNDING).all():
        return values
    counted.append(name)
    return np.asarray(values / sums)
