"""What was read from a log, for a result to state."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

from bayesver.core.notices import Notice
from bayesver.files.selection import LeftOut

_MOST_ROWS_LISTED = 50
MOST_FAILED_LISTED = 100


@dataclass(frozen=True)
class TimesRead:
    """The rows' times, in the study's unit."""

    minimum: float
    mean: float
    maximum: float

    @classmethod
    def of(cls, times: Sequence[float]) -> Self:
        return cls(min(times), math.fsum(times) / len(times), max(times))


@dataclass(frozen=True)
class UnitRead:
    unit: str | None
    stated_in: str
    """One of column_unit, cells, column, heading, title and stamps; or nowhere, if it is taken to be the study's."""


@dataclass(frozen=True)
class Reading:
    place: str
    file: str
    sha256: str
    sheet: str | None
    columns: tuple[str | int, ...]
    """Each one's heading, or else its position from 1."""
    row_numbers: tuple[int, ...]
    left_out: tuple[LeftOut, ...]
    failed_rows: tuple[int, ...] | None
    """Those with a failure, or with a repair that took longer than the limit."""
    failed_labels: Mapping[int, str]
    """What the log calls the first of those rows."""
    newest_first: str | int | None
    """A column whose numbers or dates show that the log runs backwards."""
    unit: UnitRead | None
    times: TimesRead | None
    notices: tuple[Notice, ...]

    @property
    def rows(self) -> int:
        return len(self.row_numbers)

    def to_dict(self) -> dict[str, Any]:
        left_out = [
            {"reason": each.reason, "count": len(each.rows), "rows": list(each.rows[:_MOST_ROWS_LISTED])}
            for each in self.left_out
        ]
        return {
            "place": self.place,
            "file": self.file,
            "sha256": self.sha256,
            "sheet": self.sheet,
            "columns": list(self.columns),
            "rows": self.rows,
            "first_row": self.row_numbers[0],
            "last_row": self.row_numbers[-1],
            "left_out": left_out,
            "failed_rows": self.failed_rows and list(self.failed_rows[:MOST_FAILED_LISTED]),
            "unit": self.unit and self.unit.unit,
            "unit_stated_in": self.unit and self.unit.stated_in,
            **(vars(self.times) if self.times else dict.fromkeys(("minimum", "mean", "maximum"))),
        }
