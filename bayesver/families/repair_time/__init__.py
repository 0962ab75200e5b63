"""Tests that time repairs, which are taken to be lognormal."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

from scipy import special

from bayesver.errors import InputError
from bayesver.families.base import Conjugate, Family, Fitted, Metric
from bayesver.families.mixture import flat_posterior
from bayesver.families.repair_time import checks, classical, sources
from bayesver.families.repair_time.model import KnownSpread, UnknownSpread
from bayesver.families.repair_time.record import Repairs
from bayesver.families.repair_time.statistic import Statistic
from bayesver.files.tables import Table
from bayesver.files.timings import TimeLog, read_timings
from bayesver.forms import validate

MEAN = Metric("mttr", "MTTR", higher_is_better=False)
MEDIAN = Metric("median_repair", "median repair time", higher_is_better=False)
MAXIMUM = Metric("max_repair", "maximum repair time", higher_is_better=False)


@dataclass(frozen=True)
class RepairTime(Family):
    statistic: Statistic
    known_log_sd: float | None

    name = "repair-time"
    size_key = "repairs"
    metrics = (MEAN, MEDIAN, MAXIMUM)
    data_form = sources.RepairData
    source_forms = (sources.Times, sources.Summarised, sources.GivenLogMean, sources.Estimate)
    table_options = TimeLog

    @classmethod
    def set_up(cls, metric: Metric, percentile: float, data: Mapping[str, Any]) -> Self:
        known = validate(sources.RepairData, {"known_log_sd": data.get("known_log_sd")}, "data").known_log_sd
        if metric is MAXIMUM:
            metric = replace(metric, label=f"{metric.label} (for {100 * percentile:.10g}% of repairs)")
            return cls(metric, Statistic(linear=float(special.ndtri(percentile))), known)
        return cls(metric, Statistic(quadratic=0.5 if metric is MEAN else 0.0), known)

    def record(self, data: Mapping[str, Any]) -> Repairs | None:
        form = validate(sources.RepairData, data, "data")
        if form.known_log_sd not in (None, self.known_log_sd):
            raise InputError(f"data.known_log_sd is {form.known_log_sd:g}, unlike the study's. Set it in the study.")
        return form.record()

    def keys_from(self, table: Table, options: TimeLog, unit: str | None) -> dict[str, Any]:
        times, stopped = read_timings(table, options, unit)
        return {"times": times, **({"stopped": stopped} if stopped else {})}

    def vague(self, limit: float) -> Fitted:
        return Fitted(self._distribution(math.log(limit), count=1.0, shape=1.0, scale=0.5), worth=1.0)

    def flat(self) -> Conjugate:
        """Flat on μ, and 1/σ² on σ²."""
        return self._distribution(0.0, count=0.0, shape=-0.5, scale=0.0)

    def observed(self, record: Repairs) -> float | None:
        if record.stopped or (record.count < 2 and not self.known_log_sd):
            return None
        log_sd = self.known_log_sd or math.sqrt(record.squares / (record.count - 1))
        return float(self.metric.from_axis(record.log_mean + self.statistic.offset(log_sd)))

    def describe(self, parameters: Mapping[str, float]) -> str:
        if self.known_log_sd:
            return "Log mean ~ Normal({mean:.4g}, sd {sd:.3g})".format_map(parameters)
        spread = "log variance ~ InvGamma({shape:.3g}, {scale:.3g})"
        return ("Log mean ~ Normal({mean:.4g}, variance/{count:.3g}); " + spread).format_map(parameters)

    def worth_unit(self, unit: str | None) -> str:
        return "repairs"

    def classical_bound(self, record: Repairs, confidence: float) -> tuple[float | None, str | None]:
        if record.stopped:
            return None, "The classical methods cannot use stopped repairs."
        if self.statistic.quadratic and record.count > 1:
            return classical.handbook_bound_on_mean(record, confidence)
        # For a percentile, the flat prior's quantile is exactly the normal or noncentral-t confidence bound.
        alone = flat_posterior(self, record)
        if self.statistic.quadratic or not alone.proper:
            return None, "There are too few different repair times for a classical bound."
        return alone.quantile(confidence), None

    def as_finished(self, record: Repairs) -> Repairs | None:
        return record.as_if_finished(self.known_log_sd)

    def chance_without_sources(self, record: Repairs | None, limit: float) -> float | None:
        if record and record.stopped:
            return classical.chance_with_stopped(record, self.statistic, self.known_log_sd, limit)
        return super().chance_without_sources(record, limit)

    def doubts(self, record: Repairs) -> list[str]:
        found = checks.lognormal_doubts(record) + checks.spread_doubts(record, self.known_log_sd)
        return [f"The test's {doubt}" for doubt in found]

    def _distribution(self, mean: float, count: float, shape: float, scale: float) -> Conjugate:
        if self.known_log_sd:
            return KnownSpread(mean, count, self.known_log_sd, self.statistic)
        return UnknownSpread(mean, count, shape, scale, self.statistic)
