"""Build a study in code, look at its prior, and test in two batches. The figures are illustrative."""

import bayesver

study = bayesver.Study(
    requirement={"metric": "reliability", "limit": 0.9, "confidence": 0.9, "consumer_risk": 0.1},
    data={"trials": 10, "failures": 1},
    sources=[
        {"name": "earlier lot", "trials": 60, "failures": 4},
        {"name": "designer", "three_point": [0.85, 0.94, 0.99]},
    ],
)
first = bayesver.verify(study)
print(first.prior, end="\n\n")
print(first, end="\n\n")

second = first.update(trials=30, failures=0)
print(second.posterior, end="\n\n")
print(f"After both batches: {second.verdict}, probability {second.probability:.3f}")
