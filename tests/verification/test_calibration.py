"""If the truth comes from the prior, its posterior rank is uniform. Truth and tests are drawn without bayesver."""

import numpy as np
import pytest
from scipy import stats
from support import FAR_APART, RATE_SOURCES, REPAIR_SOURCES, verify


def pass_fail(rng, a, b):
    truth = rng.beta(a, b)
    return truth, {"trials": 25, "failures": rng.binomial(25, 1 - truth)}


def failure_rate(rng, shape, rate):
    truth = rng.gamma(shape, 1 / rate)
    return 1 / truth, {"time": 3000, "failures": rng.poisson(3000 * truth)}


def known_spread(rng, mean, sd, log_sd):
    mu = rng.normal(mean, sd)
    return np.exp(mu + log_sd**2 / 2), {"times": rng.lognormal(mu, log_sd, 4)}


def unknown_spread(rng, mean, count, shape, scale):
    variance = scale / rng.gamma(shape)
    mu = rng.normal(mean, np.sqrt(variance / count))
    logs = rng.normal(mu, np.sqrt(variance), 4)
    return np.exp(mu + variance / 2), {"times": np.exp(np.clip(logs, -30, 30))}


@pytest.mark.parametrize(
    ("simulate", "arguments"),
    [
        (pass_fail, ("fdr", 0.9, None, FAR_APART)),
        (failure_rate, ("mtbf", 500, None, RATE_SOURCES)),
        (known_spread, ("mttr", 50, {"known_log_sd": 0.3}, REPAIR_SOURCES)),
        (unknown_spread, ("mttr", 50, None, REPAIR_SOURCES)),
    ],
)
def test_posterior_probabilities_are_uniform(simulate, arguments):
    prior, rng = verify(*arguments).prior, np.random.default_rng(11)
    ranks, overconfident = [], []
    for name in rng.choice(prior.names, 1500, p=list(prior.weights.values())):
        truth, data = simulate(rng, **prior.parameters[name])
        posterior = prior.update(**data)
        ranks.append(posterior.cdf(truth))
        overconfident.append(posterior.component("s1").cdf(truth))
    assert stats.kstest(ranks, "uniform").pvalue > 0.001
    assert stats.kstest(overconfident, "uniform").pvalue < 1e-6  # so the test can tell a wrong posterior
