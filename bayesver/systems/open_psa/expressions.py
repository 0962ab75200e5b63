"""Expressions, read once and then evaluated at their means or for many random draws."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element

import numpy as np

from bayesver.core.arrays import Values
from bayesver.core.errors import InputError, listed, shown
from bayesver.systems.open_psa.definitions import Container, Definition, Names, attribute, check_depth, refuse
from bayesver.systems.open_psa.formulas import truth_of
from bayesver.systems.open_psa.operations import OPERATIONS, Operation


@dataclass(frozen=True, eq=False)
class Applied:
    name: str
    operation: Operation
    arguments: tuple["Expression", ...]


class MissionTime:
    """Stands for the system's."""


Expression = float | Applied | Definition | MissionTime
"""A definition is a parameter's."""


def expression(element: Element, parameters: Names, container: Container, depth: int = 0) -> Expression:
    check_depth(depth)
    if len(element) and element.tag in ("float", "int", "bool", "parameter", "system-mission-time"):
        raise refuse(element[0])
    if element.tag in ("float", "int"):
        return _number(element)
    if element.tag == "bool":
        return float(truth_of(element))
    if element.tag == "parameter":
        return parameters.meaning(element, container)
    if element.tag == "system-mission-time":
        return MissionTime()
    if element.tag == "switch":
        return expression(_as_nested_choices(element), parameters, container, depth)
    if (operation := OPERATIONS.get(element.tag)) is None:
        raise refuse(element)
    if len(element) not in (operation.arguments or range(1, len(element) + 1)):
        wanted = listed(map(str, operation.arguments or ["1 or more"]), "or")
        raise InputError(f"<{element.tag}> with {len(element)} arguments is not supported. Give it {wanted}.")
    arguments = tuple(expression(inner, parameters, container, depth + 1) for inner in element)
    return Applied(element.tag, operation, arguments)


def _number(element: Element) -> float:
    text = attribute(element, "value")
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value) or "_" in text:
        raise InputError(f"<{element.tag}> has the value {shown(text)}. Write a number, with a decimal point.")
    return value


def _as_nested_choices(switch: Element) -> Element:
    if not len(switch) or any(case.tag != "case" or len(case) != 2 for case in switch[:-1]):
        raise InputError("<switch> must hold cases of a condition and a value, and then a last value. Correct it.")
    otherwise = switch[-1]
    for case in reversed(switch[:-1]):
        choice = Element("ite")
        choice.extend([*case, otherwise])
        otherwise = choice
    return otherwise


def terms_of(whole: Expression) -> Iterator[Expression]:
    """Itself and all within it, but not what its parameters hold."""
    yield whole
    if isinstance(whole, Applied):
        for argument in whole.arguments:
            yield from terms_of(argument)


@dataclass
class Evaluation:
    """Without a generator, each distribution is taken at its mean. Whatever is shared is drawn once."""

    mission_time: float | None
    rng: np.random.Generator | None = None
    size: int = 1
    known: dict[Definition | Applied, Values] = field(default_factory=dict)

    def value(self, term: Expression) -> Values:
        """The parameters that it names must be `known`."""
        if isinstance(term, float):
            return term
        if isinstance(term, MissionTime):
            if self.mission_time is None:
                raise InputError("it needs the system's mission time. Give it, as in --mission-time 8760.")
            return self.mission_time
        if isinstance(term, Applied) and term not in self.known:
            self.known[term] = self._applied(term, [self.value(argument) for argument in term.arguments])
        return self.known[term]

    def _applied(self, term: Applied, arguments: list[Values]) -> Values:
        operation = term.operation
        # A drawn rate may stray below 0, and its event is then held at 0. A distribution cannot be drawn at all.
        if operation.allows and (self.rng is None or operation.draw) and not np.all(operation.allows(*arguments)):
            given = "drawn arguments that do not fit" if self.rng else shown([float(each) for each in arguments])
            raise InputError(f"<{term.name}> has {given}, but needs {operation.needs}. Correct it.")
        with np.errstate(all="ignore"):
            if self.rng and operation.draw:
                return operation.draw(self.rng, self.size, *arguments)
            return operation.value(*arguments)
