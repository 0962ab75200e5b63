"""The program as a whole: its version, schemas, consoles and interruption."""

import json
import os
import signal
import subprocess
import sys
import tomllib
from importlib import metadata

import jsonschema
import pytest
from support import EXAMPLES

from bayesver.cli.schema import KINDS
from bayesver.files.examples import bundled_examples
from bayesver.schemas import schema_text

KIND_OF = {"verify": "study", "plan": "study", "query": "network", "fuse": "fusion", "system": "system", "life": "life"}


def test_version(cli):
    assert cli("--version").out == f"bayesver {metadata.version('bayesver')}\n"


@pytest.mark.parametrize("kind", KINDS)
def test_shipped_schemas_are_todays(cli, kind):
    assert cli("schema", kind).json == json.loads(schema_text(kind)), "run `make schemas`"


IN_TOML = [example for example in bundled_examples() if example.files[0].suffix == ".toml"]


@pytest.mark.parametrize("example", IN_TOML, ids=lambda example: example.name)
def test_schemas_accept_each_example_and_catch_a_misspelt_key(cli, example):
    document = tomllib.loads(example.files[0].read_text("utf-8"))
    kind = "contract" if "study" in document else KIND_OF[example.command]
    validator = jsonschema.Draft202012Validator(cli("schema", kind).json)
    validator.validate(document)
    tables = [value[0] for value in document.values() if isinstance(value, list) and isinstance(value[0], dict)]
    (tables[0] if tables else document["plan"])["nmae"] = 1
    assert not validator.is_valid(document)


@pytest.mark.parametrize("encoding", ["ascii", "cp1252", "gbk"])
def test_a_console_that_is_not_utf_8(tmp_path, encoding):
    text = (EXAMPLES / "pump-mtbf.toml").read_text().replace("designer", "汽轮机 é ✓")
    (tmp_path / "s.toml").write_text(text, "utf-8")
    words = [sys.executable, "-m", "bayesver", "verify", tmp_path / "s.toml"]
    done = subprocess.run(words, capture_output=True, env=os.environ | {"PYTHONIOENCODING": encoding})
    assert (done.returncode, done.stderr, done.stdout.decode(encoding)[:6]) == (0, b"", "ACCEPT")


def test_ctrl_c_while_writing_ends_cleanly_and_leaves_nothing(tmp_path):
    script = (
        "import os, pathlib, signal, bayesver.cli\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"  # a background job inherits it as ignored
        f"pathlib.Path.replace = lambda *_: os.kill(os.getpid(), {signal.SIGINT:d}) or __import__('time').sleep(9)\n"
        "bayesver.cli.main()"
    )
    words = [sys.executable, "-c", script, "verify", EXAMPLES / "pump-mtbf.toml", "--report", "r.html"]
    done = subprocess.run(words, capture_output=True, text=True, cwd=tmp_path)
    assert (done.returncode, done.stdout, done.stderr.strip(), list(tmp_path.iterdir())) == (130, "", "", [])
