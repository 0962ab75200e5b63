"""A sheet in Excel's older format. xlrd tells its errors, formats and hidden rows, which calamine does not."""

import io
from typing import Any

import xlrd

from bayesver.core.errors import InputError
from bayesver.files.cells import Fault
from bayesver.files.sheets.formats import number_format
from bayesver.files.sheets.grid import Merge, Sheet, choose_sheet, trimmed_row


def read_xls(content: bytes, asked: str | None) -> Sheet:
    try:
        book = xlrd.open_workbook(file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    except Exception as error:  # a damaged file can fail anywhere inside the reader
        raise InputError(
            f"the spreadsheet cannot be read ({error}). Remove any password, and save it again as xlsx or CSV."
        ) from None
    filled = [page.name for page in book.sheets() if not page.visibility and _has_values(page)]
    if (name := choose_sheet(asked, book.sheet_names(), filled)) is None:
        return Sheet([])
    page = book.sheet_by_name(name)
    rows = (
        trimmed_row(number, [_cell(book, cell) for cell in cells]) for number, cells in enumerate(page.get_rows(), 1)
    )
    return Sheet(
        [row for row in rows if row.cells],
        name,
        hidden_rows=frozenset(at + 1 for at, row in page.rowinfo_map.items() if row.hidden),
        merges=[Merge(top + 1, bottom, left, right - 1) for top, bottom, left, right in page.merged_cells],
    )


def _has_values(page: Any) -> bool:
    return any(value != "" for at in range(page.nrows) for value in page.row_values(at))


def _cell(book: Any, cell: Any) -> str:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return Fault(xlrd.error_text_from_code.get(cell.value, "#ERROR"))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return str(bool(cell.value))
    if cell.ctype not in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        return str(cell.value)
    stated = book.format_map.get(book.xf_list[cell.xf_index].format_key)
    code = (stated and stated.format_str) or ("yyyy" if cell.ctype == xlrd.XL_CELL_DATE else "0")
    return number_format(code).cell(cell.value, from_1904=bool(book.datemode))
