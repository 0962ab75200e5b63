import runpy
import shlex
from pathlib import Path

import pytest
from support import EXAMPLES

from bayesver.files.examples import bundled_examples


@pytest.mark.parametrize("name", [example.name for example in bundled_examples()])
def test_each_example_is_listed_copied_and_run(cli, name):
    assert name in cli("example").out
    command = cli("example", name, "my folder", "--json").json["run"]
    outcome = cli(*shlex.split(command)[1:])
    assert (outcome.status, outcome.err) == (0, "")
    assert outcome.out


def test_an_edited_copy_is_not_overwritten(cli):
    Path("transceiver_repair_hours.csv").write_text("mine")
    assert cli("example", "transceiver").status == 2
    assert [(path.name, path.read_text()) for path in Path().iterdir()] == [("transceiver_repair_hours.csv", "mine")]


def test_an_unknown_example_offers_the_nearest(cli):
    assert 'Did you mean "transceiver"' in cli("example", "tranceiver").err


@pytest.mark.parametrize(
    ("script", "ending"),
    [("staged_testing.py", "After both batches: accept"), ("own_pymc_model.py", "P(FDR >= 0.9) = 0.9")],
)
def test_example_scripts(capsys, script, ending):
    runpy.run_path(str(EXAMPLES / script))
    assert capsys.readouterr().out.splitlines()[-1].startswith(ending)
