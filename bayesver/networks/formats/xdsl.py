"""GeNIe's and SMILE's XDSL."""

from collections.abc import Sequence
from functools import partial
from xml.etree.ElementTree import Element

import numpy as np

from bayesver.core.arrays import Array
from bayesver.core.errors import InputError, shown, suggestion
from bayesver.core.notices import Notice, notice
from bayesver.files.xml import parse_xml
from bayesver.networks.formats.draft import (
    Draft,
    Parents,
    TableMaker,
    first_parent_fastest,
    flat_table,
    named_by_values,
    numbers,
    position_in,
    refuse_decision,
    refuse_dynamic,
    saved_findings,
    shape_of,
)
from bayesver.networks.model import Model, check_rows

_MOST_CASES = 3


def read(text: str) -> Model:
    root = parse_xml(text)
    elements = root.findall("nodes/*")
    if root.findall("dynamic/*") or any(element.get("dynamic") for element in elements):
        raise refuse_dynamic()
    drawn = {element.get("id"): element for element in root.iter("node")}
    genie = root.find("extensions/genie")
    draft = Draft(root.get("id") if genie is None else genie.get("name"))
    by_agrum = genie is not None and "agrum" in genie.get("app", "").lower()
    has_one_drawing = root.find("extensions//submodel") is None
    for element in elements:
        name = element.get("id", "")
        if element.tag == "decision":
            raise refuse_decision(name)
        if element.tag in ("utility", "mau"):
            draft.utilities.append(name)
            continue
        shape = drawn.get(name, Element("node"))
        position = position_in(shape.findtext("position", "")) if has_one_drawing else None
        draft.add(name, _states(element), shape.findtext("name"), position)
        draft.define(name, _words(element, "parents"), _table_of(element, name, by_agrum))
    if by_agrum and any(len(node.parents) > 1 for node in draft.nodes.values()):
        draft.notices.append(notice("parents_in_agrums_order"))
    draft.notices += _saved_cases(root)
    return draft.build()


def _states(element: Element) -> list[str]:
    """Those of a node with intervals or point values need no names."""
    names = [state.get("id", "") for state in element.findall("state")]
    return named_by_values(
        names,
        _words(element, "intervals") or _words(element, "pointvalues"),
        "intervals" in [each.tag for each in element],
    )


def _saved_cases(root: Element) -> list[Notice]:
    cases = root.findall("cases/*")
    findings = [
        {each.get("node", ""): each.get("state", "") for each in case.findall("evidence") if each.get("state")}
        for case in cases[:_MOST_CASES]
    ]
    found = [
        saved_findings(given, {}, case.get("name", "")) for case, given in zip(cases, findings, strict=False) if given
    ]
    return found if len(found) == len(cases) else [*found, notice("saved_cases_unused")]


def _words(element: Element, tag: str) -> list[str]:
    return (element.findtext(tag) or "").split()


def _table_of(element: Element, name: str, by_agrum: bool) -> TableMaker:
    if element.tag == "cpt":
        return (first_parent_fastest if by_agrum else flat_table)(_words(element, "probabilities"))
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
    strengths = strengths or [str(state) for size in sizes for state in range(size)]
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
