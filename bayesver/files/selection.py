"""Which rows of a table's body are used, and why the others are not."""

import difflib
import itertools
import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from bayesver.core.errors import InputError, shown, suggestion
from bayesver.core.notices import Notice, notice
from bayesver.files import cells
from bayesver.files.sheets.grid import Row
from bayesver.files.vocabulary import ANSWERS, FINISHED, RESULTS, STILL_OPEN, TICKS

_MOST_COMPARED = 300
_NEGATION = re.compile(r"\b(not?|non)\b|[非未不无]")
_MEANINGS = ANSWERS | TICKS | RESULTS


@dataclass(frozen=True)
class LeftOut:
    reason: str
    rows: tuple[int, ...]


@dataclass
class Selection:
    rows: list[Row]
    left_out: list[LeftOut] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)

    def note(self, reason: str, rows: Sequence[Row]) -> None:
        if rows:
            self.left_out.append(LeftOut(reason, tuple(row.number for row in rows)))

    def drop(self, reason: str, unwanted: Callable[[Row], bool]) -> None:
        if dropped := [row for row in self.rows if unwanted(row)]:
            numbers = {row.number for row in dropped}
            self.rows = [row for row in self.rows if row.number not in numbers]
            self.note(reason, dropped)

    def keep_matching(self, filters: Mapping[int, tuple[str | int, Sequence[str]]]) -> None:
        """`filters` has, by column, its name and the values that are wanted in it."""
        texts = {column: column_of(self.rows, column) for column in filters}
        matches = {column: _matches(texts[column], *filters[column], self.notices) for column in filters}
        for column, (name, wanted) in filters.items():
            others = [matches[other] for other in filters if other != column]
            lost = itertools.compress(texts[column], np.logical_and.reduce([~matches[column], *others]))
            self.notices += _doubts(Counter(lost), name, wanted)
        kept = np.logical_and.reduce(list(matches.values()))
        self.note("where", list(itertools.compress(self.rows, (~kept).tolist())))
        self.rows = list(itertools.compress(self.rows, kept.tolist()))
        if not self.rows:
            raise InputError("no row matches every part of `where` at once. Loosen it.")


def column_of(rows: Sequence[Row], column: int) -> list[str]:
    try:
        return [row.cells[column] for row in rows]
    except IndexError:
        return [row.cells[column] if column < len(row.cells) else "" for row in rows]


def _key(text: str) -> str:
    """2 and 2.0 are one value, but 007 is a name."""
    number = cells.whole_number(text)
    if number is None or (number and text.startswith("0")):
        return cells.folded(text).removesuffix(" 00:00:00")
    return str(number)


def _matches(texts: list[str], name: str | int, wanted: Sequence[str], notices: list[Notice]) -> NDArray[np.bool_]:
    keys = {text: _key(text) for text in dict.fromkeys(texts)}
    present, chosen = set(keys.values()), set(map(_key, wanted))
    absent = [value for value in wanted if _key(value) not in present]
    for value in absent:
        seen = [text for text in list(keys)[:_MOST_COMPARED] if text]
        near = suggestion(value, seen) if seen else "The column is blank."
        if len(absent) == len(wanted) or near.endswith("?"):
            raise InputError(f"where asks for {shown(value)} in column {shown(name)}, which no row has. {near}")
        notices.append(notice("filter_value_absent", column=name, value=value))
    is_wanted = {text: key in chosen for text, key in keys.items()}
    return np.array([is_wanted[text] for text in texts], dtype=bool)


def _doubts(lost: Counter[str], name: str | int, wanted: Sequence[str]) -> list[Notice]:
    """Rows that the filter may have been meant to keep."""
    keys = [cells.folded(value) for value in wanted]
    found = [notice("filter_left_out_blanks", column=name, count=lost[""])] if lost[""] else []
    for text, count in lost.most_common(_MOST_COMPARED):
        key = cells.folded(text)
        if STILL_OPEN.fullmatch(key) and any(map(FINISHED.fullmatch, keys)):
            found.append(notice("filter_left_out_unfinished", column=name, value=text, count=count))
        elif _means_the_same(key, keys):
            found.append(notice("filter_left_out_lookalike", column=name, value=text, count=count))
    return found


def _means_the_same(key: str, keys: Sequence[str]) -> bool:
    if key in _MEANINGS:
        return any(_MEANINGS.get(each) == _MEANINGS[key] for each in keys)
    if FINISHED.fullmatch(key) and any(map(FINISHED.fullmatch, keys)):
        return True
    return _is_misspelling(key, keys) or _has_more_around_it(key, keys)


def _has_more_around_it(key: str, keys: Sequence[str]) -> bool:
    """As "corrective (urgent)" has, though not "non-corrective"."""
    wanted = [each for each in keys if len(each) > 3 and not any(map(str.isdigit, each))]
    return not _NEGATION.search(key) and any(
        re.search(rf"(?<![a-z]){re.escape(each)}(?![a-z])", key) for each in wanted
    )


def _is_misspelling(key: str, keys: Sequence[str]) -> bool:
    """Values that differ in a digit, such as SN1 and SN2, are different things."""
    digits = "".join(filter(str.isdigit, key))
    alike = [each for each in keys if "".join(filter(str.isdigit, each)) == digits and len(each) > 3]
    return bool(difflib.get_close_matches(key, alike, cutoff=0.8))
