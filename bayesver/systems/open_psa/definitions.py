"""What the files define, and which definition a name means."""

import graphlib
from collections.abc import Iterable, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self
from xml.etree.ElementTree import Element

from bayesver.core.errors import InputError, shown, suggestion, within

MOST_DEPTH = 100
_CONTAINERS = ("define-fault-tree", "define-component", "model-data")
_KINDS = {f"define-{kind}": kind for kind in ("gate", "basic-event", "house-event", "parameter", "CCF-group")}
_REMEDIES = {"include": "Name all the files after `bayesver system` instead"}


def refuse(element: Element) -> InputError:
    name = f" {shown(element.get('name'))}" if element.get("name") else ""
    remedy = _REMEDIES.get(element.tag, "Take it out, or state it with what the manual lists under Fault trees")
    return InputError(f"<{element.tag}>{name} is not supported here. {remedy}.")


def attribute(element: Element, key: str) -> str:
    if not (value := element.get(key, "").strip()):
        raise InputError(f"<{element.tag}> has no {key}. Give it one.")
    return value


def contents(element: Element) -> list[Element]:
    """Without the annotations, which say nothing about failure."""
    return [child for child in element if child.tag not in ("label", "attributes")]


def only_content(element: Element) -> Element:
    if len(found := contents(element)) != 1:
        raise InputError(f"<{element.tag}> holds {len(found)} elements, but must hold exactly one. Correct it.")
    return found[0]


def label_of(element: Element) -> str | None:
    return " ".join(element.findtext("label", "").split()) or None


def check_depth(depth: int) -> None:
    if depth > MOST_DEPTH:
        raise InputError(f"it is nested deeper than the limit of {MOST_DEPTH}. Give the inner parts names.")


@dataclass(frozen=True)
class Container:
    file: Path | None
    path: tuple[str, ...] = ()
    is_private: bool = False

    def role_of(self, element: Element) -> bool:
        """Whether the element is private."""
        if (role := element.get("role")) not in (None, "private", "public"):
            raise InputError(f'<{element.tag}> has the role {shown(role)}. Write "private" or "public".')
        return self.is_private if role is None else role == "private"

    def entering(self, element: Element) -> Self:
        if element.tag == "model-data":
            return self
        check_depth(len(self.path))
        return type(self)(self.file, (*self.path, attribute(element, "name")), self.role_of(element))


@dataclass(frozen=True, eq=False)
class Definition:
    kind: str
    name: str
    """With its path, if it is private."""
    element: Element
    container: Container

    @property
    def label(self) -> str | None:
        return label_of(self.element)

    def named_in_errors(self) -> AbstractContextManager[None]:
        return within(f"{self.container.file}: {self.kind} {shown(self.name)}")


@dataclass
class Names:
    noun: str
    definitions: dict[str, Definition] = field(default_factory=dict)
    repeated: list[str] = field(default_factory=list)
    """The format lets a later definition replace an earlier one."""
    shadowed: dict[str, None] = field(default_factory=dict)
    """Public names that gave way to a private one further out than the container that uses them."""
    _by_path: dict[str, str] = field(default_factory=dict)

    def define(self, kind: str, element: Element, container: Container) -> Definition:
        path = ".".join([*container.path, attribute(element, "name")])
        name = path if container.role_of(element) else attribute(element, "name")
        if self._by_path.setdefault(path, name) != name:
            raise InputError(f"{shown(path)} is defined as both private and public. Keep one of them.")
        if (earlier := self.definitions.get(name)) and earlier.kind != kind:
            raise InputError(f"{shown(name)} is both a {earlier.kind} and a {kind}. Give each its own name.")
        self.repeated += [name] if earlier else []
        self.definitions[name] = Definition(kind, name, element, container)
        return self.definitions[name]

    def find(self, name: str, container: Container) -> Definition | None:
        """The innermost container that has it decides."""
        for depth in range(len(container.path), -1, -1):
            if found := self._by_path.get(".".join([*container.path[:depth], name])):
                if 0 < depth < len(container.path) and found != name and name in self.definitions:
                    self.shadowed[name] = None
                return self.definitions[found]
        return self.definitions.get(name)

    def meaning(self, reference: Element, container: Container) -> Definition:
        name = attribute(reference, "name")
        if (found := self.find(name, container)) is None:
            hint = suggestion(name, self.definitions)
            remedy = hint if hint.endswith("?") else "Define it, or also name the file that does."
            raise InputError(f"it names the {self.noun} {shown(name)}, which is not defined. {remedy}")
        return found

    def of_kind(self, kind: str) -> list[Definition]:
        return [each for each in self.definitions.values() if each.kind == kind]


@dataclass
class Definitions:
    events: Names = field(default_factory=lambda: Names("event"))
    parameters: Names = field(default_factory=lambda: Names("parameter"))
    groups: Names = field(default_factory=lambda: Names("group"))

    def collect(self, parent: Element, container: Container) -> None:
        for element in contents(parent):
            if element.tag in _CONTAINERS:
                self.collect(element, container.entering(element))
            elif kind := _KINDS.get(element.tag):
                names = {"parameter": self.parameters, "CCF-group": self.groups}.get(kind, self.events)
                names.define(kind, element, container)
            else:
                raise refuse(element)


def each_after_its_needs(needs: Mapping[Definition, Iterable[Definition]]) -> list[Definition]:
    try:
        return list(graphlib.TopologicalSorter(needs).static_order())
    except graphlib.CycleError as error:
        circle = error.args[1][::-1]
        with circle[0].named_in_errors():
            names = shown([each.name for each in circle[1:]])
            raise InputError(f"it depends on itself, by way of {names}. Break the circle.") from None
