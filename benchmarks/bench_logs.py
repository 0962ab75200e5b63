"""A verdict from a large maintenance export, against a pandas script that only reads it."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from measure import command, processes, python, report

ROWS = 100_000
STUDY = """
format = 1
unit = "min"
requirement = {{ metric = "mttr", limit = 60, confidence = 0.9, consumer_risk = 0.1 }}

[data]
file = "{name}"
start_column = "Started"
end_column = "Finished"
where = {{ Type = "Corrective" }}
"""
PANDAS = {
    ".csv": "import pandas; pandas.read_csv({path!r}, parse_dates=['Started', 'Finished'])",
    ".xlsx": "import pandas; pandas.read_excel({path!r}, parse_dates=['Started', 'Finished'], engine='calamine')",
}
"""The quickest of pandas's readers for each format."""


def export(rows):
    rng = np.random.default_rng(0)
    started = pd.Timestamp("2020-01-01") + pd.to_timedelta(np.sort(rng.integers(0, 2 * 10**8, rows)), "s")
    return pd.DataFrame(
        {
            "Work order": [f"WO-{number}" for number in range(rows)],
            "Asset": rng.choice([f"Pump {number}" for number in range(40)], rows),
            "Type": rng.choice(["Corrective", "Preventive"], rows, p=[0.7, 0.3]),
            "Started": started,
            "Finished": started + pd.to_timedelta(np.ceil(rng.lognormal(np.log(2400), 0.5, rows)), "s"),
            "Crew": rng.integers(1, 4, rows),
        }
    )


def prepared(folder, rows, suffix):
    """The two commands: ours, and the script."""
    path = Path(folder, f"export{rows}{suffix}")
    (export(rows).to_csv if suffix == ".csv" else export(rows).to_excel)(path, index=False)
    study = path.with_suffix(f"{suffix}.toml")
    study.write_text(STUDY.format(name=path.name))
    return command("verify", study), python(PANDAS[suffix].format(path=str(path)))


def run():
    with tempfile.TemporaryDirectory() as folder:
        for suffix in PANDAS:
            ours, script = prepared(folder, ROWS, suffix)
            tenth, _ = prepared(folder, ROWS // 10, suffix)
            verdict, reading, smaller = processes(ours, script, tenth, repeats=3)
            name = f"Verdict on {ROWS:,} rows of {suffix[1:]}"
            yield report(f"{name}, over reading them with pandas", verdict.seconds / reading.seconds, at_most=3)
            yield report(f"{name}, over a tenth of them", verdict.seconds / smaller.seconds, at_most=15)
        commands = (prepared(folder, rows, ".csv")[0] for rows in (ROWS, 10 * ROWS))
        verdict, larger = processes(*commands, repeats=1)
        yield report(
            f"Verdict on {10 * ROWS:,} rows of csv, over a tenth", larger.seconds / verdict.seconds, at_most=15
        )
