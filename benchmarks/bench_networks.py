"""The compiled engine against pyAgrum, and our readers against pgmpy's.

It needs alarm, hepar2, win95pts and andes from the bnlearn repository, as BIF files in the folder that the environment
variable NETWORKS names.
"""

import os
from functools import partial
from pathlib import Path

import numpy as np
import pyagrum
from measure import processes, python, report, seconds
from pgmpy.readwrite import BIFReader

import bayesver

BATCH_TARGETS = {"alarm": 100, "hepar2": 100, "win95pts": 100, "andes": 8}


def possible_scenarios(network, count):
    rng, names = np.random.default_rng(0), list(network.states)
    drawn = [
        {
            str(name): str(rng.choice(network.states[name]))
            for name in rng.choice(names, rng.integers(3, 6), replace=False)
        }
        for _ in range(2 * count)
    ]
    impossible = network.query_many(drawn).impossible
    return [scenario for scenario, ruled_out in zip(drawn, impossible, strict=True) if not ruled_out][:count]


def by_pyagrum(inference, names, scenarios):
    for scenario in scenarios:
        inference.setEvidence(scenario)
        inference.makeInference()
        posteriors = [inference.posterior(name) for name in names]
    return posteriors


def one_by_one(network, scenarios):
    for scenario in scenarios:
        posteriors = [marginal.probability for marginal in network.query(scenario).marginals.values()]
    return posteriors


def run():
    if "NETWORKS" not in os.environ:
        print("| The network benchmarks did not run: set NETWORKS to a folder with the four BIF files | | | | MISSED |")
        yield False
        return
    for name, target in BATCH_TARGETS.items():
        path = Path(os.environ["NETWORKS"]) / f"{name}.bif"
        network, inference = bayesver.load_network(path), pyagrum.LazyPropagation(pyagrum.loadBN(str(path)))
        scenarios, names = possible_scenarios(network, 1000), list(network.states)
        few = scenarios[:50]
        for ours, theirs in zip(one_by_one(network, few), by_pyagrum(inference, names, few), strict=True):
            assert np.allclose(ours, theirs.toarray(), atol=1e-5)
        theirs = seconds(partial(by_pyagrum, inference, names, few), 3) / len(few)
        single = seconds(partial(one_by_one, network, few)) / len(few)
        batch = seconds(partial(network.query_many, scenarios), 3) / len(scenarios)
        yield report(f"{name}: one query, speed over pyAgrum", theirs / single, at_least=2)
        yield report(f"{name}: batch of 1,000, speed per scenario over pyAgrum", theirs / batch, at_least=target)
        reading = seconds(lambda path=path: BIFReader(str(path)).get_model(), 2) / seconds(
            partial(bayesver.load_network, path)
        )
        yield report(f"{name}: reading, speed over pgmpy", reading, at_least=10)
    (cost,) = processes(
        python(f"import bayesver; bayesver.load_network({str(path)!r}).query_many({scenarios[:20]!r} * 50)"), repeats=1
    )
    yield report("andes: batch of 1,000, MB", cost.megabytes, at_most=1000)
