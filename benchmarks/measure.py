"""Timing and memory for the benchmarks. Every target is a ratio within one run."""

import os
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parent.parent


class Ratio(float):
    times = ""


class Seconds(float):
    """One divided by another remembers both, so that a report can give them beside their ratio."""

    def __truediv__(self, other):
        if not isinstance(other, Seconds):
            return Seconds(float(self) / other)
        ratio = Ratio(float(self) / float(other))
        ratio.times = f"{self:.2g} over {other:.2g}"
        return ratio


@dataclass(frozen=True)
class Cost:
    seconds: Seconds
    megabytes: float


def python(code):
    return [sys.executable, "-c", code]


def command(*words):
    return [sys.executable, "-m", "bayesver", *map(str, words)]


SCIPY_IMPORT = python("import scipy.stats")

# A child inherits its parent's peak memory, so a small launcher stands between them.
_LAUNCHER = """
import os, subprocess, sys, time
start = time.perf_counter()
child = subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL)
_, status, usage = os.wait4(child.pid, 0)
print(time.perf_counter() - start, usage.ru_maxrss, os.waitstatus_to_exitcode(status))
"""


def _once(words):
    cached = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}  # as in an installed package
    done = subprocess.run(
        [*python(_LAUNCHER), *words], capture_output=True, text=True, check=True, cwd=ROOT, env=cached
    )
    seconds, peak, status = map(float, done.stdout.split())
    if status not in (0, 3, 4):
        raise RuntimeError(f"{words} failed:\n{done.stderr}")
    return seconds, peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024)


def processes(*commands, repeats=5):
    """The median cost of each whole process. They run in turns, after one run each to warm the caches."""
    rounds = [[_once(words) for words in commands] for _ in range(repeats + 1)][1:]
    medians = [list(map(statistics.median, zip(*runs, strict=True))) for runs in zip(*rounds, strict=True)]
    return [Cost(Seconds(time), memory) for time, memory in medians]


def seconds(function, repeats=5):
    """The shortest time of one call."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        function()
        times.append(time.perf_counter() - start)
    return Seconds(min(times))


def report(what, value, *, at_most=None, at_least=None):
    """Print one row, and return whether it meets its target."""
    holds = value <= at_most if at_least is None else value >= at_least
    target = f"at most {at_most:.3g}" if at_least is None else f"at least {at_least:g}"
    print(
        f"| {what} | {value:.3g} | {getattr(value, 'times', '')} | {target} | {'holds' if holds else 'MISSED'} |",
        flush=True,
    )
    return holds


def machine():
    return f"Python {sys.version.split()[0]}, {os.cpu_count()} cores"
