import pytest
from support import PROGRAMMES, PUMPS, verify

from bayesver.families import groups

HISTORY = {"groups": PROGRAMMES, "fit": "hierarchical"}
TRIALS, HOURS = {"trials": 30, "failures": 3}, {"time": 3000, "failures": 1}
LIFE = {"fraction": 0.1, "shape": 2}


@pytest.mark.parametrize(
    ("metric", "limit", "data", "sources", "settings"),
    [
        ("fdr", 0.9, TRIALS, [HISTORY, {"trials": 40, "failures": 6}, {"groups": [[50, 0], [9, 0]]}], {}),
        ("failure_rate", 5e-4, HOURS, [{"groups": PUMPS}], {}),
        ("mission_reliability", 0.99, HOURS, [{"time": 5000, "failures": 2}], {"mission_time": 24}),
        ("b_life", 1000, {"times": [900], "stopped": [2000] * 4}, [{"estimate": 1500, "worth": 3000}], LIFE),
    ],
)
def test_both_engines_agree(metric, limit, data, sources, settings):
    result = verify(metric, limit, data, sources, settings=settings, engine="both")
    assert result.pymc.agrees
    assert result.diagnostics.problems == ()
    assert abs(result.pymc.probability - result.probability) < 4 * result.diagnostics.mcse + 0.001
    assert result.pymc.estimate.median == pytest.approx(result.estimate.median, rel=0.02)
    drawn = result.to_arviz().posterior
    assert list(drawn["source"].values) == list(result.prior.names)
    assert float(drawn[metric].median()) == pytest.approx(result.estimate.median, rel=0.1)


def test_pymc_never_sees_the_fit_and_so_catches_a_wrong_one(monkeypatch):
    right = verify("fdr", 0.9, TRIALS, [HISTORY])
    fit = groups.fit_mixture
    monkeypatch.setattr(
        groups, "fit_mixture", lambda law, weights, means, spreads: fit(law, weights, means - 0.5, spreads)
    )
    result = verify("fdr", 0.9, TRIALS, [HISTORY], engine="both")
    assert result.pymc.agrees is False
    assert result.pymc.probability == pytest.approx(right.probability, abs=4 * result.diagnostics.mcse)
    spread = float(result.to_arviz().posterior["programme_sd"].median())
    assert spread == pytest.approx(right.sources[0].hierarchies[0].spread.middle, abs=0.06)
