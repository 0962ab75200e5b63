from types import SimpleNamespace

import arviz as az
import numpy as np
import pymc as pm
import pytest
from scipy import special, stats
from support import EXAMPLES, FAR_APART, RATE_SOURCES, REPAIR_SOURCES, REPAIR_TIMES, study, verify

from bayesver.families.pass_fail.model import Beta
from bayesver.sampling import engine
from bayesver.sampling.diagnostics import diagnose
from bayesver.verification.run import verify_study

TWO_MODES = "reliability", 0.9, {"trials": 40, "failures": 3}, FAR_APART


@pytest.mark.parametrize(
    "arguments",
    [
        TWO_MODES,
        ("fdr", 0.99999, {"trials": 10**6, "failures": 8}, [{"estimate": 0.99999}, {"beta": [90, 10]}]),
        ("false_alarm_rate", 0.05, {"trials": 10, "failures": 0}, [{"beta": [0.5, 0.5]}]),
        ("mtbf", 700, {"time": 2000, "failures": 2}, RATE_SOURCES),
        ("mtbf", 500, {"time": 600, "failures": 0}),
        ("mttr", 50, {"times": REPAIR_TIMES, "known_log_sd": 0.3}, REPAIR_SOURCES),
        ("max_repair", 70, {"times": REPAIR_TIMES[:1]}, REPAIR_SOURCES),
        ("mttr", 50, {"times": REPAIR_TIMES}),
    ],
)
def test_pymc_is_within_its_stated_error_of_the_exact_result(arguments):
    result = verify(*arguments, engine="both")
    assert result.diagnostics.problems == ()
    assert result.diagnostics.mcse < 0.015 / 5
    assert result.pymc.probability == pytest.approx(result.probability, abs=4 * result.diagnostics.mcse)
    assert result.pymc.agrees
    assert result.probability == verify(*arguments).probability


def test_stopped_repairs_agree_with_a_grid():
    result = verify("mttr", 75, {"times": REPAIR_TIMES, "stopped": [70, 70]}, REPAIR_SOURCES, confidence=0.8)
    mu, log_variance = np.meshgrid(np.linspace(1, 7, 1500), np.linspace(-6, 3, 600))
    sd = np.exp(log_variance / 2)
    likelihood = stats.norm.pdf(np.log(REPAIR_TIMES)[:, None, None], mu, sd).prod(axis=0)
    likelihood *= special.ndtr((mu - np.log(70)) / sd) ** 2
    parts = []
    for source in result.sources:
        mean, count, shape, scale = source.parameters.values()
        prior = stats.norm.pdf(mu, mean, sd / np.sqrt(count)) * stats.invgamma.pdf(sd**2, shape, scale=scale) * sd**2
        parts.append(source.prior_weight * prior * likelihood)
    parts = np.array(parts) / np.sum(parts)
    assert (result.engine, result.verdict) == ("pymc", "accept")
    expected = parts[:, mu + sd**2 / 2 <= np.log(75)].sum()
    assert result.probability == pytest.approx(expected, abs=4 * result.diagnostics.mcse)
    missed = np.array(list(result.posterior.weights.values())) - parts.sum(axis=(1, 2))
    flat = likelihood / likelihood.sum()
    assert result.without_prior.probability == pytest.approx(flat[mu + sd**2 / 2 <= np.log(75)].sum(), abs=0.005)
    assert (result.classical.bound, "every repair was finished" in " ".join(result.notes)) == (None, True)
    assert np.all(np.abs(missed) < 4 * result._run.weight_errors)


def test_a_fault_in_the_closed_form_is_caught_and_does_not_reach_pymc(monkeypatch):
    monkeypatch.setattr(Beta, "log_evidence", lambda self, record: np.zeros(()))
    result = verify(*TWO_MODES, vague_weight=0, engine="both")
    assert result.pymc.probability == pytest.approx(0.33966, abs=4 * result.diagnostics.mcse)
    assert any("disagree beyond sampling error" in warning for warning in result.warnings)


def test_a_seed_repeats_and_a_near_miss_is_inconclusive():
    confidence = 1 - verify(*TWO_MODES).probability
    first, again = (verify(*TWO_MODES, confidence=confidence, engine="pymc", seed=5) for _ in range(2))
    assert first.to_dict() == again.to_dict()
    assert (first.verdict, first.reason) == ("inconclusive", "within_sampling_error")
    assert stats.kstest(first.posterior.sample(500), verify(*TWO_MODES).posterior.cdf).pvalue > 0.001


def test_failed_diagnostics_withhold_the_verdict(monkeypatch):
    monkeypatch.setattr(engine, "ATTEMPTS", [engine.Attempt(20, 30, 0.8)])
    result = verify("fdr", 0.5, {"trials": 40, "failures": 0}, FAR_APART, engine="pymc")
    assert result.probability > 0.99
    assert (result.verdict, result.reason) == ("inconclusive", "failed_diagnostics")
    assert any("effective sample size" in warning for warning in result.warnings)


def test_each_diagnostic_can_fail():
    draws = np.random.default_rng(0).normal(size=(4, 500, 2))

    def problems(*diverging):
        return diagnose(
            [SimpleNamespace(series=draws, statistics={"diverging": np.array(each)}) for each in diverging], 0
        ).problems

    assert problems([False]) == ()
    assert "3 divergences" in problems([True], [True, True])[0]
    draws[0, :, 1] += 2
    assert "R-hat" in problems([False])[0]


@pytest.mark.parametrize("moment", [5, 290])
def test_an_interrupted_run_gives_no_verdict(monkeypatch, moment):
    def interrupt(stage, done, total):
        if done == moment:
            raise KeyboardInterrupt

    monkeypatch.setattr(engine, "ATTEMPTS", [engine.Attempt(20, 60, 0.8)])
    with pytest.raises(KeyboardInterrupt):
        verify_study(study(*TWO_MODES), "pymc", 0, interrupt)


def test_the_saved_posterior_opens_in_arviz(cli):
    outcome = cli("verify", EXAMPLES / "pump-mtbf.toml", "--save-posterior", "draws.nc", "--json")
    assert (outcome.status, outcome.json["engine"]) == (0, "both")
    posterior = az.from_netcdf("draws.nc").posterior
    met = (posterior["mtbf"].values >= 500).astype(float)
    assert met.mean() == pytest.approx(outcome.json["probability"], abs=4 * float(np.squeeze(az.mcse(met))))
    assert list(posterior["source"].values) == ["field history", "bench test", "designer", "vague"]


@pytest.mark.parametrize(
    "arguments",
    [
        ("fdr", 0.9, None, [*FAR_APART, {"beta": [2, 2], "weight": 0}]),
        ("mtbf", 500, None, RATE_SOURCES),
        ("mttr", 50, {"known_log_sd": 0.3}, REPAIR_SOURCES),
        ("max_repair", 90, None, [{"estimate": 20, "worth": 30, "log_sd": 0.1}, {"times": [50, 400, 90, 170]}]),
    ],
)
def test_to_pymc_declares_the_prior(arguments):
    prior = verify(*arguments).prior
    for mixture in (prior, prior.component("s1")):
        with pm.Model() as model:
            draws = pm.draw(mixture.to_pymc("metric"), 2000, random_seed=1)
        assert stats.kstest(draws, mixture.cdf).pvalue > 0.001
    assert model.free_RVs
