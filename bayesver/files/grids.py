"""A CSV file or a spreadsheet as numbered rows of text."""

import csv
import datetime
import io
import re
import zipfile
from pathlib import Path
from typing import NamedTuple

from bayesver.errors import InputError, listed, shown, suggestion
from bayesver.files.reading import decode, read_bytes

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")
MOST_ROWS = 2_000_000
MOST_UNPACKED_BYTES = 500_000_000

_SPREADSHEET_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_EXCEL_DAY_ZERO = datetime.datetime(1899, 12, 31)


class Row(NamedTuple):
    number: int
    """As an editor or a spreadsheet shows it."""
    cells: list[str]
    """Trimmed, without the empty ones at the end."""


class Sheet(NamedTuple):
    rows: list[Row]
    """Those that are not empty."""
    separator: str | None


def read_sheet(path: Path, sheet: str | None = None, decimal: str | None = None) -> Sheet:
    content = read_bytes(path)
    if content.startswith(_SPREADSHEET_MARKS):
        found = Sheet(_sheet_rows(content, sheet), None)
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
    trimmed = [cell.strip().strip("\u200b\ufeff") for cell in cells]
    while trimmed and not trimmed[-1]:
        trimmed.pop()
    return Row(number, trimmed)


def _sheet_rows(content: bytes, sheet: str | None) -> list[Row]:
    import python_calamine

    try:
        _check_unpacked_size(content)
        book = python_calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
        if sheet is not None and sheet not in book.sheet_names:
            raise InputError(f"sheet is {shown(sheet)}, which it does not have. {suggestion(sheet, book.sheet_names)}")
        names = book.sheet_names if sheet is None else [sheet]
        filled = {name: page for name in names if (page := book.get_sheet_by_name(name)).height}
        if len(filled) > 1:
            raise InputError(f"it has the sheets {listed(map(shown, filled))}. Set `sheet` to the one to read.")
        grid = next((page.to_python(skip_empty_area=False) for page in filled.values()), [])
    except (python_calamine.CalamineError, zipfile.BadZipFile) as error:
        raise InputError(f"the spreadsheet cannot be read ({error}). Save it again as xlsx or CSV.") from None
    rows = (_row(number, [_cell_text(cell) for cell in cells]) for number, cells in enumerate(grid, 1))
    return [row for row in rows if row.cells]


def _check_unpacked_size(content: bytes) -> None:
    if content.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
                raise InputError(
                    f"the spreadsheet unpacks to more than the limit of {MOST_UNPACKED_BYTES // 10**6} MB. "
                    "Save the sheet that you need as CSV."
                )


def _cell_text(cell: object) -> str:
    if isinstance(cell, datetime.time):
        cell = datetime.datetime.combine(_EXCEL_DAY_ZERO, cell)
    # Excel keeps a duration of a day or more, in a time format, as a date early in 1900.
    if isinstance(cell, datetime.datetime) and cell < datetime.datetime(1900, 2, 28):
        cell = cell - _EXCEL_DAY_ZERO
    if isinstance(cell, datetime.timedelta) and cell >= datetime.timedelta(0):
        minutes, seconds = divmod(cell.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    return str(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)
