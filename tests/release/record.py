"""Write down what the bayesver on PYTHONPATH answers: all of it, or with `--corrected` only the corrected values."""

import contextlib
import json
import shlex
import shutil
import subprocess
import sys
import tempfile
from operator import getitem
from pathlib import Path

from commands import COMMANDS
from corrections import CORRECTED, holder_and_key
from program import STEPS

HERE = Path(__file__).resolve().parent


def answers():
    for name, line in COMMANDS.items():
        done = subprocess.run([sys.executable, "-m", "bayesver", *shlex.split(line), "--json"], capture_output=True)
        yield name, {"status": done.returncode, "json": json.loads(done.stdout)}
    for step in STEPS:
        yield f"python-{step.__name__}", step()


def write(path, content):
    (HERE / path).write_text(json.dumps(content, allow_nan=False) + "\n", "utf-8")


with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
    shutil.copytree(HERE / "files", folder, dirs_exist_ok=True)
    found = dict(answers())

if sys.argv[1:] == ["--corrected"]:
    values = {
        name: {path: getitem(*holder_and_key(found[name], path)) for path in CORRECTED[name]} for name in CORRECTED
    }
    write("corrected.json", values)
else:
    for name, content in found.items():
        write(f"frozen/{name}.json", content)
