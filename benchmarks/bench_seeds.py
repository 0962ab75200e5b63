"""PyMC against the exact engine, over twenty seeds, for each family."""

import numpy as np
from measure import ROOT, report

import bayesver

STUDIES = ["benchmarks/four-sources.toml", "examples/transceiver.toml", "examples/pump-mtbf.toml"]


def run():
    for study in STUDIES:
        results = [bayesver.verify(ROOT / study, engine="both", seed=seed) for seed in range(20)]
        gaps = np.array(
            [
                np.subtract(
                    [each.pymc.probability, *each.pymc.posterior_weights],
                    [each.probability, *each.posterior.weights.values()],
                )
                for each in results
            ]
        )
        in_errors = gaps[:, 0] / [each.diagnostics.mcse for each in results]
        yield report(f"{study}: PyMC's largest miss in 20 seeds", np.abs(gaps).max(), at_most=0.015)
        yield report(f"{study}: root mean square miss, in stated errors", np.sqrt(np.mean(in_errors**2)), at_most=1.5)
