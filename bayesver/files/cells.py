"""What the text in a table's cell means: a number, a duration, a result or a mark."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from bayesver.core.errors import InputError, shown
from bayesver.core.units import SECONDS_IN, seconds_in

RESULT_PAIRS = (
    ("pass", "fail"),
    ("passed", "failed"),
    ("p", "f"),
    ("success", "failure"),
    ("ok", "nok"),
    ("detected", "missed"),
    ("detected", "undetected"),
    ("detected", "not detected"),
    ("isolated", "not isolated"),
    ("true alarm", "false alarm"),
    ("成功", "失败"),
    ("通过", "未通过"),
    ("合格", "不合格"),
)
RESULTS = {word: word == good for good, bad in RESULT_PAIRS for word in (good, bad)}
"""Words that say by themselves whether a trial passed."""
ANSWERS = {
    word: word == yes
    for yes, no in (("1", "0"), ("1.0", "0.0"), ("yes", "no"), ("y", "n"), ("true", "false"), ("是", "否"))
    for word in (yes, no)
}
"""Words whose meaning depends on the question in the column's heading."""
MISSING = {"n/a", "#n/a", "na", "nan", "null", "none", "unknown", "missing", "tbd", "-", "--", "—", "?"}

_IDENTIFIER = re.compile(r"(.* )?(id|no\.?|nr\.?|number|index|#)|name|source|scenario|trial|row|序号|编号")
_PLAIN_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.ASCII)
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_DURATION = re.compile(r"(\d{1,9}):([0-5]\d):([0-5]\d(?:\.\d+)?)")


class Numeral(str):
    """A spreadsheet's own number, written with a point whatever mark the column's text cells use."""


@lru_cache(maxsize=4096)
def folded(text: str) -> str:
    """Text for matching: case, width, spacing and underscores make no difference."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().replace("_", " ").split())


def looks_numeric(text: str) -> bool:
    """Whether the cell was meant as a number or a duration, well formed or not. A date is not."""
    text = folded(text)
    return bool(re.match(r"[-+<>~≈=']?\s*[.,]?\d", text)) and not re.match(r"\d+([-/.年])\d+(\1|月)\d", text)


def names_rows(heading: str) -> bool:
    """Whether a column with this heading only names or numbers the rows."""
    return bool(_IDENTIFIER.fullmatch(folded(heading)))


def unit_in_heading(heading: str) -> str | None:
    """`min` from "Repair time (min)"."""
    text = folded(heading)
    words = re.findall(r"[^\W\d]+", text)
    # A single letter is a unit only at the end or in brackets.
    units = [word for word in words if word in SECONDS_IN and (word[1:] or word == words[-1] or f"({word})" in text)]
    return units[-1] if units else None


def could_be_thousands_points(texts: Iterable[str]) -> str | None:
    """A value such as 1.200, if every value with a point is like it."""
    pointed = [text for text in texts if "." in text]
    return pointed[0] if pointed and all(_MAYBE_THOUSANDS.fullmatch(t.replace(".", ",")) for t in pointed) else None


def decimal_mark(texts: Iterable[str]) -> str | None:
    """The mark that a column's own values prove, if they prove one."""
    for text in map(folded, texts):
        if "," in text and "." in text:
            return "," if text.rindex(",") > text.rindex(".") else "."
        if text.count(",") == 1 and not _MAYBE_THOUSANDS.fullmatch(text):
            return ","
    return None


def parse_number(cell: str, decimal: str | None, unit: str | None) -> float:
    if isinstance(cell, Numeral):
        return float(cell)
    text = folded(cell)
    if ":" in text:
        return _parse_duration(cell, unit)
    if decimal is None and _MAYBE_THOUSANDS.fullmatch(text):
        raise InputError(f'{shown(cell)} may have a decimal comma or a thousands comma. Set decimal = "," or ".".')
    mark, thousands = (",", ". ") if decimal == "," else (".", ", ")
    if re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}([{thousands}']\d{{3}})+(\{mark}\d*)?", text):
        text = re.sub(f"[{thousands}']", "", text)
    elif thousands[0] in text and _PLAIN_NUMBER.fullmatch(text.replace(",", ".")):
        raise InputError(f'{shown(cell)} does not have the decimal mark "{mark}" of its column. Use one mark in all.')
    text = text.replace(mark, ".")
    if not _PLAIN_NUMBER.fullmatch(text):
        what = f"{shown(cell)} is not a number" if cell else "the cell is blank"
        raise InputError(f"{what}. Enter the value alone, or delete the row.")
    return float(text)


def _parse_duration(cell: str, unit: str | None) -> float:
    match = _DURATION.fullmatch(folded(cell))
    if not match:
        raise InputError(f"{shown(cell)} may be hours:minutes or minutes:seconds. Write all three parts, as 1:30:00.")
    seconds = seconds_in(unit)
    if seconds is None:
        raise InputError(
            f'{shown(cell)} is a duration, so the file that names this table needs unit = "s", "min", "h" or "d".'
        )
    return (int(match[1]) * 3600 + int(match[2]) * 60 + float(match[3])) / seconds
