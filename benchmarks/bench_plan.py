"""Operating curves, and sequential plans."""

import tempfile
from pathlib import Path

import numpy as np
from measure import ROOT, SCIPY_IMPORT, command, processes, report, seconds
from scipy import stats

import bayesver
from bayesver.decisions.posterior import PosteriorRule
from bayesver.families.pass_fail.model import Trials
from bayesver.priors.prior import Prior

SOURCES = [([164.51, 6.142], 0.5), ([305.1, 22.54], 0.3), ([18.278, 1.5], 0.2)]


def curves():
    study = bayesver.Study(
        requirement={"metric": "fdr", "limit": 0.9, "confidence": 0.9},
        sources=[{"name": str(beta), "beta": beta, "weight": weight} for beta, weight in SOURCES],
        fusion={"method": "given"},
    )
    sizes, values, rule = range(1, 501), np.linspace(0.8, 1, 101), PosteriorRule(Prior.of(study, 0))
    slow = []

    def outcome_by_outcome():
        for size in sizes:
            accepted = [rule.accepts(Trials(size, failures)) for failures in range(size + 1)]
            slow.append(stats.binom.pmf(np.flatnonzero(accepted), size, 1 - values[:, None]).sum(axis=1))

    speed = seconds(outcome_by_outcome, repeats=1) / seconds(lambda: bayesver.operating_curves(study, sizes, values))
    assert np.allclose(slow, bayesver.operating_curves(study, sizes, values))
    return report("500 operating curves, speed over judging outcome by outcome", speed, at_least=100)


def run():
    yield curves()
    text = (ROOT / "examples" / "sequential-plan.toml").read_text()
    variants = {
        "headline": text,
        "long": text.replace("target = 0.95", "target = 0.92").replace(
            "producer_risk = 0.1", "producer_risk = 0.1\nmax_trials = 2000"
        ),
        "zero": 'format = 1\n[requirement]\nmetric = "fdr"\nlimit = 0.9999\n'
        'confidence = 0.9\n[plan]\ncriterion = "confidence"',
    }
    with tempfile.TemporaryDirectory() as folder:
        for name, content in variants.items():
            (Path(folder) / name).write_text(content)
        baseline, headline, zero = processes(
            SCIPY_IMPORT, *(command("plan", Path(folder) / name) for name in ("headline", "zero"))
        )
        (long,) = processes(command("plan", Path(folder) / "long"), repeats=1)
    yield report(
        "Sequential plan for 0.90 against 0.95, over importing scipy.stats",
        headline.seconds / baseline.seconds,
        at_most=3,
    )
    yield report(
        "Zero-failure plan for 0.9999, over importing scipy.stats", zero.seconds / baseline.seconds, at_most=1.5
    )
    yield report("Sequential plan of 2,000 trials, MB", long.megabytes, at_most=1000)
