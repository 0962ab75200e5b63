"""Common-cause groups. Each member fails by any of several new events, one for each set that can fail together."""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple
from xml.etree.ElementTree import Element

from bayesver.core.arrays import Values
from bayesver.core.errors import InputError, shown, suggestion
from bayesver.systems.open_psa.definitions import Definition, Definitions, attribute, contents, only_content, refuse
from bayesver.systems.open_psa.expressions import Applied, Expression, expression
from bayesver.systems.open_psa.operations import Operation

MOST_EVENTS = 2000
_ROUNDING = 0.001


class Cause(NamedTuple):
    name: str
    members: tuple[Definition, ...]
    probability: Expression


def _beta_factor(size: int, members: int, factors: Sequence[Values]) -> Values:
    return 1 - factors[0] if size == 1 else factors[0]


def _greek_letters(size: int, members: int, factors: Sequence[Values]) -> Values:
    stops_here = 1 - factors[size - 1] if size <= len(factors) else 1
    return math.prod(factors[: size - 1]) * stops_here / math.comb(members - 1, size - 1)


def _alpha_factor(size: int, members: int, factors: Sequence[Values]) -> Values:
    mean_size = sum(level * factor for level, factor in enumerate(factors, 1))
    return size * factors[size - 1] / mean_size / math.comb(members - 1, size - 1)


def _phi_factor(size: int, members: int, factors: Sequence[Values]) -> Values:
    return factors[size - 1]


_MODELS: dict[str, tuple[Callable[[int, int, Sequence[Values]], Values], int]] = {
    "beta-factor": (_beta_factor, 2),
    "MGL": (_greek_letters, 2),
    "alpha-factor": (_alpha_factor, 1),
    "phi-factor": (_phi_factor, 1),
}
"""The share of a member's probability that goes to one event of a size, and the level of the first factor."""


def define_members(group: Definition, definitions: Definitions) -> list[Definition]:
    """A group defines its members. One may also be declared elsewhere, if that gives it no probability."""
    members = []
    for element in _section(group, "members"):
        if element.tag != "basic-event":
            raise refuse(element)
        member = definitions.events.find(attribute(element, "name"), group.container)
        if member and (member.kind != "basic-event" or contents(member.element)):
            raise InputError(f"its member {shown(member.name)} also has a definition of its own. Keep one of the two.")
        members.append(member or definitions.events.define("basic-event", element, group.container))
    if len(set(members)) < max(len(members), 2):
        raise InputError("it needs two or more members, each named once. Correct its <members>.")
    return members


def causes(group: Definition, members: Sequence[Definition], definitions: Definitions) -> Iterator[Cause]:
    model = attribute(group.element, "model")
    if model not in _MODELS:
        raise InputError(f"its model is {shown(model)}, which is not known. {suggestion(model, _MODELS)}")
    share, first_level = _MODELS[model]
    stated = [only_content(_section(group, "distribution")), *_factors(group, model, len(members))]
    arguments = tuple(expression(each, definitions.parameters, group.container) for each in stated)
    sizes = (1, len(members)) if model == "beta-factor" else range(1, first_level + len(stated) - 1)
    if (count := sum(math.comb(len(members), size) for size in sizes)) > MOST_EVENTS:
        raise InputError(f"it makes {count:,} events, more than the limit of {MOST_EVENTS:,}. Give it fewer levels.")
    needs = "a probability and factors from 0 to 1" + (", with factors that sum to 1" if first_level == 1 else "")
    for size in sizes:
        chance = partial(_chance, partial(share, size, len(members)))
        probability = Applied(model, Operation(chance, None, partial(_fit, first_level == 1), needs), arguments)
        for failing in itertools.combinations(members, size):
            names = ", ".join(member.name for member in failing)
            yield Cause(names if size == 1 else f"{group.name} [{names}]", failing, probability)


def _chance(share: Callable[[Sequence[Values]], Values], total: Values, *factors: Values) -> Values:
    return share(factors) * total


def _fit(sum_to_one: bool, total: float, *factors: float) -> bool:
    return all(0 <= each <= 1 for each in (total, *factors)) and not (sum_to_one and abs(sum(factors) - 1) > _ROUNDING)


def _section(group: Definition, tag: str) -> Element:
    if len(found := group.element.findall(tag)) != 1:
        raise InputError(f"it has {len(found)} <{tag}>, but needs exactly one. Correct it.")
    return found[0]


def _factors(group: Definition, model: str, members: int) -> list[Element]:
    """In the order of their levels."""
    sections = [each for each in contents(group.element) if each.tag not in ("members", "distribution")]
    factors = [factor for each in sections for factor in (each if each.tag == "factors" else [each])]
    if stray := [each for each in factors if each.tag != "factor"]:
        raise refuse(stray[0])
    first = members if model == "beta-factor" else _MODELS[model][1]
    wanted = [str(level) for level in range(first, first + len(factors))]
    levels = [factor.get("level", usual).strip() for factor, usual in zip(factors, wanted, strict=True)]
    if not factors or sorted(levels) != sorted(wanted) or first + len(factors) - 1 > members:
        raise InputError(
            f"its factors have the levels {shown(levels)}, but {model} takes them from {first} to at most {members}, "
            "with no gap. Correct them."
        )
    return [only_content(factors[levels.index(level)]) for level in wanted]
