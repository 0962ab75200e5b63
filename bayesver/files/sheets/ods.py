"""An OpenDocument sheet, from its own XML. calamine gives errors as blanks, and fails on durations of a day."""

import re
import zipfile
from collections.abc import Iterator, Mapping
from xml.etree.ElementTree import Element

from defusedxml import ElementTree

from bayesver.files.cells import Clock, Fault, Numeral, Stamp
from bayesver.files.sheets.formats import NumberFormat, unit_shown
from bayesver.files.sheets.grid import Merge, Row, Sheet, check_extent, choose_sheet, trimmed_row

_OFFICE, _TABLE, _STYLE, _NUMBER, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "table", "style", "datastyle", "text")
)
_IS_ERROR = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")


def read_ods(archive: zipfile.ZipFile, asked: str | None) -> Sheet:
    parts = [
        ElementTree.fromstring(archive.read(name))
        for name in ("styles.xml", "content.xml")
        if name in archive.namelist()
    ]
    styles = {style.get(f"{_STYLE}name"): style for part in parts for style in part.iter(f"{_STYLE}style")}
    tables = {table.get(f"{_TABLE}name", ""): table for table in parts[-1].iter(f"{_TABLE}table")}
    filled = [name for name, table in tables.items() if _is_visible(table, styles) and _has_values(table)]
    if (name := choose_sheet(asked, list(tables), filled)) is None:
        return Sheet([])
    return _read_table(tables[name], name, _formats(parts, styles))


def _is_visible(table: Element, styles: Mapping[str | None, Element]) -> bool:
    style = styles.get(table.get(f"{_TABLE}style-name"), table)
    return all(each.get(f"{_TABLE}display") != "false" for each in (table, *style.findall(f"{_STYLE}table-properties")))


def _has_values(table: Element) -> bool:
    return any(cell.get(f"{_OFFICE}value-type") or len(cell) for cell in table.iter(f"{_TABLE}table-cell"))


def _formats(parts: list[Element], styles: Mapping[str | None, Element]) -> dict[str | None, NumberFormat]:
    """By the name of a cell's style."""
    by_data_style = {}
    for part in parts:
        for style in part.iter(f"{_NUMBER}number-style"):
            literal = "".join(text.text or "" for text in style.findall(f"{_NUMBER}text"))
            by_data_style[style.get(f"{_STYLE}name")] = NumberFormat(unit=unit_shown(literal))
        for style in part.iter(f"{_NUMBER}time-style"):
            shows = "".join(
                each[0] for each in ("hours", "minutes", "seconds") if style.find(_NUMBER + each) is not None
            )
            elapsed = "h" not in shows and style.get(f"{_NUMBER}truncate-on-overflow") == "false"
            by_data_style[style.get(f"{_STYLE}name")] = NumberFormat(clock="elapsed" if elapsed else shows)
    data_styles = {name: style.get(f"{_STYLE}data-style-name") for name, style in styles.items()}
    return {name: by_data_style[own] for name, own in data_styles.items() if own in by_data_style}


def _read_table(table: Element, name: str, formats: Mapping[str | None, NumberFormat]) -> Sheet:
    """Runs of like rows and cells are stored once, with a count."""
    column_styles = [
        column.get(f"{_TABLE}default-cell-style-name")
        for column in table.iter(f"{_TABLE}table-column")
        for _ in range(min(_count(column, "number-columns-repeated"), 1024))
    ]
    rows: list[Row] = []
    hidden, merges, number, width = set[int](), [], 1, 0
    for line in table.iter(f"{_TABLE}table-row"):
        repeats, cells = _count(line, "number-rows-repeated"), list[str]()
        for column, element in _placed(line):
            style = element.get(f"{_TABLE}style-name") or next(iter(column_styles[column : column + 1]), None)
            down, across = (_count(element, f"number-{side}-spanned") for side in ("rows", "columns"))
            if down * across > 1:
                merges.append(Merge(number, number + down - 1, column, column + across - 1))
            if cell := _cell(element, formats.get(style, NumberFormat())):
                width = max(width, column + (run := _count(element, "number-columns-repeated")))
                check_extent((number + repeats - 1) * width)
                cells += [""] * (column - len(cells)) + [cell] * run
        if cells and (row := trimmed_row(number, cells)).cells:
            rows += [Row(number + step, row.cells) for step in range(repeats)]
            if line.get(f"{_TABLE}visibility", "visible") != "visible":
                hidden.update(range(number, number + repeats))
        number += repeats
    return Sheet(rows, name, hidden_rows=frozenset(hidden), merges=merges)


def _placed(line: Element) -> Iterator[tuple[int, Element]]:
    column = 0
    for element in line:
        if element.tag == f"{_TABLE}table-cell":
            yield column, element
        column += _count(element, "number-columns-repeated")


def _count(element: Element, attribute: str) -> int:
    return max(int(element.get(_TABLE + attribute, 1)), 1)


def _cell(element: Element, shown: NumberFormat) -> str:
    kind, text = element.get(f"{_OFFICE}value-type"), "\n".join(map(_text, element.findall(f"{_TEXT}p")))
    if element.get(_IS_ERROR) == "error" or (element.get(f"{_TABLE}formula") and not kind and not len(element)):
        return Fault(text or "#ERROR")
    if kind in ("float", "percentage", "currency"):
        value = float(element.attrib[f"{_OFFICE}value"])
        if shown.clock:
            return Clock.of(value * 86400, shown.clock)
        return Numeral.of(value, "%" if kind == "percentage" else shown.unit)
    if kind == "time" and (found := _DURATION.fullmatch(element.get(f"{_OFFICE}time-value", ""))):
        seconds = sum(
            float(part or 0) * size for part, size in zip(found.groups()[1:], (86400, 3600, 60, 1), strict=True)
        )
        return Clock.of(-seconds if found[1] else seconds, shown.clock or "hms")
    if kind == "date":
        return Stamp(element.attrib[f"{_OFFICE}date-value"].replace("T", " "))
    return element.get(f"{_OFFICE}boolean-value") or element.get(f"{_OFFICE}string-value") or text


def _text(element: Element) -> str:
    if element.tag in (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"):
        return " "
    return (element.text or "") + "".join(_text(child) + (child.tail or "") for child in element)
