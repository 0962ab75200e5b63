"""Without a C++ compiler, the PyMC engine compiles with Numba. PyMC 5 alone would run as plain Python, for minutes."""

import json
import os
import subprocess
import sys

import pytest
from support import EXAMPLES

ONE_OF_EACH_FAMILY = ["turbo-generator.toml", "pump-mtbf.toml", "transceiver.toml"]
SCRIPT = """
import json, sys
import pytensor
from numba.core import event
import bayesver

assert not pytensor.config.cxx
for study in sys.argv[1:]:
    with event.install_recorder("numba:compile") as compilations:
        result = bayesver.verify(study, engine="both")
    print(json.dumps({
        "compiled": [str(each.data["dispatcher"].py_func.__module__) for _, each in compilations.buffer],
        "exact": result.probability,
        "sampled": result.pymc.probability,
        "mcse": result.diagnostics.mcse,
        "problems": result.diagnostics.problems,
        "agrees": result.pymc.agrees,
    }))
"""


def test_without_a_compiler_numba_compiles_each_family_and_agrees_with_the_exact_engine(tmp_path):
    # PyTensor reads its flags once, at import. It gets an empty cache, or Numba might have nothing to compile.
    environment = os.environ | {"PYTENSOR_FLAGS": f"cxx=,base_compiledir={tmp_path.as_posix()}"}
    words = [sys.executable, "-c", SCRIPT, *ONE_OF_EACH_FAMILY]
    done = subprocess.run(words, capture_output=True, text=True, cwd=EXAMPLES, env=environment)
    assert done.returncode == 0, done.stderr
    assert "object mode" not in done.stderr, "part of a model ran as plain Python"
    for study, run in zip(ONE_OF_EACH_FAMILY, map(json.loads, done.stdout.splitlines()), strict=True):
        # ArviZ compiles helpers of its own with Numba, whatever the model does.
        assert any(module.startswith("pytensor.") for module in run["compiled"]), f"{study} ran as plain Python"
        assert (run["problems"], run["agrees"]) == ([], True), study
        assert run["sampled"] == pytest.approx(run["exact"], abs=4 * run["mcse"]), study
