"""What a number format says that a number is: a date, a time, or an amount of some unit."""

import datetime as dt
import re
from dataclasses import dataclass
from functools import cache

from bayesver.core.units import seconds_in
from bayesver.files.cells import Clock, Fault, Numeral, Stamp

_LITERAL = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[(?![hms]+\])[^\]]*\]', re.IGNORECASE)
_LONGEST_DURATION = 10_000
"""Days. A larger number under a time's format is a date whose day is not shown."""


@dataclass(frozen=True)
class NumberFormat:
    is_date: bool = False
    clock: str | None = None
    """The parts of a time that it shows, if it shows no date."""
    unit: str | None = None

    def cell(self, value: float, from_1904: bool) -> str:
        if self.clock and abs(value) < _LONGEST_DURATION:
            return Clock.of(value * 86400, self.clock)
        if self.clock or self.is_date:
            return _date(value, from_1904)
        return Numeral.of(value, self.unit)


@cache
def number_format(code: str) -> NumberFormat:
    """Of a format code as Excel writes it. Only its first section, for positive numbers, counts."""
    first = re.match(r'(?:"[^"]*"|\\.|[^;])*', code)
    section = first[0] if first else ""
    fields = _LITERAL.sub("", section).lower().replace("general", "0").replace("am/pm", "").replace("上午/下午", "")
    if re.search("[hs]", fields) or "[m" in fields:
        has_date = bool(re.search("y|m{3}|d.*m.*h|m.*d", fields))
        return NumberFormat(is_date=True) if has_date else NumberFormat(clock=_shown_parts(fields))
    if re.search("[ydm]", fields):
        return NumberFormat(is_date=True)
    literal = "".join(found[1] or found[2] or "" for found in _LITERAL.finditer(section))
    return NumberFormat(unit=unit_shown(literal + re.sub(r"[\x00-\x24\x26-\x7f]", "", fields)))


def unit_shown(text: str) -> str | None:
    """A unit of time, or a sign that the number is no time at all."""
    text = text.strip(" ().")
    return text if seconds_in(text) or text == "%" else None


def _shown_parts(fields: str) -> str:
    if "h" in fields:
        return "hms" if "s" in fields else "hm"
    return "elapsed" if "[" in fields else "ms"


def _date(value: float, from_1904: bool) -> str:
    if not 0 <= value < 2_900_000:
        return Fault("#####")
    day_zero = dt.datetime(1904, 1, 1) if from_1904 else dt.datetime(1899, 12, 30)
    return Stamp((day_zero + dt.timedelta(milliseconds=round(value * 86_400_000))).isoformat(" "))
