"""Tests in which each trial passes or fails."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from scipy import special

from bayesver.arrays import Array, Values
from bayesver.families.base import Fitted, Metric
from bayesver.families.counting import CountingFamily
from bayesver.families.pass_fail import sources
from bayesver.families.pass_fail.log import TrialLog, read_passes
from bayesver.families.pass_fail.model import Beta, Trials
from bayesver.files.tables import Table
from bayesver.forms import validate


class _LoggedFailures(int):
    """A count of failures that remembers which trials they were, for replaying a sequential test."""

    trials: tuple[int, ...]

    @classmethod
    def among(cls, passes: list[bool]) -> Self:
        count = cls(passes.count(False))
        count.trials = tuple(trial for trial, passed in enumerate(passes, 1) if not passed)
        return count


@dataclass(frozen=True)
class PassFail(CountingFamily):
    size_key = "trials"
    sizes_are_whole = True
    name = "pass/fail"
    metrics = (
        Metric("fdr", "fault detection rate", higher_is_better=True, is_fraction=True),
        Metric("fir", "fault isolation rate", higher_is_better=True, is_fraction=True),
        Metric("reliability", "reliability", higher_is_better=True, is_fraction=True),
        Metric("false_alarm_rate", "false alarm rate", higher_is_better=False, is_fraction=True),
    )
    data_form = sources.Counts
    source_forms = (
        sources.Counts,
        sources.Groups,
        sources.Estimate,
        sources.Interval,
        sources.ThreePoint,
        sources.GivenBeta,
    )
    table_options = TrialLog

    def record(self, data: Mapping[str, Any]) -> Trials:
        counts = validate(sources.Counts, data, "data")
        return Trials(counts.trials, int(counts.failures), getattr(data["failures"], "trials", None))

    def keys_from(self, table: Table, options: TrialLog, unit: str | None) -> dict[str, Any]:
        passes = read_passes(table, options, self.metric)
        return {"trials": len(passes), "failures": _LoggedFailures.among(passes)}

    def vague(self, limit: float) -> Fitted:
        return Fitted(self.flat(), worth=2.0)

    def flat(self) -> Beta:
        return sources.beta_for(self, 1.0, 1.0)

    def observed(self, record: Trials) -> float:
        return float(self.flat().counts(record)[0] / record.trials)

    def describe(self, parameters: Mapping[str, float]) -> str:
        return "Beta({a:.5g}, {b:.4g})".format_map(parameters)

    def worth_unit(self, unit: str | None) -> str:
        return "trials"

    def classical_bound(self, record: Trials, confidence: float) -> tuple[float, None]:
        """Clopper and Pearson's."""
        passes = record.trials - record.failures
        worst = float(special.betaincinv(record.failures + 1, passes, confidence)) if passes else 1.0
        return 1 - worst if self.metric.higher_is_better else worst, None

    def outcome(self, size: Values, failures: Values) -> Trials:
        return Trials(size, failures)

    def failures_per_size(self, value: Values) -> Array:
        return np.asarray(1 - value if self.metric.higher_is_better else value)

    def at_most(self, failures: Values, size: Values, value: Values) -> Array:
        chance = special.betaincc(failures + 1, np.maximum(size - failures, 1), self.failures_per_size(value))
        return np.where(failures < size, chance, 1.0)

    def log_arrangements(self, size: Values, failures: Values) -> Array:
        return np.asarray(-np.log1p(size) - special.betaln(failures + 1, size - failures + 1))
