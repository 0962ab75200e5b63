"""What pass/fail and failure-rate tests share: a test has a size, and its outcome is a number of failures."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from bayesver.core.arrays import Array, Values
from bayesver.core.errors import InputError
from bayesver.core.failure_chances import FailureChance
from bayesver.core.notices import notice
from bayesver.families.alone import Tails
from bayesver.families.beliefs import Conjugate, Updatable
from bayesver.families.family import Family
from bayesver.families.laws import CountLaw, NaturalMixture
from bayesver.families.model_checks import PredictiveCheck
from bayesver.families.operating import Acceptance, Mask, OperatingCharacteristic, Region, RiskBasis, Rows, find_region
from bayesver.families.record import Record
from bayesver.families.sources import SourceForm

MOST_ENUMERATED = 2000


class CountRecord(Record):
    failures: Values

    @property
    def most_as_good(self) -> Values:
        """The most failures that count as a result this good."""
        return self.failures

    def failures_by(self, size: Values) -> Values | None:
        """The failures when the test had reached each size, if the order of events is known."""
        return None

    @property
    def looks_sorted_best_first(self) -> bool:
        """Such an order would put the failures after a plan's end, whenever they came."""
        return False

    def surely_after(self, size: float) -> int:
        """How many failures are known to have come after this size, when their order is not."""
        return 0


@dataclass(frozen=True)
class CountingFamily(Family):
    count_law: ClassVar[str] = "counts"
    """The name of the failures' distribution."""
    law: ClassVar[CountLaw]
    """With `position_of`, `conjugate` and `counts_of`, this lets the family have hierarchical sources."""

    failure_chance: ClassVar[type[FailureChance]]
    """With `mission_size`, this lets a study be a unit of a system."""

    def mission_size(self, mission_time: float | None) -> float:
        """How much of the test one mission amounts to."""
        raise InputError(f"it is of the {self.metric.label}, which gives no reliability. Use a study of failures.")

    def flatters_mission(
        self, record: Any, forms: Sequence[SourceForm], mission_time: float | None, failure: float
    ) -> bool:
        """Whether the test or the sources show that the model understates this chance of `failure` in a mission."""
        return False

    def natural(self, value: float) -> float:
        """The law's x when the metric has this value."""
        return float(self.law.peak(self.failures_per_size(value), 1))

    def position_of(self, x: Values) -> Array:
        """On the metric's axis."""
        raise NotImplementedError

    def conjugate(self, count: float, size: float) -> Conjugate:
        raise NotImplementedError

    def counts_of(self, distribution: Any) -> tuple[float, float] | None:
        """The inverse of `conjugate`."""
        return None

    def natural_form(self, mixture: Updatable) -> NaturalMixture | None:
        parts = [(weight, self.counts_of(each)) for weight, each in mixture.components if weight > 0]
        rows = [(weight, *counts) for weight, counts in parts if counts]
        return NaturalMixture(self.law, *np.array(rows).T) if rows else None

    @abstractmethod
    def outcome(self, size: Values, failures: Values) -> CountRecord: ...

    @abstractmethod
    def failures_per_size(self, value: Values) -> Array:
        """The chance of failure per trial, or the rate per unit of time, when the metric has this value."""

    @abstractmethod
    def at_most(self, failures: Values, size: Values, value: Values) -> Array:
        """The chance of at most that many failures, when the metric has this value."""

    @abstractmethod
    def log_arrangements(self, size: Values, failures: Values) -> Array:
        """The term that turns a distribution's `log_evidence` into the outcome's log probability."""

    @abstractmethod
    def draw_failures(self, rng: np.random.Generator, size: float, values: Array) -> Array:
        """One simulated test for each true value."""

    def most_failures(self, size: Values) -> Values:
        """How many a test of this size can have."""
        return np.inf

    def least_size(self, failures: int) -> float:
        """The shortest test that can have this many."""
        return 0

    def at_least(self, failures: Values, size: Values, value: Values) -> Array:
        """The chance of at least that many failures."""
        return np.where(failures > 0, 1 - self.at_most(np.maximum(failures - 1, 0), size, value), 1.0)

    def test_alone(self, record: Any, limit: float) -> Tails:
        """The result itself is in both tails."""
        good, bad = (tail(record.failures, record.size, limit) for tail in (self.at_most, self.at_least))
        return Tails.of(good, bad, self.count_law)

    def most_lent(self, source: Conjugate, record: CountRecord, limit: float) -> Values:
        """A shape below 1 counts as fewer than no failures, which a source that misses the limit has not earned."""
        plain = self.without_credit(source)
        if plain == source or source.met_and_failed(self.metric, limit)[0] >= 0.5:
            return 1.0
        return plain.update(record).met_and_failed(self.metric, limit)[0]

    def without_credit(self, source: Any) -> Conjugate:
        """The source with the shape that counts failures raised to at least 1."""
        unchanged: Conjugate = source
        return unchanged

    def with_no_more_failures(self, record: CountRecord | None, further: Values) -> CountRecord:
        size, failures = (record.size, record.failures) if record else (0, 0)
        return self.outcome(size + further, np.full(np.shape(further), failures))

    def plausible_values(self, size: float, failures: float) -> tuple[float, float]:
        """The true values that would often give about this many failures."""
        alone = self.flat().update(self.outcome(size, failures))
        return alone.quantile(self.metric, 0.003), alone.quantile(self.metric, 0.997)

    def operating_characteristic(self, rule: Acceptance, size: float, basis: RiskBasis) -> OperatingCharacteristic:
        region, certain = self._accepted(rule, np.array([float(size)]), basis.limit)

        def chance(values: Array) -> Array:
            return np.asarray(region.chance(lambda _, failures: self.at_most(failures, size, values))[0])

        span = self.plausible_values(size, max(_most_accepted(region, size), 0))
        if certain:
            return OperatingCharacteristic(chance, span)
        return OperatingCharacteristic(chance, span, "searched", notes=(notice("risks_searched"),))

    def operating_curves(self, rule: Acceptance, sizes: Array, values: Array, basis: RiskBasis) -> Array:
        region, _ = self._accepted(rule, sizes, basis.limit)
        return region.chance(lambda rows, failures: self.at_most(failures, sizes[rows], values))

    def most_accepted(self, rule: Acceptance, size: float, limit: float) -> int:
        """The most failures that the rule accepts, or -1."""
        return _most_accepted(self._accepted(rule, np.array([float(size)]), limit)[0], size)

    def predictive_check(
        self, record: CountRecord, draws: Mapping[str, Array], rng: np.random.Generator
    ) -> PredictiveCheck:
        return PredictiveCheck(record.failures, self.draw_failures(rng, record.size, draws[self.metric.key]))

    def _accepted(self, rule: Acceptance, sizes: Array, limit: float) -> tuple[Region, bool]:
        """The accepted failures for each size, and whether it is certain that no run of them was missed."""
        expected = sizes * self.failures_per_size(limit)
        most = self._failures_to_judge(rule, sizes, expected)

        def accepts(rows: Rows, failures: Array) -> Mask:
            return rule.accepts(self.outcome(sizes[rows], failures))

        if rule.monotone:
            return find_region(accepts, np.column_stack([np.zeros(len(sizes)), most]), None), True
        if most.max() <= MOST_ENUMERATED:
            return find_region(accepts, np.minimum(np.arange(most.max() + 1), most[:, None]), None), True
        near_limit = expected[:, None] + np.sqrt(expected[:, None] + 1) * np.linspace(-10, 10, 400)
        grid = np.concatenate([near_limit, most[:, None] * np.linspace(0, 1, 200)], axis=1)
        return find_region(accepts, np.sort(np.clip(grid.round(), 0, most[:, None])), None), False

    def _failures_to_judge(self, rule: Acceptance, sizes: Array, expected: Array) -> Array:
        """All that are possible; or if there is no end to them, so many that the rule has stopped accepting."""
        possible = np.asarray(self.most_failures(sizes), dtype=float)
        if np.isfinite(possible).all():
            return possible
        most = np.ceil(2 * expected + 50)
        while most.max() < 1e12 and rule.accepts(self.outcome(sizes, most)).any():
            most *= 4
        return np.asarray(most)


def _most_accepted(region: Region, size: float) -> int:
    return int(size) if region.accepts_at_end[0] else int(region.edges.max(initial=-1))
