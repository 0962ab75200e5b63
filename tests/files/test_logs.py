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
        ("Unit,Hours,F/S\nA,450,F\nB,150,F\nC,400,S\n", {}),
        ("设备编号,工作时间(h),故障次数\nA,700,2\nB,300,0\n", {}),
        ("Serial,Meter (h),Failures\nA,200,1\nB,100,0\nA,700,1\nB,300,0\n", {"cumulative": True}),
        ("Meter (h),Event\n5100,F\n5400,F\n6000,S\n", {"cumulative": True, "meter_start": 5000}),
        ("Hours,Status,Units\n100,failed,2\n200,running,4\n", {"count_column": "Units"}),
    ],
)
def test_running_time_and_failures(read, content, options):
    assert read(content, "mtbf", unit="h", limit=300, **options) == pytest.approx({"time": 1000, "failures": 2})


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
    for fact in (title, '"Repair hours"', "in hours", "Minimum 30 min, mean 60 min, maximum 90 min", "`where`: row 3"):
        assert fact in printed
    (table,) = json.loads(cli("verify", "study.toml", "--json").out)["tables"]
    assert table["left_out"] == [{"reason": "where", "count": 1, "rows": [3]}]


def test_a_log_in_place_of_a_study_is_told_how_to_start_one(cli):
    Path("log.csv").write_text("Job,Minutes\na,30\n")
    outcome = cli("verify", "log.csv")
    assert outcome.status == 2
    assert "bayesver example" in outcome.err
