"""Failure-rate tests in words."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from bayesver.families.alone import Measured
from bayesver.families.failure_rate.family import MISSION, RATE, FailureRate
from bayesver.families.failure_rate.model import Exposure
from bayesver.reports.families.base import FamilyWords
from bayesver.reports.language import say, say_counted
from bayesver.reports.numbers import figure, rounded_up, with_unit


@dataclass(frozen=True)
class FailureRateWords(FamilyWords):
    family: FailureRate

    def metric(self) -> str:
        if self.family.mission_time is None:
            return super().metric()
        return say(
            "reliability for a mission of {time}", time=with_unit(f"{self.family.mission_time:,.12g}", self.unit)
        )

    def metric_unit(self) -> str | None:
        return say("per {unit}", unit=self.unit or say("unit of time")) if self.family.metric == RATE else self.unit

    def time_unit(self) -> str:
        if self.family.factor == 1:
            return super().time_unit()
        return say("{unit} on test × {factor:g}", unit=super().time_unit(), factor=self.family.factor)

    def test(self, record: Exposure) -> str:
        if record.ended_at_failure:
            return say("{test}, ending at the last one", test=self.test(replace(record, ended_at_failure=False)))
        return say_counted(
            "{count:,} failure in a time of {time}",
            "{count:,} failures in a time of {time}",
            record.failures,
            time=self._time(record),
        )

    def measured(self, record: Exposure, measured: Measured, limit: float) -> str:
        time = self._time(record)
        if measured.value is None:
            return say("{time} with no failure", time=time)
        value = self.value(measured.value, limit)
        if self.family.metric == MISSION:
            return say("{value} ({test})", value=value, test=self.test(replace(record, ended_at_failure=False)))
        time = time if record.factor == 1 else f"({time})"
        ratio = (f"{record.failures:,}", time) if self.family.metric == RATE else (time, f"{record.failures:,}")
        return f"{' / '.join(ratio)} = {value}"

    def test_details(self, record: Exposure) -> list[str]:
        return super().test_details(record) if record.ended_at_failure else []

    def size(self, size: float) -> str:
        return with_unit(rounded_up(size), self.unit or say("units of time"))

    def average_size(self, size: float) -> str:
        return with_unit(figure(size), self.unit or say("units of time"))

    def point(self, size: float) -> str:
        return with_unit(f"{size:,.10g}", self.unit or say("units of time"))

    def worth(self, size: float) -> str:
        return with_unit(figure(size, 3), self.unit or say("units of time"))

    def plan_remarks(self, size: float) -> list[str]:
        if (factor := self.family.factor) == 1:
            return []
        text = say(
            "The plan's times are those in service. Divide them by the factor of {factor:g} for the time on test: "
            "{size} take {on_test}.",
            factor=factor,
            size=self.size(size),
            on_test=self.size(size / factor),
        )
        return [text]

    def size_unit(self) -> str:
        return self.unit or super().size_unit()

    def distribution(self, parameters: Mapping[str, float]) -> str:
        return say("Failure rate ~ Gamma({shape:.4g}, {rate:.6g})", **parameters)

    def assumptions(self) -> list[str]:
        return [say("The failure rate is taken to be constant.")]

    def predicted_statistic(self) -> str:
        return say("Failures in a test of the same size")

    def _time(self, record: Exposure) -> str:
        time = with_unit(f"{record.as_tested(record.time):,.12g}", self.unit)
        return time if record.factor == 1 else f"{record.factor:g} × {time}"
