"""Write down what the bayesver on PYTHONPATH answers."""

import contextlib
import json
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from commands import COMMANDS
from program import STEPS

HERE = Path(__file__).resolve().parent


def freeze(name, content):
    (HERE / "frozen" / f"{name}.json").write_text(json.dumps(content, allow_nan=False) + "\n", "utf-8")


with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
    shutil.copytree(HERE / "files", folder, dirs_exist_ok=True)
    for name, line in COMMANDS.items():
        done = subprocess.run([sys.executable, "-m", "bayesver", *shlex.split(line), "--json"], capture_output=True)
        freeze(name, {"status": done.returncode, "json": json.loads(done.stdout)})
    for step in STEPS:
        freeze(f"python-{step.__name__}", step())
