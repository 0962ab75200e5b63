"""Units of time as tables state them: in a heading, a title, or the cell itself."""

import re
from collections.abc import Iterable, Iterator

from bayesver.core.errors import InputError, Question, each_value, shown
from bayesver.core.units import SECONDS_IN, seconds_in
from bayesver.files import cells
from bayesver.files.headings import NOT_AS_MEASURED, words_in

_UNIT = "|".join(sorted(SECONDS_IN, key=len, reverse=True))
_PLAIN_WORDS = r"hours|hrs?|minutes|mins?|seconds|secs|days|weeks|milliseconds|msec|ms"
"""These are units wherever they stand. "second", "day" and single letters are units only at the end, or in brackets."""
_CHINESE = "毫秒|小时|分钟|秒|天数"
_RUN_TOGETHER = r"(?:(?<=repair)|(?<=time))(?:hours|hrs|minutes|mins)"
_PLURAL = re.compile(r"(?:(?<=hour)|(?<=minute)|(?<=day)|(?<=second)|(?<=week)|(?<=hr)|(?<=min))\(s\)", re.IGNORECASE)
_NO_UNIT = re.compile(r"actual|active|total|net|measured|observed|m?ttr|mct|m?tbf|ttf|t|.*\d.*|实际|实测|总计?")
_IN_BRACKETS = re.compile(r"[(\[【{]\s*(?:in |单位\s*:?\s*)?([^()\[\]【】{}]*?)\s*[)\]】}]|/\s*([^\s/]+)$")
_UNUSABLE = re.compile(
    rf"m|mo|months?|y|yrs?|years?|shifts?|kh|us|μs|km|miles?|cycles?|月|年|班|[x×]? ?[\d.,]+ ?(?:{_UNIT})|"
    rf"(?:{_UNIT}) ?[x×] ?\d+|(?:tenths|hundreds|thousands) of \w+|[千万百](?:{_UNIT})|"
    rf"(?:[x×] ?)?(?:10 ?(?:\^|\*\*) ?-?\d|1e\+?\d|hundreds?|thousands?|millions?(?: of)?|'?000s?|k) ?(?:{_UNIT})"
)
_DECLARED = re.compile(
    rf"(?:\bunits?(?: of time)?|单位)\s*(?:[:=]|is|are|为|是)?\s*({_UNIT})(?![a-z])|\bin ({_UNIT})\b|以({_UNIT})[计为]"
)
_CLOCK_ORDER = (
    ("hms", r"h+:mm?:ss?|时:分:秒"),
    ("hm", r"h+\]?:mm?|hours?:min|时:分"),
    ("ms", r"mm?\]?:ss?|min\w*:sec|分:秒"),
)
_PART = re.compile(rf"\s*(\d[\d.,]*|[.,]\d+)\s*个?({_UNIT}|m|时)(?![a-z])\.?\s*(?:,|and)?")
_CLOCK = re.compile(r"(?:(\d{1,6}) ?(?:days?,?|d|天) ?)?(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?", re.ASCII)
_ISO = re.compile(r"p(?:(\d+)d)?(?:t(?:(\d+)h)?(?:(\d+)m)?(?:(\d+(?:\.\d+)?)s)?)?", re.ASCII)


def is_unit(text: str) -> bool:
    """Whether a cell holds a unit and nothing else, as in a row of units."""
    bare = cells.folded(text).strip("()[]【】/ .")
    return (
        bare in SECONDS_IN
        or bool(_UNUSABLE.fullmatch(bare) and not bare[0].isdigit() and bare != "y")
        or bool(clock_order(bare))
    )


def units_in_heading(heading: str) -> list[str]:
    """Those in brackets, if there are any. One that cannot be converted, such as "months", is given too."""
    heading = _PLURAL.sub("s", heading)
    text = cells.folded(heading)
    if clock_order(text):
        return []
    if text in ("时", "分"):
        return ["h" if text == "时" else text]
    inside = [(found[1] or found[2] or "").rstrip(".") for found in _IN_BRACKETS.finditer(text)]
    if stated := [each for each in inside if each in SECONDS_IN or each == "时" or _UNUSABLE.fullmatch(each)]:
        return ["h" if each == "时" else each for each in stated]
    words = words_in(heading)
    found = re.findall(rf"(?<![a-z])(?:{_PLAIN_WORDS})(?![a-z])|{_CHINESE}|{_RUN_TOGETHER}", words)
    found += re.findall(r"(?<![a-z])(?:hour|minute|sec|[hsd]|months|years)$", words)
    return ["天" if each == "天数" else each for each in found]


def unknown_unit(heading: str) -> str | None:
    """One word in brackets at the end of a heading is its unit, even if we do not know it."""
    found = re.search(r"[(\[【]\s*([^\s()\[\]【】]{1,10})\s*[)\]】]$", cells.folded(heading))
    return found[1] if found and not _NO_UNIT.fullmatch(found[1]) and not clock_order(found[1]) else None


def unit_of_use(heading: str) -> str | None:
    """A heading that counts use, as "Cycles to failure" does, holds no time."""
    found = re.search(
        r"\b(cycles|revolutions|revs|km|kilomet(re|er)s|miles|mileage|landings|actuations)\b|循环数|里程",
        cells.folded(heading),
    )
    return found[0] if found else None


def clock_order(text: str) -> str | None:
    """ "ms" for a heading such as "Time (mm:ss)"."""
    return next((order for order, pattern in _CLOCK_ORDER if re.search(pattern, cells.folded(text))), None)


def units_declared(notes: Iterable[str]) -> Iterator[str]:
    """From titles such as "All times in hours", "Repair log (min)" and "单位：小时"."""
    for text in _not_about_a_figure(notes):
        yield from (next(filter(None, found.groups())) for found in _DECLARED.finditer(text))
        yield from (
            found[1] for found in _IN_BRACKETS.finditer(text) if found[1] in SECONDS_IN and found[1] not in "sd"
        )


def units_mentioned(notes: Iterable[str]) -> Iterator[str]:
    """From a title such as "Repair hours, March", which may or may not give the unit."""
    for text in _not_about_a_figure(notes):
        yield from re.findall(
            r"(?<![\d ]\d)(?<!\d )(?<!\d)(?:\b(?:hours|hrs|minutes|mins|seconds|days)\b|小时|分钟)", text
        )


def _not_about_a_figure(notes: Iterable[str]) -> Iterator[str]:
    """A particular such as "Limit (min): 60" gives the unit of its own figure, and not the table's."""
    for note in map(cells.folded, notes):
        for text in re.split(r"[;；。]", note):
            ends_in_a_figure = re.search(r"[)\]]\s*[:=,]?\s*[\d.,]+$", text)
            sets_a_figure = NOT_AS_MEASURED.search(words_in(text)) and re.search(r"\d", text)
            if not (ends_in_a_figure or sets_a_figure):
                yield text


def seconds_in_cell(cell: str, decimal: str | None, order: str | None) -> float | None:
    """A duration that carries its own unit, such as "1h 15m" or "1:15:00". None for any other cell."""
    if isinstance(cell, cells.Clock):
        return _of_clock(cell, order)
    if isinstance(cell, cells.Numeral):
        return _of_numeral(cell)
    text = cells.folded(cell)
    if clock := _CLOCK.fullmatch(text):
        return _of_text_clock(cell, clock, order)
    if (iso := _ISO.fullmatch(text)) and any(iso.groups()):
        return sum(float(part or 0) * size for part, size in zip(iso.groups(), (86400, 3600, 60, 1), strict=True))
    text = re.sub(r"^(\d+ ?h ?[0-5]\d)$", r"\1 min", text)
    parts = list(_PART.finditer(text))
    if not parts or sum(len(part[0]) for part in parts) != len(text):
        return None
    if [part[2] for part in parts] == ["m"]:
        raise InputError(f'{shown(cell)} may be minutes or months. Write "min".')
    sizes = [{"m": 60, "时": 3600}.get(part[2]) or SECONDS_IN[part[2]] for part in parts]
    if sizes != sorted(set(sizes), reverse=True):
        return None
    return sum(cells.parse_number(part[1], decimal) * size for part, size in zip(parts, sizes, strict=True))


def _of_numeral(cell: cells.Numeral) -> float | None:
    if cell.unit is None:
        return None
    if (seconds := seconds_in(cell.unit)) is None:
        raise InputError(f"the cell shows {cell} with {shown(cell.unit)}, which is no time. Give it a plain format.")
    return float(cell) * seconds


def _of_clock(cell: cells.Clock, order: str | None) -> float:
    """A spreadsheet takes a typed 45:30 as hours and minutes, whatever the heading or the format says."""
    if cell.shows == "ms" and cell.seconds >= 3600:
        raise InputError(
            f"the cell holds {cell}, but its format, mm:ss, hides the hours. Type it as 0:45:30, or format the column "
            "as [h]:mm:ss if the hours are right."
        )
    if order == "ms" and cell.shows == "hm":
        return cell.seconds / 60
    if order == "ms" and cell.shows == "hms" and cell.seconds >= 3600 and cell.seconds % 60 == 0:
        raise InputError(
            f"the cell holds {cell} in hours, but the heading says minutes and seconds. Type it as 0:45:30, or correct "
            "the heading."
        )
    return cell.seconds


def _of_text_clock(cell: str, clock: re.Match[str], order: str | None) -> float:
    days, first, second = (int(part or 0) for part in clock.groups()[:3])
    if clock[4] is not None and order == "ms":
        raise InputError(f"{shown(cell)} has three parts, but the heading says minutes and seconds. Correct one.")
    if clock[4] is not None or days or order == "hm":
        return days * 86400 + first * 3600 + second * 60 + float((clock[4] or "0").replace(",", "."))
    if order == "ms":
        return first * 60 + second
    raise Question(
        f'{shown(cell)} may be hours:minutes or minutes:seconds. Set column_unit = "h" for the first, or "min" for the '
        "second.",
        "clock",
        each_value("column_unit", ("h", "min")),
    )
