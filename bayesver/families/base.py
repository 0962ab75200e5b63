"""The shape that every family has: a test record, a conjugate distribution and the forms of its sources."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np
from scipy import special

from bayesver.arrays import Array, Values
from bayesver.errors import InputError
from bayesver.files.tables import Table, TableOptions
from bayesver.forms import Form


@dataclass(frozen=True)
class Metric:
    """What a requirement is about.

    Distributions work on the metric's *axis*, its logit or its logarithm, which covers the whole real line. Values
    such as 0.99999, and the far tail of an MTTR, keep their precision there.
    """

    key: str
    label: str
    higher_is_better: bool
    is_fraction: bool = False

    def to_axis(self, value: Values) -> Array:
        with np.errstate(divide="ignore"):
            clipped = np.clip(value, 0, 1 if self.is_fraction else np.inf)
            return np.asarray(special.logit(clipped) if self.is_fraction else np.log(clipped))

    def from_axis(self, position: Values) -> Array:
        with np.errstate(over="ignore"):
            return np.asarray(special.expit(position) if self.is_fraction else np.exp(position))


class Record(ABC):
    """The outcome of a test."""

    @property
    def censored(self) -> bool:
        """Whether some observations were cut short, which leaves no closed form."""
        return False

    @property
    @abstractmethod
    def size(self) -> Values:
        """The trials, time or repairs."""

    @abstractmethod
    def pooled(self, other: Self) -> Self: ...

    @abstractmethod
    def to_dict(self) -> dict[str, Any]:
        """The record as a `[data]` table would give it."""

    @abstractmethod
    def describe(self, unit: str | None) -> str: ...


@dataclass(frozen=True)
class Surprise:
    """How often a source would produce a test result at least as extreme as the real one, on that side."""

    chance: float
    result: str
    """Completes "a result ...", as in "this bad"."""


class Belief(ABC):
    """A distribution of the metric, in closed form or sampled."""

    @property
    def proper(self) -> bool:
        return True

    @abstractmethod
    def parameters(self) -> dict[str, float]: ...

    @abstractmethod
    def tails(self, position: Values) -> tuple[Array, Array]:
        """The probabilities below and above a position on the axis, each computed in its own right."""

    @abstractmethod
    def draw(self, rng: np.random.Generator, size: int) -> Array:
        """Random positions on the axis."""


class Conjugate(Belief):
    """A distribution that a record updates in closed form. Records may hold arrays of outcomes."""

    @abstractmethod
    def update(self, record: Any) -> Self: ...

    @abstractmethod
    def log_evidence(self, record: Any) -> Array:
        """The log marginal likelihood, up to a term that is the same for every distribution of the family."""

    @abstractmethod
    def distance(self, record: Any) -> Array | None:
        """The mean of the two Kullback-Leibler divergences from what the record gives alone, if it gives enough."""

    @abstractmethod
    def predict(self, rng: np.random.Generator, size: float, tests: int) -> Record:
        """Random outcomes of that many tests, each with its own true value drawn from this distribution."""

    @abstractmethod
    def surprise(self, record: Any) -> Surprise: ...


def level_surprise(as_bad: Values, as_good: Values) -> Surprise:
    return Surprise(float(as_bad), "this bad") if as_bad < as_good else Surprise(float(as_good), "this good")


@dataclass(frozen=True)
class Fitted:
    """What a source becomes."""

    distribution: Conjugate
    worth: float
    warnings: tuple[str, ...] = ()


class SourceForm(Form):
    """One way to state a source."""

    mark: ClassVar[str]
    """The key that tells this form from the family's others."""

    @abstractmethod
    def fit(self, family: Any, max_worth: float, seed: int) -> Fitted:
        """The source's distribution, flattened to `max_worth` if it is worth more."""


def kept_share(worth: float, max_worth: float) -> float:
    return min(1.0, max_worth / worth)


def spike_warning(smallest_shape: float) -> tuple[str, ...]:
    if smallest_shape >= 0.5:
        return ()
    return (
        f"its distribution has a shape of {smallest_shape:.2g}, which piles probability at the edge of the range, so "
        "it is surer than its worth suggests. Consider stating it as the counts of a smaller test.",
    )


@dataclass(frozen=True)
class Family(ABC):
    """A kind of test, set up for one metric."""

    metric: Metric

    name: ClassVar[str]
    size_key: ClassVar[str]
    metrics: ClassVar[tuple[Metric, ...]]
    data_form: ClassVar[type[Form]]
    source_forms: ClassVar[tuple[type[SourceForm], ...]]
    table_options: ClassVar[type[TableOptions] | None] = None
    """The keys that go with `file`, if the family reads tables."""

    @classmethod
    def set_up(cls, metric: Metric, percentile: float, data: Mapping[str, Any]) -> Self:
        return cls(metric)

    @abstractmethod
    def record(self, data: Mapping[str, Any]) -> Record | None:
        """The test in a `[data]` table, or None if the table holds only settings."""

    def further_test(self, data: Mapping[str, Any]) -> Record:
        if (record := self.record(data)) is None:
            raise InputError("update() was given no test. Pass the keys of a [data] table.")
        return record

    def keys_from(self, table: Table, options: Any, unit: str | None) -> dict[str, Any]:
        """A table's rows as the keys that would state them inline."""
        raise NotImplementedError(f"{self.name} studies have no table_options")

    @abstractmethod
    def vague(self, limit: float) -> Fitted:
        """The component that lets a test overrule every source."""

    @abstractmethod
    def flat(self) -> Conjugate:
        """The prior when there are no sources. It may be improper."""

    @abstractmethod
    def observed(self, record: Any) -> float | None:
        """The metric's plain estimate from the test alone, if it has one."""

    @abstractmethod
    def describe(self, parameters: Mapping[str, float]) -> str:
        """One of the family's distributions in words."""

    @abstractmethod
    def worth_unit(self, unit: str | None) -> str: ...

    @abstractmethod
    def classical_bound(self, record: Any, confidence: float) -> tuple[float | None, str | None]:
        """The one-sided confidence bound, if there is one, and what a reader should know about it."""

    def as_finished(self, record: Any) -> Record | None:
        """The record, or a stand-in for it with nothing cut short."""
        assert isinstance(record, Record)
        return record

    def chance_without_sources(self, record: Any, limit: float) -> float | None:
        """The probability of meeting the limit under the flat prior, if that gives one."""
        belief = self.flat().update(record) if record else self.flat()
        return float(belief.tails(self.metric.to_axis(limit))[self.metric.higher_is_better]) if belief.proper else None

    def doubts(self, record: Any) -> list[str]:
        """Signs in the test data that the family's model does not fit them."""
        return []
