"""The repair-time family."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from scipy import special

from bayesver.core.arrays import Array, Values
from bayesver.core.errors import InputError
from bayesver.core.forms import validate
from bayesver.core.notices import Notice, notice
from bayesver.families.alone import CrossChecks, Measured, Tails
from bayesver.families.beliefs import Conjugate
from bayesver.families.family import ClassicalBound, Family
from bayesver.families.metric import Metric
from bayesver.families.model_checks import PredictiveCheck, ProbabilityPlot
from bayesver.families.operating import Acceptance, OperatingCharacteristic, RiskBasis
from bayesver.families.repair_time import alone, checks, classical, operating, sources
from bayesver.families.repair_time.lognormal import Lognormal
from bayesver.families.repair_time.record import Repairs
from bayesver.families.repair_time.statistic import Statistic
from bayesver.families.sizes import WholeSizes
from bayesver.families.sources import Fitted
from bayesver.files.tables import Table
from bayesver.files.timings import TimeLog, read_timings

MEAN = Metric("mttr", "MTTR", higher_is_better=False)
MEDIAN = Metric("median_repair", "median repair time", higher_is_better=False)
MAXIMUM = Metric("max_repair", "maximum repair time", higher_is_better=False, settings=("percentile",))


@dataclass(frozen=True)
class RepairTime(Lognormal, Family):
    name = "repair-time"
    metrics = (MEAN, MEDIAN, MAXIMUM)
    sizes = WholeSizes("repairs")
    data_form = sources.RepairData
    source_forms = (
        sources.Times,
        sources.Summarised,
        sources.GivenLogMean,
        sources.EstimatedTime,
        sources.GivenNormalInverseGamma,
    )
    table_options = TimeLog

    @classmethod
    def set_up(cls, metric: Metric, settings: Mapping[str, Any], data: Mapping[str, Any]) -> Self:
        known = validate(sources.RepairData, {"known_log_sd": data.get("known_log_sd")}, "data").known_log_sd
        if metric == MEAN:
            return cls(metric, Statistic(quadratic=0.5), known, None)
        percentile = settings.get("percentile", 0.5)
        return cls(metric, Statistic(linear=float(special.ndtri(percentile))), known, percentile)

    def record(self, data: Mapping[str, Any]) -> Repairs | None:
        form = validate(sources.RepairData, data, "data")
        if form.known_log_sd not in (None, self.known_log_sd):
            raise InputError(f"data.known_log_sd is {form.known_log_sd:g}, unlike the study's. Set it in the study.")
        return form.record()

    def read_log(self, table: Table, options: TimeLog, unit: str | None) -> Repairs:
        return Repairs.of(*read_timings(table, options, unit))

    def vague(self, limit: float) -> Fitted:
        return Fitted(self.distribution(math.log(limit), count=1.0, shape=1.0, scale=0.5), worth=1.0)

    def flat(self) -> Conjugate:
        return self.flat_prior()

    def test_alone(self, record: Repairs, limit: float) -> Tails:
        return alone.lognormal_tails(self, record, limit)

    def cross_checks(self, record: Repairs, limit: float) -> CrossChecks:
        misfit = checks.lognormal_misfit(record) is not None
        wider = checks.contradicts_known_spread(record, self.known_log_sd)
        return CrossChecks(
            model_free=alone.model_free_tails(self, record, limit) if misfit else None,
            spread_free=replace(self, known_log_sd=None).test_alone(record, limit) if wider else None,
        )

    def measured(self, record: Repairs) -> Measured:
        return alone.measured(self, record)

    def observed(self, record: Repairs) -> float | None:
        if record.stopped or (record.count < 2 and not self.known_log_sd):
            return None
        log_sd = self.known_log_sd or record.log_sd
        return float(self.metric.from_axis(record.log_mean + self.statistic.offset(log_sd)))

    def classical_bound(self, record: Repairs, confidence: float) -> ClassicalBound:
        if record.stopped:
            return ClassicalBound(notes=(notice("no_classical_bound_with_stops"),))
        if self.metric == MEAN and record.count > 1:
            return classical.handbook_bound_on_mean(record, confidence)
        # For a percentile, the flat prior's quantile is exactly the normal or noncentral-t confidence bound.
        posterior = self.flat().update(record)
        if self.metric == MEAN or not posterior.proper:
            return ClassicalBound(notes=(notice("too_few_for_classical_bound"),))
        return ClassicalBound(posterior.quantile(self.metric, confidence))

    def chance_without_sources(self, record: Repairs | None, limit: float) -> Values:
        if record and record.stopped:
            return classical.chance_with_stopped(record, self.statistic, self.known_log_sd, limit)
        return super().chance_without_sources(record, limit)

    def as_finished(self, record: Repairs) -> Repairs | None:
        return record.as_if_finished(self.known_log_sd)

    def operating_characteristic(self, rule: Acceptance, size: float, basis: RiskBasis) -> OperatingCharacteristic:
        return operating.operating_characteristic(self, rule, int(size), basis)

    def operating_curves(self, rule: Acceptance, sizes: Array, values: Array, basis: RiskBasis) -> Array:
        raise InputError(
            "operating_curves is for tests that count failures. A repair study's result has its own curve."
        )

    def doubts(self, record: Repairs, limit: float) -> list[Notice]:
        misfit = checks.lognormal_misfit(record)
        found = [] if misfit is None else [notice("test_not_lognormal", p=misfit)]
        if record.count == 0 and min(record.stopped) >= limit:
            found.append(notice("all_stopped_beyond_limit", count=len(record.stopped)))
        return found + checks.spread_doubts(record, self.known_log_sd)

    def probability_plot(self, record: Repairs) -> ProbabilityPlot | None:
        return checks.probability_plot(record)

    def predictive_check(
        self, record: Repairs, draws: Mapping[str, Array], rng: np.random.Generator
    ) -> PredictiveCheck:
        """Of the geometric mean."""
        spreads = self.known_log_sd or draws["log_sd"]
        finished = self.as_finished(record) or Repairs.of([*(record.times or ()), *record.stopped])
        simulated = np.exp(rng.normal(draws["log_mean"], spreads / math.sqrt(record.size)))
        return PredictiveCheck(math.exp(finished.log_mean), simulated)
