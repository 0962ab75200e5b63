"""Tests of repair times in words."""

from collections.abc import Mapping
from dataclasses import dataclass

from bayesver.families.alone import Measured
from bayesver.families.repair_time.family import MAXIMUM, RepairTime
from bayesver.families.repair_time.record import Repairs
from bayesver.reports.families.base import FamilyWords
from bayesver.reports.language import say, say_counted
from bayesver.reports.numbers import figure, stated_percent, with_unit


@dataclass(frozen=True)
class RepairTimeWords(FamilyWords):
    family: RepairTime

    def metric(self) -> str:
        if self.family.metric != MAXIMUM:
            return super().metric()
        return say("maximum repair time (for {share} of repairs)", share=stated_percent(self.family.percentile or 0))

    def test(self, record: Repairs) -> str:
        if not record.stopped:
            return self.size(record.count)
        return say_counted(
            "{count:,} finished repair and {stopped:,} stopped",
            "{count:,} finished repairs and {stopped:,} stopped",
            record.count,
            stopped=len(record.stopped),
        )

    def measured(self, record: Repairs, measured: Measured, limit: float) -> str:
        figure = measured.value or measured.at_least
        if figure is None or measured.minimum is None or measured.maximum is None:
            return say("{test}, known only by their summary", test=self.test(record))
        value = self.value(figure, limit)
        values = {
            "value": say("at least {value}", value=value) if record.stopped else value,
            "test": self.test(record),
            "low": with_unit(f"{measured.minimum:,.6g}", self.unit),
            "high": with_unit(f"{measured.maximum:,.6g}", self.unit),
        }
        if self.family.percentile is None:
            return say("a mean of {value} over {test} ({low} to {high})", **values)
        if self.family.metric != MAXIMUM:
            return say("a median of {value} over {test} ({low} to {high})", **values)
        share = stated_percent(self.family.percentile)
        return say("a {share} point of {value} over {test} ({low} to {high})", share=share, **values)

    def measured_briefly(self, record: Repairs, measured: Measured, limit: float) -> str:
        if (figure := measured.value or measured.at_least) is None:
            return self.test(record)
        value = self.value(figure, limit)
        value = say("at least {value}", value=value) if record.stopped else value
        return say("{value} ({test})", value=value, test=self.test(record))

    def failed_rows(self, rows: str) -> str:
        if not rows:
            return say("No repair took longer than the limit.")
        return say("Repairs that took longer than the limit are in row {rows}.", rows=rows)

    def test_details(self, record: Repairs) -> list[str]:
        lines = []
        if record.times:
            lines.append(say("Finished after: {times}.", times=self.listed_times(record.times)))
        if record.stopped:
            lines.append(say("Stopped after: {times}.", times=self.listed_times(record.stopped)))
        if record.count > 1:
            logs = {"mean": figure(record.log_mean), "spread": figure(record.log_sd)}
            lines.append(say("The finished repairs' logarithms have mean {mean} and spread {spread}.", **logs))
        return lines

    def size(self, size: float) -> str:
        return say_counted("{count:,.12g} repair", "{count:,.12g} repairs", size)

    def average_size(self, size: float) -> str:
        return say("{size:,.1f} repairs", size=size)

    def point(self, size: float) -> str:
        return say("repair {number:,.0f}", number=size)

    def distribution(self, parameters: Mapping[str, float]) -> str:
        if self.family.known_log_sd:
            return say("Log mean ~ Normal({mean:.4g}, sd {sd:.3g})", **parameters)
        return say(
            "Log mean ~ Normal({mean:.4g}, variance/{count:.3g}); log variance ~ InvGamma({shape:.3g}, {scale:.3g})",
            **parameters,
        )

    def assumptions(self) -> list[str]:
        return [say("Repair times are taken to be independent and lognormal.")]

    def predicted_statistic(self) -> str:
        return say("Geometric mean repair time ({unit})", unit=self.axis_unit())
