"""A known test, written into generated layouts, is read truly or refused. It is never read as another."""

import random
import statistics
from collections import Counter
from functools import partial

import pytest
from sheet_support import write_csv, write_ods, write_xls, write_xlsx

import bayesver

LAYOUTS = 400
WRITERS = [
    ("log.csv", write_csv),
    ("log.csv", partial(write_csv, encoding="gb18030", separator=";")),
    ("log.txt", partial(write_csv, encoding="utf-16", separator="\t")),
    ("log.xlsx", write_xlsx),
    ("log.xls", write_xls),
    ("log.ods", write_ods),
]
UNITS = {"min": 1, "minutes": 1, "分钟": 1, "h": 60, "hours": 60, "小时": 60, "s": 1 / 60}
TITLES = [[], [], [["Acceptance log"]], [["试验记录"], []], [["Equipment:", "Radar"], ["Serial:", 4471], []]]
TOTAL_LABELS = ["Total", "Average", "合计", "Gesamt", "Moyenne", "All jobs", ""]
IDENTIFIERS = {
    "No.": lambda at: at + 1,
    "序号": lambda at: at + 1,
    "ID": lambda at: 4000 + 7 * at,
    "Ref": lambda at: f"R-{at + 11}",
}
NUMBER_DECOYS = [
    "Crew",
    "Technicians",
    "Cost",
    "Labour hours",
    "Planned time",
    "Bay",
    "Temperature",
    "维修人数",
    "费用",
]
RESULT_DECOYS = ["Retest", "Retest result", "Repaired", "Expected result", "复测结果", "Injection OK"]
RESULT_WORDS = [("pass", "fail"), ("yes", "no"), (1, 0), ("√", "×"), ("检出", "未检出"), ("detected", "missed")]


def laid_out(rng, own, decoys, units=None, title=()):
    """`own` and `decoys` are columns by heading, and `units` the cells of a row of units."""
    count = len(next(iter(own.values())))
    name = rng.choice(list(IDENTIFIERS))
    others = [*own.items(), *decoys.items()]
    rng.shuffle(others)
    columns = dict([(name, list(map(IDENTIFIERS[name], range(count)))), *others])
    body = [list(row) for row in zip(*columns.values(), strict=True)]
    if rng.random() < 0.3:
        summary = rng.choice([sum, lambda values: round(statistics.fmean(values), 2)])
        figures = [summary(each) if not isinstance(each[0], str) else "" for each in list(columns.values())[1:]]
        body += [[]] * rng.randint(0, 1) + [[rng.choice(TOTAL_LABELS), *figures]]
    unit_row = [[units.get(name, "") for name in columns]] if units else []
    return [*rng.choice(TITLES), *title, list(columns), *unit_row, *body]


def timed(rng, heading, minutes, own, decoys):
    """The times go in with their unit, stated in one of the places where tables state it."""
    unit, place = rng.choice(list(UNITS)), rng.choice(["heading", "title", "row", "column", "cell"])
    values = [round(each / UNITS[unit], 6) for each in minutes]
    if place == "cell":
        values = [f"{value:.10g} {unit}" for value in values]
    own = {f"{heading} ({unit})" if place == "heading" else heading: values, **own}
    if place == "column":
        own[rng.choice(["Unit", "单位"])] = [unit] * len(values)
    title = [[rng.choice([f"All times in {unit}", f"单位：{unit}"])]] if place == "title" else []
    return laid_out(rng, own, decoys, {heading: unit} if place == "row" else None, title)


def number_decoys(rng, count):
    return {name: [rng.randint(1, 9) for _ in range(count)] for name in rng.sample(NUMBER_DECOYS, rng.randint(0, 2))}


def repairs(rng, count):
    minutes = [3 * rng.randint(4, 40) for _ in range(count)]
    heading = rng.choice(["Repair time", "Duration", "TTR", "维修时间", "Dauer", "Value"])
    return timed(rng, heading, minutes, {}, number_decoys(rng, count)), {"times": minutes}


def running(rng, count):
    minutes, failures = [60 * rng.randint(2, 400) for _ in range(count)], [rng.randint(0, 1) for _ in range(count)]
    own = rng.choice(
        [
            {rng.choice(["Failures", "故障次数", "Events", "Ausfälle"]): failures},
            {rng.choice(["Status", "F/S", "Code"]): ["F" if each else "S" for each in failures]},
            {"Suspended": ["no" if each else "yes" for each in failures]},
        ]
    )
    heading = rng.choice(["Operating time", "Run time", "工作时间", "Laufzeit"])
    return timed(rng, heading, minutes, own, number_decoys(rng, count)), {
        "time": sum(minutes),
        "failures": sum(failures),
    }


def detections(rng, count):
    missed, (good, bad) = [rng.random() < 0.3 for _ in range(count)], rng.choice(RESULT_WORDS)
    heading = rng.choice(["Detected", "Result", "BIT detected?", "是否检出", "Erkannt"])
    decoys = {name: [rng.choice(["pass", "pass", "fail"]) for _ in missed] for name in rng.sample(RESULT_DECOYS, 1)}
    decoys = rng.choice([{}, decoys]) | number_decoys(rng, count)
    rows = laid_out(rng, {heading: [bad if each else good for each in missed]}, decoys)
    return rows, {"trials": count, "failures": sum(missed)}


@pytest.mark.parametrize(
    ("metric", "limit", "generate"), [("mttr", 60, repairs), ("mtbf", 6000, running), ("fdr", 0.9, detections)]
)
def test_a_log_gives_the_true_data_or_a_refusal(read, tmp_path, metric, limit, generate):
    outcomes = Counter()
    for seed in range(LAYOUTS):
        rng = random.Random(seed)
        rows, truth = generate(rng, rng.randint(4, 14))
        name, write = rng.choice(WRITERS)
        write(tmp_path / name, rows)
        try:
            found = read(None, metric, "min", name, limit)
        except bayesver.InputError:
            outcomes["refused"] += 1
            continue
        assert found == {key: pytest.approx(value) for key, value in truth.items()}, (seed, name, rows)
        outcomes["read"] += 1
    assert outcomes["read"] > LAYOUTS / 4, "refusing everything would pass too"
