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
from bayesver.families.beliefs import Conjugate, Updatable
from bayesver.families.family import ClassicalBound, Family
from bayesver.families.laws import NaturalMixture, Normal
from bayesver.families.metric import Metric
from bayesver.families.model_checks import PredictiveCheck, ProbabilityPlot
from bayesver.families.operating import Acceptance, OperatingCharacteristic, RiskBasis
from bayesver.families.repair_time import alone, checks, classical, operating, sources
from bayesver.families.repair_time.log import read_repairs
from bayesver.families.repair_time.lognormal import Lognormal
from bayesver.families.repair_time.model import KnownSpread, UnknownSpread
from bayesver.families.repair_time.record import Repairs
from bayesver.families.repair_time.statistic import Statistic
from bayesver.families.sizes import WholeSizes
from bayesver.families.sources import Fitted
from bayesver.files.options import TimeOptions
from bayesver.files.tables import Table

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
    table_options = TimeOptions
    test_settings = ("known_log_sd",)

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

    def read_log(self, table: Table, options: TimeOptions, unit: str | None, limit: float) -> Repairs:
        return read_repairs(table, options, unit, limit)

    def read_source(self, table: Table, options: TimeOptions, unit: str | None, limit: float) -> dict[str, Any]:
        repairs = self.read_log(table, options, unit, limit)
        if repairs.stopped:
            raise InputError("it marks stopped repairs, which only [data] can have. Give this source as a `summary`.")
        return repairs.as_source()

    def natural_form(self, mixture: Updatable) -> NaturalMixture:
        """Of the mean log time, with each component's spread at its typical value."""
        parts = [(weight, each.parameters()) for weight, each in mixture.components if weight > 0]
        weights, means = np.array([(weight, own["mean"]) for weight, own in parts]).T
        if self.known_log_sd:
            variance, doubts = self.known_log_sd**2, np.array([own["sd"] ** 2 for _, own in parts])
        else:
            variances = np.array([own["scale"] / own["shape"] for _, own in parts])
            variance, doubts = math.exp(weights @ np.log(variances)), variances / [own["count"] for _, own in parts]
        sizes = variance / doubts
        return NaturalMixture(Normal(), weights, sizes * (means - weights @ means) / math.sqrt(variance), sizes)

    def vague(self, limit: float) -> Fitted:
        return Fitted(self.distribution(math.log(limit), count=1.0, shape=1.0, scale=0.5), worth=1.0)

    def flat(self) -> Conjugate:
        return self.flat_prior()

    def test_alone(self, record: Repairs, limit: float) -> Tails:
        return alone.lognormal_tails(self, record, limit)

    def cross_checks(self, record: Repairs, limit: float) -> CrossChecks:
        free = replace(self, known_log_sd=None)
        return CrossChecks(
            model_free=alone.model_free_tails(self, record, limit) if self._doubts_the_model(record, limit) else None,
            spread_free=free.test_alone(record, limit) if self._doubts_the_spread(record, limit) else None,
        )

    def _doubts_the_model(self, record: Repairs, limit: float) -> bool:
        """A model that could not be checked must not reject repairs that were all within the limit."""
        if checks.is_too_short_to_check(record) and not record.stopped and max(record.times or ()) <= limit:
            return bool(self.test_alone(record, limit).allows_rejection)
        return checks.lognormal_misfit(record) is not None

    def _doubts_the_spread(self, record: Repairs, limit: float) -> bool:
        """Too small a known spread can accept wrongly, and too large a one can reject wrongly."""
        if self.known_log_sd is None or np.ndim(record.log_mean) or not checks.spread_doubts(record, self.known_log_sd):
            return False
        return checks.is_wider_than(record, self.known_log_sd) or bool(self.test_alone(record, limit).allows_rejection)

    def most_lent(self, source: KnownSpread | UnknownSpread, record: Repairs, limit: float) -> Values:
        """A source whose typical repair is over the limit must not carry an acceptance by lending its spread."""
        return np.nan_to_num(self.chance_without_sources(record, limit)) if source.mean > math.log(limit) else 1.0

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
        return found + checks.spread_doubts(record, self.known_log_sd) + checks.summary_doubts(record)

    def probability_plot(self, record: Repairs, confidence: float) -> ProbabilityPlot | None:
        return checks.probability_plot(record)

    def predictive_check(
        self, record: Repairs, draws: Mapping[str, Array], rng: np.random.Generator
    ) -> PredictiveCheck:
        """Of the geometric mean."""
        spreads = self.known_log_sd or draws["log_sd"]
        finished = self.as_finished(record) or Repairs.of([*(record.times or ()), *record.stopped])
        simulated = np.exp(rng.normal(draws["log_mean"], spreads / math.sqrt(record.size)))
        return PredictiveCheck(math.exp(finished.log_mean), simulated)
