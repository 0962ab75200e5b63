import math

import numpy as np
import pytest
from scipy import stats
from support import EXAMPLES, FAR_APART, RATE_SOURCES, REPAIR_SOURCES, REPAIR_TIMES, TURBO_SOURCES, verify

import bayesver


def weights(result, when="posterior"):
    return list(getattr(result, when).weights.values())


def test_beta_mixture_agrees_with_rbest():
    result = verify("reliability", 0.9, {"trials": 40, "failures": 3}, FAR_APART, confidence=0.8, vague_weight=0)
    assert (result.verdict, result.probability) == ("inconclusive", pytest.approx(0.3396643213))  # RBesT 1.9-0
    assert weights(result) == pytest.approx([0.3396388693, 0.6603611307])


def test_gamma_mixture_agrees_with_rbest():
    result = verify("mtbf", 500, {"time": 2000, "failures": 2}, RATE_SOURCES, vague_weight=0)
    assert (result.verdict, result.probability) == ("accept", pytest.approx(0.9023951025))  # RBesT 1.9-0
    assert weights(result) == pytest.approx([0.798431539, 0.201568461])


def test_the_armoured_vehicle_has_the_papers_weights():
    result = bayesver.verify(EXAMPLES / "armoured-vehicle.toml")
    assert weights(result, "prior") == pytest.approx([0.7187, 0.1960, 0.0853], abs=1e-4)  # Zhou, Xu and Cao, table 4
    assert result.probability == pytest.approx(0.92000544)  # calculated separately


def test_agreement_has_the_testability_papers_masses():
    result = bayesver.verify(EXAMPLES / "turbo-generator.toml")
    assert result.fusion.evidence[0].mass == pytest.approx([0.8425, 0.1570, 0.0005], abs=1e-4)  # its table 4
    assert result.fusion.evidence[2].mass == pytest.approx([0.6250, 0.2378, 0.1372], abs=2e-4)
    assert weights(result, "prior") == pytest.approx(
        [0.30954, 0.22294, 0.36752, 0.1], abs=1e-5
    )  # calculated separately
    assert list(result.fusion.regions.values()) == pytest.approx([0.76351, 0.23483, 0.00166], abs=1e-5)


def test_features_use_worth_closeness_and_scores():
    result = verify("fdr", 0.9, {"trials": 40, "failures": 1}, TURBO_SOURCES)
    assert [row.name for row in result.fusion.evidence] == ["worth", "closeness", "importance"]
    assert weights(result, "prior") == pytest.approx(
        [0.53079, 0.24666, 0.12255, 0.1], abs=1e-5
    )  # calculated separately


def test_a_single_feature_is_used_as_it_is():
    result = verify("fdr", 0.9, None, [{"trials": 30, "failures": 1}, {"trials": 10, "failures": 1}])
    assert weights(result, "prior") == pytest.approx([0.675, 0.225, 0.1])


@pytest.mark.parametrize(("metric", "limit"), [("mttr", 55), ("median_repair", 45), ("max_repair", 80)])
def test_repair_mixture_agrees_with_weighting_prior_draws_by_the_likelihood(metric, limit):
    result = verify(metric, limit, {"times": REPAIR_TIMES}, REPAIR_SOURCES)
    rng, size = np.random.default_rng(3), 400_000
    chosen = rng.choice(3, size, p=weights(result, "prior"))
    mean, count, shape, scale = np.array([list(source.parameters.values()) for source in result.sources])[chosen].T
    sd = np.sqrt(scale / rng.gamma(shape))
    mu = rng.normal(mean, sd / np.sqrt(count))
    likelihood = stats.norm.pdf(np.log(REPAIR_TIMES)[:, None], mu, sd).prod(axis=0)
    met = mu + {"mttr": sd**2 / 2, "median_repair": 0, "max_repair": 1.644854 * sd}[metric] <= math.log(limit)
    error = 0.5 * math.sqrt((likelihood**2).sum()) / likelihood.sum()
    assert result.probability == pytest.approx(np.average(met, weights=likelihood), abs=4 * error)
    assert weights(result) == pytest.approx(np.bincount(chosen, likelihood) / likelihood.sum(), abs=4 * error)


@pytest.mark.parametrize(("limit", "trials"), [(0.9, 1), (0.9, 21), (0.99999, 10**6), (1 - 1e-9, 10**9)])
def test_zero_failures(limit, trials):
    result = verify("reliability", limit, {"trials": trials, "failures": 0})
    assert result.probability == pytest.approx(-math.expm1((trials + 1) * math.log(limit)), rel=1e-9)
    assert result.estimate.bound == pytest.approx(0.1 ** (1 / (trials + 1)), abs=1e-13)


def test_a_million_trials_overrule_a_wrong_source():
    result = verify("fdr", 0.99999, {"trials": 10**6, "failures": 4}, [{"beta": [9000, 1000]}])
    assert weights(result) == [0, 1]
    assert result.probability == pytest.approx(stats.binom.sf(4, 10**6 + 1, 1e-5), rel=1e-9)


def test_a_weight_too_small_for_a_float_can_recover():
    prior = verify("fdr", 0.9, None, [{"beta": [9e4, 1e4]}, {"beta": [1e4, 9e4]}], vague_weight=0).prior
    after = prior.update(trials=5000, failures=0)
    assert after.weights["s2"] == 0
    assert after.update(trials=5000, failures=5000).weights["s2"] == pytest.approx(0.5)


def test_a_source_of_weight_zero_changes_nothing():
    data = {"trials": 40, "failures": 3}
    with_it = verify("fdr", 0.9, data, [*FAR_APART, {"beta": [37, 3], "weight": 0}])
    assert with_it.sources[2].posterior_weight == 0
    assert with_it.probability == pytest.approx(verify("fdr", 0.9, data, FAR_APART).probability)


def test_false_alarm_rate_mirrors_reliability():
    data = {"trials": 60, "failures": 2}
    mirrored = [{"interval": [0.02, 0.1], "confidence": 0.8}, {"estimate": 0.04}, {"trials": 30, "failures": 1}]
    sources = [{"interval": [0.9, 0.98], "confidence": 0.8}, {"estimate": 0.96}, {"trials": 30, "failures": 1}]
    for method in ("features", "agreement"):
        low = verify("false_alarm_rate", 0.08, data, mirrored, target=0.03, method=method)
        high = verify("reliability", 0.92, data, sources, target=0.97, method=method)
        assert (low.probability, low.estimate.bound) == pytest.approx((high.probability, 1 - high.estimate.bound))


def test_flat_priors_give_the_classical_bounds():
    mtbf = verify("mtbf", 100, {"time": 2000, "failures": 3})
    assert mtbf.estimate.bound == pytest.approx(2 * 2000 / stats.chi2.ppf(0.9, 8))
    logs = np.log(REPAIR_TIMES)
    median = verify("median_repair", 50, {"times": REPAIR_TIMES})
    assert median.estimate.bound == pytest.approx(math.exp(logs.mean() + stats.t.ppf(0.9, 5) * stats.sem(logs)))


def test_one_repair():
    known = verify("median_repair", 50, {"times": [30], "known_log_sd": 0.5})
    assert known.probability == pytest.approx(stats.norm.cdf(math.log(50 / 30) / 0.5))
    alone = verify("mttr", 50, {"times": [30]})
    assert (alone.verdict, alone.reason, alone.probability) == ("inconclusive", "too_few_data", None)
    helped = verify("mttr", 50, {"times": [30]}, [{"times": [20, 30, 25]}, {"times": [70, 90, 85]}])
    assert helped.sources[0].posterior_weight > helped.sources[1].posterior_weight
    assert "closeness" in helped.warnings[0]


@pytest.mark.parametrize(
    ("failures", "verdict"), [(1, "accept"), (2, "inconclusive"), (6, "inconclusive"), (7, "reject")]
)
def test_both_sides_of_each_boundary(failures, verdict):
    assert verify("fdr", 0.9, {"trials": 40, "failures": failures}).verdict == verdict


def test_no_test_never_decides():
    result = verify("fdr", 0.5, None, [{"beta": [900, 20]}], vague_weight=0)
    assert (result.verdict, result.reason, result.probability) == ("inconclusive", "no_test", pytest.approx(1))
    assert verify("mtbf", 500).probability is None


def test_a_refuted_expert_loses_to_the_vague_component():
    arguments = "reliability", 0.8, {"trials": 20, "failures": 10}, [{"three_point": [0.8, 0.85, 0.97]}]
    result = verify(*arguments)
    assert (result.verdict, result.sources[0].contradicted) == ("reject", True)
    assert 'contradicts source "s1"' in result.warnings[0]
    assert "cannot overrule" in verify(*arguments, vague_weight=0).warnings[1]


def test_doubts_about_the_repair_model():
    two_kinds = [10, 11, 10.5, 9.5, 10.2, 200, 210, 190, 205, 195]
    assert "do not look lognormal" in verify("mttr", 99, {"times": two_kinds}).warnings[0]
    assert "do not look lognormal" in verify("mttr", 99, None, [{"times": two_kinds}]).warnings[0]
    assert "contradicts known_log_sd" in verify("mttr", 99, {"times": REPAIR_TIMES, "known_log_sd": 0.1}).warnings[0]
    assert verify("mttr", 5.5, {"file": EXAMPLES / "transceiver_repair_hours.csv", "column_unit": "h"}).warnings == ()


def test_keys_without_effect_are_reported():
    assert "`weight` had no effect" in verify("fdr", 0.9, None, FAR_APART, method="features").warnings[0]
