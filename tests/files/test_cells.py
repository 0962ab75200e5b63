"""What a spreadsheet's cells hold, where a reader of values alone would go wrong."""

import datetime

import openpyxl
import pytest
import xlwt
from odf import opendocument
from odf import table as odf_table
from sheet_support import write_xlsx
from support import verify

import bayesver

ROWS = [["Job", "Minutes"], ["W1", 30], ["W2", 45], ["W3", 90]]


@pytest.fixture
def read_xlsx(read, tmp_path):
    def read_xlsx(rows, change, **options):
        write_xlsx(tmp_path / "log.xlsx", rows, change)
        return read(None, name="log.xlsx", unit="min", limit=60, **options)["times"]

    return read_xlsx


def formatted(code, epoch=None):
    def change(sheet):
        sheet["A2"].number_format = code
        sheet.parent.epoch = epoch or sheet.parent.epoch

    return change


def write_ods_cell(path, **attributes):
    book, sheet = opendocument.OpenDocumentSpreadsheet(), odf_table.Table(name="Log")
    for cell in ({"valuetype": "string", "stringvalue": "Time"}, attributes):
        row = odf_table.TableRow()
        row.addElement(odf_table.TableCell(**cell))
        sheet.addElement(row)
    book.spreadsheet.addElement(sheet)
    book.save(str(path))


@pytest.mark.parametrize(
    ("value", "change", "minutes"),
    [
        (1.5, formatted('0.0 "h"'), 90),
        (1.5, formatted('0.0"小时"'), 90),
        (45.5 / 1440, formatted("mm:ss"), 45.5),
        (1.25, formatted("[h]:mm"), 1800),
        (1.25, formatted("h:mm", openpyxl.utils.datetime.CALENDAR_MAC_1904), 1800),
    ],
)
def test_a_number_format_gives_the_unit(read_xlsx, value, change, minutes):
    assert read_xlsx([["Time"], [value]], change) == [minutes]


@pytest.mark.parametrize(
    ("value", "code", "message"), [(-0.5 / 24, "h:mm", "above 0"), (45.5 / 24, "mm:ss", "hides the hours")]
)
def test_times_that_the_format_disguises_are_refused(read_xlsx, value, code, message):
    with pytest.raises(bayesver.InputError, match=f"row 2.*{message}"):
        read_xlsx([["Time"], [value]], formatted(code))


def test_a_long_duration_and_an_error_in_ods(read, tmp_path):
    write_ods_cell(tmp_path / "log.ods", valuetype="time", timevalue="PT30H15M00S")
    assert read(None, name="log.ods", unit="h") == {"times": [30.25]}
    write_ods_cell(tmp_path / "log.ods", formula="of:=1/0", valuetype="string", stringvalue="#DIV/0!")
    with pytest.raises(bayesver.InputError, match=r"row 2.*not a number"):
        read(None, name="log.ods", unit="h")


def test_an_error_in_xls_is_no_blank(read, tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Log")
    for at, value in ((0, "Minutes"), (1, 30), (3, 45)):
        sheet.write(at, 0, value)
    sheet.row(2).set_cell_error(0, "#DIV/0!")
    book.save(str(tmp_path / "log.xls"))
    with pytest.raises(bayesver.InputError, match=r"row 3.*has an error"):
        read(None, name="log.xls")


def test_date_cells_as_stamps(read_xlsx):
    rows = [["From", "To"], [datetime.datetime(2026, 3, 4, 23, 15), datetime.datetime(2026, 3, 5)]]
    assert read_xlsx(rows, lambda sheet: None, start_column="From", end_column="To") == [45]


def test_a_hidden_sheet_is_read_only_by_name(read_xlsx):
    def add_hidden(sheet):
        hidden = sheet.parent.create_sheet("Old", 0)
        hidden.append([7])
        hidden.sheet_state = "hidden"
        sheet.parent.active = 1

    assert read_xlsx(ROWS, add_hidden) == [30, 45, 90]
    assert read_xlsx(ROWS, add_hidden, sheet="Old") == [7]


def test_hidden_rows_are_read_with_a_warning_or_skipped(read_xlsx, tmp_path):
    def hide(sheet):
        sheet.row_dimensions[4].hidden = True

    assert read_xlsx(ROWS, hide, hidden_rows="skip") == [30, 45]
    result = verify("mttr", 60, {"file": tmp_path / "log.xlsx"})
    assert result.measured.count == 3
    assert any("hidden_rows" in warning for warning in result.warnings)


def test_merged_cells_are_asked_about(read_xlsx):
    def merge(sheet):
        sheet.merge_cells("A2:A3")

    with pytest.raises(bayesver.InputError, match=r"rows 2 to 3.*merged"):
        read_xlsx(ROWS, merge)
    assert read_xlsx(ROWS, merge, split_rows="sum") == [75, 90]
    assert read_xlsx(ROWS, merge, split_rows="separate") == [30, 45, 90]
