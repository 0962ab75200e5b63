"""An xlsx sheet.

python-calamine reads the values quickly. It gives errors as blanks, wraps negative and long times, and knows nothing of
hidden rows or units in formats, so those are taken from the sheet's own XML.
"""

import datetime as dt
import html
import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from typing import Any

import python_calamine

from bayesver.core.errors import InputError
from bayesver.files.cells import Clock, Fault, Numeral, Stamp
from bayesver.files.sheets.formats import NumberFormat, number_format
from bayesver.files.sheets.grid import (
    MOST_CELLS,
    Merge,
    Sheet,
    check_extent,
    choose_sheet,
    column_letters,
    column_position,
    without_empty_end,
)

_BUILT_IN_FORMATS = {
    **dict.fromkeys([9, 10], "0%"),
    **dict.fromkeys([18, 20, 32, 34, 55], "h:mm"),
    **dict.fromkeys([19, 21, 33, 35, 56], "h:mm:ss"),
    **dict.fromkeys([45, 47], "mm:ss"),
    46: "[h]:mm:ss",
}
"""Those of ECMA-376 that are times or percentages. calamine knows the dates."""
_PLACE = re.compile(rb'\br="([A-Z]{1,3})(\d{1,9})"')
_FILLED_CELL = re.compile(rb'<c [^<>]*?\br="([A-Z]{1,3})(\d{1,9})"[^<>]*(?<!/)>')
_ERROR = re.compile(rb'<c ([^<>]*\bt="e"[^<>]*)>')
_NEVER_CALCULATED = re.compile(rb'<c ((?![^<>]*t="str")[^<>/]*)><f(?:[^<>]*/>|[^<>]*>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>')
_HIDDEN_ROW = re.compile(rb'<row (?=[^<>]*\bhidden="(?:1|true)")[^<>]*?\br="(\d+)"')
_MERGE = re.compile(rb'<mergeCell [^<>]*?ref="([A-Z]{1,3})(\d+):([A-Z]{1,3})(\d+)"')


def read_xlsx(content: bytes, archive: zipfile.ZipFile, asked: str | None) -> Sheet:
    workbook = _part(archive, "xl/workbook.xml")
    sheets = {tag["name"]: tag for tag in _tags(workbook, "sheet")}
    targets = {
        link["Id"]: link["Target"] for link in _tags(_part(archive, "xl/_rels/workbook.xml.rels"), "Relationship")
    }

    def xml_of(name: str) -> bytes:
        return _part(archive, posixpath.normpath(posixpath.join("/xl", targets[sheets[name]["id"]])).lstrip("/"))

    visible = [name for name, tag in sheets.items() if tag.get("state", "visible") == "visible" and asked is None]
    filled = visible if len(visible) == 1 else [name for name in visible if re.search(b"<(v|is|f)>", xml_of(name))]
    if (name := choose_sheet(asked, list(sheets), filled)) is None:
        return Sheet([])
    xml = _with_places(xml_of(name))
    check_extent(_extent(xml))
    grid = _values(content, name)
    from_1904 = bool(re.search(rb'date1904="(1|true)"', workbook))
    for attributes, cell in (*_formatted_cells(xml, _formats(archive), from_1904), *_faults(xml)):
        _put(grid, attributes, cell)
    rows = (without_empty_end(number, cells) for number, cells in enumerate(grid, 1))
    hidden = frozenset(map(int, _HIDDEN_ROW.findall(xml))) if b"hidden=" in xml else frozenset()
    merges = [
        Merge(int(top), int(bottom), column_position(left.decode()), column_position(right.decode()))
        for left, top, right, bottom in _MERGE.findall(xml, max(xml.rfind(b"</sheetData>"), 0))
    ]
    return Sheet([row for row in rows if row.cells], name, hidden_rows=hidden, merges=merges)


def _part(archive: zipfile.ZipFile, name: str) -> bytes:
    """Without the prefix that some programs put on every tag."""
    xml = archive.read(name)
    if root := re.match(rb"\s*(?:\xef\xbb\xbf)?(?:<\?[^>]*>\s*)?<(\w+:)", xml):
        return xml.replace(b"<" + root[1], b"<").replace(b"</" + root[1], b"</")
    return xml


def _tags(xml: bytes, name: str) -> list[dict[str, str]]:
    tags = re.findall(rf"""<{name}((?:\s+[\w:]+\s*=\s*(?:"[^"]*"|'[^']*'))*)\s*/?>""", xml.decode(errors="replace"))
    attribute = re.compile(r"""(?:\w+:)?(\w+)\s*=\s*(["'])(.*?)\2""", re.DOTALL)
    return [{key: html.unescape(value) for key, _, value in attribute.findall(tag)} for tag in tags]


def _with_places(xml: bytes) -> bytes:
    """Rows and cells may leave their places to be counted. Then they are written in."""
    if xml.count(b"<c r=") == xml.count(b"<c ") + xml.count(b"<c>") + xml.count(b"<c/>") and b"<row>" not in xml:
        return xml
    row, column = 0, -1

    def placed(tag: re.Match[bytes]) -> bytes:
        nonlocal row, column
        given = re.search(rb'\br="([A-Z]*)(\d+)"', tag[2])
        if tag[1] == b"row":
            row, column = int(given[2]) if given else row + 1, -1
        else:
            column = column_position(given[1].decode()) if given else column + 1
        place = f"{column_letters(column) if tag[1] == b'c' else ''}{row}".encode()
        return tag[0] if given else b'<%s r="%s"%s>' % (tag[1], place, tag[2])

    return re.sub(rb"<(row|c)\b([^<>]*)>", placed, xml)


def _extent(xml: bytes) -> int:
    if not re.search(rb' r="(?:[A-Z]{2}|[A-Z]\d{7}|[A-Z][7-9]\d{5})', xml):
        return min(26 * 700_000, MOST_CELLS)  # which is all that such places can span
    rows, columns = 0, {b"A"}
    for cell in _FILLED_CELL.finditer(xml):
        rows = max(rows, int(cell[2]))
        columns.add(cell[1])
    return rows * (1 + max(column_position(letters.decode()) for letters in columns))


def _values(content: bytes, name: str) -> list[list[str]]:
    try:
        book = python_calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
        grid = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
    except python_calamine.CalamineError as error:
        raise InputError(f"the spreadsheet cannot be read ({error}). Save it again as xlsx or CSV.") from None
    return [[cell.strip() if type(cell) is str else _cell(cell) for cell in cells] for cells in grid]


def _cell(value: Any) -> str:
    if isinstance(value, dt.date):
        return Stamp(value)
    if isinstance(value, dt.time):
        return Clock.of(value.hour * 3600 + value.minute * 60 + value.second + value.microsecond / 1e6)
    if isinstance(value, dt.timedelta):
        return Clock.of(value.total_seconds())
    return str(value) if isinstance(value, bool) else Numeral.of(value)


def _formats(archive: zipfile.ZipFile) -> dict[int, NumberFormat]:
    """By style, for those that make a number a time or give it a unit."""
    styles = _part(archive, "xl/styles.xml") if "xl/styles.xml" in archive.namelist() else b""
    own = styles.partition(b"</numFmts>")[0]
    codes = _BUILT_IN_FORMATS | {int(tag["numFmtId"]): tag["formatCode"] for tag in _tags(own, "numFmt")}
    in_use = _tags(styles.partition(b"<cellXfs")[2].partition(b"</cellXfs>")[0], "xf")
    formats = (number_format(codes.get(int(style.get("numFmtId", 0)), "0")) for style in in_use)
    return {style: each for style, each in enumerate(formats) if each.clock or each.unit}


def _formatted_cells(xml: bytes, formats: dict[int, NumberFormat], from_1904: bool) -> Iterator[tuple[bytes, str]]:
    if not formats:
        return
    styles = "|".join(map(str, formats)).encode()
    cell = (
        rb'<c ((?![^<>]*\bt="[^n])[^<>]*\bs="(%s)"[^<>/]*)>\s*(?:<f[^<>]*/>|<f[^<>]*>[^<]*</f>)?\s*<v>([-+.\deE]+)</v>'
    )
    for attributes, style, value in re.findall(cell % styles, xml):
        yield attributes, formats[int(style)].cell(float(value), from_1904)


def _faults(xml: bytes) -> Iterator[tuple[bytes, str]]:
    if b't="e"' in xml:
        yield from ((attributes, Fault("#ERROR")) for attributes in _ERROR.findall(xml))
    if b"<f" in xml:
        yield from ((attributes, Fault("#NOT CALCULATED")) for attributes in _NEVER_CALCULATED.findall(xml))


def _put(grid: list[list[str]], attributes: bytes, cell: str) -> None:
    place = _PLACE.search(attributes)
    assert place
    row, column = int(place[2]), column_position(place[1].decode())
    grid += [[] for _ in range(row - len(grid))]
    grid[row - 1] += [""] * (column + 1 - len(grid[row - 1]))
    grid[row - 1][column] = cell
