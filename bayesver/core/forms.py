"""Validation of input tables with pydantic, and its errors turned into one plain message."""

import copy
import math
import numbers
import re
import typing
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Annotated, Any, TypeVar

import numpy as np
from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError, WithJsonSchema
from pydantic_core import ErrorDetails

from bayesver.core.errors import InputError, counted, shown, suggestion

MOST_COUNT = 10**9
"""Past this, differences of log-gamma functions keep fewer than five digits."""
SMALLEST, LARGEST = 1e-15, 1e15
"""The range of positive inputs, inside which their squares and ratios stay ordinary floats."""

_PERCENTAGE = re.compile(r"\s*(\d+\.?\d*|\.\d+)\s*[%％]\s*")


class Form(BaseModel):
    """One table of an input file: immutable, with no unknown keys."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    def keys(self) -> list[str]:
        """The keys that were given. With these, a form also reads as a dictionary."""
        return [key for key, value in self if key in self.model_fields_set and value is not None]

    def __getitem__(self, key: str) -> Any:
        return dict(iter(self))[key]


class InSchemaAs(WithJsonSchema):
    """Early pydantic writes each field's default into the shape that it is given, so each field gets a copy."""

    def __get_pydantic_json_schema__(self, core_schema: Any, handler: Any) -> dict[str, Any]:
        return copy.deepcopy(super().__get_pydantic_json_schema__(core_schema, handler))


class Refusal(ValueError):
    """Raised in a validator. `reason` finishes "PLACE is VALUE, ..."; a check of several keys names one in `key`."""

    def __init__(self, reason: str, key: str | None = None) -> None:
        super().__init__(reason)
        self.reason, self.key = reason, key


def number(value: object) -> float:
    if type(value) is float and abs(value) <= LARGEST:  # the usual case, first for the sake of long lists
        return value
    if isinstance(value, str):
        raise Refusal("which is text. Write a number, without quotes or a unit.")
    if isinstance(value, bool | np.timedelta64) or not isinstance(value, numbers.Real):
        raise Refusal("but must be a number.")
    if not abs(value) <= LARGEST:  # type: ignore[operator]  # also catches NaN
        raise Refusal(f"but must be a finite number, at most {LARGEST:g} in size.")
    return float(value)


def number_or_percentage(value: object) -> float:
    if isinstance(value, str) and (match := _PERCENTAGE.fullmatch(value)):
        return float(f"{match[1]}e-2")
    return number(value)


def positive(value: object) -> float:
    result = number(value)
    if result <= 0:
        raise Refusal(
            "but must be above 0. If the value was not recorded, find it or leave it out: do not make one up."
        )
    if result < SMALLEST:
        raise Refusal(f"but must be at least {SMALLEST:g}. Use a smaller unit.")
    return result


def not_negative(value: object) -> float:
    if (result := number(value)) < 0:
        raise Refusal("but must be 0 or more.")
    return result


def fraction(value: object) -> float:
    """From 0 to 1, ends included."""
    result = number_or_percentage(value)
    if not 0 <= result <= 1:
        hint = f" For {result:.12g}%, write {result / 100:.12g}." if 1 < result <= 100 else ""
        raise Refusal(f"but must be between 0 and 1.{hint}")
    return result


def inner_fraction(value: object) -> float:
    """Between 0 and 1, ends excluded."""
    result = fraction(value)
    if not 1e-12 <= result <= 1 - 1e-12:
        raise Refusal("but must be above 0 and below 1: nothing is certain. Use a value such as 0.001 or 0.999.")
    return result


def confidence_level(value: object) -> float:
    if (result := inner_fraction(value)) < 0.5:
        raise Refusal(f"but must be at least 0.5. If that is the risk, write {1 - result:.12g}.")
    return result


def whole(least: int, most: int = MOST_COUNT) -> Callable[[object], int]:
    def check(value: object) -> int:
        result = number(value)
        if result != math.floor(result) or not least <= result <= most:
            raise Refusal(f"but must be a whole number from {least} to {most:,}.")
        return int(result)

    return check


def between(least: float, most: float) -> Callable[[object], float]:
    def check(value: object) -> float:
        if not least <= (result := number(value)) <= most:
            raise Refusal(f"but must be from {least:g} to {most:g}.")
        return result

    return check


def one_of(choices: Collection[str]) -> Callable[[object], str]:
    """One of our own words, in any case."""

    def check(value: object) -> str:
        word = value.strip().lower() if isinstance(value, str) else None
        if word is None or word not in choices:
            raise Refusal(f"which is not known. {suggestion(value, choices)}")
        return word

    return check


class OneOf:
    """`one_of` for a field, with the choices listed in its JSON Schema."""

    def __init__(self, choices: Collection[str]) -> None:
        self._choices = choices

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> Any:
        return BeforeValidator(one_of(self._choices)).__get_pydantic_core_schema__(source, handler)

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> Any:
        return {"enum": list(self._choices)}


def _text(value: object) -> str:
    if not isinstance(value, str):
        raise Refusal("but must be text. Put it in quotes.")
    return value


def _name(value: object) -> str:
    if not (text := _text(value).strip()):
        raise Refusal("but must not be empty. Give a name.")
    return text


def items(count: int, layout: str) -> BeforeValidator:
    """For a list of fixed length: the message shows its `layout`."""

    def check(value: Any) -> Any:
        if isinstance(value, str | Mapping) or not hasattr(value, "__len__") or len(value) != count:
            raise Refusal(f"but must be a list of {counted(count, 'item')}: {layout}.")
        return value

    return BeforeValidator(check)


OR_PERCENTAGE = InSchemaAs({"anyOf": [{"type": "number"}, {"type": "string", "pattern": "%"}]})

Number = Annotated[float, BeforeValidator(number)]
Positive = Annotated[float, BeforeValidator(positive)]
NotNegative = Annotated[float, BeforeValidator(not_negative)]
Fraction = Annotated[float, BeforeValidator(fraction), OR_PERCENTAGE]
InnerFraction = Annotated[float, BeforeValidator(inner_fraction), OR_PERCENTAGE]
Confidence = Annotated[float, BeforeValidator(confidence_level), OR_PERCENTAGE]
Count = Annotated[int, BeforeValidator(whole(0))]
PositiveCount = Annotated[int, BeforeValidator(whole(1))]
Text = Annotated[str, BeforeValidator(_text)]
Name = Annotated[str, BeforeValidator(_name)]

FormT = TypeVar("FormT", bound=Form)


class FileForm(Form):
    """The keys that every input file may have."""

    title: Text | None = None


def validate(form: type[FormT], raw: object, place: str = "") -> FormT:
    """Check `raw` against `form`, or raise an InputError about its first fault."""
    try:
        return form.model_validate(raw)
    except ValidationError as error:
        faults = error.errors()
    # A misspelt key also shows up as a missing one, and the spelling is the more useful message.
    fault = next((fault for fault in faults if fault["type"] == "extra_forbidden"), faults[0])
    raise InputError(_explain(form, raw, place, fault))


def require_unique(names: Sequence[str], noun: str) -> None:
    seen: set[str] = set()
    for name in names:
        if name in seen:
            raise InputError(f"{shown(name)} names more than one {noun}. Give each {noun} its own name.")
        seen.add(name)


def _explain(form: type[Form], raw: object, place: str, fault: ErrorDetails) -> str:
    path, value, kind = fault["loc"], fault["input"], fault["type"]
    refusal = fault.get("ctx", {}).get("error")
    if isinstance(refusal, Refusal) and refusal.key:
        path, value = (*path, refusal.key), value.get(refusal.key)
    where = _locate(raw, place, path)
    if kind == "extra_forbidden":
        return f"{where} is not a known key. {suggestion(path[-1], _keys_at(form, path[:-1]))}"
    if kind == "missing":
        return f"{where} is missing. Add it."
    if isinstance(refusal, Refusal):
        return f"{where} is {'missing' if value is None else shown(value)}, {refusal.reason}"
    if kind in ("tuple_type", "list_type"):
        remedy = f"Write [[{path[-1]}]], with double brackets" if isinstance(value, Mapping) else "Put it in [ ]"
        return f"{where} is {shown(value)}, but must be a list. {remedy}."
    if kind in ("model_type", "dict_type"):
        return f"{where} is {shown(value)}, but must be one table of keys and values."
    if kind == "too_short":
        return f"{where} is {shown(value)}, but needs at least {counted(fault['ctx']['min_length'], 'item')}."
    if kind == "too_long":
        return f"{where} has {len(value):,} items, more than the limit of {fault['ctx']['max_length']:,}."
    return f"{where} is {shown(value)}: {fault['msg'].lower()}."


def _locate(raw: Any, place: str, path: Sequence[int | str]) -> str:
    """`data.times item 2` or `source "expert": interval`: items count from 1, or go by their name."""
    joint = "."
    for step in path:
        try:
            raw = raw[step]
        except (LookupError, TypeError):
            raw = None
        if isinstance(step, int):
            name = raw.get("name") if isinstance(raw, Mapping) else None
            place, joint = f"{place} {shown(name) if isinstance(name, str) and name else f'item {step + 1}'}", ": "
        else:
            place, joint = f"{place}{joint}{step}" if place else step, "."
    return place or "the input"


def _keys_at(form: type[Form], path: Sequence[int | str]) -> list[str]:
    for step in path:
        if isinstance(step, str) and step in form.model_fields:
            form = _form_inside(form.model_fields[step].annotation) or form
    return list(form.model_fields)


def _form_inside(annotation: Any) -> type[Form] | None:
    if typing.get_origin(annotation) is None and isinstance(annotation, type) and issubclass(annotation, Form):
        return annotation
    return next(filter(None, map(_form_inside, typing.get_args(annotation))), None)
