"""GeNIe's and SMILE's XDSL."""

import graphlib
import re
from collections.abc import Iterable, Sequence
from functools import partial
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np

from bayesver.core.arrays import Array
from bayesver.core.errors import InputError, shown, suggestion
from bayesver.core.notices import Notice, notice
from bayesver.files.xml import parse_xml
from bayesver.networks.formats.draft import (
    Draft,
    Parents,
    TableMaker,
    flat_table,
    numbers,
    refuse_decision,
    refuse_dynamic,
    shape_of,
)
from bayesver.networks.layout import layers
from bayesver.networks.model import Model, check_rows


def read(text: str) -> Model:
    root = parse_xml(text)
    elements = root.findall("nodes/*")
    if root.findall("dynamic/*") or any(element.get("dynamic") for element in elements):
        raise refuse_dynamic()
    titles = {element.get("id"): element.findtext("name") for element in root.iter("node")}
    genie = root.find("extensions/genie")
    draft = Draft(root.get("id") if genie is None else genie.get("name"))
    for element in elements:
        name = element.get("id", "")
        if element.tag == "decision":
            raise refuse_decision(name)
        if element.tag in ("utility", "mau"):
            draft.utilities.append(name)
            continue
        draft.add(name, [state.get("id", "") for state in element.findall("state")], titles.get(name))
        draft.define(name, _words(element, "parents"), _table_of(element, name))
    if root.findall("cases/*"):
        draft.notices.append(notice("saved_cases_unused"))
    return draft.build()


def write(model: Model, vertex: int) -> tuple[str, list[Notice]]:
    renamed: list[tuple[str, str]] = []
    identifiers = _identifiers(model.nodes, "n", renamed)
    root = Element("smile", version="1.0", id="Network")
    nodes = SubElement(root, "nodes")
    genie = SubElement(
        SubElement(root, "extensions"), "genie", version="1.0", app="bayesver", name=_legal(model.title or "")
    )
    parents = {name: node.parents for name, node in model.nodes.items()}
    places = {name: (at, level) for level, row in enumerate(layers(parents, 8)) for at, name in enumerate(row)}
    for name in graphlib.TopologicalSorter(parents).static_order():  # SMILE needs parents first
        node, element = model.nodes[name], SubElement(nodes, "cpt", id=identifiers[name])
        for state in _identifiers(node.states, "s", renamed).values():
            SubElement(element, "state", id=state)
        if node.parents:
            SubElement(element, "parents").text = " ".join(map(identifiers.__getitem__, node.parents))
        SubElement(element, "probabilities").text = " ".join(map(repr, node.table(vertex).ravel().tolist()))
        shape, (left, top) = (
            SubElement(genie, "node", id=identifiers[name]),
            (40 + 150 * places[name][0], 40 + 110 * places[name][1]),
        )
        SubElement(shape, "name").text = _legal(node.title or name)
        SubElement(shape, "interior", color="e5f6f7")
        SubElement(shape, "outline", color="000080")
        SubElement(shape, "font", color="000000", name="Arial", size="8")
        SubElement(shape, "position").text = f"{left} {top} {left + 110} {top + 50}"
    indent(root)
    pairs = list(dict.fromkeys(renamed))
    old, new = [name for name, _ in pairs], [identifier for _, identifier in pairs]
    notices = [notice("xdsl_names_changed", names=old, identifiers=new)] if pairs else []
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n', notices


def _words(element: Element, tag: str) -> list[str]:
    return (element.findtext(tag) or "").split()


def _table_of(element: Element, name: str) -> TableMaker:
    if element.tag == "cpt":
        return flat_table(_words(element, "probabilities"))
    if element.tag == "deterministic":
        return partial(_deterministic, _words(element, "resultingstates"))
    if element.tag == "noisymax":
        return partial(_noisy_max, _words(element, "strengths"), _words(element, "parameters"))
    raise InputError(
        f"node {shown(name)} is of the kind {shown(element.tag)}. In GeNIe, change it to a general chance node."
    )


def _deterministic(results: Sequence[str], parents: Parents, states: Sequence[str]) -> Array:
    if unknown := next((result for result in results if result not in states), None):
        raise InputError(
            f"it results in {shown(unknown)}, which is not one of its states. {suggestion(unknown, states)}"
        )
    chosen = numbers([str(states.index(result)) for result in results], shape_of(parents, states)[:-1])
    return np.asarray(chosen[..., None] == np.arange(len(states)), dtype=float)


def _noisy_max(strengths: Sequence[str], words: Sequence[str], parents: Parents, states: Sequence[str]) -> Array:
    """A row per parent's state, in the order of `strengths`, then the leak. The first state is the strongest."""
    sizes = shape_of(parents, states)[:-1]
    rows = numbers(words, (sum(sizes) + 1, len(states)))
    check_rows(rows[None], [("parameters row", [str(at + 1) for at in range(len(rows))])])
    orders = np.split(numbers(strengths, (sum(sizes),)), np.cumsum(sizes))
    at_most_as_strong = np.cumsum(rows[:, ::-1], axis=1)[:, ::-1] / rows.sum(axis=1, keepdims=True)
    combined, start = at_most_as_strong[-1], 0
    for size, order in zip(sizes, orders, strict=False):
        if sorted(order) != list(range(size)):
            raise InputError(
                f"its strengths have {shown(order.tolist())}, but must list each of a parent's states once."
            )
        combined = combined[..., None, :] * at_most_as_strong[start : start + size][np.argsort(order)]
        start += size
    return np.asarray(np.maximum(-np.diff(combined, axis=-1, append=0), 0))


def _identifiers(names: Iterable[str], prefix: str, renamed: list[tuple[str, str]]) -> dict[str, str]:
    names = list(names)
    found, taken = {}, set(names)
    for name in names:
        identifier = re.sub(r"\W", "_", name if name[:1].isalpha() else prefix + name)
        while identifier != name and identifier in taken:
            identifier += "_"
        found[name] = identifier
        taken.add(identifier)
        if identifier != name:
            renamed.append((name, identifier))
    return found


def _legal(text: str) -> str:
    return re.sub(r"[\x00-\x1f]", " ", text)
