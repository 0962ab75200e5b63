"""Which rows of a table are its titles, its heading and its body. One set of rules serves every table."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from bayesver.core.errors import InputError, Question
from bayesver.core.notices import Notice, notice
from bayesver.core.units import SECONDS_IN
from bayesver.files import cells
from bayesver.files.headings import RESULT, TIME, Heading
from bayesver.files.sheets.grid import Merge, Row
from bayesver.files.stated_units import is_unit, units_declared
from bayesver.files.vocabulary import ANSWERS, MISSING, RESULTS, TICKS

_SEARCHED = 50
_ROWS_OF_A_TABLE = 4
"""So many like rows of figures above the heading are no longer particulars."""
_ALSO_A_HEADING = ("detected", "isolated", "passed", "found", "检出", "隔离")
"""Results that, in a first row, may as well head their column."""


@dataclass(frozen=True, eq=False)
class Layout:
    titles: list[Row]
    headings: list[Heading]
    """Empty if the table has none."""
    heading_row: Row | None
    body: list[Row]

    @property
    def notices(self) -> list[Notice]:
        """About the titles that could have been observations."""
        width = len(self.headings) or len(self.body[0].cells)
        doubtful = [row for row in self.titles if width == 1 or (len(row.cells) == width and _has_figure(row))]
        return [notice("row_taken_as_title", row=row.number, text=" ".join(row.cells)) for row in doubtful]


def find_layout(
    rows: list[Row], merges: Sequence[Merge] = (), names: Collection[str] = (), *, needs_heading: bool = False
) -> Layout:
    """`names` are headings that the table is known to have."""
    top = _Top(rows[: 2 * _SEARCHED], merges)
    at = top.row_with(names)
    if at is None:
        at = top.row_of_known_headings()
    if at is None and needs_heading:
        at = next((at for at, row in enumerate(rows[:10]) if len(row.cells) > 1), 0)
    if at is not None:
        return _Top(rows, merges).around(at)
    start = top.first_row_of_values()
    return _Top(rows, merges).around(start - 1) if start else Layout([], [], None, rows)


def refuse_a_table_above(layout: Layout) -> None:
    """Rows above the heading are left out, so they must not be observations."""
    if layout.heading_row is None:
        return
    valued = [row for row in layout.titles if any(map(_is_value, row.cells))]
    like_the_body = [row for row in valued if len(row.cells) == len(layout.headings)]
    with_results = [row for row in valued if any(cells.folded(text) in RESULTS for text in row.cells[1:])]
    headed = next((row for row in layout.titles if _is_heading_like(row, layout.headings)), None)
    under_a_heading = [row for row in valued if headed and row.number > headed.number]
    for rows, fewest in ((under_a_heading, 1), (like_the_body, _ROWS_OF_A_TABLE), (with_results, 3)):
        if len(rows) >= fewest:
            raise Question(
                f"rows {rows[0].number} to {rows[-1].number} hold values above the heading in row "
                f"{layout.heading_row.number}, so there may be two tables. Set first_row and last_row to the one to "
                "read, or give both exactly the same heading.",
                "second_table",
                [{"first_row": layout.heading_row.number}, {"last_row": rows[-1].number}],
            )


def refuse_a_table_below(rows: list[Row], headings: Sequence[Heading]) -> None:
    """A second heading's "Detected" would count as a result."""
    words = {heading.text for heading in headings if cells.folded(heading.text) in RESULTS}
    for row in rows if words else ():
        if not words.isdisjoint(row.cells) and Heading(row.cells[0]).is_identifier and len(row.cells) > 1:
            raise Question(
                f"row {row.number} looks like the heading of a second table. Add skip_rows = [{row.number}] if its "
                "columns are the same, or set last_row.",
                "second_table",
                [{"skip_rows": [row.number]}, {"last_row": row.number - 1}],
            )


def _is_heading_like(row: Row, headings: Sequence[Heading]) -> bool:
    """Whether the row names the same kind of quantity as the heading does, in the same column."""
    pairs = zip(map(Heading, row.cells), headings, strict=False)
    alike = any(own.says(kind) and other.says(kind) for own, other in pairs for kind in (TIME, RESULT))
    return alike and len(row.cells) > 1 and not _has_figure(row) and not row.cells[0].endswith((":", "："))


def refuse_wider(rows: list[Row], width: int) -> None:
    for row in rows:
        if len(row.cells) > width:
            raise InputError(
                f"row {row.number} has {len(row.cells)} cells, but the heading has {width}. "
                "Give each column a heading; with decimal commas, separate the columns by semicolons."
            )


@dataclass(frozen=True)
class _Top:
    rows: list[Row]
    merges: Sequence[Merge]

    def around(self, at: int) -> Layout:
        """The heading in this row, with any upper heading above it and any row of units below."""
        rows = self.rows
        upper = self._spread(at - 1) if at > 0 and self._is_upper(at - 1) else []
        units = rows[at + 1].cells if self._is_unit_row(at + 1) else []
        width = max(len(rows[at].cells), len(upper))
        parts = [[*texts, *[""] * width][:width] for texts in (rows[at].cells, upper, units)]
        headings = [Heading(*texts) for texts in zip(*parts, strict=True)]
        return Layout(rows[: at - 1 if upper else at], headings, rows[at], rows[at + (2 if units else 1) :])

    def row_with(self, names: Collection[str]) -> int | None:
        """A column's number or letter could match any cell, so it needs a row that looks like a heading."""
        spelt_out = {cells.folded(name) for name in names if not re.fullmatch(r"\d+", name)}
        matched = [spelt_out.intersection(map(cells.folded, row.cells)) for row in self.rows[:_SEARCHED]]
        most = max(map(len, matched), default=0)
        best = [at for at, found in enumerate(matched) if most and len(found) == most]
        likely = [at for at in best if self._is_wide_enough(at) and not _has_figure(self.rows[at])]
        if not best or (all(len(name) < 3 and name.isascii() for name in matched[best[0]]) and self._recurs(best[0])):
            return None
        at = (likely or best)[0]
        if self._is_unit_row(at):
            return at - 1
        return (
            at + 1
            if self._is_upper(at) and _has_gap(self.rows[at], self.rows[at + 1]) and self._stands_over_values(at + 1)
            else at
        )

    def row_of_known_headings(self) -> int | None:
        """The first that names a quantity and stands over its values. Rows above it are titles, whatever they hold."""
        plausible: list[int] = []
        for at, row in enumerate(self.rows[:_SEARCHED]):
            if _has_figure(row) or self._is_unit_row(at) or not self._is_wide_enough(at) or self._holds_results(at):
                continue
            found = self.around(at)
            below = found.body[0].cells if found.body else []
            pairs = zip(found.headings, below, strict=False)
            if self._recurs(at):
                continue
            if any(heading.names_a_quantity and _is_value(text) for heading, text in pairs):
                return at
            if not found.body and at == 0:
                return at
            if any(heading.is_identifier for heading in found.headings) and any(map(_is_value, below)):
                plausible.append(at)
        return max(plausible, key=lambda at: len(self.rows[at].cells), default=None)

    def first_row_of_values(self) -> int:
        """For headings that say nothing known: the heading is the row before this one."""
        top = self.rows[:_SEARCHED]
        wide = 2 * sum(len(row.cells) > 1 for row in top) > len(top)
        full = [at for at, row in enumerate(top) if len(row.cells) > wide]
        if full and self._recurs(full[0]):
            return full[0]
        start = next((at for at in full if _has_figure(top[at]) or self._holds_results(at)), None)
        # Past the first full row nothing is skipped as a title, unless the table has one column and so no fuller rows.
        if start is None or (wide and start > full[0] and len(top[full[0]].cells) >= len(top[start - 1].cells)):
            return full[0] + 1 if full else 0
        return start

    def _below(self, at: int, column: int) -> list[str]:
        return [row.cells[column] for row in self.rows[at + 1 : at + _SEARCHED] if column < len(row.cells)]

    def _recurs(self, at: int) -> bool:
        """A word that comes again below it is no heading, unless the whole row does."""
        own = self.rows[at].cells
        others = [row for row in self.rows[at + 1 : at + _SEARCHED] if len(own) == 1 or row.cells != own]
        texts = [
            (column, text)
            for column, text in enumerate(own)
            if text and (len(own) == 1 or not self._may_head(at, text))
        ]
        return any(row.cells[column : column + 1] == [text] for row in others for column, text in texts)

    def _may_head(self, at: int, text: str) -> bool:
        return cells.folded(text) in _ALSO_A_HEADING and any(
            Heading(each).is_identifier for each in self.rows[at].cells
        )

    def _holds_results(self, at: int) -> bool:
        """ "failed" over ones and zeros is a heading; over "passed" and "failed" it is a result."""
        for column, text in enumerate(self.rows[at].cells):
            if cells.folded(text) not in RESULTS or self._may_head(at, text):
                continue
            below = self._below(at, column)
            if cells.folded(text) in _ALSO_A_HEADING and (
                not below or (text.istitle() and all(map(str.islower, below)))
            ):
                continue
            if not below or not RESULTS.keys().isdisjoint(map(cells.folded, below)):
                return True
        return False

    def _is_wide_enough(self, at: int) -> bool:
        widths = Counter(len(row.cells) for row in self.rows[at + 1 : at + _SEARCHED])
        width = len(self.around(at).headings)
        return not widths or width >= widths.most_common(1)[0][0]

    def _stands_over_values(self, at: int) -> bool:
        body = self.around(at).body
        return not any(map(_is_value, self.rows[at].cells)) and bool(body) and any(map(_is_value, body[0].cells))

    def _is_unit_row(self, at: int) -> bool:
        if not 0 < at < len(self.rows) or _has_figure(self.rows[at - 1]):
            return False
        own, above = self.rows[at].cells, self.rows[at - 1].cells
        units = [(column, text) for column, text in enumerate(own) if text and cells.folded(text) not in MISSING]
        if not units or len(own) > len(above) or not all(is_unit(text) for _, text in units):
            return False
        return len(units) < len(above) or any(
            text[0] in "([（" or Heading(above[column]).says(TIME) for column, text in units
        )

    def _is_upper(self, at: int) -> bool:
        """A row whose cells each head several columns of the next, or stand in for its blanks."""
        if at + 1 >= len(self.rows):
            return False
        above, row = self.rows[at], self.rows[at + 1]
        if above.number + 1 != row.number or len(row.cells) < 2 or _has_figure(above) or _has_figure(row):
            return False
        filled = [text for text in above.cells if text]
        if len(filled) == 1 and (
            above.cells[0] or any(units_declared([re.sub(r"\(.*\)", "", cells.folded(filled[0]))]))
        ):
            return False
        merged = any(each.first_row == above.number and each.last_column > each.first_column for each in self.merges)
        return merged or "" in above.cells or "" in row.cells or len(above.cells) > len(row.cells)

    def _spread(self, at: int) -> list[str]:
        """An upper heading covers the blanks to its right, or exactly its merged cells."""
        above, row = self.rows[at], self.rows[at + 1]
        ends = {each.first_column: each.last_column for each in self.merges if each.first_row == above.number}
        texts, current, end = [], "", 0
        for column in range(max(len(above.cells), len(row.cells))):
            if column < len(above.cells) and above.cells[column]:
                current, end = above.cells[column], ends.get(column, column if ends else len(row.cells))
            texts.append(current if column <= end else "")
        return texts


def _has_gap(above: Row, row: Row) -> bool:
    return "" in above.cells or len(above.cells) < len(row.cells)


def _is_figure(text: str) -> bool:
    word = cells.folded(text)
    if word in ANSWERS or word in TICKS or word in MISSING or cells.looks_like_date(text):
        return True
    words = [each for each in re.findall(r"[a-z]{3,}|[^\x00-\u2e7f]{2,}", word) if each not in SECONDS_IN]
    return isinstance(text, cells.Fault) or (cells.looks_numeric(text) and not words)


def _has_figure(row: Row) -> bool:
    first, *rest = row.cells
    heads_numbers = cells.folded(first) in ("no", "n") and any(Heading(text).names_a_quantity for text in rest)
    is_result = any(cells.folded(text) in RESULTS.keys() - set(_ALSO_A_HEADING) for text in rest)
    return any(map(_is_figure, rest if heads_numbers and not is_result else row.cells))


def _is_value(text: str) -> bool:
    return _is_figure(text) or cells.folded(text) in RESULTS
