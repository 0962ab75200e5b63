"""What the text in a table's cell is: a number, a duration, or neither."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import Self

from bayesver.core.errors import InputError, Question, each_value, shown

_PLAIN_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.ASCII)
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_STARTS_AS_NUMBER = re.compile(r"[-+<>~≈=']?\s*[.,]?\d|-?pt?\d")
_DATE = re.compile(
    r"\d+([-/.年])\d+(\1|月)\d|\d{4}[-/年]\d\d?月?$|\d\d?[-/ ][a-z]{3,9}[-/ ,]+\d|[a-z]{3,9}\.? \d\d?,? \d{4}"
)
_SIMPLIFIED = str.maketrans(
    "時鐘間復維檢測數結號編運單過敗離虛計總開費員態狀驗試設備隻換",
    "时钟间复维检测数结号编运单过败离虚计总开费员态状验试设备只换",
)
"""The traditional characters of the words that we know."""


class Numeral(str):
    """A spreadsheet's own number, written with a point whatever mark the column's text cells use."""

    unit: str | None = None
    """As its number format shows it."""

    @classmethod
    def of(cls, value: float, unit: str | None = None) -> Self:
        numeral = cls(str(value).removesuffix(".0"))
        if unit:
            numeral.unit = unit
        return numeral


class Clock(str):
    """A spreadsheet's own time of day or duration, written as hours:minutes:seconds."""

    seconds: float
    shows: str
    """The parts that its format shows: "hms", "hm", or "ms" if it would hide any hours."""

    @classmethod
    def of(cls, seconds: float, shows: str = "hms") -> Self:
        seconds = round(seconds, 4)  # a day's fraction has no more digits than this
        minutes, rest = divmod(abs(seconds), 60)
        clock = cls(
            f"{'-' if seconds < 0 else ''}{minutes // 60:.0f}:{minutes % 60:02.0f}:{rest:06.3f}".removesuffix(".000")
        )
        clock.seconds, clock.shows = seconds, shows
        return clock


class Stamp(str):
    """A spreadsheet's own date, with or without a time, in ISO form."""


class Fault(str):
    """An error in a cell, or a formula that was never calculated."""


class BadCell(InputError):
    """From reading a whole column: `at` is the cell's place in it."""

    def __init__(self, at: int, message: str) -> None:
        super().__init__(message)
        self.at = at


@lru_cache(maxsize=4096)
def folded(text: str) -> str:
    """Text for matching: case, width, spacing and underscores make no difference."""
    return " ".join(normalised(text).casefold().replace("_", " ").split())


def normalised(text: str) -> str:
    return unicodedata.normalize("NFKC", text).translate(_SIMPLIFIED)


def looks_like_date(text: str) -> bool:
    return bool(_DATE.match(folded(text)))


def looks_numeric(text: str) -> bool:
    """Whether the cell was meant as a number or a duration, well formed or not. A date is not."""
    return bool(_STARTS_AS_NUMBER.match(folded(text))) and not looks_like_date(text)


def whole_number(text: str) -> int | None:
    """A count, if the cell is one."""
    found = re.fullmatch(r"(\d{1,15})(?:[.,]0{1,2})?", folded(text), re.ASCII)
    return int(found[1]) if found else None


def could_be_thousands_points(texts: Iterable[str]) -> str | None:
    """A value such as 1.200, if every value with a point is like it."""
    pointed = [text for text in texts if "." in text]
    return pointed[0] if pointed and all(_MAYBE_THOUSANDS.fullmatch(t.replace(".", ",")) for t in pointed) else None


def decimal_mark(texts: Iterable[str]) -> str | None:
    """The mark that a column's own values prove, if they prove one."""
    for text in texts:
        if "," not in text and "，" not in text:
            continue
        number = re.sub(r"[^\d.,]+$", "", folded(text))
        if "," in number and "." in number:
            return "," if number.rindex(",") > number.rindex(".") else "."
        if number.count(",") > 1:
            return "."
        if re.fullmatch(r"[\d' ]*,\d+", number) and not _MAYBE_THOUSANDS.fullmatch(number):
            return ","
    return None


def parse_number(cell: str, decimal: str | None) -> float:
    if isinstance(cell, Numeral):
        return float(cell)
    text = folded(cell)
    if decimal is None and _MAYBE_THOUSANDS.fullmatch(text):
        raise Question(
            f'{shown(cell)} may have a decimal comma or a thousands comma. Set decimal = "," or ".".',
            "decimal",
            each_value("decimal", ".,"),
        )
    mark, thousands = (",", ". ") if decimal == "," else (".", ", ")
    if re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}([{thousands}']\d{{3}})+(\{mark}\d*)?", text):
        text = re.sub(f"[{thousands}']", "", text)
    elif thousands[0] in text and _PLAIN_NUMBER.fullmatch(text.replace(",", ".")):
        raise InputError(f'{shown(cell)} does not have the decimal mark "{mark}" of its column. Use one mark in all.')
    text = text.replace(mark, ".")
    if not _PLAIN_NUMBER.fullmatch(text):
        raise not_a_number(cell)
    return float(text)


def not_a_number(cell: str) -> InputError:
    what = f"{shown(cell)} is not a number" if cell else "the cell is blank"
    return InputError(f"{what}. Enter the value, or leave the row out with `where`, `skip_rows` or `last_row`.")
