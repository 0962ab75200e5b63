"""A mixture behaves as a SciPy user expects, and can be a source of several components."""

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import integrate, stats
from support import FAR_APART, RATE_SOURCES, REPAIR_SOURCES, REPAIR_TIMES, study, verify

import bayesver

STAGES = [
    ("fdr", 0.9, FAR_APART, {"trials": 20, "failures": 1}, {"trials": 30, "failures": 2}),
    ("mtbf", 500, RATE_SOURCES, {"time": 900, "failures": 1}, {"time": 1500, "failures": 2}),
    ("mttr", 55, REPAIR_SOURCES, {"times": REPAIR_TIMES[:3]}, {"times": REPAIR_TIMES[3:]}),
    ("median_repair", 55, REPAIR_SOURCES, {"times": [40], "known_log_sd": 0.3}, {"times": [50], "known_log_sd": 0.3}),
]


@pytest.mark.parametrize(
    ("metric", "limit", "data", "source", "same"),
    [
        ("fdr", 0.9, None, {"beta": [18, 2]}, stats.beta(18, 2)),
        ("mtbf", 500, None, {"gamma": [5, 3000]}, stats.invgamma(5, scale=3000)),
        (
            "median_repair",
            50,
            {"known_log_sd": 0.3},
            {"log_mean": {"mean": 3, "sd": 0.2}},
            stats.lognorm(0.2, scale=np.exp(3)),
        ),
    ],
)
def test_one_component_is_scipys_distribution(metric, limit, data, source, same):
    ours, levels = verify(metric, limit, data, [source], vague_weight=0).prior, np.array([[0, 0.01], [0.6, 1]])
    values = [-1, *same.ppf([0.01, 0.5, 0.99])]
    for method, argument in (("pdf", values), ("cdf", values), ("sf", values), ("ppf", levels), ("interval", 0.8)):
        assert getattr(ours, method)(argument) == pytest.approx(getattr(same, method)(argument))
    for method in ("mean", "median", "var", "std"):
        assert getattr(ours, method)() == pytest.approx(getattr(same, method)())


@pytest.mark.parametrize(("metric", "limit", "sources", "first", "_"), STAGES)
def test_the_density_integrates_to_the_distribution_function(metric, limit, sources, first, _):
    posterior = verify(metric, limit, first, sources).posterior
    values = np.linspace(*posterior.interval(0.9), 2001)
    assert integrate.simpson(posterior.pdf(values), x=values) == pytest.approx(0.9, abs=1e-5)
    assert posterior.plot(Figure().subplots()).lines[0].get_ydata().max() > 0
    assert posterior.to_frame()["weight"].to_dict() == posterior.weights


def test_an_infinite_mean_is_infinite_in_both_engines():
    for engine in ("exact", "pymc"):
        assert verify("mttr", 55, {"times": REPAIR_TIMES}, REPAIR_SOURCES, engine=engine).posterior.mean() == np.inf
    exact, sampled = (
        verify("mtbf", 500, STAGES[1][4], RATE_SOURCES, engine=each).posterior for each in ("exact", "pymc")
    )
    assert (sampled.mean(), sampled.pdf(700)) == pytest.approx((exact.mean(), exact.pdf(700)), rel=0.03)


def test_a_narrow_spread_keeps_its_digits():
    assert verify("fdr", 0.9, None, [{"beta": [1e8, 1]}], vague_weight=0).prior.std() == pytest.approx(
        1e-8, rel=1e-6, abs=0
    )


def test_a_generator_is_a_seed():
    prior, rng = verify("fdr", 0.9, None, FAR_APART).prior, np.random.default_rng(5)
    first, second = prior.sample(3, seed=rng), prior.rvs(3, random_state=rng)
    assert (first.tolist(), (first != second).all()) == (prior.sample(3, seed=5).tolist(), True)
    drawn = verify("mttr", 55, {"times": REPAIR_TIMES}, seed=rng)
    assert drawn.risks == verify("mttr", 55, {"times": REPAIR_TIMES}, seed=drawn.seed).risks


@pytest.mark.parametrize(("metric", "limit", "sources", "first", "second"), STAGES)
def test_a_posterior_as_a_source_carries_the_test_on(metric, limit, sources, first, second, tmp_path):
    earlier = verify(metric, limit, first, sources).posterior
    study(metric, limit, second, [{"distribution": earlier}], vague_weight=0).save(tmp_path / "next.toml")
    result = bayesver.verify(tmp_path / "next.toml")
    assert result.probability == pytest.approx(earlier.update(**second).probability_of_meeting(limit))
    assert [each["weight"] for each in result.sources[0].components] == pytest.approx(list(earlier.weights.values()))
    result.save_report(tmp_path / "report.html")


def test_components_give_the_verdict_risks_and_plan_of_separate_sources():
    plan = {"criterion": "posterior", "producer_risk": 0.1, "consumer_risk": 0.1}
    apart, together = (
        study("fdr", 0.9, {"trials": 40, "failures": 3}, sources, target=0.95, plan=plan)
        for sources in (FAR_APART, [{"components": FAR_APART}])
    )
    expected, result = bayesver.verify(apart), bayesver.verify(together, engine="both")
    assert (result.probability, result.risks.consumer) == pytest.approx((expected.probability, expected.risks.consumer))
    assert (result.pymc.agrees, len(result.pymc.posterior_weights)) == (True, 2)
    assert bayesver.plan(together).size == bayesver.plan(apart).size


def test_a_very_sure_gamma_predicts_as_its_poisson_does():
    sure = [{"gamma": [9e13, 9e14], "weight": 1}, {"gamma": [9e13, 4.5e14], "weight": 1}]
    weights = verify("mtbf", 8, {"time": 100, "failures": 14}, sure, vague_weight=0).posterior.weights
    assert weights["s1"] / weights["s2"] == pytest.approx(stats.poisson.pmf(14, 10) / stats.poisson.pmf(14, 20))


@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (lambda prior: prior.probability_of_meeting(2), "between 0 and 1"),
        (lambda prior: prior.probability_of_meeting([0.5, 90]), "For 90%, write 0.9"),
        (lambda prior: prior.cdf("high"), "must be a number"),
        (lambda prior: prior.pdf([0.5, np.nan]), "NaN"),
        (lambda prior: prior.interval(95), "For 95%"),
        (lambda prior: prior.ppf(None), "must be a number"),
        (lambda prior: prior.sample(2.5), "whole number"),
        (lambda prior: prior.sample(2, seed="x"), "seed"),
        (lambda prior: prior.component(["s1"]), "no component"),
        (lambda prior: prior.plot("curve"), "Axes"),
        (lambda prior: prior.to_pymc(3), "must be text"),
        (lambda prior: prior.to_pymc("fdr"), "with pymc.Model"),
        (lambda prior: study("false_alarm_rate", 0.1, None, [{"distribution": prior}]), "same metric"),
        (lambda prior: study("fdr", 0.9, None, [{"components": [{"beta": [1, 2]}]}]), "item 1: weight is missing"),
    ],
)
def test_misuse_gets_a_message(misuse, message):
    with pytest.raises(bayesver.InputError, match=message):
        misuse(verify("fdr", 0.9, None, FAR_APART).prior)
