"""Rows of values, written in each format of table."""

import csv
import datetime

import openpyxl
import xlwt
from odf import opendocument
from odf import table as odf_table


def write_csv(path, rows, encoding="utf-8", separator=","):
    with path.open("w", encoding=encoding, newline="") as file:
        csv.writer(file, delimiter=separator).writerows(rows)


def write_xlsx(path, rows, change=lambda sheet: None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append([None if value == "" else value for value in row])
    change(book.active)
    book.save(path)


def write_xls(path, rows):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Log")
    for at, row in enumerate(rows):
        for column, value in enumerate(row):
            sheet.write(
                at,
                column,
                value,
                xlwt.easyxf(num_format_str="h:mm:ss" if isinstance(value, datetime.time) else "General"),
            )
    book.save(str(path))


def write_ods(path, rows, repeats=1):
    book, sheet = opendocument.OpenDocumentSpreadsheet(), odf_table.Table(name="Log")
    for row in rows:
        line = odf_table.TableRow(numberrowsrepeated=repeats)
        for value in row:
            if isinstance(value, datetime.time):
                kind = {"valuetype": "time", "timevalue": value.strftime("PT%HH%MM%SS")}
            elif isinstance(value, bool):
                kind = {"valuetype": "boolean", "booleanvalue": str(value).lower()}
            else:
                kind = (
                    {"valuetype": "string", "stringvalue": value}
                    if isinstance(value, str)
                    else {"valuetype": "float", "value": value}
                )
            line.addElement(odf_table.TableCell(numbercolumnsrepeated=repeats, **kind))
        sheet.addElement(line)
    book.spreadsheet.addElement(sheet)
    book.save(str(path))
