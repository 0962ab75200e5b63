"""The bytes that are parsed are the bytes that are hashed and reported."""

import hashlib
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest
from support import EXAMPLES, ROOT, study

import bayesver

TWO_USES = """
format = 1
requirement = { metric = "mttr", limit = 5, confidence = 0.9 }
data = { file = "transceiver_repair_hours.csv" }
source = [{ name = "the same", file = "./transceiver_repair_hours.csv" }]
"""


@pytest.mark.parametrize(
    "words",
    [
        "verify transceiver.toml two-uses.toml",
        "plan sequential-plan.toml",
        "fuse fault-diagnosis.toml",
        "fuse fault_diagnosis_sensors.csv",
        "query own-experts.toml --engine compiled",
        "query cooling.model --engine compiled --scenarios cases.csv",
        "system sensor-system.toml",
        "life aerospace-life.toml",
    ],
)
def test_each_file_is_opened_once(cli, tmp_path, monkeypatch, words):
    for folder in (EXAMPLES, ROOT / "models"):
        shutil.copytree(folder, tmp_path, dirs_exist_ok=True)
    shutil.copy("cooling-fault-tree.toml", "cooling.model")
    Path("two-uses.toml").write_text(TWO_USES)
    Path("cases.csv").write_text("power\nfails\n")
    inputs, opened, open_file = set(tmp_path.iterdir()), Counter(), Path.open

    def counting(path, *arguments, **keywords):
        opened[path.resolve()] += 1
        return open_file(path, *arguments, **keywords)

    monkeypatch.setattr(Path, "open", counting)
    assert cli(*words.split(), "--report", "report.html").status in (0, 3, 4)
    assert {times for path, times in opened.items() if path in inputs} == {1}


def test_a_piped_study_is_reported_as_it_was_read(tmp_path):
    content = (EXAMPLES / "pump-mtbf.toml").read_bytes()
    words = [sys.executable, "-m", "bayesver", "verify", "/dev/stdin", "--report", tmp_path / "report.html"]
    assert subprocess.run(words, input=content, capture_output=True).returncode == 0
    assert hashlib.sha256(content).hexdigest() in (tmp_path / "report.html").read_text("utf-8")


def test_a_log_edited_after_loading_changes_nothing(tmp_path):
    log = tmp_path / "log.csv"
    log.write_text("minutes\n30\n45\n41\n")
    loaded, digest = study("mttr", 60, {"file": log}), hashlib.sha256(log.read_bytes()).hexdigest()
    log.write_text("minutes\n999\n")
    result = bayesver.verify(loaded.replace(title="Later"))
    result.save_report(tmp_path / "report.html")
    assert result.to_dict()["tables"][0]["sha256"] == digest
    assert digest in (tmp_path / "report.html").read_text("utf-8")
    assert result.to_dict()["data"] == {"times": [30, 45, 41]}


def test_a_generators_values_reach_the_report():
    built = study("mttr", 60, {"times": map(float, ["30", "45", "41"])})
    assert "30.0" in built.snapshots[0].content.decode()
    assert built.data["times"] == [30, 45, 41]
