"""A study can be inspected, copied with changes and saved."""

import dataclasses
import pickle
import shutil

import pytest
from support import EXAMPLES, study

import bayesver
from bayesver.files.examples import bundled_examples

EXACT = [
    each.files[0]
    for each in bundled_examples()
    if each.command == "verify" and each.name not in ("stopped-repairs", "contract")
]


def figures(result):
    return {key: value for key, value in result.to_dict().items() if key not in ("file", "tables")}


def test_its_tables_read_as_attributes_and_as_dictionaries():
    loaded = bayesver.load_study(EXAMPLES / "pump-mtbf.toml")
    assert (loaded.unit, loaded.requirement.limit, loaded.requirement["target"]) == ("h", 500, 1000)
    assert (dict(loaded.data), loaded.fusion.vague_weight, loaded.plan) == ({"time": 2400, "failures": 2}, 0.1, None)
    assert (loaded.sources[1].name, loaded.sources[1]["time"]) == ("bench test", 900)
    loaded.sources[0]["scores"].clear()
    assert pickle.loads(pickle.dumps(loaded)).sources[0]["scores"] == [8, 7]
    with pytest.raises(dataclasses.FrozenInstanceError):
        loaded.unit = "min"


@pytest.mark.parametrize("path", EXACT, ids=lambda path: path.stem)
def test_a_copy_and_a_saved_file_give_the_same_result(path, tmp_path):
    loaded = bayesver.load_study(path)
    loaded.save(tmp_path / "saved.toml")
    for same in (loaded.replace(), bayesver.Study(**loaded.to_dict()), tmp_path / "saved.toml"):
        assert figures(bayesver.verify(same)) == figures(bayesver.verify(loaded))


def test_changes_merge_into_settings_and_replace_data():
    loaded = bayesver.load_study(EXAMPLES / "sequential-plan.toml")
    changed = loaded.replace(requirement={"limit": 0.8, "target": None}, plan={"consumer_risk": 0.2}, sources=[])
    assert (changed.requirement.limit, changed.requirement.target, changed.requirement.confidence) == (0.8, None, 0.9)
    assert (changed.plan.consumer_risk, len(changed.plan.stratum), changed.sources) == (0.2, 3, ())
    assert loaded.replace(plan={"criterion": "confidence"}).plan.stratum == ()
    assert loaded.requirement.limit == 0.9


def test_the_order_of_a_log_survives_saving_and_further_tests(tmp_path):
    (tmp_path / "log.csv").write_text("result\npass\nfail\npass\n")
    logged = study("fdr", 0.9, {"file": tmp_path / "log.csv"})
    bayesver.verify(logged).update(trials=2, failures=1, failed_trials=[2]).study.save(tmp_path / "saved.toml")
    assert bayesver.load_study(tmp_path / "saved.toml").data == {"trials": 5, "failures": 2, "failed_trials": [2, 5]}
    assert bayesver.verify(logged).update(trials=2, failures=1).study.data == {"trials": 5, "failures": 2}


@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (lambda loaded: loaded.replace(limit=3), "no argument of Study"),
        (
            lambda loaded: loaded.replace(unit="min", requirement={"limit": 9}, data={}, sources=[]),
            "would keep its figures in h",
        ),
        (lambda loaded: loaded.replace(requirement={"limit": -1}), "requirement.limit is -1"),
        (lambda loaded: loaded.save(loaded.path), "never overwrites"),
        (lambda loaded: loaded.replace(title="Other").save(loaded.path), "never overwrites"),
        (lambda loaded: loaded.save(3), "a file's path"),
        (lambda _: study("fdr", 0.9, {"trials": 5, "failures": 2, "failed_trials": [3]}), "each failed trial"),
        (lambda _: study("fdr", 0.9, {"trials": 5, "failures": 2, "failed_trials": [3, 6]}), "at most 5"),
        (lambda _: study("mtbf", 9, None, [{"gamma": [1e14, 1e15]}]), "must be below 1e.14"),
    ],
)
def test_misuse_gets_a_message(misuse, message, tmp_path):
    with pytest.raises(bayesver.InputError, match=message):
        misuse(bayesver.load_study(shutil.copy(EXAMPLES / "pump-mtbf.toml", tmp_path)))
