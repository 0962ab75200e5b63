"""Series-parallel systems of 200 and 2,000 units."""

import tempfile
from pathlib import Path

import numpy as np
from measure import SCIPY_IMPORT, command, processes, report

import bayesver


def write_system(folder, count):
    """Pairs in series. The limit is in the middle of the distribution, where rounding costs the most."""
    lows = np.random.default_rng(0).uniform(0.92, 0.96, count)
    failing = 1 - (lows + 0.0101)
    lines = [
        "format = 1",
        f'structure = "series({", ".join(f"parallel(u{at}, u{at + 1})" for at in range(0, count, 2))})"',
        f"limit = {np.prod(1 - failing[::2] * failing[1::2])}",
    ]
    for at, low in enumerate(lows.tolist()):
        intervals = [[low + step, low + step + 0.0002, mass] for step, mass in ((0, 0.25), (0.01, 0.5), (0.02, 0.25))]
        lines += ["[[unit]]", f'name = "u{at}"', f"intervals = {intervals}"]
    path = Path(folder) / f"{count}.toml"
    path.write_text("\n".join(lines))
    return path


def run():
    with tempfile.TemporaryDirectory() as folder:
        files = [write_system(folder, count) for count in (200, 2000)]
        baseline, small, large = processes(SCIPY_IMPORT, *(command("system", file) for file in files), repeats=3)
        yield report(
            "200 units: guaranteed distance from the true belief and plausibility",
            bayesver.system(files[0]).error,
            at_most=0.01,
        )
    yield report("200 units, over importing scipy.stats", small.seconds / baseline.seconds, at_most=5)
    yield report("200 units, MB", small.megabytes, at_most=500)
    yield report("2,000 units, over 200", large.seconds / small.seconds, at_most=20)
