"""What worked with the release still works, and gives the same answers."""

import json
import math
import shlex
import shutil
from pathlib import Path

import pytest
from release.commands import COMMANDS
from release.corrections import CORRECTED, holder_and_key
from release.program import STEPS

HERE = Path(__file__).parent
SENTENCES = {"warnings", "notes", "caveat", "problems"}
"""Their wording may change."""
BY_CHANCE = {"r_hat", "ess_bulk", "ess_tail", "mcse", "changes"}
"""These follow the sampler's path or the order of near ties, which differ between versions of our libraries."""
TOLERANCE = 1e-6  # the place of a flat maximum, as of an entropy, differs by 2e-7 between versions of SciPy
TOLERANCES = {
    **dict.fromkeys(["stopped-repairs", "both-engines", "python-draws"], 0.02),  # PyMC 5 and 6 draw differently
    **dict.fromkeys(["aerospace-life-trained", "python-lives", "python-rule_bases"], 1e-3),  # an optimiser's last steps
}


def differences(frozen, now, tolerance, path=""):
    """Where `now` lacks or changes something in `frozen`. New keys are no difference."""
    key = path.rpartition(".")[2]
    if key in SENTENCES or key in BY_CHANCE or (key == "error" and isinstance(frozen, str)):
        if frozen and not (now and type(now) is type(frozen)):
            yield path
    elif isinstance(frozen, dict) and isinstance(now, dict):
        for name, value in frozen.items():
            inner = f"{path}.{name}".lstrip(".")
            yield from differences(value, now[name], tolerance, inner) if name in now else [inner]
    elif isinstance(frozen, list) and isinstance(now, list) and len(frozen) == len(now):
        for position, pair in enumerate(zip(frozen, now, strict=True)):
            yield from differences(*pair, tolerance, f"{path}.{position}")
    elif isinstance(frozen, float) and isinstance(now, float):
        if not math.isclose(frozen, now, rel_tol=tolerance, abs_tol=tolerance):
            yield path
    elif frozen != now or type(frozen) is not type(now):
        yield path


def assert_unchanged(name, now):
    frozen = json.loads((HERE / "frozen" / f"{name}.json").read_text("utf-8"))
    for path, value in json.loads((HERE / "corrected.json").read_text("utf-8")).get(name, {}).items():
        holder, key = holder_and_key(frozen, path)
        assert (path in CORRECTED[name], holder[key] != value) == (True, True)
        holder[key] = value
    assert list(differences(frozen, json.loads(json.dumps(now)), TOLERANCES.get(name, TOLERANCE))) == []


def test_every_correction_is_explained_under_upgrading():
    manual = (HERE.parent.parent / "docs" / "upgrading.md").read_text("utf-8")
    assert [why for paths in CORRECTED.values() for why in paths.values() if f"| {why}" not in manual] == []


@pytest.fixture(autouse=True)
def released_files(tmp_path, monkeypatch):
    shutil.copytree(HERE / "files", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("name", COMMANDS)
def test_commands(cli, name):
    outcome = cli(*shlex.split(COMMANDS[name]), "--json")
    assert_unchanged(name, {"status": outcome.status, "json": outcome.json})


@pytest.mark.parametrize("step", STEPS, ids=lambda step: step.__name__)
def test_a_users_program(step):
    assert_unchanged(f"python-{step.__name__}", step())


@pytest.mark.parametrize(
    ("now", "changed"),
    [
        ({"a": [1.0, 2], "warnings": ["Reworded."], "new": 1}, []),
        ({"a": [1.001, 2], "warnings": ["Old."]}, ["a.0"]),
        ({"a": [1.0, 2.0], "warnings": ["Old."]}, ["a.1"]),
        ({"a": [1.0], "warnings": []}, ["a", "warnings"]),
        ({}, ["a", "warnings"]),
    ],
)
def test_the_guard_sees_each_kind_of_change(now, changed):
    assert list(differences({"a": [1.0, 2], "warnings": ["Old."]}, now, 1e-7)) == changed
