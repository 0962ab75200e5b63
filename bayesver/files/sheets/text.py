"""A table in text: CSV, with whatever separator it turns out to have."""

import csv
import io
import re

from bayesver.core.errors import InputError, Question, shown
from bayesver.files.sheets.grid import Row, Sheet, trimmed_row, without_empty_end

MOST_ROWS = 1_100_000


def read_text(text: str, decimal: str | None) -> Sheet:
    if text.count("\n") > MOST_ROWS:
        raise InputError(f"the table has more rows than the limit of {MOST_ROWS:,}. Give counts or a summary instead.")
    if declared := re.match(r'"?sep=(.)"?\n', text):
        return Sheet(_split(text[declared.end() - 1 :], declared[1]), separator=declared[1])
    separator = _separator([line for line in text.split("\n", 200)[:200] if line.strip()], decimal)
    return Sheet(_split(text, separator), separator=separator)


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
        raise Question(
            f"{shown(values[0].strip())} may be one number with a decimal comma, or a row number and a value. "
            'Set decimal = "," for the first, or give both columns a heading.',
            "decimal",
            [{"decimal": ","}],
        )
    return ";"


def _split(text: str, separator: str) -> list[Row]:
    # Strict, because a quote that is never closed would swallow the rows after it.
    reader = csv.reader(
        io.StringIO(re.sub(r'" +(?=[,;\t\n])', '"', text)), delimiter=separator, strict=True, skipinitialspace=True
    )
    to_row = trimmed_row if _needs_trimming(text, separator) else without_empty_end
    try:
        rows = [row for cells in reader if (row := to_row(reader.line_num, cells)).cells]
    except csv.Error as error:
        raise InputError(f"row {reader.line_num} cannot be read ({error}). Check its quotes.") from None
    if '"' in text and reader.line_num > len(rows):
        _refuse_swallowed_rows(rows, separator)
    return rows


def _refuse_swallowed_rows(rows: list[Row], separator: str) -> None:
    """Two stray quotes, as in 6" pipe, make the rows between them one cell."""
    for row in rows:
        for column, cell in enumerate(row.cells):
            later_lines = cell.split("\n")[1:]
            if column and len(later_lines) > 1 and all(line.count(separator) >= column for line in later_lines):
                raise InputError(
                    f"rows {row.number - len(later_lines)} to {row.number} are inside one pair of quotes, and would be "
                    "read as one. Remove the stray quotes, or save the table as xlsx."
                )


def _needs_trimming(text: str, separator: str) -> bool:
    """Trimming every cell of a large export takes longer than splitting it, and most need none."""
    padded = (f" {separator}", " \n", '"', "\t" if separator != "\t" else "\v")
    return not text.isascii() or text.endswith(" ") or any(sign in text for sign in padded)
