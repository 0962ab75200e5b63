"""A failure rate and a mission reliability are the MTBF by other names."""

import datetime

import numpy as np
import pytest
from scipy import stats
from support import PUMPS, fitted, study, verify

import bayesver

METRICS = {
    "failure_rate": (lambda mtbf: 1 / np.asarray(mtbf), {}),
    "mission_reliability": (lambda mtbf: np.exp(-24 / np.asarray(mtbf)), {"mission_time": 24}),
}
each_metric = pytest.mark.parametrize("metric", METRICS)


def both(metric, data=None, **keywords):
    def built(name, of, settings):
        side = "below" if name == "failure_rate" else "above"
        sources = [
            {"estimate": of(2000), "worth": 3000},
            {"median": of(1500), side: of(700), "confidence": 0.9},
            {"groups": PUMPS[:4], "factor": 0.2},
        ]
        return study(name, of(1000), data, sources, target=of(3000), settings=settings, **keywords)

    return built("mtbf", float, {}), built(metric, *METRICS[metric])


@each_metric
@pytest.mark.parametrize("ended", ["time", "failure"])
def test_the_verdict_and_its_risks_are_those_of_the_mtbf(metric, ended):
    mtbf, other = map(bayesver.verify, both(metric, {"time": 2500, "failures": 1, "ended": ended}, consumer_risk=0.2))
    of = METRICS[metric][0]
    assert (other.verdict, other.reason) == (mtbf.verdict, mtbf.reason)
    for figure in (lambda each: each.probability, lambda each: each.risks.consumer, lambda each: each.risks.producer):
        assert figure(other) == pytest.approx(figure(mtbf), rel=1e-6)
    for figure in (
        lambda each: each.estimate.bound,
        lambda each: each.classical.bound,
        lambda each: each.measured.value,
    ):
        assert figure(other) == pytest.approx(of(figure(mtbf)), rel=1e-6)
    assert other.prior_worth.elir == pytest.approx(mtbf.prior_worth.elir, rel=1e-5)


@each_metric
@pytest.mark.parametrize("criterion", ["classical", "posterior", "sequential"])
def test_plans_are_those_of_the_mtbf(metric, criterion):
    mtbf, other = map(
        bayesver.plan, both(metric, consumer_risk=0.1, plan={"criterion": criterion, "producer_risk": 0.1})
    )
    assert (other.size, other.risks.consumer, other.risks.producer) == pytest.approx(
        (mtbf.size, mtbf.risks.consumer, mtbf.risks.producer), rel=1e-3
    )


@each_metric
def test_the_posterior_is_a_distribution_of_the_metric(metric):
    of, settings = METRICS[metric]
    posterior = verify(metric, of(1000), {"time": 2400, "failures": 2}, settings=settings).posterior
    values = of(1 / stats.gamma.ppf((np.arange(200_000) + 0.5) / 200_000, 3, scale=1 / 2400))
    assert (posterior.mean(), posterior.std()) == pytest.approx((values.mean(), values.std()), rel=1e-3)
    grid = np.linspace(*posterior.interval(0.8), 2001)
    assert np.trapezoid(posterior.pdf(grid), grid) == pytest.approx(0.8, abs=1e-5)
    assert stats.kstest(posterior.sample(2000), posterior.cdf).pvalue > 0.05


def test_a_very_high_mission_reliability_keeps_its_digits():
    result = verify("mission_reliability", 1 - 1e-9, {"time": 3e9, "failures": 0}, settings={"mission_time": 1})
    assert result.probability == pytest.approx(1 - np.exp(-3), rel=1e-6)


def test_an_mtbf_posterior_can_be_a_source_for_a_failure_rate():
    earlier = verify("mtbf", 1000, {"time": 2400, "failures": 2}).posterior
    assert fitted("failure_rate", 0.001, {"distribution": earlier}).parameters == {"shape": 3, "rate": 2400}


@pytest.mark.parametrize(
    ("metric", "limit", "source", "parameters"),
    [
        ("mtbf", 1000, {"estimate": 2000, "worth": 3000}, {"shape": 2.5, "rate": 3000}),
        ("mtbf", 1000, {"time": 800, "failures": 3, "factor": 6}, {"shape": 4, "rate": 4800}),
        ("mtbf", 1000, {"groups": [[1000, 1], [1000, 3]], "fit": "moments"}, {"shape": 2, "rate": 1000}),
        ("fdr", 0.9, {"estimate": 0.95, "worth": 40}, {"a": 39, "b": 3}),
        ("false_alarm_rate", 0.1, {"estimate": 0.05, "worth": 40}, {"a": 3, "b": 39}),
    ],
)
def test_sources_as_people_have_them(metric, limit, source, parameters):
    assert fitted(metric, limit, source).parameters == pytest.approx(parameters)


def test_a_worth_may_be_a_duration():
    source = {"name": "handbook", "estimate": 2000, "worth": datetime.timedelta(days=100)}
    built = bayesver.Study(requirement={"metric": "mtbf", "limit": 900, "confidence": 0.8}, sources=[source], unit="h")
    assert built.sources[0]["worth"] == 2400


def test_a_tests_factor_counts_once_through_updates_and_saving(tmp_path):
    result = verify("mtbf", 1000, {"time": 500, "failure_times": [100], "factor": 6}).update(time=250, failures=0)
    assert result.probability == pytest.approx(verify("mtbf", 1000, {"time": 4500, "failures": 1}).probability)
    assert result.to_dict()["data"] == {"time": 750, "failures": 1, "factor": 6}
    assert [each.code for each in result.notices] == ["rests_on_assumption", "test_has_a_factor"]
    result.study.save(tmp_path / "saved.toml")
    assert bayesver.verify(tmp_path / "saved.toml").probability == result.probability
    with pytest.raises(bayesver.InputError, match="unlike the study's"):
        result.update(time=100, failures=0, factor=2)


@pytest.mark.parametrize("agreed", [None, 4])
def test_a_factor_is_part_of_an_agreed_plan(tmp_path, agreed):
    path = tmp_path / "agreed.toml"
    found = bayesver.plan(study("mtbf", 1000, agreed and {"factor": agreed}, plan={"criterion": "confidence"}))
    found.save(path)
    saved = bayesver.load_study(path)
    test = {"time": 600, "failures": 0, "factor": agreed}
    assert bayesver.verify(saved.replace(data=test)).verdict == ("accept" if agreed else "inconclusive")
    with pytest.raises(bayesver.InputError, match="has changed since it was agreed"):
        saved.replace(data=test | {"factor": 10})


@pytest.mark.parametrize(
    ("metric", "limit", "settings", "source", "message"),
    [
        ("mission_reliability", 0.9, {}, {"time": 9, "failures": 0}, "mission_time is missing"),
        ("mtbf", 900, {"mission_time": 24}, {"time": 9, "failures": 0}, "only the metric"),
        ("mission_reliability", 0.9, {"mission_time": 24}, {"estimate": 2000, "worth": 9}, "Give one below 1"),
        ("mtbf", 900, {}, {"estimate": 2000}, "worth is missing"),
        ("mtbf", 900, {}, {"estimate": 2000, "worth": 9, "factor": 2}, "factor does not go with estimate"),
        ("mtbf", 900, {}, {"median": 2000, "below": 900, "confidence": 0.9}, "must be above median"),
    ],
)
def test_bad_input_is_refused(metric, limit, settings, source, message):
    with pytest.raises(bayesver.InputError, match=message):
        verify(metric, limit, None, [source], settings=settings)
