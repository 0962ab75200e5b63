"""The words of a family. These defaults use its keys, so a new family reads plainly before it has any of its own."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import singledispatch
from typing import Any

from bayesver.core.errors import shown
from bayesver.families.alone import Measured
from bayesver.families.family import Family
from bayesver.reports.language import capitalised, say, term
from bayesver.reports.numbers import figure, metric_value, rounded_up, stated_value, with_unit

MOST_TIMES_LISTED = 100


@dataclass(frozen=True)
class FamilyWords:
    family: Family
    unit: str | None

    def metric(self) -> str:
        return term(self.family.metric.label)

    def metric_unit(self) -> str | None:
        return self.unit

    def value(self, value: float, beside: float | None = None) -> str:
        return metric_value(self.family.metric, value, self.metric_unit(), beside)

    def stated(self, value: float) -> str:
        """A value that the user chose."""
        return stated_value(self.family.metric, value, self.metric_unit())

    def axis_unit(self) -> str:
        return (
            say("0 to 1") if self.family.metric.is_fraction else self.metric_unit() or say("the study's unit of time")
        )

    def time_unit(self) -> str:
        """Of a plan's times."""
        return self.unit or say("the study's unit of time")

    def test(self, record: Any) -> str:
        return keys_and_values(record.to_dict())

    def measured(self, record: Any, measured: Measured, limit: float) -> str:
        """The result as a customer would work it out."""
        return self.test(record) if measured.value is None else self.value(measured.value, limit)

    def measured_briefly(self, record: Any, measured: Measured, limit: float) -> str:
        """For a cell of a table."""
        return self.measured(record, measured, limit)

    def failed_rows(self, rows: str) -> str:
        return say("Failures are in row {rows}.", rows=rows) if rows else say("No row has a failure.")

    def failures_given(self, record: Any) -> list[str]:
        """Which trials failed, for a test that is not from a log."""
        return []

    def test_details(self, record: Any) -> list[str]:
        """Further sentences about the test, for a report."""
        return [say("Test: {test}.", test=self.test(record))]

    def size(self, size: float) -> str:
        return f"{size if isinstance(size, int) else rounded_up(size)} {self.size_unit()}"

    def average_size(self, size: float) -> str:
        return f"{figure(size)} {self.size_unit()}"

    def worth(self, size: float) -> str:
        return f"{figure(size, 3)} {self.size_unit()}"

    def size_remarks(self) -> list[str]:
        """What the size of a test is measured in, if that needs saying."""
        return []

    def plan_remarks(self, size: float) -> list[str]:
        """What a crew must know to read a plan of this size."""
        return []

    def point(self, size: float) -> str:
        """A point in the course of a test."""
        return self.size(size)

    def size_unit(self) -> str:
        return term(self.family.sizes.key.replace("_", " "))

    def size_heading(self) -> str:
        return capitalised(term(self.family.sizes.key))

    def distribution(self, parameters: Mapping[str, float]) -> str:
        return ", ".join(f"{key} = {value:.5g}" for key, value in parameters.items())

    def assumptions(self) -> list[str]:
        return []

    def predicted_statistic(self) -> str:
        """What the predictive check compares."""
        return say("Result of a test of the same size")

    def listed_times(self, times: Sequence[float]) -> str:
        listed = with_unit(", ".join(f"{time:.6g}" for time in times[:MOST_TIMES_LISTED]), self.unit)
        more = len(times) - MOST_TIMES_LISTED
        return say("{listed}, and {more:,} more", listed=listed, more=more) if more > 0 else listed


@singledispatch
def words_of(family: Family, unit: str | None) -> FamilyWords:
    return FamilyWords(family, unit)


def keys_and_values(table: Mapping[str, Any]) -> str:
    return "; ".join(f"{key} = {shown(value)}" for key, value in table.items())
