"""Dates and times as logs write them. The order of day and month is taken from the dates or the user, never guessed."""

import datetime as dt
import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from bayesver.core.arrays import Array
from bayesver.core.errors import shown
from bayesver.files import cells

ORDERS = ("dmy", "mdy", "ymd")
_MONTH_NAMES = "january february march april may june july august september october november december"
_MONTHS = {name[:length]: at for at, name in enumerate(_MONTH_NAMES.split(), 1) for length in (3, 4, None)}
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? |\(?(?:星期|周)[一二三四五六日天]\)? ?)?"
_TIME = (
    r"(?P<part_of_day>上午|下午|凌晨|早上|中午|晚上)? ?(?P<hour>\d\d?)"
    r"(?:[:时点](?P<minute>\d\d?)分?(?::?(?P<second>\d\d?)(?:[.,](?P<fraction>\d{1,9}))?秒?)?|[时点]|(?= ?[ap]\.?m))"
    r" ?(?P<half>[ap]\.?m\.?|上午|下午)? ?(?P<zone>z|(?:utc|gmt)? ?[+-]\d\d?(?::?\d\d)?|utc|gmt)?"
)
_DATE = (
    r"\d{1,4} ?[-/.年] ?\d\d? ?[-/.月] ?\d{1,4}?(?: ?[日号])?"
    r"|\d\d?[-/ ][a-z]{3,9}\.?[-/, ]+\d{2,4}?|[a-z]{3,9}\.? \d\d?,? \d{4}"
)
_STAMP = re.compile(
    rf"{_WEEKDAY}(?:(?P<date>{_DATE})(?:$|(?:[t, ]+|(?<=[日号]))(?:at )?{_WEEKDAY}))?(?:{_TIME})?", re.ASCII
)
_DAY = 86400
_ANY_DIGIT = str.maketrans("123456789", "0" * 9)


class Moments(NamedTuple):
    """A column of them. A part that a cell lacks is blank, or NaN."""

    dates: list[str]
    """As they were written, since their order may not be known yet."""
    seconds: Array
    """Of the day."""
    offsets: Array
    """From UTC, in seconds."""


def parse_moments(column: Sequence[str]) -> Moments:
    """Cells that differ only in their digits are read together, which makes a long log quick."""
    joined = "\0".join(column)
    joined = joined.lower() if joined.isascii() else unicodedata.normalize("NFKC", joined).lower()
    joined = re.sub(r"\s+", " ", joined) if any(gap in joined for gap in ("  ", "\t", "\n")) else joined
    texts, rows_by_shape = joined.split("\0"), defaultdict(list)
    for at, shape in enumerate(joined.translate(_ANY_DIGIT).split("\0")):
        rows_by_shape[shape].append(at)
    dates = np.full(len(texts), "", dtype=object)
    seconds, offsets = np.full((2, len(texts)), np.nan)
    for rows in rows_by_shape.values():
        alike, found = [texts[at] for at in rows], _matched(texts[rows[0]], column[rows[0]], rows[0])
        if found["date"]:
            dates[rows] = _part(alike, found, "date")
        if found["hour"]:
            seconds[rows] = _seconds_of_day(alike, found)
        if found["zone"]:
            offsets[rows] = list(map(_offset, _part(alike, found, "zone")))
    for at in np.flatnonzero((seconds < 0) | (seconds > _DAY))[:1]:
        raise cells.BadCell(at, f"{shown(column[at])} has a time of day that does not exist. Correct it.")
    return Moments(dates.tolist(), seconds, offsets)


def _matched(text: str, cell: str, at: int) -> re.Match[str]:
    found = _STAMP.fullmatch(text)
    if found and (found["date"] or found["hour"]):
        return found
    if not cell:
        raise cells.BadCell(at, "the cell is blank. Fill it in, or keep only the finished jobs with `where`.")
    raise cells.BadCell(at, f"{shown(cell)} is not a date and time that can be read. Write it as 2026-03-04 13:45.")


def _part(alike: list[str], found: re.Match[str], name: str) -> list[str]:
    span = slice(*found.span(name))
    return [text[span] for text in alike]


@lru_cache(maxsize=20_000)
def day_number(date: str, order: str) -> int | None:
    """None if the date does not exist in this order. A four-digit year or a month's name shows the order."""
    parts = re.findall(r"\d+|[a-z]+", date)
    if "年" in date or (len(parts[0]) == 4 and parts[0].isdigit()):
        order = "ymd"
    elif parts[0].isalpha():
        order = "mdy"
    elif parts[1].isalpha():
        order = "dmy"
    fields = dict(zip(order, parts, strict=True))
    if len(fields["y"]) not in (2, 4):
        return None
    year = int(fields["y"]) + (2000 if len(fields["y"]) == 2 else 0)
    try:
        return dt.date(year, _MONTHS.get(fields["m"]) or int(fields["m"]), int(fields["d"])).toordinal()
    except ValueError:
        return None


def _seconds_of_day(alike: list[str], found: re.Match[str]) -> Array:
    """Negative for a time that does not exist."""
    digits = np.array(alike).view(np.uint32).reshape(len(alike), -1)

    def number(name: str) -> Array:
        start, end = found.span(name)
        return np.asarray((digits[:, start:end] - ord("0")) @ 10.0 ** np.arange(end - start)[::-1])

    hour, minute = number("hour"), number("minute")
    second = number("second") + number("fraction") / 10 ** len(found["fraction"] or "")
    if half := found["half"] or found["part_of_day"]:
        hour = _on_the_24_hour_clock(hour, half)
    return np.where((minute < 60) & (second < 60), hour * 3600 + minute * 60 + second, -1)


def _on_the_24_hour_clock(hour: Array, half: str) -> Array:
    if half.startswith("a") or half in ("上午", "凌晨", "早上"):
        return np.where(hour <= 12, hour % 12, -1)
    if half == "中午":
        return np.where(hour >= 11, hour, hour + 12)
    if half == "晚上":
        return np.where(hour <= 12, hour + 12, hour)
    return np.where(hour < 12, hour + 12, hour)


@lru_cache(maxsize=100)
def _offset(zone: str) -> float:
    found = re.search(r"([+-])(\d\d?):?(\d\d)?$", zone)
    return int(f"{found[1]}1") * (int(found[2]) * 3600 + int(found[3] or 0) * 60) if found else 0
