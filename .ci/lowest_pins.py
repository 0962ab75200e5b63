"""Print each runtime dependency pinned at its lower bound in pyproject.toml, as a constraints file for pip."""

import re
import sys
import tomllib
from pathlib import Path

# An upper bound or exclusion may follow the lower bound, and a marker may end the line.
BOUNDED = re.compile(r"(?P<name>[\w.-]+)(\[.*\])?\s*>=\s*(?P<version>[\w.]+)\s*(,[^;]*)?(?P<marker>;.*)?")

project = tomllib.loads((Path(__file__).parent.parent / "pyproject.toml").read_text("utf-8"))["project"]
for requirement in project["dependencies"]:
    found = BOUNDED.fullmatch(requirement)
    if not found:
        sys.exit(f'"{requirement}" in pyproject.toml needs a lower bound to test, written as NAME>=VERSION.')
    print(f"{found['name']}=={found['version']}{found['marker'] or ''}")
