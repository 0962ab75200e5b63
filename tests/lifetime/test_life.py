import tomllib
from pathlib import Path

import numpy as np
import pytest
from support import ROOT

import bayesver

PAPER = ROOT / "models" / "aerospace-life.toml"
DOCUMENT = tomllib.loads(PAPER.read_text())
ENVIRONMENTS = DOCUMENT["environment"]


def model(environments, **options):
    return bayesver.LifeModel(grades=DOCUMENT["grades"], environments=environments, **options)


def test_the_papers_life():
    assert bayesver.life(PAPER).life == pytest.approx(226.7104, abs=5e-5)  # its section 5.3
    assert bayesver.life(PAPER, aggregate="grouped").life == pytest.approx(215.515156)  # calculated separately


@pytest.mark.parametrize("aggregate", ["pooled", "grouped"])
def test_leaving_an_environment_out_is_the_model_without_it(aggregate):
    for position, each in enumerate(bayesver.life(PAPER, aggregate=aggregate).environments):
        rest = model(ENVIRONMENTS[:position] + ENVIRONMENTS[position + 1 :], aggregate=aggregate)
        assert each.life_without == pytest.approx(bayesver.life(rest).life)


def test_a_failure_at_a_reference_converts_by_that_rule_alone():
    each = bayesver.life(model([ENVIRONMENTS[1] | {"failures": [5, 200]}])).environments[0]
    assert (*each.converted, each.factor) == pytest.approx((156, 400, 556 / 205))
    assert each.life_without is None


def test_the_interval_is_that_of_all_resamples_and_follows_the_seed():
    def life(failures):
        return bayesver.life(model([ENVIRONMENTS[0] | {"failures": failures}]))

    assert life([150, 290]).interval == pytest.approx((life([150, 150]).life, life([290, 290]).life))
    assert bayesver.life(PAPER).interval == bayesver.life(PAPER).interval != bayesver.life(PAPER, seed=1).interval


@pytest.mark.parametrize("aggregate", ["pooled", "grouped"])
def test_incomplete_rules_give_a_range(aggregate):
    rig = {"name": "rig", "weight": 0.5, "failures": [1], "references": [1, 2], "rules": [[0, 0, 0.8, 0, 0]] * 2}
    result = bayesver.life(model([rig]), aggregate=aggregate)
    assert (*result.life_range, result.life) == pytest.approx((246, 340, 293))
    assert "Incomplete rules" in str(result)


def test_thousands_of_failures_do_not_underflow():
    result = bayesver.life(model([ENVIRONMENTS[0] | {"failures": np.random.default_rng(0).uniform(200, 380, 5000)}]))
    assert result.belief == pytest.approx((0, 0, 1, 0, 0))
    assert "commonest grade" in result.warnings[0]


@pytest.mark.parametrize("aggregate", ["pooled", "grouped"])
def test_training_meets_the_rated_life_and_the_saved_model_repeats_it(cli, aggregate):
    trained = cli("life", PAPER, "--aggregate", aggregate, "--train-to", 220, "--save", "t.toml", "--json").json
    assert trained["life"] == pytest.approx(220, abs=1e-3)
    assert 0 < trained["training"]["largest_change"] < 0.1
    again = cli("life", "t.toml", "--json").json
    assert again == trained | {"training": None, "file": "t.toml"}
    assert "never overwrites" in cli("life", "t.toml", "--save", "./t.toml").err


def test_training_takes_the_smallest_change():
    rig = {"name": "rig", "weight": 0.5, "failures": [1], "references": [1, 2], "rules": [[0.2] * 5] * 2}
    changes = bayesver.life(model([rig]), train_to=280).training.changes
    centred = np.array(DOCUMENT["grades"]) - 270  # the life is linear here, so the answer is a projection
    assert sorted(each.after - each.before for each in changes) == pytest.approx(
        10 * centred / (centred @ centred), abs=1e-6
    )


def test_a_life_that_cannot_be_reached_is_reported():
    with pytest.raises(bayesver.InputError, match="cannot be reached"):
        bayesver.life(PAPER, train_to=900)
    result = bayesver.life(model(ENVIRONMENTS[:1]), train_to=450)
    assert not result.training.reached
    assert str(result).startswith("Training did not reach")


def test_training_on_several_products():
    products = [
        {"life": 180, "failures": {"integrated test": [20, 60], "joint test": [30]}},
        {"life": 330, "failures": {"performance test": [320], "high temperature": [150, 210]}},
    ]
    training = bayesver.life(PAPER, train_to=products).training
    assert training.after == pytest.approx((180, 330), abs=1e-3)
    clash = bayesver.life(PAPER, train_to=[products[0], products[0] | {"life": 200}]).training
    assert (clash.reached, clash.after) == (False, pytest.approx((190, 190), abs=0.1))


def test_a_life_outside_its_failures_is_flagged():
    result = bayesver.life(model([{"name": "field", "weight": 0.8, "failures": [130, 131, 132, 133, 134]}]))
    assert (result.life < 125, "average 132" in result.warnings[0]) == (True, True)
    assert bayesver.life(PAPER).warnings == ()


def test_failures_from_a_table_and_beyond_the_grades(tmp_path):
    (tmp_path / "log.csv").write_text("hours,status\n150,failed\n900,failed\n400,survived\n")
    result = bayesver.life(model([{"name": "field", "weight": 0.5, "file": tmp_path / "log.csv"}]))
    assert result.environments[0].failures == (150, 900)
    assert ("did not fail" in result.warnings[0], "clamped" in result.warnings[1]) == (True, True)


@pytest.mark.parametrize(
    ("old", "new", "says"),
    [
        ("[5, 100, 200]", "[5, 200, 100]", 'environment "integrated test": references is [5, 200, 100]'),
        ("[0.2, 0.5, 0.3, 0, 0]", "[0.4, 0.5, 0.3, 0, 0]", "rules item 1 is [0.4, 0.5, 0.3, 0, 0], which sums to 1.2"),
        ("[0.2, 0.5, 0.3, 0, 0]", "[0.2, 0.5, 0.3]", "needs 5 beliefs"),
        ("[38, 74,", "[38, nan,", "failures item 2 is nan"),
        ("weight = 0.2\n", "", "weight is missing"),
        ("failures = [43]", "failures = []", 'environment "joint test": it has no failures'),
        ("references = [5, 70, 120]", "", "references is missing"),
        ("weight = 0.5\nfailures = [150, 190]", "weight = 1\nfailures = [50, 450]", "total conflict"),
    ],
)
def test_bad_input(cli, old, new, says):
    Path("life.toml").write_text(PAPER.read_text().replace(old, new))
    outcome = cli("life", "life.toml")
    assert outcome.status == 2
    assert says in outcome.err
