"""Run the named benchmarks, or all of them. The exit status is 1 if a target is missed."""

import importlib
import sys
from pathlib import Path

from measure import machine

names = sys.argv[1:] or sorted(path.stem.removeprefix("bench_") for path in Path(__file__).parent.glob("bench_*.py"))
print(f"{machine()}\n\n| Measure | Value | Seconds | Target | |\n|---|---|---|---|---|")
results = [holds for name in names for holds in importlib.import_module(f"bench_{name}").run()]
sys.exit(0 if all(results) else 1)
