"""The tables of a network's TOML file."""

import numbers
from typing import Annotated, Any, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from bayesver.core.errors import listed
from bayesver.core.forms import FileForm, Form, Fraction, InSchemaAs, Name, Refusal, Text, fraction, one_of, whole

TABLE_KEYS = ("probabilities", "outcomes", "noisy_or", "at_least", "scores", "opinions")


def state_name(value: object) -> object:
    """States may be typed as whole numbers or as true and false."""
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    return str(value) if isinstance(value, numbers.Integral) else value


def triangle(value: Any) -> tuple[float, float, float]:
    """A probability or [low, middle, high], as three values."""
    if isinstance(value, str) or not hasattr(value, "__len__"):
        return (fraction(value),) * 3
    if len(value) != 3:
        raise Refusal("but must be a probability or a triangle [low, middle, high].")
    try:
        low, middle, high = map(fraction, value)
    except Refusal:
        raise Refusal("but a triangle's three values must be numbers between 0 and 1.") from None
    if not low <= middle <= high:
        raise Refusal("which is not in order. Write a triangle as [low, middle, high].")
    return low, middle, high


def _needed(value: object) -> object:
    return one_of(("all", "any"))(value) if isinstance(value, str) else whole(1)(value)


Needed = Annotated[
    int | str, BeforeValidator(_needed), InSchemaAs({"anyOf": [{"type": "integer"}, {"enum": ["all", "any"]}]})
]
State = Annotated[Name, BeforeValidator(state_name), InSchemaAs({"type": ["string", "integer", "boolean"]})]
Triangle = Annotated[Any, BeforeValidator(triangle)]


class NodeForm(Form):
    name: Name
    states: tuple[State, ...]
    title: Text | None = None
    parents: tuple[Name, ...] = ()
    anchors: tuple[Text, ...] = ()
    active: State | None = None
    probabilities: Any = None
    outcomes: Any = None
    noisy_or: tuple[Triangle, ...] | None = None
    leak: Triangle = None
    at_least: Needed | None = None
    scores: tuple[tuple[Annotated[int, BeforeValidator(whole(1, 10))], ...], ...] | None = None
    opinions: tuple[tuple[Triangle, ...], ...] | None = None

    @property
    def table_key(self) -> str:
        return next(key for key in TABLE_KEYS if getattr(self, key) is not None)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        given = [key for key in TABLE_KEYS if getattr(self, key) is not None]
        if not given:
            raise Refusal(f"but each node needs a table. Give {listed(TABLE_KEYS, 'or')}.", "probabilities")
        if len(given) > 1:
            raise Refusal(f"but {given[0]} is given too. Keep one of them.", given[1])
        if self.anchors and len(self.anchors) != len(self.states):
            raise Refusal(f"but needs one description for each of the {len(self.states)} states.", "anchors")
        if self.leak is not None and self.noisy_or is None:
            raise Refusal("but only a noisy_or gate has one. Remove it.", "leak")
        if self.parents and given[0] in ("scores", "opinions"):
            raise Refusal(f"but experts' {given[0]} describe a node without parents. Use probabilities.", "parents")
        return self


class Experts(Form):
    names: Annotated[tuple[Name, ...], Field(min_length=1, max_length=100)]
    ratings: tuple[tuple[Fraction, ...], ...] | None = None

    @model_validator(mode="after")
    def _square(self) -> Self:
        count = len(self.names)
        if self.ratings is not None and [len(row) for row in self.ratings] != [count] * count:
            raise Refusal(f"but must have {count} rows of {count}: each expert's rating of every expert.", "ratings")
        return self


class TherpForm(Form):
    node: Name
    basic_hep: Fraction


class NetworkFile(FileForm):
    unit: Name | None = None
    extends: Name | None = None
    experts: Experts | None = None
    therp: TherpForm | None = None
    node: tuple[NodeForm, ...]
