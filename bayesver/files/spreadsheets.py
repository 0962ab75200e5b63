"""The cells of an xlsx, xls or ods sheet, as the text that a CSV file would hold."""

import datetime
import io
import re
import zipfile
import zlib
from collections.abc import Iterator

from bayesver.core.errors import InputError, listed, shown, suggestion
from bayesver.files.cells import Numeral

MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
MOST_UNPACKED_BYTES = 200_000_000
MOST_CELLS = 20_000_000

_EXCEL_DAY_ZERO = datetime.datetime(1899, 12, 31)
_FILLED_XLSX_CELL = re.compile(rb'<(?:\w+:)?c [^<>]*?\br="([A-Z]{1,3})(\d{1,9})"[^<>]*(?<!/)>')
_FAULTY_XLSX_CELL = re.compile(
    rb'<c r="([A-Z]{1,3})(\d{1,9})"(?:[^<>]*t="e"[^<>/]*>|'
    rb'(?![^<>]*t="str")[^<>/]*><f[^<>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>)'
)
_ODS_PART = re.compile(rb"<table:(?:covered-)?table(-row|-cell|)\b(?!-)([^<>]*)>")


def sheet_cells(content: bytes, sheet: str | None) -> Iterator[list[str]]:
    """Every row from the sheet's first, so that their numbers are the spreadsheet's own."""
    import python_calamine

    try:
        _check_size(content)
        book = python_calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
        if sheet is not None and sheet not in book.sheet_names:
            raise InputError(f"sheet is {shown(sheet)}, which it does not have. {suggestion(sheet, book.sheet_names)}")
        names = book.sheet_names if sheet is None else [sheet]
        filled = {name: page for name in names if (page := book.get_sheet_by_name(name)).height}
        if len(filled) > 1:
            raise InputError(f"it has the sheets {listed(map(shown, filled))}. Set `sheet` to the one to read.")
        grid = next((page.to_python(skip_empty_area=False) for page in filled.values()), [])
        faults = _xlsx_faults(content, book.sheet_names.index(next(iter(filled)))) if filled else []
    except (python_calamine.CalamineError, zipfile.BadZipFile, zlib.error, OSError, EOFError, RuntimeError) as error:
        raise InputError(f"the spreadsheet cannot be read ({error}). Save it again as xlsx or CSV.") from None
    for row, column in faults:
        grid += [[] for _ in range(row - len(grid))]
        grid[row - 1] += [""] * (column - len(grid[row - 1]))
        grid[row - 1][column - 1] = "#N/A"
    return ([_cell_text(cell) for cell in cells] for cells in grid)


def _xlsx_faults(content: bytes, position: int) -> list[tuple[int, int]]:
    """The rows and columns, from 1, of errors and of formulas never calculated. The reader gives both as blanks."""
    if not content.startswith(MARKS[0]):
        return []
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        try:
            key = re.findall(rb'<(?:\w+:)?sheet [^<>]*?\b\w+:id="([^"]+)"', archive.read("xl/workbook.xml"))[position]
            links = re.findall(rb"<Relationship [^<>]*>", archive.read("xl/_rels/workbook.xml.rels"))
            targets = [
                name for link in links if b'Id="%s"' % key in link for name in re.findall(rb'[^/"]+\.xml(?=")', link)
            ]
            xml = archive.read(f"xl/worksheets/{targets[0].decode()}")
        except LookupError:  # an ods file
            return []
    return [(int(cell[2]), _column_number(cell[1])) for cell in _FAULTY_XLSX_CELL.finditer(xml)]


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * int(26**at) for at, letter in enumerate(reversed(letters)))


def _check_size(content: bytes) -> None:
    """The reader lays out the whole rectangle, so one stray cell in a far corner could take all the memory."""
    if not content.startswith(MARKS[0]):
        return
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
            raise InputError(
                f"the spreadsheet unpacks to more than the limit of {MOST_UNPACKED_BYTES // 10**6} MB. "
                "Save the sheet that you need as CSV."
            )
        for name in archive.namelist():
            if name == "content.xml" or re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
                extent = (_ods_extent if name == "content.xml" else _xlsx_extent)(archive.read(name))
                if extent > MOST_CELLS:
                    raise InputError(
                        f"a sheet spans {extent:,} cells, more than the limit of {MOST_CELLS:,}. "
                        "Delete any stray cell far from the data, or save the sheet as CSV."
                    )


def _xlsx_extent(xml: bytes) -> int:
    rows, columns = 0, {b""}
    for cell in _FILLED_XLSX_CELL.finditer(xml):
        rows = max(rows, int(cell[2]))
        columns.add(cell[1])
    return rows * max(map(_column_number, columns))


def _ods_extent(xml: bytes) -> int:
    """Runs of like rows and cells are stored once, with a count."""
    extent = row = column = width = 0
    for part in _ODS_PART.finditer(xml):
        count = re.search(rb'number-(?:rows|columns)-repeated="(\d{1,18})', part[2])
        repeats = int(count[1]) if count else 1
        if not part[1]:
            row = width = 0
        elif part[1] == b"-row":
            row, column = row + repeats, 0
        else:
            column += repeats
            if b"value-type" in part[2]:
                width = max(width, column)
                extent = max(extent, row * width)
    return extent


def _cell_text(cell: object) -> str:
    if isinstance(cell, datetime.time):
        cell = datetime.datetime.combine(_EXCEL_DAY_ZERO, cell)
    if type(cell) is datetime.date and cell.year == 1900:
        cell = datetime.datetime.combine(cell, datetime.time())
    # Excel keeps a duration of a day or more, in a time format, as a date early in 1900.
    if isinstance(cell, datetime.datetime) and cell < datetime.datetime(1900, 2, 28):
        cell = cell - _EXCEL_DAY_ZERO
    if isinstance(cell, datetime.timedelta) and cell >= datetime.timedelta(0):
        minutes, seconds = divmod(cell.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    return Numeral(str(cell).removesuffix(".0")) if isinstance(cell, float) else str(cell)
