"""Computed risks against whole studies run outcome by outcome, and against simulated tests."""

import math

import numpy as np
import pytest
from scipy import stats
from support import EXAMPLES, FAR_APART, RATE_SOURCES, REPAIR_SOURCES, REPAIR_TIMES, TURBO_SOURCES, study, verify

import bayesver
from bayesver.decisions.posterior import PosteriorRule
from bayesver.families import counting
from bayesver.priors.prior import Prior

WRONG_RATES = [{"gamma": [40, 200_000]}, {"time": 3000, "failures": 30}]


def test_the_turbo_generator_agrees_with_rbest():
    sources = [
        {"beta": [164.51, 6.142], "weight": 0.5},
        {"beta": [305.1, 22.54], "weight": 0.3},
        {"beta": [18.278, 1.5], "weight": 0.2},
    ]
    result = verify("fdr", 0.9, {"trials": 40, "failures": 2}, sources, target=0.95, vague_weight=0)
    assert (result.risks.consumer, result.risks.producer) == pytest.approx((0.6290176965, 0.0480282603))  # RBesT 1.9-0
    assert (result.without_prior.verdict, result.classical.accept) == ("inconclusive", False)
    assert str(result).splitlines()[1] == result.caveat
    assert "rests on the prior" in result.caveat
    assert "63% of the time" in result.caveat


@pytest.mark.parametrize(
    ("metric", "limit", "target", "sources"),
    [("fdr", 0.9, 0.95, TURBO_SOURCES), ("false_alarm_rate", 0.2, 0.1, [{"beta": [2, 900]}, {"beta": [60, 40]}])],
)
def test_pass_fail_risks_add_up_the_verdicts(metric, limit, target, sources):
    results = [verify(metric, limit, {"trials": 25, "failures": f}, sources, target=target) for f in range(26)]
    accepted, result = [each.verdict == "accept" for each in results], results[0]
    values = np.array([limit, target, *result.operating_curve.value])
    expected = stats.binom.pmf(range(26), 25, (1 - values if metric == "fdr" else values)[:, None]) @ accepted
    assert [result.risks.consumer, 1 - result.risks.producer, *result.operating_curve.accept] == pytest.approx(expected)


@pytest.mark.parametrize("sources", [RATE_SOURCES, WRONG_RATES])
def test_failure_rate_risks_add_up_the_verdicts(sources):
    results = [verify("mtbf", 500, {"time": 2000, "failures": f}, sources, target=900) for f in range(30)]
    expected = stats.poisson.pmf(range(30), [[4], [2000 / 900]]) @ [each.verdict == "accept" for each in results]
    assert (results[0].risks.consumer, 1 - results[0].risks.producer) == pytest.approx(expected)


def test_a_search_finds_what_enumeration_does(monkeypatch):
    arguments = "fdr", 0.9, {"trials": 3000, "failures": 200}, TURBO_SOURCES
    searched = verify(*arguments).risks
    monkeypatch.setattr(counting, "MOST_ENUMERATED", 3000)
    assert (searched.method, verify(*arguments).risks.method) == ("searched", "exact")
    assert searched.consumer == verify(*arguments).risks.consumer


@pytest.mark.parametrize("known", [{}, {"known_log_sd": 0.3}])
def test_repair_risks_match_simulated_tests_with_a_wrong_source(known):
    sources = [{"estimate": 42, "worth": 40, "log_sd": 0.3}, {"times": [80, 95, 120, 70]}]
    result = verify("mttr", 55, {"times": REPAIR_TIMES, **known}, sources, target=42)
    rng, risks, tests = np.random.default_rng(8), result.risks, 600
    at_target = 42, 1 - risks.producer, risks.producer_log_sd or risks.log_sd
    for truth, computed, log_sd in ((55, risks.consumer, risks.log_sd), at_target):
        accepted = 0
        for times in rng.lognormal(math.log(truth) - log_sd**2 / 2, log_sd, (tests, 6)):
            simulated = study("mttr", 55, {"times": times, **known}, sources)
            accepted += PosteriorRule(Prior.of(simulated, 0)).judge(simulated.record).outcome == "accept"
        assert stats.binomtest(accepted, tests, computed).pvalue > 0.001


@pytest.mark.parametrize("metric", ["median_repair", "max_repair"])
def test_a_flat_prior_has_the_nominal_risk_within_the_stated_error(metric):
    found = [verify(metric, 50, {"times": REPAIR_TIMES}, seed=seed).risks for seed in range(12)]
    assert all(0 < each.error < 0.01 for each in found)
    assert np.sqrt(np.mean([(each.consumer - 0.1) ** 2 for each in found])) < 2 * np.mean(
        [each.error for each in found]
    )


def test_classical_bounds():
    interval = stats.binomtest(38, 40, alternative="greater").proportion_ci(0.9)
    assert verify("fdr", 0.9, {"trials": 40, "failures": 2}).classical.bound == pytest.approx(interval.low)
    assert verify("false_alarm_rate", 0.1, {"trials": 40, "failures": 2}).classical.bound == pytest.approx(
        1 - interval.low
    )
    assert verify("mtbf", 500, {"time": 2000, "failures": 0}).classical.bound == pytest.approx(
        4000 / stats.chi2.ppf(0.9, 2)
    )
    mean = verify("mttr", 55, {"times": REPAIR_TIMES})
    assert mean.classical.bound == pytest.approx(np.mean(REPAIR_TIMES) + 1.281552 * stats.sem(REPAIR_TIMES))
    assert (mean.classical.accept, "at least 30 repairs" in " ".join(mean.notes)) == (True, True)
    logs, factor = np.log(REPAIR_TIMES), stats.nct.ppf(0.9, 5, stats.norm.ppf(0.95) * 6**0.5) / 6**0.5
    tolerance = math.exp(logs.mean() + factor * logs.std(ddof=1))
    assert verify("max_repair", 99, {"times": REPAIR_TIMES}).classical.bound == pytest.approx(tolerance)


@pytest.mark.parametrize("method", ["features", "agreement"])
def test_alternatives_equal_the_changed_studies(method):
    def run(sources, **fusion):
        return verify("fdr", 0.9, {"trials": 20, "failures": 3}, sources, target=0.95, method=method, **fusion)

    result = run(TURBO_SOURCES)
    assert len(result.by_rule) == (11 if method == "features" else 6)
    for rule, each in result.by_rule.items():
        assert each.probability == pytest.approx(run(TURBO_SOURCES, rule=rule).probability)
    for at, each in enumerate(result.without_source.values()):
        assert each.probability == pytest.approx(run(TURBO_SOURCES[:at] + TURBO_SOURCES[at + 1 :]).probability)
    assert (
        result.without_prior.probability
        == run([]).probability
        == run(TURBO_SOURCES[:1]).without_source["s1"].probability
    )


def test_given_evidence_loses_a_column_with_its_source():
    result = bayesver.verify(EXAMPLES / "armoured-vehicle.toml")
    assert len({each.probability for each in result.without_source.values()} - {None}) == 3


@pytest.mark.parametrize(
    "arguments",
    [
        ("fdr", 0.9, {"trials": 40, "failures": 2}, TURBO_SOURCES),
        ("fdr", 0.9, {"trials": 12, "failures": 3}, TURBO_SOURCES),
        ("fdr", 0.9, {"trials": 30, "failures": 4}, FAR_APART[1:]),
        ("mttr", 55, {"times": REPAIR_TIMES}, REPAIR_SOURCES),
    ],
)
def test_the_verdict_changes_at_the_tipping_point(arguments):
    result = verify(*arguments)
    below, above = (verify(*arguments, vague_weight=result.tipping_point + step).verdict for step in (-1e-6, 1e-6))
    assert below == result.verdict != above


def test_a_clear_test_has_no_tipping_point_and_no_caveat():
    result = verify("fdr", 0.9, {"trials": 900, "failures": 9}, [{"trials": 9, "failures": 1}])
    assert (result.tipping_point, result.caveat, result.more_testing) == (None, None, None)


def test_more_testing_has_the_predicted_chances():
    result = verify("fdr", 0.9, {"trials": 10, "failures": 0})
    more = int(result.more_testing.amount)
    chances = stats.betabinom.pmf(range(more + 1), more, 1, 11)
    met = stats.beta.sf(0.9, 11 + more - np.arange(more + 1), 1 + np.arange(more + 1))
    expected = chances @ (met >= 0.9), chances @ (met <= 0.1)
    assert (result.more_testing.accept, result.more_testing.reject) == pytest.approx(expected, abs=4 * 0.5 / 20)
    assert result.more_testing.consumer_risk == result.update(trials=more, failures=0).risks.consumer
    assert "would probably settle it" in str(result)


@pytest.mark.parametrize(
    ("arguments", "unit"),
    [
        (("mtbf", 500, {"time": 600, "failures": 1}, RATE_SOURCES), "time"),
        (("mttr", 48, {"times": REPAIR_TIMES}), "repairs"),
        (("mttr", 48, {"times": [45], "known_log_sd": 0.4}, REPAIR_SOURCES), "repairs"),
        (("mttr", 48, None, REPAIR_SOURCES), "repairs"),
    ],
)
def test_every_family_has_an_outlook(arguments, unit):
    more = verify(*arguments).more_testing
    assert (more.unit, more.accept + more.reject >= 0.75) == (unit, True)


@pytest.mark.parametrize("sources", [FAR_APART, TURBO_SOURCES])
def test_operating_curves_equal_each_sizes_own_risks(sources):
    curves = bayesver.operating_curves(study("fdr", 0.9, None, sources), [1, 7, 60], [0.9, 0.95])
    for size, row in zip([1, 7, 60], curves, strict=True):
        found = verify("fdr", 0.9, {"trials": size, "failures": 0}, sources, target=0.95).risks
        assert row == pytest.approx([found.consumer, 1 - found.producer])
