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
    failures = np.random.default_rng(0).uniform(200, 380, 5000)
    result = bayesver.life(model([ENVIRONMENTS[0] | {"failures": failures}], aggregate="pooled"))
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


def in_service(grades, failures):
    environment = {"name": "service", "weight": 1, "failures": failures}
    return bayesver.life(bayesver.LifeModel(grades=grades, environments=[environment]))


@pytest.mark.parametrize("count", [1, 5, 500])
def test_like_failures_give_their_own_time_by_default(count):
    result = in_service([100, 200], [140] * count)
    assert (result.life, result.converted_mean, result.warnings) == (pytest.approx(140, abs=4), 140, ())


def test_coarse_grades_are_flagged():
    failures = np.random.default_rng(0).weibull(2, 23) * 60
    coarse, fine = (in_service(np.linspace(0, 200, grades), failures) for grades in (2, 21))
    assert coarse.converted_mean == pytest.approx(failures.mean())
    assert ([each.code for each in coarse.notices], fine.warnings) == (["grades_too_coarse"], ())


def test_pooling_is_flagged():
    assert "only to reproduce the paper" in bayesver.life(PAPER).warnings[0]


def test_failures_from_a_table_and_beyond_the_grades(tmp_path):
    (tmp_path / "log.csv").write_text("hours,status\n150,failed\n900,failed\n")
    result = bayesver.life(model([{"name": "field", "weight": 0.5, "file": tmp_path / "log.csv"}]))
    assert (result.environments[0].failures, "clamped" in result.warnings[0]) == ((150, 900), True)


@pytest.mark.parametrize(
    "log",
    [
        "hours,status\n150,F\n300,S",
        "hours,censored\n150,0\n300,1",
        "hours,failed\n150,1\n300,0",
        "hours,failures\n150,1\n300,0",
    ],
)
def test_suspensions_are_refused(tmp_path, log):
    (tmp_path / "log.csv").write_text(log)
    with pytest.raises(bayesver.InputError, match=r"row 3 .*b_life"):
        model([{"name": "field", "weight": 0.5, "file": tmp_path / "log.csv"}])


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


@pytest.mark.parametrize(
    "log",
    [
        "hours,notes\n150,\n300,did not fail",
        "hours,notes\n150,crack\n300,run-out",
        "hours,failure mode\n150,crack\n300,none",
        "hours,notes\n150,crack\n300,has not yet failed",
        "hours,notes\n150,crack\n300,run-out at 300 h",
        "hours,notes\n150,crack\n300,still on test",
        "hours,qualifier\n150,=\n300,>",
        "hours,failures,suspensions\n150,1,0\n300,1,5",
        "hours,failed,removed\n150,1,0\n300,1,5",
        "hours,event\n150,1\n300,0",
        "time to failure,suspensions\n150,300",
        "hours without failure\n150\n300",
    ],
)
def test_other_signs_of_survivors_are_refused(tmp_path, log):
    (tmp_path / "log.csv").write_text(log)
    with pytest.raises(bayesver.InputError, match="b_life"):
        model([{"name": "field", "weight": 0.5, "file": tmp_path / "log.csv"}])


def test_a_suspension_mark_in_a_times_cell_is_not_read_as_seconds(cli):
    Path("life.toml").write_text(
        'format = 1\nunit = "h"\ngrades = [0.5, 600]\n[[environment]]\nname = "field"\nweight = 1\nfile = "log.csv"'
    )
    Path("log.csv").write_text("Life (h)\n280\n3600 S")
    refused = cli("life", "life.toml")
    assert refused.status == 2
    assert 'row 3, column "Life (h)": "3600 S" may be a suspension' in refused.err
    Path("log.csv").write_text("Life (h)\n280\n3600 sec")
    assert cli("life", "life.toml", "--json").json["converted_mean"] == pytest.approx((280 + 1) / 2)


@pytest.mark.parametrize(("first", "warns"), [("Unscheduled", True), ("Scheduled", False)])
def test_equal_longest_times_with_a_word_of_their_own_are_doubted(tmp_path, first, warns):
    (tmp_path / "log.csv").write_text(f"hours,removal\n150,{first}\n300,Scheduled\n300,Scheduled")
    result = bayesver.life(model([{"name": "field", "weight": 0.5, "file": tmp_path / "log.csv"}]))
    assert ("longest_may_have_survived" in [each.code for each in result.notices]) == warns
