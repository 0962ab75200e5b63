"""The cost of a verdict, by each engine."""

from measure import SCIPY_IMPORT, command, processes, python, report

PLAIN_PYMC = """
import pymc as pm
with pm.Model():
    pm.Binomial("test", 40, pm.Beta("rate", 164.5, 6.1), observed=39)
    pm.sample(random_seed=0, progressbar=False)
"""


def run():
    studies = ["turbo-generator", "transceiver"]
    baseline, *verdicts = processes(SCIPY_IMPORT, *(command("verify", f"examples/{name}.toml") for name in studies))
    for name, cost in zip(studies, verdicts, strict=True):
        yield report(
            f"Exact verdict on {name}, over importing scipy.stats", cost.seconds / baseline.seconds, at_most=1.5
        )
        yield report(f"Exact verdict on {name}, MB", cost.megabytes, at_most=250)
    ours = command("verify", "benchmarks/four-sources.toml", "--engine", "pymc")
    plain, sampled = processes(python(PLAIN_PYMC), ours, repeats=3)
    yield report(
        "PyMC verdict on four sources, over plain pm.sample of one", sampled.seconds / plain.seconds, at_most=2
    )
