"""Life tests in words."""

from collections.abc import Mapping
from dataclasses import dataclass

from bayesver.families.alone import Measured
from bayesver.families.weibull_life.family import WeibullLife
from bayesver.families.weibull_life.record import Lives
from bayesver.reports.families.base import FamilyWords
from bayesver.reports.language import say, say_counted
from bayesver.reports.numbers import with_unit


@dataclass(frozen=True)
class WeibullLifeWords(FamilyWords):
    family: WeibullLife

    def metric(self) -> str:
        return say("B{percent:.4g} life", percent=100 * self.family.fraction)

    def test(self, record: Lives) -> str:
        units = say_counted("{count:,} unit", "{count:,} units", record.units)
        longest = with_unit(f"{max(*record.times, *record.stopped, 0):,.8g}", self.unit)
        longest = longest if record.factor == 1 else f"{record.factor:g} × {longest}"
        return say_counted(
            "{count:,} failure in {units}, run for up to {longest}",
            "{count:,} failures in {units}, run for up to {longest}",
            record.failures,
            units=units,
            longest=longest,
        )

    def measured(self, record: Lives, measured: Measured, limit: float) -> str:
        if measured.value is None:
            return self.test(record)
        return say("{value} ({test})", value=self.value(measured.value, limit), test=self.test(record))

    def test_details(self, record: Lives) -> list[str]:
        lines = [say("Failed after: {times}.", times=self.listed_times(record.times))] if record.times else []
        if record.stopped:
            lines.append(say("Not failed after: {times}.", times=self.listed_times(record.stopped)))
        return [*lines, say("That is {size}.", size=self.worth(record.size)), *self.size_remarks()]

    def size_remarks(self) -> list[str]:
        text = say(
            "An equivalent unit is the wear of one unit that runs for the limit of {limit}, at the assumed Weibull "
            "shape of {shape:g}.",
            limit=self.stated(self.family.wear.limit),
            shape=self.family.shape,
        )
        return [text]

    def distribution(self, parameters: Mapping[str, float]) -> str:
        return say("Failures per equivalent unit ~ Gamma({shape:.4g}, {rate:.6g})", **parameters)

    def assumptions(self) -> list[str]:
        return [say("Lives are taken to be independent and Weibull, with the assumed shape.")]

    def predicted_statistic(self) -> str:
        return say("Failures in a test of the same size")
