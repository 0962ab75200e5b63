"""The closed forms against SciPy's distributions and plain numerical integration."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from bayesver.families.failure_rate.model import Exposure, Gamma
from bayesver.families.pass_fail.model import Beta, Trials
from bayesver.families.repair_time.checks import anderson_darling
from bayesver.families.repair_time.model import KnownSpread, UnknownSpread
from bayesver.families.repair_time.record import Repairs
from bayesver.families.repair_time.statistic import Statistic

MEAN = Statistic(quadratic=0.5)
REPAIRS = Repairs.of([20, 35, 31]), Repairs.of([50, 44])
CONTRACT = [
    (Beta(9, 2), Beta(1, 1), Trials(12, 2), Trials(5, 0)),
    (Beta(2, 9, True), Beta(1, 1, True), Trials(12, 2), Trials(5, 0)),
    (Gamma(3, 900), Gamma(1, 50), Exposure(700, 2), Exposure(300, 0)),
    (KnownSpread(3, 4, 0.4, MEAN), KnownSpread(4, 1, 0.4, MEAN), *REPAIRS),
    (UnknownSpread(3, 4, 2, 0.3, MEAN), UnknownSpread(4, 1, 1, 0.5, MEAN), *REPAIRS),
]


@pytest.mark.parametrize(("one", "other", "first", "second"), CONTRACT)
def test_two_batches_equal_one(one, other, first, second):
    both = first.pooled(second)
    assert one.update(first).update(second).parameters() == pytest.approx(one.update(both).parameters())
    staged = [each.log_evidence(first) + each.update(first).log_evidence(second) for each in (one, other)]
    assert staged[0] - staged[1] == pytest.approx(one.log_evidence(both) - other.log_evidence(both))


@pytest.mark.parametrize("distribution", [row[0] for row in CONTRACT])
def test_draws_follow_the_tails(distribution):
    draws = distribution.draw(np.random.default_rng(1), 3000)
    assert sum(distribution.tails(draws)) == pytest.approx(1)
    assert stats.kstest(distribution.tails(draws)[0], "uniform").pvalue > 0.001


@pytest.mark.parametrize(
    ("source", "record", "one", "other"),
    [
        (Beta(30, 4), Trials(12, 2), stats.beta(30, 4), stats.beta(11, 3)),
        (Gamma(3, 9), Exposure(7, 4), stats.gamma(3, scale=1 / 9), stats.gamma(5, scale=1 / 7)),
        (KnownSpread(3, 4, 0.4, MEAN), Repairs(16, 3.3, 9), stats.norm(3, 0.2), stats.norm(3.3, 0.1)),
        (UnknownSpread(3, 4, 2, 0.32, MEAN), Repairs(16, 3.3, 15), stats.norm(3, 0.2), stats.norm(3.3, 0.25)),
    ],
)
def test_distance_is_the_mean_of_both_divergences(source, record, one, other):
    forward = one.expect(lambda x: one.logpdf(x) - other.logpdf(x))
    backward = other.expect(lambda x: other.logpdf(x) - one.logpdf(x))
    assert source.distance(record) == pytest.approx((forward + backward) / 2, rel=1e-6)


@given(st.floats(0.5, 500), st.floats(0.5, 50), st.integers(1, 400), st.floats(0, 1))
def test_pass_fail_surprise_is_the_beta_binomial_tail(a, b, trials, share):
    failures, predicted = round(trials * share), stats.betabinom(trials, b, a)
    smaller = min(predicted.cdf(failures), predicted.sf(failures - 1))
    assert min(Beta(a, b).predictive_tails(Trials(trials, failures)).values()) == pytest.approx(
        smaller, rel=1e-3, abs=1e-8
    )


def test_failure_rate_surprise_is_the_negative_binomial_tail():
    predicted = stats.nbinom(8, 6000 / 8000)
    assert Gamma(8, 6000).predictive_tails(Exposure(2000, 9))["bad"] == pytest.approx(predicted.sf(8))
    assert Gamma(8, 6000).predictive_tails(Exposure(2000, 0))["good"] == pytest.approx(predicted.cdf(0))


@pytest.mark.parametrize("count", [2, 3, 10, 46, 10**4, 10**6])
@pytest.mark.parametrize("z", [-1.0, 0.0, 1.645, 3.0])
def test_percentiles_are_noncentral_t(count, z):
    levels = np.array([1e-4, 0.05, 0.5, 0.9, 0.9999])
    gaps = stats.nct(count - 1, z * math.sqrt(count)).ppf(levels) * 0.7 / math.sqrt(count)
    below, _ = Statistic(linear=z).tails(gaps, count, (count - 1) / 2, (count - 1) / 2 * 0.49)
    assert below == pytest.approx(levels, abs=1e-8)


@given(st.sampled_from([2, 3, 6, 50, 2000]), st.floats(0.05, 3), st.floats(-3, 30), st.floats(0.1, 10))
def test_the_mean_agrees_with_an_integral_in_the_other_order(count, log_sd, score, precision):
    shape, kappa = (count - 1) / 2, count * precision
    scale, gap = shape * log_sd**2, log_sd**2 / 2 + score * log_sd / math.sqrt(count)

    def given_normal(z):
        """σ must lie between the roots of σ²/2 + zσ/√κ = gap."""
        slope = z / math.sqrt(kappa)
        root = math.sqrt(max(slope**2 + 2 * gap, 0))
        low, high = stats.invgamma.cdf([max(-slope - root, 0) ** 2, max(root - slope, 0) ** 2], shape, scale=scale)
        return (high - low) * math.exp(-z * z / 2) / math.sqrt(2 * math.pi)

    edge = -math.sqrt(max(-2 * gap * kappa, 0))
    expected = integrate.quad(given_normal, -9, 9, points=[max(edge, -8)], epsabs=1e-9, limit=200)[0]
    assert MEAN.tails(gap, kappa, shape, scale)[0] == pytest.approx(expected, abs=1e-7)


def test_stopped_repairs_stand_in_as_the_censored_fit():
    times, stopped = [42, 58, 30, 66, 49, 37], [70, 70]
    expected = stats.norm.fit(stats.CensoredData(np.log(times), right=np.log(stopped)))
    fit = Repairs.of(times, stopped).as_if_finished(None)
    assert (fit.log_mean, math.sqrt(fit.squares / fit.count)) == pytest.approx(expected, abs=1e-3)


def test_anderson_darling_has_scipys_statistic_and_holds_its_level():
    samples = np.sort(np.random.default_rng(2).normal(size=(2000, 12)))
    in_scipy = stats.goodness_of_fit(stats.norm, samples[0], n_mc_samples=9).statistic
    assert anderson_darling(samples[0])[0] == pytest.approx(in_scipy)
    chances = np.array([anderson_darling(sample)[1] for sample in samples])
    for level in (0.01, 0.05, 0.1):
        assert stats.binomtest(int((chances < level).sum()), 2000, level).pvalue > 0.001
