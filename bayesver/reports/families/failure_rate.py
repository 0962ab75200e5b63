"""Failure-rate tests in words."""

from collections.abc import Mapping
from dataclasses import replace

from bayesver.families.alone import Measured
from bayesver.families.failure_rate.model import Exposure
from bayesver.reports.families.base import FamilyWords
from bayesver.reports.language import say, say_counted
from bayesver.reports.numbers import figure, rounded_up, with_unit


class FailureRateWords(FamilyWords):
    def test(self, record: Exposure) -> str:
        if record.ended_at_failure:
            return say("{test}, ending at the last one", test=self.test(replace(record, ended_at_failure=False)))
        return say_counted(
            "{count:,} failure in a time of {time}",
            "{count:,} failures in a time of {time}",
            record.failures,
            time=with_unit(f"{record.time:,.12g}", self.unit),
        )

    def measured(self, record: Exposure, measured: Measured, limit: float) -> str:
        time = with_unit(f"{record.time:,.12g}", self.unit)
        if measured.value is None:
            return say("{time} with no failure", time=time)
        return f"{time} / {record.failures:,} = {self.value(measured.value, limit)}"

    def test_details(self, record: Exposure) -> list[str]:
        return super().test_details(record) if record.ended_at_failure else []

    def size(self, size: float) -> str:
        return with_unit(rounded_up(size), self.unit or say("units of time"))

    def average_size(self, size: float) -> str:
        return with_unit(figure(size), self.unit or say("units of time"))

    def point(self, size: float) -> str:
        return with_unit(f"{size:,.10g}", self.unit or say("units of time"))

    def size_unit(self) -> str:
        return self.unit or super().size_unit()

    def distribution(self, parameters: Mapping[str, float]) -> str:
        return say("Failure rate ~ Gamma({shape:.4g}, {rate:.6g})", **parameters)

    def assumptions(self) -> list[str]:
        return [say("The failure rate is taken to be constant.")]

    def predicted_statistic(self) -> str:
        return say("Failures in a test of the same size")
