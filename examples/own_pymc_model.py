"""Put a fused prior in a PyMC model of your own. The figures are illustrative.

Here the test rig itself loses 2% of the detections, which a study file cannot say.
"""

import pymc as pm

import bayesver

study = bayesver.Study(  # it gives only a prior, and no verdict, so it needs no consumer_risk
    requirement={"metric": "fdr", "limit": 0.9, "confidence": 0.9},
    sources=[{"name": "simulation", "trials": 80, "failures": 4}, {"name": "prediction", "estimate": 0.95}],
)
prior = bayesver.verify(study).prior

with pm.Model():
    fdr = prior.to_pymc("fdr")
    pm.Binomial("seen", n=50, p=0.98 * fdr, observed=47)
    # These sources overlap, so NUTS moves between them. For sources far apart, see help(prior.to_pymc).
    trace = pm.sample(chains=2, cores=1, random_seed=1, progressbar=False)

print(f"P(FDR >= 0.9) = {float((trace.posterior['fdr'] >= 0.9).mean()):.2f}")
