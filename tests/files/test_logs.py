"""The jobs that logs are read for, and the layouts that were once misread."""

import json
from pathlib import Path

import pytest
from support import verify

import bayesver

STAMPS = {"start_column": "from", "end_column": "to", "unit": "min", "limit": 60}


@pytest.mark.parametrize(
    ("start", "end", "options"),
    [
        ("2026-03-04 23:30", "2026-03-05 01:00", {}),
        ("2026-03-04T23:30:15.5", "2026-03-05T01:00:15.500", {}),
        ("2026-03-29T01:30+01:00", "2026-03-29T04:00+02:00", {}),
        ("2026-03-04T23:30Z", "2026-03-04T19:30-05:30", {}),
        ("13/03/2026 11:30", "13/03/2026 13:00", {}),
        ("04/03/2026 11:30", "04/03/2026 13:00", {}),
        ("04.03.2026 23:30", "05.03.2026 01:00", {"date_order": "dmy"}),
        ("3/4/2026 11:30 PM", "3/5/2026 1:00 AM", {"date_order": "mdy"}),
        ("3/31/26 10:45 am", "3/31/26 12:15 pm", {}),
        ("28 Feb 2028 23:30", "29-FEB-2028  01:00", {}),
        ("2026年3月4日 上午11:30", "2026年3月4日 下午1:00", {}),
        ("2026年3月4日23时30分", "２０２６年３月５日１时", {}),
        ("11:30", "13:00", {}),
    ],
)
def test_ninety_minutes_between_stamps(read, start, end, options):
    assert read(f"from,to\n{start},{end}\n", **STAMPS, **options) == {"times": [90]}


@pytest.mark.parametrize(
    ("start", "end", "message"),
    [
        ("04/03/2026 23:30", "05/03/2026 01:00", "row 3.*more than one order. Set date_order"),
        ("2026-03-04 10:00", "2026-03-04 09:00", "row 3 ends before it starts"),
        ("2026-03-04 10:00", "", 'row 3, column "to": the cell is blank'),
        ("2026-03-04 10:00", "2026-03-04 10:61", "row 3.*does not exist"),
        ("2026-02-30 10:00", "2026-03-02 11:00", "row 3.*is no date"),
        ("2026-03-04 10:00Z", "2026-03-04 11:00", "row 3 has a time zone in only one"),
        ("2026-03-04 10:00", "2026-03-05", "row 3 has a time of day in only one"),
        ("2026-03-04 10:00", "soon", 'row 3.*"soon"'),
    ],
)
def test_doubtful_stamps_are_asked_about(read, start, end, message):
    with pytest.raises(bayesver.InputError, match=message):
        read(f"from,to\n2026-01-01 08:00,2026-01-01 09:00\n{start},{end}\n", **STAMPS)


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("Job,Crew,Repair hours\na,2,0.5\nb,3,1.25\n", {}),
        ("All times in hours\nJob,Repair time\na,0.5\nb,1.25\n", {}),
        ("单位：小时\n序号,维修人数,维修时间\n1,2,0.5\n2,3,1.25\n", {}),
        ("Job,Time (小时)\na,0.5\nb,1.25\n".encode("gbk"), {}),
        ("Job,Repair time in hour(s)\na,0.5\nb,1.25\n", {}),
        ("Job,修復時間(小時)\na,0.5\nb,1.25\n", {}),
        ("Job,DOWNTIMEHRS\na,0.5\nb,1.25\n", {}),
        ("No,Repair time (min)\n1,30\n2,75\n", {}),
        ("Job,Repair\na,30\nb,75\n", {}),
        ("Job,Time (actual)\na,0h30\nb,1h15\n", {}),
        ("Job,Repair time (min)\na,0:30\nb,1:15\n", {"column_unit": "h"}),
        ("Job,Repair time\n,h\na,0.5\nb,1.25\n", {}),
        ("Job,Time,Unit\na,30,min\nb,1.25,h\n", {}),
        ("Job,Time\na,30 min\nb,1h 15m\n", {}),
        ("Job,Time (mm:ss)\na,30:00\nb,75:00\n", {}),
        ("Job,Time\na,0:30\nb,1:15\n", {"column_unit": "h"}),
        ("Job,Repair (h),\n,planned,actual\na,1,0.5\nb,1,1.25\n", {}),
        ("Equipment:,Radar\nSerial:,4471\nDate:,2026-03-04\n\nJob,Crew,Repair hours\na,2,0.5\nb,3,1.25\n", {}),
        ("Job,Step,Minutes\nW1,find,10\nW1,fix,20\nW2,fix,75\n", {"split_rows": "sum"}),
        ("Type,Minutes\n CM,30\nPM,400\ncm ,75\n", {"where": {"type": "CM"}}),
    ],
)
def test_units_and_columns_are_read_where_the_table_states_them(read, content, options):
    assert read(content, unit="min", limit=60, **options) == {"times": [30, 75]}


@pytest.mark.parametrize(
    ("content", "metric", "options", "message"),
    [
        ("Job,Crew\na,2\nb,3\n", "mttr", {}, '"Crew" .2, 3. may not show'),
        ("Job,Cost\na,20\nb,35\n", "mttr", {}, "may not show"),
        ("Job,Time\na,0.2\nb,0.5\n", "mttr", {}, "times better than the limit.*column_unit"),
        ("Job,Minutes\nW1,30\nW2,41\nW3,52\nSchnitt,41\n", "mttr", {}, "row 5 looks like a total"),
        ("Job,Minutes\nW1,30\nW2,41\nW3,55\nX,42\nY,126\n", "mttr", {"last_row": 5}, "row 5 looks like a total"),
        ("Job,Minutes\nW1,30.25\nW2,41\nW3,52\nW4,40.25\nMoyenne,40.87\n", "mttr", {}, "row 6 looks like a total"),
        ("Job,Minutes,Status\nW1,30,Closed\nW2,5,Open\n", "mttr", {}, "row 3.*not finished"),
        ("Job,Step,Minutes\nW1,find,10\nW1,fix,20\n", "mttr", {}, "same job"),
        ("Minutes,Qty\n30,1\n90,12\n", "mttr", {}, "count_column"),
        ("Job,Minutes\n", "mttr", {}, "no rows"),
        ("Type,Minutes\nCM,30\n", "mttr", {"where": {"Type": "MC"}}, "no row has"),
        ("ID,Detected\n41,1\n42,1\n43,1\nGesamt,1\n", "fdr", {}, "row 5 looks like a total"),
        ("Fault,Result\nF1,fail\n\nFault no,Result,Notes\nG1,pass,\nG2,pass,x\n", "fdr", {}, "two tables"),
        ("Fault,Detected\n1,no\n2,yes\n\nFault ID,Detected\n4,yes\n", "fdr", {}, "second table|two tables"),
        ("Job,Repair time (h)\n1,3\n2,4\n\nJob,Repair time (min)\n4,20\n5,30\n", "mttr", {}, "two tables"),
        ("Serial,Hours,Failures\nA,100,4\n\nUnit,Hours,Failures\nC,1000,0\n", "mtbf", {}, "two tables"),
        ("Job,Repair time (horas)\na,12\nb,15\n", "mttr", {}, '"horas", which cannot be converted'),
        ("Month,Hours,Failures\nJan,700,1\nFeb,1380,0\nMar,2100,2\n", "mtbf", {}, "cumulative"),
        ("Failure,Time of failure (h)\n1,310\n2,1040\n3,1500\n", "mtbf", {}, "cumulative"),
        ("Job,Minutes\n1,130\n2,145\n3,152\n4,99\n\nAnzahl,4\nZiel,60\n", "mttr", {}, "row 7.*last_row = 5"),
        ("Serial,Hours\nA,1200\nB,950\nC,1480\nAusfälle,9\n", "mtbf", {}, "last_row = 4"),
        ("序号,结果\n1,合格\n2,不合格\n3,合格\n结论,合格\n", "fdr", {}, "last_row = 4"),
        ("故障编号,工序,用时(min)\nG1,定位,30\nG1,更换,25\nG2,定位,52\n", "mttr", {}, "split_rows"),
        ("Job,Min repair time,Max repair time\na,20,90\n", "mttr", {}, "Set `column`"),
        ("Model,Qty,Total hours,Failures\nA,10,12000,1\n", "mtbf", {"count_column": "Qty"}, "all the row's units"),
        ('Job,Minutes,Note\nA,30,"6 pipe\nB,400,x\nD,20,3 pipe"\nE,25,z\n', "mttr", {}, "rows 2 to 4.*quotes"),
        ("Job,Minutes,Status\nW1,30,COMP\nW2,5,INPRG\nW3,9,Done\n", "mttr", {}, r'\["COMP", "Done"\]'),
        ("Month,Repairs,MTTR (min)\nJan,12,45\nFeb,3,20\n", "mttr", {}, "tally"),
        ("Job,Hours,Minutes\na,1,30\nb,2,15\n", "mttr", {"column": "Hours"}, "parts of one time"),
        ("序号,检出,未检出\n1,√,\n2,,√\n", "fdr", {}, 'passes_column = "检出" and failures_column = "未检出"'),
        ("A (UTC+8),B (UTC)\n8:00,8:30\n", "mttr", {"start_column": 1, "end_column": 2}, "different time zones"),
        ("Fault,Retest\nF1,pass\nF2,pass\n", "fdr", {}, "may not show"),
        ("Fault,Detected,Isolated\nF1,yes,yes\nF2,no,no\n", "fir", {}, "row 3.*not detected.*where"),
        ("Month,Meter hours,Failures\nJan,300,0\nFeb,610,1\n", "mtbf", {}, "cumulative"),
        ("Unit,Hours,Events\nA,300,0\nB,210,2\n", "mtbf", {}, "failures_column"),
    ],
)
def test_what_was_once_misread_is_refused(read, content, metric, options, message):
    with pytest.raises(bayesver.InputError, match=message):
        read(content, metric, unit="min", limit=0.9 if metric in ("fdr", "fir") else 60, **options)


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("序号,检测结果\n1,检出\n2,未检出\n3,检出\n", {}),
        ("故障编号,是否检出\nF1,√\nF2,×\nF3,√\n", {}),
        ("序号,检出,未检出\n1,√,\n2,,√\n3,√,\n", {"passes_column": "检出", "failures_column": "未检出"}),
        ("No,Detected\n1,yes\n2,no\n3,yes\n", {}),
        ("Result,Qty\npass,2\nfail,1\n", {"count_column": "B"}),
        ("Board,Passed,Failed\nA,2,0\nB,0,1\n", {"passes_column": "Passed", "failures_column": 3}),
    ],
)
def test_trials_and_tallies(read, content, options):
    assert read(content, "fdr", **options) == {"trials": 3, "failures": 1}


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("Serial,Hours,Failures\nA,700,2\nB,300,0\n", {}),
        ("Month,Operating days,Failures\nJan,25,1\nFeb,16.666666666666668,1\n", {}),
        ("Month,Hours,Cumulative failures\nJan,400,1\nFeb,250,1\nMar,350,2\n", {"failures_column": 3}),
        ("Unit,Hours,F/S\nA,450,F\nB,150,F\nC,400,S\n", {}),
        ("设备编号,工作时间(h),故障次数\nA,700,2\nB,300,0\n", {}),
        ("Serial,Meter (h),Failures\nA,200,1\nB,100,0\nA,700,1\nB,300,0\n", {"cumulative": True}),
        ("Meter (h),Event\n5100,F\n5400,F\n6000,S\n", {"cumulative": True, "meter_start": 5000}),
        ("Hours,Status,Units\n100,failed,2\n200,running,4\n", {"count_column": "Units"}),
    ],
)
def test_running_time_and_failures(read, content, options):
    assert read(content, "mtbf", unit="h", limit=300, **options) == pytest.approx({"time": 1000, "failures": 2})


@pytest.mark.parametrize(
    ("content", "metric", "options", "code"),
    [
        ("Hours,Major failures,Minor failures\n90,0,3\n", "mtbf", {"failures_column": 2}, "failures_not_counted"),
        ("Job,Minutes,Job,Minutes\na,30,b,90\n", "mttr", {"column": 2}, "twin_column_unused"),
        (
            "Minutes,Type\n30,Repair\n90,Repair (urgent)\n",
            "mttr",
            {"where": {"Type": "Repair"}},
            "filter_left_out_lookalike",
        ),
        ("Minutes,Status\n30,Closed\n40,Parked\n", "mttr", {}, "status_read_as_finished"),
        ("Minutes,Status\n30,Closed\n40,Done\n", "mttr", {"where": {"Status": "Closed"}}, "filter_left_out_lookalike"),
    ],
)
def test_a_remedy_that_may_lose_data_is_warned_of(tmp_path, content, metric, options, code):
    (tmp_path / "log.csv").write_text(content)
    assert code in [each.code for each in verify(metric, 60, {"file": tmp_path / "log.csv", **options}).notices]


def test_a_source_is_read_as_the_test_is(tmp_path):
    (tmp_path / "log.csv").write_text("Build,Hours,Failures\nold,700,2\nnew,300,0\nold,250,1\n")
    test, history = ({"file": tmp_path / "log.csv", "where": {"Build": build}} for build in ("new", "old"))
    inline = verify("mtbf", 200, {"time": 300, "failures": 0}, [{"time": 950, "failures": 3}])
    assert verify("mtbf", 200, test, [history]).probability == inline.probability


STUDY = """format = 1
title = "{title}"
unit = "min"
requirement = {{ metric = "mttr", limit = 60, confidence = 0.9 }}
data = {{ file = "log.csv", where = {{ Type = "CM" }} }}
"""


@pytest.mark.parametrize(("title", "encoding"), [("维修性验证", "gbk"), ("Durée de réparation", "cp1252")])
def test_what_was_read_stands_beside_the_verdict(cli, title, encoding):
    Path("log.csv").write_text("Type,Repair hours\nCM,0.5\nPM,9\nCM,1.5\n")
    Path("study.toml").write_text(STUDY.format(title=title), encoding)
    printed = " ".join(cli("verify", "study.toml").out.split())
    for fact in (title, '"Repair hours"', "in hours", "Minimum 30 min, mean 60 min, maximum 90 min", "filter: row 3"):
        assert fact in printed
    (table,) = json.loads(cli("verify", "study.toml", "--json").out)["tables"]
    assert table["left_out"] == [{"reason": "where", "count": 1, "rows": [3]}]


def test_a_log_in_place_of_a_study_is_told_how_to_start_one(cli):
    Path("log.csv").write_text("Job,Minutes\na,30\n")
    outcome = cli("verify", "log.csv")
    assert outcome.status == 2
    assert "bayesver example" in outcome.err
