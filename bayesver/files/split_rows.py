"""Cells that stand for several rows: merged ones, and labels that are written only once."""

import itertools
from collections.abc import Callable, Collection, Sequence

from bayesver.core.errors import InputError, Question, each_value, shown
from bayesver.files.selection import column_of
from bayesver.files.sheets.grid import Merge, Row

REMEDY = (
    'Set split_rows = "separate" if each row is an observation of its own, or "sum" if they are the steps of one '
    "repair."
)
WAYS = each_value("split_rows", ("separate", "sum"))


def fill_merged(
    rows: list[Row],
    merges: Sequence[Merge],
    name: Callable[[int], str | int],
    ignored: Collection[int],
    choice: str | None,
) -> list[Row]:
    """A merged cell is copied to each of its rows, marked so that it serves only as a label."""
    tall = [merge for merge in merges if merge.last_row > merge.first_row and merge.first_column not in ignored]
    if not tall:
        return rows
    by_number = {row.number: row for row in rows}
    for merge in tall:
        column = merge.first_column
        covered = [
            number
            for number in range(merge.first_row + 1, min(merge.last_row, rows[-1].number) + 1)
            if number in by_number
        ]
        label = column_of([by_number[merge.first_row]], column)[0] if merge.first_row in by_number else ""
        if not (covered and label):
            continue
        if choice is None:
            raise Question(
                f"rows {merge.first_row} to {covered[-1]} have a merged cell in column {shown(name(column))}, so they "
                f"may be one observation. {REMEDY}",
                "split_rows",
                WAYS,
            )
        for number in covered:
            by_number[number] = _with_cell(by_number[number], column, Covered(label))
    return list(by_number.values())


class Covered(str):
    """The text of a merged cell, in a row that it covers other than its first."""


def refuse_filled_once(rows: list[Row], column: int, name: str | int, choice: str | None) -> list[Row]:
    """A filter on a label that only its group's first row has would lose the other rows."""
    texts = column_of(rows, column)
    written_once = not any(text and text == following for text, following in itertools.pairwise(texts))
    if not (texts and texts[0] and written_once and 3 * texts.count("") >= len(texts)) or len(set(texts)) < 3:
        return rows
    if choice is None:
        raise Question(
            f"column {shown(name)} is blank in row {rows[texts.index('')].number}, so its labels may each cover the "
            f"rows below, as merged cells do. {REMEDY}",
            "split_rows",
            [{"split_rows": "separate"}],
        )
    labels = itertools.accumulate(texts, lambda above, text: text or Covered(above))
    return [
        row if text else _with_cell(row, column, label) for row, text, label in zip(rows, texts, labels, strict=True)
    ]


def _with_cell(row: Row, column: int, text: str) -> Row:
    texts = [*row.cells, *[""] * (column + 1 - len(row.cells))]
    texts[column] = text
    return Row(row.number, texts)


def filled_down(labels: Sequence[str]) -> list[str]:
    """A blank label continues the one above it."""
    filled: list[str] = []
    for label in labels:
        filled.append(label or (filled[-1] if filled else ""))
    return filled


def refuse_summing(choice: str | None, other_remedy: str = "") -> None:
    """For a log whose rows are no repairs."""
    if choice == "sum":
        raise InputError(f'split_rows is "sum", which is for the steps of a repair. Use "separate"{other_remedy}.')
