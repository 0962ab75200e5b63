"""Logs whose hours or failures would be miscounted."""

import pytest
from support import study

import bayesver


def read(folder, text, metric="mtbf", limit=1000, **keys):
    (folder / "log.csv").write_text(text, encoding="utf-8")
    unit = {"unit": "h"} if metric == "mtbf" else {}
    return dict(study(metric, limit).replace(**unit, data={"file": str(folder / "log.csv"), **keys}).data)


@pytest.mark.parametrize(
    "log",
    [
        "Serial,Hours,Part,Failures\nA,900,seal,4\nA,900,motor,5\nB,700,seal,1\nB,700,motor,0",
        "Serial,Hours,Mode,Failures\nA,900,seal,4\n,900,motor,5\nB,700,seal,1\n,700,motor,0",
        "Serial,Hours,Mode,Failures\nA,800,seal,4\nA,800,motor,5\nB,800,seal,1\nB,800,motor,0",
    ],
)
def test_hours_that_are_repeated_for_each_kind_of_failure_are_asked_about(tmp_path, log):
    with pytest.raises(bayesver.InputError, match="rows 2 and 3 have the same time"):
        read(tmp_path, log)
    assert read(tmp_path, log, split_rows="separate") == {"time": 3200, "failures": 10}


@pytest.mark.parametrize(
    "log",
    [
        "Serial,Month,Hours,Failures\nA,Jan,900,4\nA,Feb,900,5\nB,Jan,700,1\nB,Feb,700,0",
        "Serial,Hours,Failures\nA,800,4\nA,800,5\nB,800,1\nB,800,0",
        "Serial,Hours,Mode,Failures\nA,1800,seal,4\nA,0,motor,5\nB,1400,seal,1\nB,0,motor,0",
    ],
)
def test_equal_periods_and_hours_given_once_are_added_up(tmp_path, log):
    assert read(tmp_path, log) == {"time": 3200, "failures": 10}


@pytest.mark.parametrize("heading", ["Missed (%)", "Missed %", "% missed", "Percent missed", "Miss rate", "漏检率"])
def test_percentages_are_not_counts(tmp_path, heading):
    with pytest.raises(bayesver.InputError, match="holds percentages or rates"):
        read(
            tmp_path,
            f"Injected,{heading}\n400,12\n500,15",
            "fdr",
            0.9,
            count_column="Injected",
            failures_column=heading,
        )


@pytest.mark.parametrize(
    "heading", ["Missed at 50% load", "Missed at 50 % load", "Missed at 50 percent", "Rate gyro misses"]
)
def test_a_percentage_that_names_a_condition_is_no_bar(tmp_path, heading):
    found = read(
        tmp_path, f"Injected,{heading}\n400,12\n500,15", "fdr", 0.9, count_column="Injected", failures_column=heading
    )
    assert found == {"trials": 900, "failures": 27}


@pytest.mark.parametrize("unit", ["10^3 h", "thousand hours", "x10^3 hours", "1e3 h", "'000 h", "k hours"])
def test_a_scaled_unit_is_not_read_as_the_plain_one(tmp_path, unit):
    with pytest.raises(bayesver.InputError, match="cannot be converted"):
        read(tmp_path, f"Running time ({unit}),Failures\n5.2,1\n3.1,0")


@pytest.mark.parametrize(("limit", "warns"), [(20, True), (20e-4, False)])
def test_a_failure_rate_limit_in_another_unit_is_doubted(limit, warns):
    result = bayesver.verify(study("failure_rate", limit, {"time": 5000, "failures": 3}))
    assert ("test_far_better" in [each.code for each in result.notices]) == warns


@pytest.mark.parametrize(
    ("log", "verdict"),
    [
        ("Life (h)\n2400\n300\n110\n45\n20", "inconclusive"),
        ("Life (h)\n2400\n45\n300\n110\n20", "accept"),
        ("Date,Life (h)\n2026-09-01,2400\n2026-05-01,45\n2026-04-01,300\n2026-03-01,110", "inconclusive"),
    ],
)
def test_a_fixed_plan_excuses_late_failures_only_if_the_order_can_be_trusted(tmp_path, log, verdict):
    (tmp_path / "log.csv").write_text(log)
    plan = {"criterion": "fixed", "time": 2303, "max_failures": 0}
    built = study("mtbf", 1000, plan=plan).replace(unit="h", data={"file": str(tmp_path / "log.csv")})
    assert bayesver.plan(built).status == verdict


@pytest.mark.parametrize(("last", "verdict"), [("FFFF", "inconclusive"), ("FFPF", "accept"), ("PPPF", "accept")])
def test_nor_if_the_failed_trials_were_sorted_to_the_end(tmp_path, last, verdict):
    (tmp_path / "log.csv").write_text("\n".join(["Result", *"P" * 22, *last]))
    plan = {"criterion": "fixed", "trials": 22, "max_failures": 0}
    assert bayesver.plan(study("fdr", 0.9, {"file": str(tmp_path / "log.csv")}, plan=plan)).status == verdict
