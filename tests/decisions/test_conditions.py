"""The three conditions: the cases that called for them, and properties under hostile sources."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from support import TURBO_SOURCES, fitted, study, verify

import bayesver
from bayesver.decisions.conditions import Conditions
from bayesver.decisions.posterior import PosteriorRule
from bayesver.families.failure_rate.model import Exposure
from bayesver.families.repair_time.record import Repairs
from bayesver.priors.prior import Prior

FOUR_LONG = [8, 9, 10, 11, 12, 13, 14, 10, 11, 12] * 3 + [65, 70, 75, 80]
ONE_INSTANT = [20, 25, 30, 35, 40, 28, 33, 22, 38, 31, 0.01]
INDEFENSIBLE = {
    "one trial and a claim": (
        ("reliability", 0.99, {"trials": 1, "failures": 0}, [{"estimate": 0.999}]),
        {"consumer_risk": 0.2},
        "risk_not_held",
    ),
    "measured below the limit": (
        ("fdr", 0.9, {"trials": 20, "failures": 3}, [{"trials": 200, "failures": 10}]),
        {},
        "against_the_test",
    ),
    "a perfect test": (("reliability", 0.999, {"trials": 100, "failures": 0}), {}, "against_the_test"),
    "a bad source helps": (
        ("mtbf", 1000, {"time": 1100, "failures": 0}, [{"time": 1000, "failures": 20}]),
        {"confidence": 0.8},
        "vague_only",
    ),
    "four long repairs": (("max_repair", 60, {"times": FOUR_LONG}), {}, "against_the_test"),
    "one instant repair": (("mttr", 60, {"times": ONE_INSTANT}), {}, "against_the_test"),
    "wider than known": (
        ("median_repair", 50, {"times": [8, 20, 45, 110, 200], "known_log_sd": 0.05}),
        {"consumer_risk": 0.1},
        "risk_not_held",
    ),
    "one repair over the limit": (
        ("mttr", 50, {"times": [52]}, [{"estimate": 35, "worth": 90, "log_sd": 0.5}]),
        {},
        "against_the_test",
    ),
    "equal repairs": (
        ("mttr", 50, {"times": [30, 30]}, [{"estimate": 30, "worth": 90, "log_sd": 0.5}]),
        {"consumer_risk": 0.2},
        "risk_not_held",
    ),
}


@pytest.mark.parametrize("name", INDEFENSIBLE)
def test_a_verdict_that_nobody_could_defend_is_withheld_everywhere(name):
    arguments, keywords, reason = INDEFENSIBLE[name]
    result = verify(*arguments, **keywords, engine="both")
    assert (result.verdict, result.reason, result.pymc.verdict) == ("inconclusive", reason, "inconclusive")
    alternatives = [result.without_prior, *result.by_rule.values(), *result.without_source.values()]
    assert ({each.verdict for each in alternatives}, result.tipping_point) == ({"inconclusive"}, None)
    assert any(words in str(result) for words in ("would probably settle it", "To settle it", "would be accepted"))


def test_a_stated_risk_reaches_the_risks_the_curves_and_the_plans():
    built = study("fdr", 0.9, {"trials": 40, "failures": 2}, TURBO_SOURCES, target=0.95, consumer_risk=0.1)
    result, allowed = bayesver.verify(built), stats.binom.cdf(1, 40, [0.1, 0.05])
    assert (result.reason, result.caveat) == ("risk_not_held", None)
    assert (result.risks.consumer, 1 - result.risks.producer) == pytest.approx(allowed)
    assert bayesver.operating_curves(built, 40, [0.9, 0.95])[0] == pytest.approx(allowed)
    assert result.more_testing.consumer_risk <= 0.1
    clean = [result.update(trials=result.clean_run + step, failures=0).verdict for step in (-1, 0)]
    assert clean == ["inconclusive", "accept"]
    assert bayesver.plan(built.replace(plan={"criterion": "confidence"})).size == math.ceil(math.log(0.1, 0.9))
    assert "add consumer_risk = 0.1" in bayesver.verify(built.replace(requirement={"consumer_risk": None})).caveat


def rule_of(metric, limit, sources, data=None, **keywords):
    return PosteriorRule(Prior.of(study(metric, limit, data, sources, **keywords), 0))


def powers(low, high):
    return st.floats(low, high).map(lambda power: 10**power)


@st.composite
def settings_of_a_study(draw):
    return {
        "confidence": draw(st.sampled_from([0.5, 0.8, 0.9, 0.99])),
        "vague_weight": draw(st.sampled_from([0, 0.1, 0.9])),
        "rule": draw(st.sampled_from([None, "dempster", "lance", "pcr6"])),
    }


@st.composite
def counting_studies(draw):
    """A metric, its limit, sources from absurdly good to very bad, and a size."""
    metric = draw(st.sampled_from(["fdr", "false_alarm_rate", "mtbf"]))
    rate = draw(powers(-2, -0.5))
    limit, key = {"fdr": (1 - rate, "trials"), "false_alarm_rate": (rate, "trials"), "mtbf": (1 / rate, "time")}[metric]
    histories = draw(st.lists(st.tuples(powers(0.5, 5).map(int), powers(-3, 0.5)), max_size=3))
    sources = [{key: size, "failures": int(size * rate * worse)} for size, worse in histories]
    return metric, limit, sources, draw(st.integers(1, 300)), rate


@st.composite
def repair_studies(draw):
    claims = st.fixed_dictionaries({"estimate": powers(0.7, 2), "worth": powers(0, 3), "log_sd": powers(-2, 0.2)})
    metric = draw(st.sampled_from(["mttr", "median_repair", "max_repair"]))
    return metric, draw(st.lists(claims, max_size=2)), draw(st.integers(1, 25)), draw(powers(-1, 0.3))


RISKS = st.sampled_from([0.01, 0.1, 0.3])


@settings(max_examples=150)
@given(counting_studies(), settings_of_a_study(), RISKS)
def test_counts_hold_a_stated_risk_and_never_gain_from_a_failure(drawn, keywords, risk):
    metric, limit, sources, size, rate = drawn
    failures = np.arange(400.0 if metric == "mtbf" else size + 1.0)
    chances = stats.poisson.pmf(failures, size * rate) if metric == "mtbf" else stats.binom.pmf(failures, size, rate)
    for stated in (None, risk):
        rule = rule_of(metric, limit, sources, consumer_risk=stated, **keywords)
        accepted, rejected = rule.sides(rule.prior.study.family.outcome(size, failures))
        assert (np.diff(accepted.astype(int) - rejected) <= 0).all()
        assert not rejected[0]
    assert chances @ accepted <= risk * (1 + 1e-9)


@given(counting_studies().filter(lambda drawn: drawn[0] == "mtbf"), settings_of_a_study(), RISKS, st.integers(1, 12))
def test_a_test_that_ends_at_a_failure_holds_a_stated_risk(drawn, keywords, risk, failures):
    _, limit, sources, _, _ = drawn
    times = stats.gamma.ppf((np.arange(2000) + 0.5) / 2000, failures, scale=limit)
    data = {"time": limit, "failures": failures, "ended": "failure"}
    rule = rule_of("mtbf", limit, sources, data, consumer_risk=risk, **keywords)
    accepted = rule.accepts(Exposure(times, np.full(2000, failures), ended_at_failure=True)).mean()
    assert accepted <= risk + 1e-3
    assert bayesver.verify(rule.prior.study).risks.consumer == pytest.approx(accepted, abs=1e-3)


@given(repair_studies(), settings_of_a_study(), RISKS, st.booleans())
def test_repairs_hold_a_stated_risk_on_simulated_times(drawn, keywords, risk, known):
    metric, sources, count, log_sd = drawn
    offset = {"mttr": log_sd**2 / 2, "median_repair": 0, "max_repair": stats.norm.ppf(0.95) * log_sd}[metric]
    logs = np.random.default_rng(0).normal(math.log(50) - offset, log_sd, (1500, count))
    sources = sources or [{"estimate": 5, "worth": 1000, "log_sd": 0.1}]
    rule = rule_of(metric, 50, sources, {"known_log_sd": log_sd} if known else None, consumer_risk=risk, **keywords)
    accepted = rule.accepts(Repairs(count, logs.mean(axis=1), count * logs.var(axis=1)))
    assert stats.binomtest(int(accepted.sum()), 1500, risk, alternative="greater").pvalue > 1e-4


@pytest.mark.parametrize(("metric", "offset"), [("mttr", 0.18), ("max_repair", 0.987)])
def test_stopped_repairs_hold_a_stated_risk(metric, offset):
    """Three repairs in ten are stopped. The likelihood ratio alone would accept 14% of these tests."""
    family, log_mean, held = study(metric, 50).family, math.log(50) - offset, 0
    stop = math.exp(log_mean + 0.3)
    for times in np.random.default_rng(3).lognormal(log_mean, 0.6, (600, 10)):
        record = Repairs.of(times[times < stop].tolist(), [stop] * int((times >= stop).sum()))
        held += family.test_alone(record, 50).for_the_risk <= 0.1
    assert 0.03 < held / 600 < 0.1


@given(counting_studies(), settings_of_a_study(), powers(0.5, 4).map(int), st.floats(2.5, 3))
def test_a_far_worse_source_never_gains_an_acceptance_of_counts(drawn, keywords, history, worse):
    metric, limit, _, size, rate = drawn
    history = math.ceil(history / rate)
    source = {"time" if metric == "mtbf" else "trials": history, "failures": int(history * rate * worse)}
    alone, helped = (rule_of(metric, limit, sources, **keywords) for sources in ([], [source]))
    outcomes = alone.prior.study.family.outcome(size, np.arange(size + 1.0))
    assert not (helped.accepts(outcomes) & ~alone.accepts(outcomes)).any()


@given(repair_studies(), settings_of_a_study(), powers(0.3, 3), powers(-1.5, 0), powers(0.7, 2))
def test_a_far_worse_source_never_gains_an_acceptance_of_repairs(drawn, keywords, worth, source_sd, worse):
    metric, _, count, log_sd = drawn
    source = {"estimate": 50 * worse, "worth": worth, "log_sd": source_sd}
    alone, helped = (rule_of(metric, 50, sources, **keywords) for sources in ([], [source]))
    outcomes = Repairs(count + 1, np.linspace(-1, 5, 200), np.full(200, count * log_sd**2))
    assert not (helped.accepts(outcomes) & ~alone.accepts(outcomes)).any()


@given(
    st.sampled_from(["reliability", "false_alarm_rate", "mtbf"]),
    st.integers(1, 10**5),
    powers(-1, 5),
    st.floats(0.01, 1),
)
def test_a_lower_cap_never_strengthens_a_clean_history(metric, size, cap, share):
    limit, key = {"reliability": (0.999, "trials"), "false_alarm_rate": (0.001, "trials"), "mtbf": (1000, "time")}[
        metric
    ]

    def own_probability(max_worth):
        built = study(metric, limit, None, [{key: size, "failures": 0, "max_worth": max_worth}])
        return built.sources[0].fit(built.family, limit, 0).distribution.met_and_failed(built.family.metric, limit)[0]

    assert own_probability(cap * share) <= own_probability(cap) + 1e-12


def test_a_capped_history_is_the_same_history_at_that_size():
    capped, short = ({"time": time, "failures": 0, "max_worth": 500} for time in (1000, 500))
    assert fitted("mtbf", 1000, capped).parameters == fitted("mtbf", 1000, short).parameters


@pytest.mark.parametrize(
    ("metric", "limit", "data", "source"),
    [
        ("mtbf", 1000, {"time": 1100, "failures": 0}, {"median": 100, "above": 10, "confidence": 0.9}),
        ("reliability", 0.9, {"trials": 12, "failures": 0}, {"groups": [[20, 2], [20, 18], [20, 10]]}),
        ("false_alarm_rate", 0.1, {"trials": 12, "failures": 0}, {"beta": [0.3, 0.3]}),
        ("median_repair", 60, {"times": [30] * 6}, {"times": [100, 150]}),
        ("median_repair", 60, {"times": [30, 45]}, {"times": [500, 600, 700], "max_worth": 0.001}),
    ],
)
def test_a_source_that_misses_the_limit_carries_no_acceptance_by_its_vagueness(metric, limit, data, source):
    result = verify(metric, limit, data, [source])
    assert result.probability > 0.9
    assert (result.verdict, result.reason) == ("inconclusive", "vague_only")


@pytest.mark.parametrize(
    ("metric", "data"),
    [
        ("max_repair", {"times": list(np.linspace(28, 43.8, 40)), "known_log_sd": 0.5}),
        ("mttr", {"times": list(np.linspace(42.7, 58.5, 40)), "known_log_sd": 1}),
        ("mttr", {"times": [0.01, 29, 30, 31]}),
        ("max_repair", {"times": [0.01, 29, 30, 31]}),
    ],
)
def test_a_doubtful_model_does_not_reject_repairs_that_were_all_within_the_limit(metric, data):
    result = verify(metric, 60, data)
    assert result.probability < 0.1
    assert (result.verdict, result.reason) == ("inconclusive", "against_the_test")


def test_a_wide_summary_is_said_to_be_unchecked():
    result = verify("mttr", 60, {"summary": {"count": 11, "log_mean": 2.67, "log_sd": 2.41}})
    assert "wide_summary" in [each.code for each in result.notices]


def test_a_test_with_most_repairs_stopped_holds_no_risk():
    tested = study("median_repair", 60, {"times": [10, 11, 12, 13, 14], "stopped": [15] * 6}, consumer_risk=0.1)
    conditions = Conditions.of(tested, tested.record)
    assert conditions.tails.good < 0.01
    assert not conditions.hold_the_risk


def test_a_plan_does_not_reject_equal_times_within_the_limit():
    plan = {"criterion": "confidence", "assumed": 30, "log_sd": 0.4}
    statuses = [bayesver.plan(study("mttr", 60, {"times": [time] * 10}, plan=plan)).status for time in (30, 90)]
    assert statuses == ["inconclusive", "reject"]


@pytest.mark.parametrize(("time", "status"), [(3880, "reject"), (3891, "accept"), (5000, "accept")])
def test_the_failure_that_ended_a_test_counts_only_if_it_came_within_the_plan(time, status):
    data, plan = {"time": time, "failures": 2, "ended": "failure"}, {"criterion": "confidence", "max_failures": 1}
    assert bayesver.plan(study("mtbf", 1000, data, plan=plan)).status == status
