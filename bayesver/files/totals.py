"""Rows that sum up others. They are found by their labels, and by their values whatever their labels."""

import itertools
import re
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from bayesver.core.arrays import Array
from bayesver.core.errors import InputError, Question, shown
from bayesver.files import cells
from bayesver.files.tables import Table

_TOTAL = r"(?:grand |sub[- ]?)?totals?|sum|合 ?计|总 ?计|小 ?计|汇总"
_IN_ANY_CELL = re.compile(rf"(?:{_TOTAL})[:：]?", re.IGNORECASE)
_STEMS = ("total", "sum", "mean", "av", "overall", "计", "总", "均")
"""Every label of a total has one. Looking for these first spares a long log the patterns."""
_AS_FIRST_CELL = re.compile(
    r"(?:mean|average|avg|overall|平均值?|均值|.* (?:sub)?total|.*(?:合计|小计))[:：.]?", re.IGNORECASE
)
_CLOSING_FIGURE = re.compile(
    rf"({_TOTAL}|mean|average|avg|overall|all|median|std|stdev|sd|min|max|minimum|maximum|count|mttr|mtbf|fdr|fir"
    r"|number of|no\. of|sample size|records|failures|requirement|target|limit|variance|conclusion)\b.*|s\.d\.?"
    r"|.* (total|rate|mean|average|percentile)"
    r"|(平均|合计|总计|最大|最小|中位|标准差|方差|样本|指标|结论).*|.*(率|次数|要求)"
)
_FEWEST = 3
"""Rows above one that looks like the others. Two would match by chance too often."""
_LONGEST_FOOTER = 12
_EXACT = 1e-9
_MARKS = {"0", "1", "0.0", "1.0"}


def refuse_labelled_totals(table: Table) -> None:
    """A row that says it is a total, anywhere; or any summary figure at the end."""
    rows, kept = table.rows, set(table.options.keep_rows)
    for column in range(len(table.headings)):
        if _has_stem(table.texts(column)):
            for at, text in enumerate(table.texts(column)):
                if _IN_ANY_CELL.fullmatch(text) and rows[at].number not in kept:
                    raise _looks_like_a_total(table, at, f"it says {shown(text)}")
    labels = [row.cells[0] or next(filter(None, row.cells)) for row in rows]
    for at, label in enumerate(labels) if _has_stem(labels) else ():
        if _AS_FIRST_CELL.fullmatch(label) and rows[at].number not in kept:
            raise _looks_like_a_total(table, at, f"it says {shown(label)}")
    footer = _start_of_footer(table.texts(0)) if len(table.headings) > 1 else None
    if footer and rows[footer].number not in kept:
        raise _looks_like_a_footer(table, footer)
    closing = _CLOSING_FIGURE.fullmatch(cells.folded(labels[-1]).rstrip(":"))
    if closing and labels.count(labels[-1]) == 1 and rows[-1].number not in kept:
        raise _looks_like_a_total(table, len(rows) - 1, f"it says {shown(labels[-1])}")


def _start_of_footer(labels: Sequence[str]) -> int | None:
    """The first of the last few rows, if they have words where all the others have a number or a letter."""
    tail = labels[-_LONGEST_FOOTER:]
    length = next((at for at, label in enumerate(reversed(tail)) if not _is_words(label)), 0)
    above = labels[: len(labels) - length]
    if not length or len(above) < _FEWEST or not all(label and not _is_words(label) for label in above[-200:]):
        return None
    return len(above)


def _is_words(label: str) -> bool:
    is_code = re.search(r"\d", label) or re.fullmatch(r"[A-Z]{1,2}", label)
    return bool(label) and (not is_code or bool(re.search(r"[:：]\s*[^\d\s]|percentile", label)))


def _looks_like_a_footer(table: Table, at: int) -> InputError:
    row = table.rows[at]
    return Question(
        f"row {row.number} looks like a total or a note, not an observation: {shown(row.cells[0])} is unlike the "
        "labels "
        f"above it. To end the table there, add last_row = {table.rows[at - 1].number}. If it is an observation, add "
        f"keep_rows = [{row.number}].",
        "total",
        [{"last_row": table.rows[at - 1].number}, {"keep_rows": [row.number]}],
    )


def _has_stem(texts: Sequence[str]) -> bool:
    joined = "".join(texts).lower()
    return any(stem in joined for stem in _STEMS)


def refuse_computed_totals(table: Table, column: int, values: Sequence[float], *, only_if_unlike: bool = False) -> None:
    """A row whose value is the sum or the mean of the rows above it, or of its group, or that heads those below.

    The less the row is like the others, the rougher a match may be.
    """
    figures, likeness = np.array(values, dtype=float), _Likeness(table, column)
    kept = set(table.options.keep_rows)
    for at, size, kind, figure in _matches(figures, likeness):
        if table.rows[at].number in kept:
            continue
        exact = abs(figures[at] - figure) <= _EXACT * figure
        at_an_end = at in (0, len(figures) - 1)
        if likeness.stands_out(at):
            suspect = True
        else:
            convincing = likeness.has_more_digits(at) or (exact and (kind == "sum" or (at_an_end and at > 0)))
            suspect = convincing and size >= _FEWEST and not only_if_unlike
        where = "below" if at == 0 else "above"
        if suspect:
            raise _looks_like_a_total(table, at, f"{table.texts(column)[at]} is the {kind} of the {size} rows {where}")
        if at == len(figures) - 1 and size >= _FEWEST and likeness.has_own_label(at) and not only_if_unlike:
            table.warn("last_row_near_summary", row=table.rows[at].number)


def refuse_summary_of_marks(table: Table, column: int) -> None:
    """The sum or the mean of ones and zeros may itself be a 1, so only a last row that is unlike the others counts."""
    *marks, last = map(cells.whole_number, table.texts(column)) if table.words(column) <= _MARKS else [None]
    if len(marks) < _FEWEST or None in marks or table.rows[-1].number in table.options.keep_rows:
        return
    ones = sum(mark == 1 for mark in marks)
    if last in (ones, ones / len(marks)) and _Likeness(table, column).stands_out(len(marks)):
        raise _looks_like_a_total(table, len(marks), f"it is unlike the {len(marks)} rows above, and sums them up")


def _matches(figures: Array, likeness: "_Likeness") -> Iterator[tuple[int, int, str, float]]:
    """Each row that is, to the digits that it shows, the sum or the mean of two or more different values."""
    count, positions = len(figures), np.arange(len(figures))
    sums = np.concatenate([[0.0], np.cumsum(figures)])
    changes = np.concatenate([[0, 0], np.cumsum(figures[1:] != figures[:-1])])
    tolerance = {kind: likeness.rounding(kind) + _EXACT * figures for kind in ("sum", "mean")}
    for starts in (np.zeros(count, dtype=int), *likeness.group_starts()):
        sizes, totals = positions - starts, sums[:-1] - sums[starts]
        varied = changes[:-1] > changes[np.minimum(starts + 1, count)]
        for kind, figure, counts in (("sum", totals, sizes >= 2), ("mean", totals / np.maximum(sizes, 1), varied)):
            for at in np.flatnonzero(counts & (abs(figures - figure) <= tolerance[kind]) & (figures > 0)).tolist():
                yield at, int(sizes[at]), kind, float(figure[at])
    below = sums[-1] - figures[0]
    for kind, figure in (("sum", below), ("mean", below / max(count - 1, 1))):
        if count > 2 and changes[-1] > changes[2] and abs(figures[0] - figure) <= tolerance[kind][0]:
            yield 0, count - 1, kind, float(figure)


class _Likeness:
    """How each row compares with the others, apart from its value."""

    def __init__(self, table: Table, column: int) -> None:
        self._table, self._column = table, column
        self._labels = [other for other in range(len(table.headings)) if other != column]
        self._shapes: dict[int, Counter[str]] = {}
        texts = table.texts(column)
        digits = {text: _decimals(text) for text in set(texts)}
        self._decimals = np.array([digits[text] for text in texts])

    def rounding(self, kind: str) -> Array:
        """What each value may have lost, if the cell is a plain number. A sum shows as many digits as its parts."""
        digits = np.maximum(self._decimals, np.median(self._decimals) if kind == "sum" else 0)
        return np.asarray(np.where(self._decimals >= 0, 0.5 * 10.0**-digits, 0))

    def has_more_digits(self, at: int) -> bool:
        return bool(
            self._decimals[at] > 0
            and np.count_nonzero(self._decimals >= self._decimals[at]) <= 1 + len(self._decimals) // 8
        )

    def group_starts(self) -> Iterator[np.ndarray]:
        """For each row, where the rows that it could sum up begin: at a gap, or a change in the first label."""
        numbers, count = np.array([row.number for row in self._table.rows]), len(self._table.rows)
        breaks = [] if self._table.filters else [np.diff(numbers) > 1]
        for other in self._labels[:1]:
            texts = self._table.texts(other)
            breaks.append(np.array([text != above for above, text in itertools.pairwise(texts)], dtype=bool))
        for changed in breaks:
            if changed.any() and not changed.all():
                starts = np.maximum.accumulate(np.where(np.concatenate([[True], changed]), np.arange(count), 0))
                yield np.concatenate([[0], starts[:-1]])

    def stands_out(self, at: int) -> bool:
        """By a blank where the others are filled, a label of another pattern, or an empty row above the last."""
        rows = self._table.rows
        unbroken_above = len(rows) == len(self._table.body) == rows[-2].number - rows[0].number + 2
        if at == len(rows) - 1 and unbroken_above and rows[-1].number > rows[-2].number + 1:
            return True
        return any(self._is_unusual(other, at) for other in self._labels)

    def has_own_label(self, at: int) -> bool:
        """A label of free text that no other row has."""
        texts = self._table.texts(self._labels[0]) if self._labels else []
        return bool(texts) and not re.search(r"\d", texts[at]) and texts.count(texts[at]) == 1

    def _is_unusual(self, other: int, at: int) -> bool:
        texts = self._table.texts(other)
        if other not in self._shapes:
            self._shapes[other] = Counter(map(_shape, self._table.sample(other)))
        shapes, own = self._shapes[other], _shape(texts[at])
        usual, most = shapes.most_common(1)[0]
        return own != usual and usual != "" and most >= 2 * shapes[own] and 3 * most >= 2 * shapes.total()


def _shape(text: str) -> str:
    return "numbered" if re.search(r"\d", text) else "words" if text else ""


def _decimals(text: str) -> int:
    """-1 for a cell that is no plain number."""
    found = re.fullmatch(r"\d+(?:[.,](\d*?)0*)?", text, re.ASCII)
    return len(found[1] or "") if found else -1


def _looks_like_a_total(table: Table, at: int, sign: str) -> InputError:
    number = table.rows[at].number
    leave_out = f"skip_rows = [{number}]"
    if 0 < at == len(table.rows) - 1:
        leave_out = f"last_row = {table.rows[at - 1].number}"
    elif at > 0:
        leave_out += ", or set last_row if the data end above it"
    return Question(
        f"row {number} looks like a total, not an observation: {sign}. To leave it out, add {leave_out}. If it is an "
        f"observation, add keep_rows = [{number}].",
        "total",
        [{"skip_rows": [number]}, {"keep_rows": [number]}],
    )
