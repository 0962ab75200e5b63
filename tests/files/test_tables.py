import datetime

import openpyxl
import pytest
from sheet_support import write_ods, write_xls
from support import verify

import bayesver

TIMES = [0.5, 1.25, 2.0, 1.5]
CLEAN = "hours\n0.5\n1.25\n2\n1.5\n"


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("hours", "维修时间").encode("gbk"),
        CLEAN.replace("hours", "durée").encode("cp1252"),
        CLEAN.replace("hours\n", ""),
        CLEAN.replace(".", ","),
        CLEAN.replace("\n", ",,\r\n,,\r\n"),
        "Repair log\n\n" + CLEAN,
        "task\thours\t\na\t0.5\t\n\t\t\nb\t1.25\t\nc\t2\t\nd\t1.5\t\n",
        "hours\n０．５\n１．２５\n２\n１．５",
        "task;hours\na;0,5\nb;1,25\nc;2\nd;1,5\n",
        "sep=|\ntask|hours\na|0.5\nb|1.25\nc|2\nd|1.5\n",
        "Log of 2026\nNo.\t Hours \tdate\n7\t0.5\t2026-01-02\n9\t1.25\t2026-01-03\n12\t2\t\n13\t1.5\t2026-01-09\n",
        'repair,hours\n1,"0,5"\n2,"1,25"\n3,2\n4,"1,5"\n',
        "time\n0:30:00\n1:15:00\n2:00:00\n1:30:00\n",
    ],
)
def test_times_as_people_save_them(read, content):
    assert read(content, unit="h") == {"times": TIMES}


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        ("a,b\n1.5,7\n2.5,9\n", {"column": " B "}, {"times": [7, 9]}),
        ("1.5,7\n2.5,9\n", {"column": 2}, {"times": [7, 9]}),
        ('t\n"1,234"\n', {"decimal": "."}, {"times": [1234]}),
        ('t\n"1,234"\n', {"decimal": ","}, {"times": [1.234]}),
        ('t\n"1,234.5"\n"2,000"\n', {}, {"times": [1234.5, 2000]}),
        ("job,t\na,3\nb,4\nTotal,7\n", {"last_row": 3}, {"times": [3, 4]}),
        ("t,halt\n3,\n4,x\n5,0\n", {"stopped_column": "halt"}, {"times": [3, 5], "stopped": [4]}),
        ("t,Stopped\n3,0\n4,1\n", {}, {"times": [3], "stopped": [4]}),
        ("t,stopped?\n3,no\n4,yes\n", {}, {"times": [3], "stopped": [4]}),
        ("t,finished\n3,yes\n4,no\n", {}, {"times": [3], "stopped": [4]}),
        ("t,note\n3,\n4,aborted\n", {}, {"times": [3], "stopped": [4]}),
        ("t\n1,5\n2,25\n", {"decimal": ","}, {"times": [1.5, 2.25]}),
        ("job,severity,t\na,low,3\nb,average,4\n", {}, {"times": [3, 4]}),
        ("t,status\n3,finished\n4,stopped\n", {}, {"times": [3], "stopped": [4]}),
    ],
)
def test_settings_settle_what_is_ambiguous(read, content, options, expected):
    assert read(content, **options) == expected


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("result\npass\nFAIL\nPass\n", {}),
        ("pass\nfail\npass\n", {}),
        ("fail\npassed\npassed\n", {}),
        ("F1,fail\nF2,passed\nF3,passed\n", {}),
        ("trial,detected\n1,1\n2,0\n3,1\n", {}),
        ("failed\n0\n1\n0\n", {}),
        ("fault,Passed?\nopen,TRUE\nshort,FALSE\ndrift,TRUE\n", {}),
        ("结果\n成功\n失败\n成功\n".encode("gbk"), {}),
        ("通过\n是\n否\n是\n", {}),
        ("result\n1\n0\n1\n", {"pass_value": 1}),
        ("result\n0\n1\n0\n", {"pass_value": False}),
        ("result\ngood\nbad\ngood\n", {"pass_value": "good"}),
        ("good\nbad\ngood\n", {"pass_value": "good"}),
    ],
)
def test_results_as_people_write_them(read, content, options):
    assert read(content, "fdr", **options) == {"trials": 3, "failures": 1}


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ('t\n5\n"1,234"\n', {}, 'row 3, column "t": "1,234" may have a decimal comma.*Set decimal'),
        ("t;x\n1,5;a\n2.5;b\n", {}, "row 3.*decimal mark"),
        ("Repair log\n1,95\n2,120\n", {}, "a row number and a value"),
        ("job;t\na;950\nb;1.200\n", {}, "row 3.*thousands point"),
        ("time (months)\n5\n", {"unit": "min"}, "cannot be converted"),
        ("False alarm\nno\nyes\n", {"metric": "fdr"}, "may not show the fault detection rate"),
        ("time,item\n12,a\n13,b\n25,Total\n", {}, "row 4 looks like a total"),
        ("job,time\na,12\nb,13\n,25\n", {}, "row 4 looks like a total"),
        ("12,5\n9,25\n", {}, 'or decimal = ","'),
        ("result,qty\npass,40\nfail,2\n", {"metric": "fdr"}, "tally"),
        ("crew,spent\n2,1\n2,2\n3,3\n", {}, "Set `column`"),
        ("job,t\na,3\nb,4\nStd dev,0.7\n", {}, "row 4 looks like a total"),
        ("result,count\npass,480\nfail,2\n", {"metric": "fdr"}, "tally"),
        ("trials,failures\n200,0\n300,1\n", {"metric": "fdr"}, "tally"),
        ("detected,isolation\nyes,wrong\n", {"metric": "fir"}, 'row 2.*"wrong" is not understood'),
        ("result\npass\nskipped\n", {"metric": "fdr", "pass_value": "pass"}, 'row 3.*"skipped"'),
        ("t\n1:30\n", {}, "row 2.*hours:minutes or minutes:seconds"),
        ("t\n1:30:00\n", {}, "row 2.*needs unit"),
        ("minutes\n5\n", {"unit": "h", "column_unit": "h"}, 'is in minutes, but column_unit is "h"'),
        ("a,b\n1.5,7\n2.5,9\n", {}, 'column "a" .1.5, 2.5. or "b" .7, 9.. Set `column`'),
        ("a,b\n1.5,7\nn/a,9\n", {}, 'column "a" .* or "b"'),
        ("hours\n1\n", {"column": "huors"}, 'Did you mean "hours"'),
        ("t,t\n1,2\n", {"column": "t"}, "2 columns are headed"),
        ("job,t\na,3\nb,4\nTotal,7\n", {}, "row 4 looks like a total.*last_row"),
        ("t\n3\n4\n5\n9\n21\n", {}, "row 6 looks like a total"),
        ("job,t\na,3\nb,\n", {}, "row 3.*blank"),
        ("job,t\na,\nb,3\nc,4\n", {}, "row 2.*blank"),
        ("t\nn/a\n3\n", {}, 'row 2.*"n/a" is not a number'),
        ("t\n3\n0\n", {}, "row 3.*above 0"),
        ("job,t\na,3\nb,4,5\n", {}, "row 3 has 3 cells"),
        ('job,t\n"a,3\nb,4\n', {}, "quotes"),
        ("t,stopped\n3,maybe\n", {}, 'row 2.*"maybe"'),
        ("t\n", {}, "no rows"),
        ("", {}, "empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", {}, "not a text file"),
        (b"PK\x03\x04junk", {}, "spreadsheet cannot be read"),
        (CLEAN, {"sheet": "A"}, "no sheets"),
        (CLEAN, {"times": [1]}, "both here and by file"),
        (None, {}, "no such file"),
        ("result\n1\n0\n", {"metric": "fdr"}, "may mean passed or failed. Set pass_value"),
        ("result\npass\nretest\n", {"metric": "fdr"}, 'row 3.*"retest"'),
        ("result\ngood\nbad\nbad\ngod\n", {"metric": "fdr", "pass_value": "good"}, 'row 5.*"god"'),
        ("result\ngood\nbad\n", {"metric": "fdr", "pass_value": "goood"}, "no row has"),
    ],
)
def test_what_is_unclear_is_refused(read, content, options, message):
    with pytest.raises(bayesver.InputError, match=message):
        read(content, **options)


def test_spreadsheets(read, tmp_path):
    book = openpyxl.Workbook()
    for row in (["Log"], [], ["job", "time"], ["a", datetime.time(0, 30)], ["b", datetime.timedelta(hours=26)]):
        book.active.append(row)
    book.save(tmp_path / "log.xlsx")
    assert read(None, name="log.xlsx", unit="min") == {"times": [30, 1560]}
    book.create_sheet("Second").append([2.5])
    book.save(tmp_path / "log.xlsx")
    assert read(None, name="log.xlsx", sheet="Second") == {"times": [2.5]}
    with pytest.raises(bayesver.InputError, match="Set `sheet`"):
        read(None, name="log.xlsx")


@pytest.mark.parametrize(
    ("content", "metric", "options", "says"),
    [
        ("Log\nhours\n3\n4\n", "mttr", {}, "taken as a title"),
        ("seal,about 200\npump,30\nbelt,40\n", "mttr", {}, "taken as the heading"),
        ('t\n12\n""\n14\n', "mttr", {}, "row 3 is empty"),
        ("t,halted\n3,no\n4,yes\n", "mttr", {}, "set stopped_column"),
        ("miss\nhit\nhit\n", "fdr", {"pass_value": "hit"}, "taken as the heading"),
        ("result\nhit\nmiss\n", "fdr", {"pass_value": "hit"}, '"miss" was counted as a failure'),
    ],
)
def test_what_was_assumed_is_said(tmp_path, content, metric, options, says):
    (tmp_path / "log.csv").write_text(content)
    assert says in verify(metric, 0.9, {"file": tmp_path / "log.csv", **options}).warnings[0]


@pytest.mark.parametrize(("name", "write"), [("log.xls", write_xls), ("log.ods", write_ods)])
def test_older_and_open_spreadsheets(read, tmp_path, name, write):
    write(tmp_path / name, [["job", "time"], ["a", datetime.time(1, 30)], ["b", datetime.time(0, 0, 30)]])
    assert read(None, name=name, unit="min") == {"times": [90, 0.5]}
    write(tmp_path / name, [["Log"], ["No.", "Passed"], [1, True], [2, False], [3, True]])
    assert read(None, "fdr", name=name) == {"trials": 3, "failures": 1}


def test_a_vast_sheet_is_refused_before_it_is_laid_out(read, tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1048576"] = 1, 2
    book.save(tmp_path / "log.xlsx")
    write_ods(tmp_path / "log.ods", [[1]], repeats=16_000)
    for name in ("log.xlsx", "log.ods"):
        with pytest.raises(bayesver.InputError, match="limit of 20,000,000"):
            read(None, name=name)


def test_a_spreadsheets_numbers_errors_and_whole_days(read, tmp_path):
    def sheet(*values, number_format="General"):
        book = openpyxl.Workbook()
        book.create_sheet("Empty", 0)
        for at, value in enumerate(["time", *values], 1):
            book["Sheet"].cell(at, 1, value).number_format = number_format
        book.save(tmp_path / "log.xlsx")
        return read(None, name="log.xlsx", unit="h")["times"]

    assert sheet(1.234, "2,5", 2.5) == [1.234, 2.5, 2.5]
    assert sheet(1, 0.5, number_format="h:mm:ss") == [24, 12]
    for values in ((12, "#DIV/0!", 13), (12, "=1+1")):
        with pytest.raises(bayesver.InputError, match=r"row 3.*not a number"):
            sheet(*values)
