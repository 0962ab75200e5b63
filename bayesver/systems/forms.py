"""The keys of a system file."""

from collections.abc import Callable, Mapping
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from bayesver.core.errors import listed
from bayesver.core.forms import (
    Confidence,
    Count,
    FileForm,
    Form,
    Fraction,
    InSchemaAs,
    Name,
    OneOf,
    Positive,
    PositiveCount,
    Refusal,
    Text,
    fraction,
    items,
    not_negative,
)
from bayesver.evidence.rules import RULES
from bayesver.systems.model import Question, complement

MOST_UNITS = 5000
MOST_INTERVALS = 200
MOST_SOURCES = 100
_WAYS = ("intervals", "source", "reliability", "failure_probability", "failure_rate", "trials", "study")


def _ordered(interval: tuple[float, float, float]) -> tuple[float, float, float]:
    if interval[0] > interval[1]:
        raise Refusal("but must be [low, high, mass]. Put the smaller reliability first.")
    return interval


def _one_or_two(check: Callable[[object], float]) -> BeforeValidator:
    def ends(value: Any) -> tuple[float, float]:
        if not isinstance(value, list | tuple):
            return check(value), check(value)
        if len(value) != 2 or any(isinstance(end, list | tuple) for end in value):
            raise Refusal("but must be a number, or [low, high]. For intervals with masses, use `intervals`.")
        if check(value[0]) > check(value[1]):
            raise Refusal("but must be [low, high]. Put the smaller first.")
        return check(value[0]), check(value[1])

    return BeforeValidator(ends)


def _path_or_tables(value: object) -> object:
    if not value or not isinstance(value, str | Mapping):
        raise Refusal("but must be the path of a study file. Put it in quotes.")
    return value


_END = {"type": ["number", "string"]}
_ENDS = InSchemaAs({"anyOf": [_END, {"type": "array", "items": _END, "minItems": 2, "maxItems": 2}]})
Interval = Annotated[tuple[Fraction, Fraction, Fraction], items(3, "[low, high, mass]"), AfterValidator(_ordered)]
Intervals = Annotated[tuple[Interval, ...], Field(min_length=1, max_length=MOST_INTERVALS)]
Chances = Annotated[tuple[float, float], _one_or_two(fraction), _ENDS]


class IntervalsForm(Form):
    name: Name | None = None
    intervals: Intervals


class UnitForm(Form):
    name: Name
    intervals: Intervals | None = None
    source: Annotated[tuple[IntervalsForm, ...], Field(max_length=MOST_SOURCES)] = ()
    reliability: Chances | None = None
    failure_probability: Chances | None = None
    failure_rate: Annotated[tuple[float, float], _one_or_two(not_negative), _ENDS] | None = None
    trials: PositiveCount | None = None
    failures: Count | None = None
    study: Annotated[str | dict[str, Any], BeforeValidator(_path_or_tables)] | None = None

    @property
    def ways(self) -> list[str]:
        return [way for way in _WAYS if getattr(self, way)]

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if (self.trials is None) != (self.failures is None):
            raise Refusal("but trials and failures go together. Give both.", "failures" if self.trials else "trials")
        if not self.ways:
            raise Refusal(f"but a unit needs one of {listed(_WAYS, 'or')}. Give exactly one.", "intervals")
        if len(self.ways) > 1:
            raise Refusal(f"but the unit also has {self.ways[1]}. Give exactly one.", self.ways[0])
        if self.trials and self.failures and self.failures > self.trials:
            raise Refusal(f"more than its trials ({self.trials:,}). Correct one of them.", "failures")
        return self


class BlockForm(Form):
    name: Name
    structure: Text


class QuestionForm(Form):
    """The keys that the command's options can also give."""

    limit: Fraction | None = None
    failure_limit: Fraction | None = None
    confidence: Confidence | None = None
    mission_time: Positive | None = None

    def asked(self) -> Question:
        limit = self.limit if self.failure_limit is None else complement(self.failure_limit)
        failure_limit = self.failure_limit if self.limit is None else complement(self.limit)
        return Question(limit, failure_limit, self.confidence, self.mission_time)

    @model_validator(mode="after")
    def _one_limit(self) -> Self:
        if self.limit is not None and self.failure_limit is not None:
            raise Refusal("but limit is given too. Keep one of them.", "failure_limit")
        if self.confidence and self.limit is None and self.failure_limit is None:
            raise Refusal("but a verdict needs a limit or a failure_limit as well. Give one.", "confidence")
        return self


class SystemFile(QuestionForm, FileForm):
    structure: Text
    rule: Annotated[str, OneOf(RULES)] = "jousselme"
    block: Annotated[tuple[BlockForm, ...], Field(max_length=MOST_UNITS)] = ()
    unit: Annotated[tuple[UnitForm, ...], Field(min_length=1, max_length=MOST_UNITS)]
