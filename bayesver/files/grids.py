"""A CSV file or a spreadsheet as numbered rows of text."""

import csv
import io
import itertools
import re
from typing import NamedTuple

from bayesver.core.errors import InputError, shown
from bayesver.files import spreadsheets
from bayesver.files.cells import Numeral
from bayesver.files.reading import decode

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")
MOST_ROWS = 1_100_000


class Row(NamedTuple):
    number: int
    """As an editor or a spreadsheet shows it."""
    cells: list[str]
    """Trimmed, without the empty ones at the end."""


class Sheet(NamedTuple):
    rows: list[Row]
    """Those that are not empty."""
    separator: str | None


def read_sheet(content: bytes, sheet: str | None = None, decimal: str | None = None) -> Sheet:
    if content.startswith(spreadsheets.MARKS):
        rows = itertools.starmap(_row, enumerate(spreadsheets.sheet_cells(content, sheet), 1))
        found = Sheet([row for row in rows if row.cells], None)
    elif sheet is not None:
        raise InputError(f"sheet is {shown(sheet)}, but this is a text file, which has no sheets. Remove that key.")
    else:
        found = _text_sheet(decode(content, code_pages=True), decimal)
    if not found.rows:
        raise InputError("the table is empty. Give it a row per observation.")
    return found


def _text_sheet(text: str, decimal: str | None) -> Sheet:
    if text.count("\n") > MOST_ROWS:
        raise InputError(f"the table has more rows than the limit of {MOST_ROWS:,}. Give counts or a summary instead.")
    if declared := re.match(r'"?sep=(.)"?\n', text):
        return Sheet(_split(text[declared.end() - 1 :], declared[1]), declared[1])
    separator = _separator([line for line in text.split("\n", 200)[:200] if line.strip()], decimal)
    return Sheet(_split(text, separator), separator)


def _separator(lines: list[str], decimal: str | None) -> str:
    for separator in "\t;":
        if 2 * sum(separator in re.sub(r'"[^"]*"', "", line) for line in lines) > len(lines):
            return separator
    # A heading without a comma over values such as 0,5 is one column with decimal commas.
    values = [line for line in lines if re.fullmatch(r"\s*\d{1,18}(,\d+)?\s*", line)]
    others = set(lines) - set(values)
    if not any("," in line for line in values) or any("," in line for line in others):
        return ","
    if decimal is not None or not others:
        return ";" if decimal == "," else ","
    firsts = [int(line.split(",")[0]) for line in values]
    if all("," in line for line in values) and firsts == sorted(set(firsts)):
        raise InputError(
            f"{shown(values[0].strip())} may be one number with a decimal comma, or a row number and a value. "
            'Set decimal = "," for the first, or give both columns a heading.'
        )
    return ";"


def _split(text: str, separator: str) -> list[Row]:
    # Strict, because a quote that is never closed would swallow the rows after it.
    reader = csv.reader(
        io.StringIO(re.sub(r'" +(?=[,;\t\n])', '"', text)), delimiter=separator, strict=True, skipinitialspace=True
    )
    try:
        return [row for cells in reader if (row := _row(reader.line_num, cells)).cells]
    except csv.Error as error:
        raise InputError(f"row {reader.line_num} cannot be read ({error}). Check its quotes.") from None


def _row(number: int, cells: list[str]) -> Row:
    trimmed = [cell if isinstance(cell, Numeral) else cell.strip().strip("\u200b\ufeff") for cell in cells]
    while trimmed and not trimmed[-1]:
        trimmed.pop()
    return Row(number, trimmed)
