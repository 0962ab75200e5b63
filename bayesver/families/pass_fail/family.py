"""The pass/fail family."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import special

from bayesver.core.arrays import Array, Values
from bayesver.core.errors import InputError
from bayesver.core.failure_chances import PerTrial
from bayesver.core.forms import validate
from bayesver.core.frozen import FrozenMap
from bayesver.families.counting import CountingFamily
from bayesver.families.family import ClassicalBound
from bayesver.families.laws import Binomial
from bayesver.families.metric import Metric
from bayesver.families.pass_fail import sources
from bayesver.families.pass_fail.log import TrialLog, read_trials, trials_by_row
from bayesver.families.pass_fail.model import Beta, Trials
from bayesver.families.sizes import WholeSizes
from bayesver.families.sources import Fitted
from bayesver.files.groups import as_groups, group_labels, refuse_groups
from bayesver.files.tables import Table


@dataclass(frozen=True)
class PassFail(CountingFamily):
    name = "pass/fail"
    metrics = (
        Metric("fdr", "fault detection rate", higher_is_better=True, is_fraction=True),
        Metric("fir", "fault isolation rate", higher_is_better=True, is_fraction=True),
        Metric("reliability", "reliability", higher_is_better=True, is_fraction=True),
        Metric("false_alarm_rate", "false alarm rate", higher_is_better=False, is_fraction=True),
    )
    sizes = WholeSizes("trials")
    count_law = "binomial"
    law = Binomial()
    failure_chance = PerTrial
    data_form = sources.TrialData
    source_forms = (
        sources.Counts,
        sources.Groups,
        sources.EstimatedRate,
        sources.Interval,
        sources.ThreePoint,
        sources.GivenBeta,
    )
    table_options = TrialLog
    frame_columns = FrozenMap(
        {
            "groups": ("trials", "failures"),
            "beta": ("a", "b"),
            "interval": ("low", "high"),
            "three_point": ("low", "likely", "high"),
        }
    )

    def record(self, data: Mapping[str, Any]) -> Trials:
        test = validate(sources.TrialData, data, "data")
        return Trials(test.trials, test.failures, test.failed_trials)

    def read_log(self, table: Table, options: TrialLog, unit: str | None, limit: float) -> Trials:
        refuse_groups(options.group_column)
        return read_trials(table, options, self.metric)

    def read_source(self, table: Table, options: TrialLog, unit: str | None, limit: float) -> dict[str, Any]:
        if options.group_column is None:
            return super().read_source(table, options, unit, limit)
        labels = group_labels(table, options.group_column)
        counts, failures = trials_by_row(table, options, self.metric)
        return as_groups(labels, counts or [1] * len(labels), failures)

    def source_from_scipy(self, name: str, shapes: Sequence[float], scale: float, limit: float) -> dict[str, Any]:
        if name != "beta" or scale != 1:
            raise InputError(f"it is a {name} distribution, but must be a Beta distribution from 0 to 1. Use that.")
        return {"beta": list(shapes)}

    def mission_size(self, mission_time: float | None) -> float:
        return 1.0 if self.metric.higher_is_better else super().mission_size(mission_time)

    def vague(self, limit: float) -> Fitted:
        return Fitted(self.flat(), worth=2.0)

    def flat(self) -> Beta:
        return sources.beta_for(self, 1.0, 1.0)

    def position_of(self, x: Values) -> Array:
        return np.asarray(-x if self.metric.higher_is_better else x)

    def conjugate(self, count: float, size: float) -> Beta:
        return sources.beta_for(self, 0.0, 0.0).update(Trials(size, count))

    def counts_of(self, distribution: Beta) -> tuple[float, float]:
        return distribution.a if distribution.of_failures else distribution.b, distribution.a + distribution.b

    def without_credit(self, source: Beta) -> Beta:
        return replace(source, a=max(source.a, 1.0)) if source.of_failures else replace(source, b=max(source.b, 1.0))

    def observed(self, record: Trials) -> float:
        return float(self.flat().counts(record)[0] / record.trials)

    def classical_bound(self, record: Trials, confidence: float) -> ClassicalBound:
        """Clopper and Pearson's."""
        passes = record.trials - record.failures
        worst = float(special.betaincinv(record.failures + 1, passes, confidence)) if passes else 1.0
        return ClassicalBound(1 - worst if self.metric.higher_is_better else worst)

    def exact_bound(self, record: Trials, limit: float, confidence: float) -> float | None:
        return self.classical_bound(record, confidence).value

    def outcome(self, size: Values, failures: Values) -> Trials:
        return Trials(size, failures)

    def failures_per_size(self, value: Values) -> Array:
        return np.asarray(1 - value if self.metric.higher_is_better else value)

    def at_most(self, failures: Values, size: Values, value: Values) -> Array:
        chance = special.betaincc(failures + 1, np.maximum(size - failures, 1), self.failures_per_size(value))
        return np.where(failures < size, chance, 1.0)

    def at_least(self, failures: Values, size: Values, value: Values) -> Array:
        chance = special.betainc(np.maximum(failures, 1), size - failures + 1, self.failures_per_size(value))
        return np.where(failures > 0, chance, 1.0)

    def log_arrangements(self, size: Values, failures: Values) -> Array:
        return np.asarray(-np.log1p(size) - special.betaln(failures + 1, size - failures + 1))

    def draw_failures(self, rng: np.random.Generator, size: float, values: Array) -> Array:
        return np.asarray(rng.binomial(int(size), self.failures_per_size(values)))

    def most_failures(self, size: Values) -> Values:
        return size

    def least_size(self, failures: int) -> float:
        return failures
