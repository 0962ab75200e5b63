"""Hugin's NET language, as Hugin, SamIam and UnBBayes write it."""

import itertools
import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from bayesver.core.arrays import Array
from bayesver.core.errors import InputError, shown
from bayesver.core.notices import notice
from bayesver.evidence.mass import ROUNDING
from bayesver.networks.formats.draft import Draft, Parents, numbers, refuse_decision, refuse_dynamic, shape_of
from bayesver.networks.formats.tokens import Tokens, unquoted
from bayesver.networks.model import Model

_TOKEN = re.compile(r'%[^\n]*|("(?:[^"\\]|\\.)*"|[{}();|="]|[^\s{}();|=,"%]+)', re.DOTALL)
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
            family = tokens.until(")")
            tokens.expect("{")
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
    for family, attributes in potentials:
        _potential(draft, family, attributes, counted)
    model = draft.build()
    if not counted:
        return model
    return replace(model, notices=(*model.notices, notice("rows_taken_as_counts", nodes=counted)))


def _name(tokens: Tokens) -> str:
    return " ".join(map(unquoted, tokens.until("{")))


def _attributes(tokens: Tokens) -> dict[str, list[str]]:
    """Each value is flattened: its brackets only repeat the shape that the parents give."""
    attributes = {}
    while (key := tokens.take()) != "}":
        if key != ";":
            tokens.expect("=")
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
    if states and not any(states):  # Hugin leaves the labels of numbered and interval states empty
        if len(values) == len(states) + 1:
            values = [f"{low} - {high}" for low, high in itertools.pairwise(values)]
        states = values if len(values) == len(states) else [str(at) for at in range(len(states))]
    draft.add(name, states, _text(attributes, "label"))


def _potential(draft: Draft, family: list[str], attributes: dict[str, list[str]], counted: list[str]) -> None:
    bar = family.index("|") if "|" in family else len(family)
    name = " ".join(map(unquoted, family[:bar]))
    if name not in draft.utilities and "data" not in attributes:
        cause = "an expression in place of its table" if "model_data" in attributes else "no data"
        raise InputError(
            f"node {shown(name)} has {cause}, so its table is incomplete. Generate the table, and save again."
        )
    parents = _names(list(map(unquoted, family[bar + 1 :])), draft.nodes)
    draft.define(name, parents, partial(_table, attributes.get("data", []), partial(counted.append, name)))


def _names(words: Sequence[str], known: Collection[str]) -> list[str]:
    """Some programs write names with blanks and no quotes, so the longest known name is taken at each step."""
    names, at = [], 0
    while at < len(words):
        ends = range(min(at + _MOST_WORDS_IN_A_NAME, len(words)), at, -1)
        end = next((end for end in ends if " ".join(words[at:end]) in known), at + 1)
        names.append(" ".join(words[at:end]))
        at = end
    return names


def _table(words: Sequence[str], note_counts: Callable[[], None], parents: Parents, states: Sequence[str]) -> Array:
    values = numbers(words, shape_of(parents, states))
    sums = values.sum(axis=-1, keepdims=True)
    if not sums.all() or (abs(sums - 1) <= ROUNDING).all():
        return values
    note_counts()
    return np.asarray(values / sums)
