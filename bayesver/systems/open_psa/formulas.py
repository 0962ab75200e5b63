"""Gates. The format says when an event occurs, which for us is when a part fails."""

from collections.abc import Callable, Iterator, Mapping
from xml.etree.ElementTree import Element

from bayesver.core.errors import InputError, shown
from bayesver.systems.logic import FAILS, WORKS, Parity, Part, failing_at, negation, parallel, series
from bayesver.systems.open_psa.definitions import (
    Definition,
    Names,
    attribute,
    check_depth,
    contents,
    only_content,
    refuse,
)

_REFERENCES = ("event", "gate", "basic-event", "house-event")


def truth_of(element: Element) -> bool:
    if (value := attribute(element, "value")) not in ("true", "false", "1", "0"):
        raise InputError(f'<{element.tag}> has the value {shown(value)}. Write "true" or "false".')
    return value in ("true", "1")


def house_event(definition: Definition) -> Part:
    """It is false unless it is set."""
    if not contents(definition.element):
        return WORKS
    if (constant := only_content(definition.element)).tag != "constant":
        raise refuse(constant)
    return FAILS if truth_of(constant) else WORKS


def events_under(gate: Definition, events: Names) -> Iterator[tuple[Element, Definition]]:
    for element in only_content(gate.element).iter():
        if element.tag in _REFERENCES:
            event, wanted = events.meaning(element, gate.container), element.get("type", element.tag)
            if wanted not in ("event", event.kind):
                raise InputError(f"it names {shown(event.name)} as a {wanted}, but that is a {event.kind}. Correct it.")
            yield element, event


def formula(element: Element, references: Mapping[Element, Part], depth: int = 0) -> Part:
    check_depth(depth)
    if element.tag in _REFERENCES and not len(element):
        return references[element]
    if element.tag == "constant":
        return FAILS if truth_of(element) else WORKS
    if element.tag not in _CONNECTIVES:
        raise refuse(element)
    parts = [formula(inner, references, depth + 1) for inner in element]
    if not parts or len(parts) != _PARTS_TAKEN.get(element.tag, len(parts)):
        wanted = _PARTS_TAKEN.get(element.tag, "at least 1")
        raise InputError(f"<{element.tag}> has {len(parts)} arguments, but takes {wanted}. Correct it.")
    return _CONNECTIVES[element.tag](parts, element)


def _count(element: Element, key: str, least: int, most: int) -> int:
    text = attribute(element, key)
    if not (text.isascii() and text.isdigit() and len(text) < 10 and least <= int(text) <= most):
        raise InputError(f"<{element.tag}> has {key} = {shown(text)}. Write a whole number from {least} to {most}.")
    return int(text)


def _cardinality(parts: list[Part], element: Element) -> Part:
    least = _count(element, "min", 0, len(parts))
    most = _count(element, "max", least, len(parts))
    return parallel([failing_at(least, parts), negation(failing_at(most + 1, parts))])


_CONNECTIVES: dict[str, Callable[[list[Part], Element], Part]] = {
    "and": lambda parts, _: parallel(parts),
    "or": lambda parts, _: series(parts),
    "not": lambda parts, _: negation(parts[0]),
    "xor": lambda parts, _: Parity(tuple(parts)),
    "iff": lambda parts, _: negation(Parity(tuple(parts))),
    "nand": lambda parts, _: negation(parallel(parts)),
    "nor": lambda parts, _: negation(series(parts)),
    "imply": lambda parts, _: series([negation(parts[0]), parts[1]]),
    "atleast": lambda parts, element: failing_at(_count(element, "min", 1, len(parts)), parts),
    "cardinality": _cardinality,
}
_PARTS_TAKEN = {"not": 1, "imply": 2, "iff": 2}
