"""The shape that every family has. Only the abstract methods must be written; the others have sound defaults."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np

from bayesver.core.arrays import Array, Values
from bayesver.core.errors import InputError
from bayesver.core.forms import Form
from bayesver.core.notices import Notice
from bayesver.core.roots import root_of_increasing
from bayesver.families.alone import CrossChecks, Measured, Tails
from bayesver.families.beliefs import Conjugate, Updatable
from bayesver.families.laws import NaturalMixture
from bayesver.families.metric import Metric
from bayesver.families.model_checks import DataPlot, PredictiveCheck
from bayesver.families.operating import Acceptance, OperatingCharacteristic, RiskBasis
from bayesver.families.plan_form import PlanForm
from bayesver.families.record import Record
from bayesver.families.sizes import Sizes
from bayesver.families.sources import Fitted, SourceForm
from bayesver.files.options import TableOptions
from bayesver.files.tables import Table


@dataclass(frozen=True)
class ClassicalBound:
    """A one-sided confidence bound, if there is one, and what a reader should know about it."""

    value: float | None = None
    notes: tuple[Notice, ...] = ()


@dataclass(frozen=True)
class Family(ABC):
    """A kind of test, set up for one metric."""

    metric: Metric

    name: ClassVar[str]
    metrics: ClassVar[tuple[Metric, ...]]
    sizes: ClassVar[Sizes]
    data_form: ClassVar[type[Form]]
    source_forms: ClassVar[tuple[type[SourceForm], ...]]
    plan_form: ClassVar[type[PlanForm]] = PlanForm
    table_options: ClassVar[type[TableOptions] | None] = None
    """The keys that go with `file`, if the family reads tables."""
    frame_columns: ClassVar[Mapping[str, Sequence[str]]] = {}
    """For each key that holds rows, the names of a DataFrame's columns in the rows' order."""
    time_keys: ClassVar[frozenset[str]] = frozenset()
    """Keys that are times in this family alone."""
    test_settings: ClassVar[tuple[str, ...]] = ()
    """The keys of `[data]` that are fixed before the test. They may stand alone, and are part of an agreed plan."""

    @classmethod
    def set_up(cls, metric: Metric, settings: Mapping[str, Any], data: Mapping[str, Any]) -> Self:
        """`settings` are the requirement's `limit`, and its values for the metric's own keys."""
        return cls(metric)

    @property
    def assumed(self) -> dict[str, float]:
        """The fields whose values are judgements, so that a verdict is also given at others."""
        return {}

    @property
    def is_timed(self) -> bool:
        """Whether its distributions depend on the study's unit."""
        return not self.metric.is_fraction

    def size_scale(self, limit: float) -> float:
        """About how long a test of continuous size will be."""
        return limit

    # Input

    @abstractmethod
    def record(self, data: Mapping[str, Any]) -> Record | None:
        """The test in a `[data]` table, or None if the table holds only settings."""

    def further_test(self, data: Mapping[str, Any]) -> Record:
        if (record := self.record(data)) is None:
            raise InputError("update() was given no test. Pass the keys of a [data] table.")
        return record

    def read_log(self, table: Table, options: Any, unit: str | None, limit: float) -> Record:
        raise NotImplementedError(f"{type(self).__name__} has table_options, so it must define read_log")

    def read_source(self, table: Table, options: Any, unit: str | None, limit: float) -> dict[str, Any]:
        """The keys of the source that a log holds."""
        return self.read_log(table, options, unit, limit).as_source()

    def source_from_scipy(self, name: str, shapes: Sequence[float], scale: float, limit: float) -> dict[str, Any]:
        """The keys of a source that is this frozen SciPy distribution."""
        raise InputError(f"a {self.name} source cannot be a {name} distribution. State it by its keys instead.")

    def shares_distributions_with(self, other: "Family") -> bool:
        """Whether a posterior of the other can be a source in this one."""
        return type(other) is type(self) and other.metric.higher_is_better == self.metric.higher_is_better

    def restated(self, distribution: Conjugate, origin: "Family") -> dict[str, Any]:
        """The keys of a source that is this distribution of a family that it shares them with."""
        return distribution.as_source()

    # Priors

    @abstractmethod
    def vague(self, limit: float) -> Fitted:
        """The component that lets a test overrule every source."""

    @abstractmethod
    def flat(self) -> Conjugate:
        """The prior when there are no sources. It may be improper."""

    def flat_for(self, record: Any) -> Conjugate:
        """The same, where it depends on how the test was ended."""
        return self.flat()

    def natural_form(self, mixture: Updatable) -> NaturalMixture | None:
        """The same distribution in the form that gives its effective size, in a family that has one."""
        return None

    # The test on its own

    def test_alone(self, record: Any, limit: float) -> Tails:
        """A `consumer_risk` is held by this test, so give an exact one. The default is exact only for a location."""
        met = self.chance_without_sources(record, limit)
        return Tails.of(1 - met, met, "flat_prior", exact=False)

    def cross_checks(self, record: Any, limit: float) -> CrossChecks:
        return CrossChecks()

    def exact_bound(self, record: Any, limit: float, confidence: float) -> float | None:
        """The most demanding limit that the test alone shows at this confidence. The search starts at `limit`."""
        start, towards_better = float(self.metric.to_axis(limit)), 1 if self.metric.higher_is_better else -1

        def excess(step: float) -> float:
            value = float(self.metric.from_axis(start + towards_better * step))
            return float(self.test_alone(record, value).good) - (1 - confidence)

        step = root_of_increasing(excess, reach=128)
        return float(self.metric.from_axis(start + towards_better * step)) if math.isfinite(step) else None

    def measured(self, record: Any) -> Measured:
        return Measured(self.observed(record), int(record.size))

    def with_no_more_failures(self, record: Any, further: Values) -> Record | None:
        """The test after that much more of it has gone perfectly, in a family where a test can."""
        return None

    @abstractmethod
    def observed(self, record: Any) -> float | None:
        """The metric's plain estimate from the test alone, if it has one."""

    def classical_bound(self, record: Any, confidence: float) -> ClassicalBound:
        return ClassicalBound()

    def chance_without_sources(self, record: Any, limit: float) -> Values:
        """The probability of meeting the limit under the flat prior, or NaN if that gives none."""
        belief = self.flat_for(record).update(record) if record else self.flat()
        return belief.met_and_failed(self.metric, limit)[0] if belief.proper else np.nan

    def most_lent(self, source: Any, record: Any, limit: float) -> Values:
        """The highest probability that this source may count for when it carries an acceptance."""
        return 1.0

    def as_finished(self, record: Any) -> Record | None:
        """The record, or a stand-in for it with nothing cut short."""
        finished: Record = record
        return finished

    # True risks

    @abstractmethod
    def operating_characteristic(self, rule: Acceptance, size: float, basis: RiskBasis) -> OperatingCharacteristic:
        """How often the rule accepts a test of this size."""

    def operating_curves(self, rule: Acceptance, sizes: Array, values: Array, basis: RiskBasis) -> Array:
        """The chance of acceptance, as (size, true value)."""
        return np.array([self.operating_characteristic(rule, size, basis).chance(values) for size in sizes])

    # Checks of the model

    def doubts(self, record: Any, limit: float) -> list[Notice]:
        """Signs in the test data that the family's model does not fit them."""
        return []

    def probability_plot(self, record: Any, confidence: float) -> DataPlot | None:
        return None

    def predictive_check(
        self, record: Any, draws: Mapping[str, Array], rng: np.random.Generator
    ) -> PredictiveCheck | None:
        """`draws` are the posterior's, by the names of the metric and the model's parameters."""
        return None
