"""The test on its own, the measured result, and the warnings about evidence that is counted twice."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, optimize, stats
from support import EXAMPLES, REPAIR_SOURCES, REPAIR_TIMES, study, verify

import bayesver
from bayesver.families.repair_time.land import land_tails
from bayesver.families.repair_time.record import Repairs


def chances(alone):
    return alone.chance_as_good, alone.chance_as_bad


def test_counts_have_the_result_itself_in_both_tails():
    trials = verify("fdr", 0.9, {"trials": 40, "failures": 2}).test_alone
    assert chances(trials) == pytest.approx((stats.binom.cdf(2, 40, 0.1), stats.binom.sf(1, 40, 0.1)))
    assert trials.bound == pytest.approx(stats.binomtest(38, 40, alternative="greater").proportion_ci(0.9).low)
    hours = verify("mtbf", 500, {"time": 2000, "failures": 3}).test_alone
    assert chances(hours) == pytest.approx((stats.poisson.cdf(3, 4), stats.poisson.sf(2, 4)))


@pytest.mark.parametrize("engine", ["exact", "pymc"])
def test_a_test_that_ends_at_a_failure_is_the_chi_square_one(engine):
    result = verify("mtbf", 2000, {"time": 19520, "failures": 7, "ended": "failure"}, confidence=0.8, engine=engine)
    met = stats.chi2.cdf(2 * 19520 / 2000, 14)
    assert (result.probability, *chances(result.test_alone)) == pytest.approx((met, 1 - met, met), abs=0.003)
    assert (result.classical.bound, result.risks.consumer) == pytest.approx((2 * 19520 / stats.chi2.ppf(0.8, 14), 0.2))
    assert result.update(time=100, failures=0).study.data == {"time": 19620, "failures": 7}


def test_a_test_cannot_end_at_a_failure_that_it_does_not_have():
    with pytest.raises(bayesver.InputError, match="failures is 0"):
        study("mtbf", 9, {"time": 5, "failures": 0, "ended": "failure"})


@given(st.integers(3, 300), st.floats(-3, 1), st.floats(0.05, 3))
def test_lands_tail_is_the_integral_of_his_density(count, gap, log_sd):
    squares = (count - 1) * log_sd**2
    root = math.sqrt(count * (squares + count * gap**2))
    angles = np.linspace(0, np.pi, 400_001)[1:-1]  # w is minus the angle's cosine
    logs = (count - 2) * np.log(np.sin(angles)) + np.cos(angles) * root / 2
    below = integrate.cumulative_trapezoid(np.exp(logs - logs.max()), initial=0)
    expected = np.interp(np.arccos(-count * gap / root), angles, below / below[-1])
    assert land_tails(count, gap, squares) == pytest.approx((expected, 1 - expected), abs=1e-5)


@pytest.mark.parametrize(("count", "log_sd"), [(2, 0.3), (5, 2), (40, 1)])
def test_lands_test_has_its_nominal_level(count, log_sd):
    logs = np.random.default_rng(count).normal(-(log_sd**2) / 2, log_sd, (4000, count))
    assert stats.kstest(land_tails(count, logs.mean(axis=1), count * logs.var(axis=1))[0], "uniform").pvalue > 0.001


def test_the_transceivers_bound_and_mean():
    """The bound is from an independent calculation of Land's method. The handbook's is lower, and stays its own."""
    result = bayesver.verify(EXAMPLES / "transceiver.toml")
    assert (result.test_alone.bound, result.measured.value) == pytest.approx((4.882295, 3.606522), rel=1e-5)
    assert (result.measured.minimum, result.measured.maximum, result.classical.bound < 4.6) == (0.2, 24.5, True)


def test_percentiles_and_known_spreads():
    logs, root = np.log(REPAIR_TIMES), math.sqrt(6)
    score = root * (math.log(90) - logs.mean())
    good = stats.nct.sf(score / logs.std(ddof=1), 5, stats.norm.ppf(0.95) * root)
    assert chances(verify("max_repair", 90, {"times": REPAIR_TIMES}).test_alone) == pytest.approx((good, 1 - good))
    known = verify("mttr", 90, {"times": REPAIR_TIMES, "known_log_sd": 0.5}).test_alone
    assert known.chance_as_good == pytest.approx(stats.norm.sf((score - root * 0.125) / 0.5))


def test_stopped_repairs_take_the_signed_root():
    times, stopped = [46, 63, 34, 52, 71, 41], [90, 90]

    def loss(log_mean, log_sd):
        law = stats.lognorm(log_sd, scale=math.exp(log_mean))
        return -law.logpdf(times).sum() - law.logsf(stopped).sum()

    best = optimize.minimize(lambda point: loss(*point), [4, 0.5], method="Nelder-Mead", tol=1e-10).fun
    held = optimize.minimize_scalar(lambda sd: loss(math.log(80) - sd**2 / 2, sd), bounds=(0.05, 3)).fun
    tails = study("mttr", 80).family.test_alone(Repairs.of(times, stopped), 80)
    assert (tails.good, tails.exact) == (pytest.approx(stats.norm.sf(math.sqrt(2 * (held - best))), abs=1e-5), False)


def test_the_model_free_route_is_given_only_when_the_check_fails():
    times = [8, 9, 10, 11, 12] * 6 + [65, 70, 75, 80]
    count, mean = (verify(metric, 60, {"times": times}).test_alone.model_free for metric in ("max_repair", "mttr"))
    assert chances(count) == pytest.approx((stats.binom.cdf(4, 34, 0.05), stats.binom.sf(3, 34, 0.05)))
    assert mean.chance_as_good == pytest.approx(stats.ttest_1samp(times, 60, alternative="less").pvalue)
    assert verify("mttr", 60, {"times": REPAIR_TIMES}).test_alone.model_free is None


def test_three_close_times_do_not_set_the_spread():
    result = verify("mttr", 55, {"times": [30, 34, 38]}, [{"summary": {"count": 30, "log_mean": 3.4, "log_sd": 0.7}}])
    assert (0.45 < result.risks.consumer <= 0.5, 0.5 < result.risks.log_sd < 0.9) == (True, True)


@pytest.mark.parametrize(
    ("arguments", "value", "says"),
    [
        (("fdr", 0.9, {"trials": 60, "failures": 2}), 58 / 60, "Measured: 58 of 60 (96.7%)."),
        (("false_alarm_rate", 0.1, {"trials": 60, "failures": 2}), 2 / 60, "Measured: 2 of 60 (3.3%)."),
        (("fdr", 0.9, {"trials": 9999, "failures": 1000}), 8999 / 9999, "(89.999%)"),
        (("mtbf", 900, {"time": 9200, "failures": 6}), 9200 / 6, "Measured: 9,200 / 6 = 1,533."),
        (("mtbf", 900, {"time": 9200, "failures": 0}), None, "9,200 with no failure"),
        (("mttr", 60, {"times": REPAIR_TIMES}), 47, "a mean of 47 over 6 repairs (30 to 66)"),
        (("median_repair", 60, {"times": REPAIR_TIMES}), 45.5, "a median of 45.5"),
        (("max_repair", 90, {"times": REPAIR_TIMES}), 64, "a 95% point of 64"),
        (("mttr", 60, {"summary": {"count": 9, "log_mean": 3, "log_sd": 1}}), None, "only by their summary"),
    ],
)
def test_the_measured_result_is_a_spreadsheets(arguments, value, says):
    result = verify(*arguments)
    assert (result.measured.value, says in str(result), "Weight before" in str(result)) == (
        pytest.approx(value),
        True,
        False,
    )


SUMMARY = {"count": 6, "log_mean": round(np.log(REPAIR_TIMES).mean(), 4), "log_sd": np.log(REPAIR_TIMES).std(ddof=1)}


@pytest.mark.parametrize(
    ("arguments", "code"),
    [
        (
            ("fdr", 0.9, {"trials": 25, "failures": 1}, [{"trials": 25, "failures": 1, "max_worth": 9}]),
            "source_equals_test",
        ),
        (("fdr", 0.9, {"trials": 25, "failures": 1}, [{"beta": [25, 2]}]), "source_equals_test"),
        (
            ("mtbf", 9, {"time": 25, "failures": 1, "ended": "failure"}, [{"time": 25, "failures": 1}]),
            "source_equals_test",
        ),
        (
            ("mttr", 60, {"times": REPAIR_TIMES}, [{"times": REPAIR_TIMES[::-1], "fit": "bootstrap"}]),
            "source_equals_test",
        ),
        (("mttr", 60, {"times": REPAIR_TIMES}, [{"summary": SUMMARY}]), "source_equals_test"),
        (("mttr", 60, None, [*REPAIR_SOURCES, REPAIR_SOURCES[0]]), "source_equals_source"),
        (("fdr", 0.9, {"trials": 25, "failures": 0}, [{"estimate": 0.99}]), "estimate_outweighs_test"),
        (("fdr", 0.9, {"trials": 25, "failures": 0}, [{"estimate": 0.99, "max_worth": 50}]), None),
        (("fdr", 0.9, {"trials": 25, "failures": 1}, [{"trials": 25, "failures": 2}]), None),
        (
            ("mtbf", 1000, {"time": 800, "failures": 1}, [{"time": 9000, "failures": 3}]),
            "accepted_though_measured_misses",
        ),
    ],
)
def test_what_a_reviewer_would_ask_about_is_said(arguments, code):
    codes = [each.code for each in verify(*arguments).notices if "risk" not in each.code and "prior" not in each.code]
    assert codes == ([code] if code else [])


def test_repairs_that_were_all_stopped_beyond_the_limit_are_said_to_be():
    result = verify("mttr", 60, {"stopped": [90, 90, 120]})
    assert str(result).startswith("INCONCLUSIVE: every repair was stopped at or beyond the limit")
    assert (result.measured.at_least, result.test_alone.allows_acceptance) == (100, False)


def test_a_zero_time_is_not_invited_to_become_a_tiny_one():
    with pytest.raises(bayesver.InputError, match="do not make one up"):
        study("mttr", 60, {"times": [30, 0]})
