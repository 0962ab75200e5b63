"""What bayesver imports is declared, and the installed versions keep the command's promises."""

import ast
import re
import subprocess
import sys
import tomllib
from importlib import metadata

import pytest
from support import ROOT

# Command lines that stop short, and the argument that each lacks.
INCOMPLETE = [
    ("reproduce", "REPORT.html"),
    ("verify", "STUDY"),
    ("plan", "STUDY"),
    ("fuse", "FILE"),
    ("query", "MODEL"),
    ("explore", "MODEL"),
    ("convert", "MODEL"),
    ("convert model.toml", "OUTPUT"),
    ("system", "FILE"),
    ("life", "FILE"),
    ("schema", "study|"),
]


def normalized(name):
    return re.sub(r"[-_.]+", "-", name).lower()


def imported_by(path):
    """Top-level names, including those imported inside functions or only for type checking."""
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield node.module.partition(".")[0]


def command(*words, folder):
    return subprocess.run([sys.executable, "-m", "bayesver", *words], capture_output=True, text=True, cwd=folder)


def test_every_third_party_import_is_declared():
    requirements = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["dependencies"]
    declared = {normalized(re.match(r"[\w.-]+", requirement)[0]) for requirement in requirements}
    providers = metadata.packages_distributions()
    importers = {name: path for path in sorted(ROOT.glob("bayesver/**/*.py")) for name in imported_by(path)}
    third_party = importers.keys() - sys.stdlib_module_names - {"bayesver"}
    assert "numpy" in third_party
    undeclared = [name for name in third_party if declared.isdisjoint(map(normalized, providers.get(name, ())))]
    assert {name: importers[name].relative_to(ROOT).as_posix() for name in undeclared} == {}


@pytest.mark.parametrize(("words", "missing"), INCOMPLETE)
def test_a_missing_argument_is_refused_by_name(tmp_path, words, missing):
    done = command(*words.split(), folder=tmp_path)
    assert (done.returncode, done.stdout) == (2, "")
    assert "Traceback" not in done.stderr
    # The status is not enough: a command that is handed None may also exit 2, with a message about None.
    assert re.search(f"Missing argument .*{re.escape(missing)}", done.stderr), done.stderr


def test_every_command_with_a_required_argument_is_tried(cli):
    names = re.findall(r"^  (\S+)", cli("--help").out.partition("Commands:")[2], re.MULTILINE)
    demanding = {name for name in names if "[required]" in cli(name, "--help").out}
    assert demanding == {words.split()[0] for words, _ in INCOMPLETE}
