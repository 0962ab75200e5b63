"""Copy and run every example with the bayesver that is on PYTHONPATH, as a user of the wheel would."""

import json
import shlex
import subprocess
import sys
from pathlib import Path

import bayesver


def run(*words):
    done = subprocess.run([sys.executable, "-m", "bayesver", *words, "--json"], capture_output=True, text=True)
    assert done.returncode in (0, 3, 4), done.stderr
    return json.loads(done.stdout)


assert Path(bayesver.__file__).resolve().is_relative_to(Path.cwd().resolve()), "this is not the wheel's copy"
assert all(
    (Path(bayesver.__file__).parent / name).is_file()
    for name in ("py.typed", "schemas/study.json", "web/static/page.js", "reports/locales/zh.po")
)
examples = run("example")["examples"]
assert examples, "the wheel has no examples"
for example in examples:
    command = run("example", example["name"], "copies")["run"]
    run(*shlex.split(command)[1:], "--report", "report.html")
    assert run("reproduce", "report.html")["reproduced"], command
    print("ran", command)
