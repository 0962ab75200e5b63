import itertools
import math
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from support import FAR_APART, RATE_SOURCES, REPAIR_SOURCES, TURBO_SOURCES, study, verify

import bayesver

RISKS = {"producer_risk": 0.1, "consumer_risk": 0.1}


def plan(criterion, *arguments, keys=None, **keywords):
    return bayesver.plan(study(*arguments, plan={"criterion": criterion, **(keys or {})}, **keywords))


def test_published_plans():
    sampling = plan("classical", "fdr", 0.85, target=0.95, keys={"producer_risk": 0.05, "consumer_risk": 0.075})
    assert (sampling.size, sampling.max_failures) == (80, 7)  # the manual of R's AcceptanceSampling
    nist = plan(
        "confidence",
        "mtbf",
        500,
        None,
        [{"gamma": [2.863, 1522.46]}],
        confidence=0.8,
        vague_weight=0,
        keys={"max_failures": 2},
    )
    assert nist.size == pytest.approx(1756.117, abs=0.01)  # NIST/SEMATECH e-Handbook, chapter 8
    wiki = plan(
        "confidence",
        "reliability",
        0.9,
        None,
        [{"beta": [30.12337, 5.4485]}],
        confidence=0.8,
        vague_weight=0,
        keys={"max_failures": 1},
    )
    assert wiki.size == 49  # ReliaWiki, Bayesian test design
    medlin = plan(
        "fixed",
        "mtbf",
        4.2,
        None,
        [{"gamma": [65.001, 300.001]}],
        target=6,
        vague_weight=0,
        keys={"time": 50, "max_failures": 8},
    )
    assert (medlin.risks.posterior_consumer, medlin.risks.posterior_producer) == pytest.approx(
        (0.09, 0.01), abs=0.005
    )  # IDA NS 3000024
    handbook = plan(
        "classical", "mttr", 45, target=30, keys={"producer_risk": 0.05, "consumer_risk": 0.05, "log_sd": 0.6**0.5}
    )
    assert handbook.size == 56  # MIL-HDBK-470A, method 1A


def test_the_handbooks_allocation():
    rows = [(105, 1, 1), (25, 2, 1), (62, 1, 1), (10, 1, 1), (400, 1, 0.7), (20, 4, 0.7), (35, 1, 0.8), (10, 1, 0.8)]
    strata = [
        {"name": str(at), "rate": rate, "quantity": quantity, "duty": duty}
        for at, (rate, quantity, duty) in enumerate(rows)
    ]
    found = plan("fixed", "fdr", 0.85, keys={"trials": 50, "max_failures": 4, "stratum": strata})
    assert [share.count for share in found.allocation] == [9, 4, 5, 1, 23, 5, 2, 1]  # MIL-HDBK-470A, table B-VI
    assert (
        "untested" in plan("fixed", "fdr", 0.85, keys={"trials": 9, "max_failures": 0, "stratum": strata}).warnings[-1]
    )


@given(st.floats(0.1, 0.5), st.floats(0.1, 0.5), st.floats(0.03, 0.3), st.floats(0.03, 0.3))
def test_the_classical_plan_is_the_first_that_a_scan_finds(limit, ratio, producer, consumer):
    found = plan(
        "classical",
        "false_alarm_rate",
        limit,
        target=limit * ratio,
        keys={"producer_risk": producer, "consumer_risk": consumer},
    )
    sizes, failures = np.arange(1, found.size + 1)[:, None], np.arange(found.size)
    holds = (stats.binom.cdf(failures, sizes, limit) <= consumer + 1e-13) & (
        stats.binom.sf(failures, sizes, limit * ratio) <= producer + 1e-13
    )
    assert tuple(np.argwhere(holds)[0]) == (found.size - 1, found.max_failures)


def test_the_classical_mtbf_plan_is_the_chi_square_one():
    found = plan("classical", "mtbf", 500, target=1000, keys=RISKS)
    ratios = [stats.chi2.ppf(0.9, 2 * c + 2) / stats.chi2.ppf(0.1, 2 * c + 2) for c in range(30)]
    failures = next(c for c, ratio in enumerate(ratios) if ratio <= 2)
    assert (found.size, found.max_failures) == (pytest.approx(250 * stats.chi2.ppf(0.9, 2 * failures + 2)), failures)


@pytest.mark.parametrize(
    ("sources", "producer", "consumer"), [(TURBO_SOURCES, 0.1, 0.02), (FAR_APART, 0.05, 0.05), ([], 0.01, 0.3)]
)
def test_the_posterior_plan_is_the_first_that_a_scan_finds(sources, producer, consumer):
    found = plan(
        "posterior", "fdr", 0.9, None, sources, target=0.95, keys={"producer_risk": producer, "consumer_risk": consumer}
    )
    edges = np.linspace(0, 1, 20_001)
    rates, chances = (edges[1:] + edges[:-1]) / 2, np.diff(verify("fdr", 0.9, None, sources).prior.cdf(edges))
    for size in itertools.count(1):
        passing = stats.binom.cdf(np.arange(min(size, 12))[:, None], size, 1 - rates) * chances
        failing = stats.binom.sf(np.arange(min(size, 12))[:, None], size, 1 - rates) * chances
        risks = (
            passing[:, rates < 0.9].sum(axis=1) / passing.sum(axis=1),
            failing[:, rates > 0.95].sum(axis=1) / failing.sum(axis=1),
        )
        if len(allowed := np.flatnonzero((risks[0] <= consumer) & (risks[1] <= producer))):
            break
    assert (found.size, found.max_failures) == (size, allowed[-1])
    assert (found.risks.posterior_consumer, found.risks.posterior_producer) == pytest.approx(
        [each[allowed[-1]] for each in risks], abs=1e-4
    )


def test_a_posterior_mtbf_plan_holds_its_risks_in_simulation():
    found = plan("posterior", "mtbf", 500, None, RATE_SOURCES, target=900, keys=RISKS)
    truths = verify("mtbf", 500, None, RATE_SOURCES).prior.sample(200_000)
    passed = np.random.default_rng(1).poisson(found.size / truths) <= found.max_failures
    assert found.risks.posterior_consumer == pytest.approx(0.1)
    for events, risk in ((truths[passed] < 500, 0.1), (truths[~passed] > 900, found.risks.posterior_producer)):
        assert stats.binomtest(int(events.sum()), len(events), risk).pvalue > 0.001


@pytest.mark.parametrize(
    ("metric", "limit", "sources", "failures"),
    [
        ("fdr", 0.9, TURBO_SOURCES, 3),
        ("fdr", 0.9999, [], 0),
        ("fdr", 0.9999, [{"estimate": 0.9999}, {"beta": [9, 1]}], 2),
        ("mtbf", 500, RATE_SOURCES, 2),
    ],
)
def test_a_confidence_plan_agrees_with_verify_on_both_sides(metric, limit, sources, failures):
    found = plan("confidence", metric, limit, None, sources, keys={"max_failures": failures})
    key, shorter = ("time", found.size * (1 - 1e-8)) if metric == "mtbf" else ("trials", found.size - 1)
    at, below = (verify(metric, limit, {key: size, "failures": failures}, sources) for size in (found.size, shorter))
    assert (at.verdict, below.verdict) == ("accept", "inconclusive")
    assert found.risks.consumer == at.risks.consumer


@pytest.mark.parametrize("sources", [[], REPAIR_SOURCES])
def test_a_repair_confidence_plan_agrees_with_verify_on_both_sides(sources):
    found = plan("confidence", "mttr", 55, None, sources, keys={"assumed": 50, "log_sd": 0.4})
    summaries = (
        {"count": count, "log_mean": math.log(50) - 0.08, "log_sd": 0.4} for count in (found.size, found.size - 1)
    )
    assert [verify("mttr", 55, {"summary": each}, sources).verdict for each in summaries] == ["accept", "inconclusive"]


@pytest.mark.parametrize(("metric", "z"), [("median_repair", 0), ("max_repair", 1.644854)])
def test_the_handbooks_percentile_plan_and_its_simulated_risks(metric, z):
    found = plan("classical", metric, 60, target=45, keys={**RISKS, "log_sd": 0.5})
    assert found.size == math.ceil((1 + z**2 / 2) * 0.25 * (2 * 1.281552) ** 2 / math.log(60 / 45) ** 2)
    logs = np.random.default_rng(4).normal(math.log(60) - 0.5 * z, 0.5, (20_000, found.size))
    passing = np.mean(logs.mean(axis=1) + z * logs.std(axis=1, ddof=1) <= math.log(found.threshold))
    assert found.risks.consumer == pytest.approx(passing, abs=4 * 2 * found.risks.error)


@pytest.mark.parametrize(
    ("trials", "failures", "status", "code"),
    [(10, 2, "continue", 4), (10, 3, "reject", 3), (20, 2, "accept", 0), (21, 3, "continue", 4), (21, 4, "reject", 3)],
)
def test_where_a_fixed_test_stands(cli, trials, failures, status, code):
    Path("s.toml").write_text(
        'format = 1\nrequirement = { metric = "fdr", limit = 0.7, confidence = 0.9 }\n'
        f"data = {{ trials = {trials}, failures = {failures} }}\n"
        f'plan = {{ criterion = "fixed", trials = 20, max_failures = 2 }}'
    )
    outcome = cli("plan", "s.toml", "--json")
    assert (outcome.json["status"], outcome.status) == (status, code)
    assert cli("plan", "s.toml").out.startswith(status.upper())


def test_where_a_repair_test_stands():
    def status(times):
        return plan("classical", "mttr", 45, {"times": times}, target=20, keys={**RISKS, "log_sd": 0.3}).status

    spread = np.exp(0.25 * stats.norm.ppf((np.arange(30) + 0.5) / 30))
    assert [status(times) for times in ([20] * 29, 19 * spread, 35 * spread)] == ["continue", "accept", "reject"]


@pytest.mark.parametrize(
    ("criterion", "arguments", "target", "keys", "says"),
    [
        ("classical", ("fdr", 0.9), None, RISKS, "requirement.target is missing"),
        ("classical", ("fdr", 0.9), 0.95, {}, "plan.producer_risk is missing"),
        ("classical", ("fdr", 0.9), 0.95, {**RISKS, "trials": 9}, "plan.trials does not go with"),
        ("classical", ("fdr", 0.9), 0.95, {**RISKS, "consumer_risk": 0.9}, "If that is the confidence"),
        ("classical", ("fdr", 0.9), 0.900001, RISKS, "Allow larger risks"),
        ("classical", ("mttr", 45), 44.99, {**RISKS, "log_sd": 1}, "limit of 10,000 repairs"),
        ("classical", ("mttr", 45), 30, RISKS, "plan.log_sd is missing"),
        ("posterior", ("mttr", 45), 30, RISKS, "cannot use"),
        ("sequential", ("fdr", 0.9), 0.95, {**RISKS, "max_trials": 100}, "needs 187 trials"),
        ("sequential", ("fdr", 0.999), 0.9995, RISKS, "limit of 5,000"),
        ("confidence", ("mttr", 45), None, {"assumed": 50, "log_sd": 1}, "no better than the limit"),
        ("confidence", ("mtbf", 50, None, [{"gamma": [80, 60000]}]), None, {}, "no test is the shortest"),
        ("posterior", ("mtbf", 50, None, [{"gamma": [80, 60000]}]), 90, RISKS, "no test at all"),
        ("posterior", ("mtbf", 50), 90, RISKS, "need a prior"),
        ("fixed", ("fdr", 0.9), None, {"trials": 5, "max_failures": 5}, "could fail"),
    ],
)
def test_impossible_plans_say_what_to_relax(criterion, arguments, target, keys, says):
    with pytest.raises(bayesver.InputError, match=says):
        plan(criterion, *arguments, target=target, keys=keys)


def test_a_failed_plan_gets_no_second_chance(tmp_path):
    (tmp_path / "log.csv").write_text("result\npass\nfail\n" + "pass\n" * 38)
    assert plan("confidence", "fdr", 0.9, {"file": tmp_path / "log.csv"}).status == "reject"


def test_a_test_run_for_the_printed_time_has_ended():
    assert "Test for 1,151.3" in str(plan("confidence", "mtbf", 500))
    assert [plan("confidence", "mtbf", 500, {"time": 1151.3, "failures": f}).status for f in (0, 1)] == [
        "accept",
        "reject",
    ]


def test_a_plan_that_cannot_fail_says_so():
    found = plan("confidence", "fdr", 0.4, None, [{"trials": 200, "failures": 4}], vague_weight=0)
    assert (found.max_failures, found.accepted_failures, "no result" in found.warnings[0]) == (0, 1, True)
