"""Hierarchical sources: the cost of an exact verdict, and PyMC against it."""

import tempfile
from pathlib import Path

import numpy as np
from measure import ROOT, SCIPY_IMPORT, command, processes, report

import bayesver


def study_of(count):
    rng = np.random.default_rng(count)
    trials = rng.integers(20, 300, count)
    failures = rng.binomial(trials, 1 / (1 + np.exp(rng.normal(3, 0.5, count))))
    return bayesver.Study(
        requirement={"metric": "fdr", "limit": 0.93, "confidence": 0.9},
        data={"trials": 30, "failures": 2},
        sources=[{"name": "past", "groups": np.column_stack([trials, failures]), "fit": "hierarchical"}],
    )


def run():
    with tempfile.TemporaryDirectory() as folder:
        paths = {count: Path(folder, f"{count}.toml") for count in (10, 100)}
        for count, path in paths.items():
            study_of(count).save(path)
        baseline, ten, hundred = processes(SCIPY_IMPORT, *(command("verify", path) for path in paths.values()))
    yield report(
        "Exact verdict with 10 groups, over importing scipy.stats", ten.seconds / baseline.seconds, at_most=2.5
    )
    yield report("100 groups, over 10", hundred.seconds / ten.seconds, at_most=5)

    clean = study_of(1).replace(sources=[{"name": "past", "groups": [[50, 0], [12, 0], [100, 0]]}])
    studies = {"10 groups": study_of(10), "The pumps": ROOT / "examples/past-pumps.toml", "No failures": clean}
    for name, study in studies.items():
        results = [bayesver.verify(study, engine="both", seed=seed) for seed in range(20)]
        gaps = np.array([each.pymc.probability - each.probability for each in results])
        in_errors = gaps / [each.diagnostics.mcse for each in results]
        yield report(f"{name}: PyMC's largest miss in 20 seeds", abs(gaps).max(), at_most=0.015)
        yield report(f"{name}: root mean square miss, in stated errors", np.sqrt(np.mean(in_errors**2)), at_most=1.5)
        yield report(f"{name}: divergences", sum(each.diagnostics.divergences for each in results), at_most=0)
