"""Tests in which each trial passes or fails."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from bayesver.families.base import Family, Fitted, Metric
from bayesver.families.pass_fail import sources
from bayesver.families.pass_fail.log import TrialLog, read_passes
from bayesver.families.pass_fail.model import Beta, Trials
from bayesver.files.tables import Table
from bayesver.forms import validate


@dataclass(frozen=True)
class PassFail(Family):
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
        return Trials(counts.trials, counts.failures)

    def keys_from(self, table: Table, options: TrialLog, unit: str | None) -> dict[str, Any]:
        passes = read_passes(table, options, self.metric)
        return {"trials": len(passes), "failures": passes.count(False)}

    def vague(self, limit: float) -> Fitted:
        return Fitted(self.flat(), worth=2.0)

    def flat(self) -> Beta:
        return sources.beta_for(self, 1.0, 1.0)

    def observed(self, record: Trials) -> float:
        return float(self.flat().counts(record)[0] / record.trials)

    def worth_unit(self, unit: str | None) -> str:
        return "trials"
