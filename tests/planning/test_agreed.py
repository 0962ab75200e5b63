"""A plan that is saved is fixed, and decides the verdict."""

from pathlib import Path

import pytest
from support import EXAMPLES, REPAIR_SOURCES, study

import bayesver

RISKS = {"consumer_risk": 0.2, "producer_risk": 0.2}
TIMES = "times = [20, 28, 17, 24, 22, 31, 19, 26, 15, 23" + ", 21, 25, 18, 29, 22" * 4 + "]"
PLANS = {
    "trials": (
        study("fdr", 0.8, target=0.95, plan={"criterion": "sequential", **RISKS}),
        "trials = 14\nfailures = 0\nfailed_trials = []",
    ),
    "hours": (
        study("mtbf", 100, target=300, plan={"criterion": "sequential", **RISKS}),
        "time = 500\nfailure_times = [150]",
    ),
    "repairs": (study("mttr", 45, target=30, plan={"criterion": "sequential", "log_sd": 0.8, **RISKS}), TIMES),
    "fixed": (study("mtbf", 100, target=300, plan={"criterion": "classical", **RISKS}), "time = 430\nfailures = 1"),
    "confidence": (study("fdr", 0.8, plan={"criterion": "confidence"}), "trials = 12\nfailures = 0"),
    "handbook": (study("mttr", 45, target=30, plan={"criterion": "classical", "log_sd": 0.5, **RISKS}), TIMES),
    "assumed": (
        study(
            "mttr",
            45,
            None,
            REPAIR_SOURCES,
            consumer_risk=0.1,
            plan={"criterion": "confidence", "assumed": 30, "log_sd": 0.4},
        ),
        TIMES,
    ),
}


def append(text, path="agreed.toml"):
    Path(path).write_text(Path(path).read_text() + text)


@pytest.mark.parametrize("kind", PLANS)
def test_the_saved_plan_decides_at_its_own_risks_and_both_reports_have_its_fingerprint(cli, kind):
    planned, data = PLANS[kind]
    planned.save("study.toml")
    plan = cli("plan", "study.toml", "--save", "agreed.toml", "--report", "plan.html", "--json").json
    assert cli("verify", "agreed.toml", "--json").json["reason"] == "no_test"
    append(f"\n[data]\n{data}\n")
    result = cli("verify", "agreed.toml", "--report", "final.html", "--json").json
    assert (result["verdict"], result["reason"], result["plan"]["status"]) == ("accept", "plan_accepts", "accept")
    assert result["risks"]["consumer"] == pytest.approx(
        plan["risks"]["consumer"], abs=3 * plan["risks"]["error"] + 1e-9
    )
    assert result["estimate"]["median"] > 0
    for report in ("plan.html", "final.html"):
        assert plan["fingerprint"] in Path(report).read_text("utf-8").split("Name, signature")[0]
    assert cli("reproduce", "final.html").status == 0


@pytest.fixture
def agreed(cli):
    cli("plan", EXAMPLES / "781a-iv-d.toml", "--save", "agreed.toml")
    return Path("agreed.toml")


def test_the_fingerprint_of_a_saved_plan_never_changes(agreed):
    assert bayesver.load_study(agreed).plan.agreed == "a8c444f09740ab5f"


@pytest.mark.parametrize(
    ("old", "new"),
    [("limit = 100", "limit = 90"), ("418", "400"), ('"h"', '"d"'), ("confidence = 0.8", "confidence = 0.7")],
)
def test_a_changed_requirement_or_boundary_is_refused(cli, agreed, old, new):
    assert old in agreed.read_text()
    agreed.write_text(agreed.read_text().replace(old, new))
    for command in ("plan", "verify"):
        outcome = cli(command, agreed)
        assert (outcome.status, outcome.out) == (2, "")
        assert "has changed since it was agreed" in outcome.err


@pytest.mark.parametrize(
    ("data", "verdict"),
    [
        ("time = 70\nfailure_times = [20, 70]", "reject"),
        ("time = 200\nfailures = 0", "inconclusive"),
        ("time = 280\nfailures = 0", "accept"),
    ],
)
def test_sources_that_are_chosen_afterwards_change_only_the_estimate(cli, agreed, data, verdict):
    append(f"\n[data]\n{data}\n")
    tested = bayesver.load_study(agreed)
    results = bayesver.verify([tested.replace(sources=[{"name": "s", "gamma": [50, time]}]) for time in (500, 50_000)])
    poor, good = results.studies
    assert (poor.verdict, good.verdict, results.verdict) == (verdict,) * 3
    assert poor.risks == good.risks
    assert poor.estimate.median < good.estimate.median


def test_a_rule_that_uses_the_sources_fixes_them_too(tmp_path):
    bayesver.plan(PLANS["assumed"][0]).save(tmp_path / "agreed.toml")
    saved = bayesver.load_study(tmp_path / "agreed.toml")
    with pytest.raises(bayesver.InputError, match="has changed"):
        saved.replace(sources=saved.sources[:1])


def test_a_known_spread_is_kept_and_the_times_can_follow_it(cli):
    PLANS["repairs"][0].replace(data={"known_log_sd": 0.8}).save("study.toml")
    cli("plan", "study.toml", "--save", "agreed.toml")
    append(TIMES)
    assert cli("verify", "agreed.toml", "--json").json["plan"]["decided_at"] >= 5


def test_an_agreed_plan_works_inside_a_contract(cli, agreed):
    append("\n[data]\ntime = 280\nfailures = 0\n")
    Path("contract.toml").write_text('format = 1\n[[study]]\npath = "agreed.toml"\ntitle = "MTBF"')
    outcome = cli("verify", "contract.toml")
    assert outcome.status == 0
    assert bayesver.load_study(agreed).plan.agreed in outcome.out.split("=====")[0]


def test_a_plan_that_breaks_the_required_risk_accepts_nothing():
    tested = bayesver.load_study(EXAMPLES / "781a-iv-d.toml").replace(
        requirement={"consumer_risk": 0.2}, data={"time": 280, "failures": 0}
    )
    assert bayesver.plan(tested).status == "inconclusive"


def test_verify_warns_of_a_sequential_plan_that_is_not_agreed():
    result = bayesver.verify(PLANS["trials"][0].replace(data={"trials": 9, "failures": 0}))
    assert "plan_not_agreed" in [each.code for each in result.notices]


def test_saving_never_overwrites_the_study(cli):
    PLANS["trials"][0].save("study.toml")
    assert "never overwrites" in cli("plan", "study.toml", "--save", "study.toml").err


def test_a_boundary_that_was_met_survives_an_update(tmp_path):
    bayesver.plan(PLANS["trials"][0]).save(tmp_path / "agreed.toml")
    data = {"trials": 3, "failures": 2, "failed_trials": [1, 2]}
    rejected = bayesver.verify(bayesver.load_study(tmp_path / "agreed.toml").replace(data=data))
    assert rejected.verdict == rejected.update(trials=40, failures=0).verdict == "reject"
    with pytest.raises(bayesver.InputError, match="does not show its order"):
        rejected.update(trials=40, failures=1)


@pytest.mark.parametrize("kind", ["handbook", "assumed"])
def test_a_fixed_test_of_repairs_cannot_run_on_until_it_passes(tmp_path, kind):
    plan = bayesver.plan(PLANS[kind][0])
    plan.save(tmp_path / "agreed.toml")
    slow = [40 + 5 * (at * 7 % 11) for at in range(plan.size)]
    rejected = bayesver.verify(bayesver.load_study(tmp_path / "agreed.toml").replace(data={"times": slow}))
    assert rejected.verdict == rejected.update(times=[18, 25, 21, 30] * 50).verdict == "reject"


def test_the_seed_does_not_change_an_agreed_repair_plans_risks(tmp_path):
    bayesver.plan(PLANS["repairs"][0], seed=3).save(tmp_path / "agreed.toml")
    assert len({bayesver.verify(tmp_path / "agreed.toml", seed=seed).risks for seed in (0, 1)}) == 1
