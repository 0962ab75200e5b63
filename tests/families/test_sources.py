"""Each source form keeps the promise that its keys make."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats
from support import REPAIR_SOURCES, TURBO_SOURCES, fitted, verify

from bayesver.families.repair_time.bootstrap import fit_sigmoid

TIMES = REPAIR_SOURCES[0]["times"]


def shapes(source, metric="fdr"):
    return tuple(fitted(metric, 0.5, source).parameters.values())


def test_the_testability_papers_betas():
    assert shapes(TURBO_SOURCES[0]) == pytest.approx((164.510, 6.142), abs=1e-3)
    assert shapes(TURBO_SOURCES[2]) == pytest.approx((18.278, 0.962), rel=1e-3)
    expert = shapes(TURBO_SOURCES[1])
    assert expert == pytest.approx((271.10, 22.07), abs=0.01)
    assert stats.beta(*expert).entropy() > stats.beta(305.1, 22.54).entropy()  # the printed one


@pytest.mark.parametrize("mean", [1e-9, 0.001, 0.3, 0.5, 0.9, 0.99999])
def test_an_estimate_has_the_largest_entropy_for_its_mean(mean):
    a, b = shapes({"estimate": mean})
    assert a / (a + b) == pytest.approx(mean)
    assert all(stats.beta(a, b).entropy() > stats.beta(a * k, b * k).entropy() for k in (0.97, 1.03))


@pytest.mark.parametrize(
    ("low", "high", "probability"),
    [
        (0.9, 1, 0.9),
        (0, 0.02, 0.95),
        (0.4, 0.6, 0.5),
        (0.1, 0.9, 0.8),
        (0.05, 0.95, 0.5),
        (0.7, 0.99, 0.99),
        (0.9999, 0.99999, 0.9),
        (0.5, 0.501, 0.999),
    ],
)
def test_an_interval_has_its_probability_and_no_rival_has_more_entropy(low, high, probability):
    a, b = shapes({"interval": [low, high], "confidence": probability})

    def miss(a, b):
        return stats.beta.cdf(high, a, b) - stats.beta.cdf(low, a, b) - probability

    assert miss(a, b) == pytest.approx(0, abs=1e-8)
    rivals = []
    for other_a in a * np.array([0.3, 0.9, 0.99, 1.01, 1.1, 3]):
        grid = b * other_a / a * np.exp(np.sinh(np.linspace(-2.5, 2.5, 2001)))
        crossings = np.flatnonzero(np.diff(np.sign(miss(other_a, grid))))
        rivals += [(other_a, optimize.brentq(lambda x, a=other_a: miss(a, x), *grid[i : i + 2])) for i in crossings]
    assert rivals
    assert max(stats.beta(*rival).entropy() for rival in rivals) <= stats.beta(a, b).entropy() + 1e-7


def test_three_point_has_the_pert_mean_and_spread():
    mean, variance = stats.beta(*shapes({"three_point": [0.8, 0.85, 0.97]})).stats()
    assert (mean, math.sqrt(variance)) == pytest.approx(((0.8 + 3.4 + 0.97) / 6, 0.17 / 6))


def test_groups_are_never_worth_more_than_their_trials():
    assert shapes({"groups": [[50, 5], [100, 10]]}) == pytest.approx((135, 15))


def test_groups_without_a_failure_are_pooled_and_say_so():
    result = verify("fdr", 0.9, None, [{"groups": [[20, 0], [30, 0]]}])
    assert result.sources[0].parameters == {"a": 51, "b": 1}
    assert "pooled" in result.warnings[0]


def test_false_alarm_sources_describe_the_false_alarm_rate():
    assert shapes({"trials": 100, "failures": 3}, "false_alarm_rate") == (4, 98)
    assert shapes(TURBO_SOURCES[0], "false_alarm_rate") == pytest.approx((6.142, 164.510), abs=1e-3)


def test_the_elicited_gamma_of_the_nist_handbook():
    source = fitted("mtbf", 500, {"median": 600, "above": 250, "confidence": 0.95})
    assert source.parameters == pytest.approx({"shape": 2.863, "rate": 1522.46}, rel=2e-4)


@given(st.floats(0.02, 0.999), st.floats(0.8, 0.999))
def test_an_elicited_gamma_has_its_two_quantiles(ratio, confidence):
    shape, rate = fitted("mtbf", 1, {"median": 9, "above": 9 * ratio, "confidence": confidence}).parameters.values()
    assert stats.invgamma(shape, scale=rate).sf([9, 9 * ratio]) == pytest.approx([0.5, confidence], abs=1e-8)


@pytest.mark.parametrize(("metric", "offset"), [("mttr", 0.125), ("median_repair", 0), ("max_repair", 0.8224268)])
def test_a_repair_estimate_is_a_summary_with_that_metric(metric, offset):
    summary = {"summary": {"count": 12, "log_mean": math.log(40) - offset, "log_sd": 0.5}}
    stated = fitted(metric, 50, {"estimate": 40, "worth": 12, "log_sd": 0.5})
    assert stated.parameters == pytest.approx(dict(fitted(metric, 50, summary).parameters))


@pytest.mark.parametrize(
    ("metric", "capped", "same_as"),
    [
        ("fdr", {"trials": 200, "failures": 4, "max_worth": 50}, {"trials": 50, "failures": 1}),
        ("fdr", {"groups": [[50, 0], [150, 0]], "max_worth": 10}, {"trials": 10, "failures": 0}),
        ("fdr", {"beta": [9, 1], "max_worth": 99}, {"beta": [9, 1]}),
        ("mtbf", {"time": 8000, "failures": 8, "max_worth": 2000}, {"time": 2000, "failures": 2}),
        ("mtbf", {"gamma": [5, 6000], "max_worth": 1500}, {"gamma": [2, 1500]}),
        (
            "mttr",
            {"summary": {"count": 30, "log_mean": 4, "log_sd": 0.3}, "max_worth": 5},
            {"summary": {"count": 5, "log_mean": 4, "log_sd": 0.3}},
        ),
    ],
)
def test_max_worth_gives_a_smaller_source_like_it(metric, capped, same_as):
    one, other = fitted(metric, 0.5, capped), fitted(metric, 0.5, same_as)
    assert (one.worth, dict(one.parameters)) == (other.worth, pytest.approx(dict(other.parameters)))


def test_max_worth_raises_the_density_to_a_power():
    capped, rates = fitted("fdr", 0.5, {"beta": [900, 100], "max_worth": 10}), [0.5, 0.8, 0.95]
    logs = stats.beta.logpdf(rates, *capped.parameters.values()) - 0.01 * stats.beta.logpdf(rates, 900, 100)
    assert (capped.worth, np.ptp(logs)) == (10, pytest.approx(0, abs=1e-9))


def test_max_worth_widens_a_log_mean():
    source = fitted("mttr", 40, {"log_mean": {"mean": 3, "sd": 0.05}, "max_worth": 4}, {"known_log_sd": 0.4})
    assert source.parameters == pytest.approx({"mean": 3, "sd": 0.2, "log_sd": 0.4})


def test_a_spike_is_reported():
    assert "surer than its worth" in verify("fdr", 0.9, None, [{"beta": [10, 0.01]}]).warnings[0]


def bootstrapped_sd(method, times=TIMES, seed=0):
    return fitted("mttr", 50, {"times": times, "fit": method}, {"known_log_sd": 0.3}, seed=seed).parameters["sd"]


def test_bootstraps_approach_their_known_limits():
    logs, n = np.log(TIMES), len(TIMES)
    errors = 4 / math.sqrt(2 * 20_000)  # of a standard deviation from 20,000 resamples
    assert bootstrapped_sd("bootstrap") == pytest.approx(logs.std() / math.sqrt(n), rel=errors)
    assert bootstrapped_sd("bayes-bootstrap") == pytest.approx(logs.std() / math.sqrt(n + 1), rel=errors)
    logistic = stats.logistic(*fit_sigmoid(logs))
    assert bootstrapped_sd("smoothed-bootstrap") == pytest.approx(logistic.std() / math.sqrt(n), rel=errors)


def test_the_sigmoid_recovers_a_logistic_distribution():
    assert fit_sigmoid(stats.logistic(3, 0.2).ppf((np.arange(40) + 0.5) / 40)) == pytest.approx((3, 0.2), rel=1e-5)


@pytest.mark.parametrize("method", ["bootstrap", "bayes-bootstrap", "smoothed-bootstrap"])
def test_bootstraps_follow_the_seed_and_not_the_order(method):
    assert bootstrapped_sd(method) == bootstrapped_sd(method, TIMES[::-1]) != bootstrapped_sd(method, seed=1)
    unknown = fitted("mttr", 50, {"times": TIMES, "fit": method}).parameters
    assert math.sqrt(unknown["scale"] / unknown["shape"] / unknown["count"]) == pytest.approx(bootstrapped_sd(method))
