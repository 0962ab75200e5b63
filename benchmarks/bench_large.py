"""Large networks against pyAgrum: the whole process, with one observation and all marginals. pgmpy ships them."""

import gzip
import json
import subprocess
import tempfile
from importlib.util import find_spec
from pathlib import Path

import numpy as np
from measure import command, processes, python, report

import bayesver

SHIPPED = Path(find_spec("pgmpy").origin).parent / "utils" / "example_models"
COMPARED, BEYOND_PYAGRUM = ("barley", "mildew", "munin", "diabetes"), ("link", "munin1")
BY_PYAGRUM = """
import json, pyagrum
network = pyagrum.loadBN({path!r})
inference = pyagrum.LazyPropagation(network)
inference.setEvidence({{{node!r}: {state!r}}})
inference.makeInference()
print(json.dumps({{name: inference.posterior(name).tolist() for name in network.names()}}))
"""


def observations(path):
    """The likeliest state of the first cause, of a node in the middle, and of the last effect."""
    result = bayesver.query(path)
    model = result.model
    by_ancestry = sorted(model.nodes, key=lambda name: len(model.with_ancestors([name])))
    for name in by_ancestry[0], by_ancestry[len(by_ancestry) // 2], by_ancestry[-1]:
        yield name, model.nodes[name].states[np.argmax(result.marginals[name].probability)]


def printed(words):
    return json.loads(subprocess.run(words, capture_output=True, check=True).stdout)


def against_pyagrum(path):
    ratios, megabytes = [], []
    for node, state in observations(path):
        ours = command("query", path, "--given", f"{node}={state}")
        theirs = python(BY_PYAGRUM.format(path=str(path), node=node, state=state))
        marginals = printed([*ours, "--json"])["marginals"]
        for name, expected in printed(theirs).items():
            assert np.allclose(marginals[name]["probability"], expected, atol=1e-5)
        other, *costs = processes(theirs, ours, [*ours, "--json"], repeats=3)
        ratios += [cost.seconds / other.seconds for cost in costs]
        megabytes += [cost.megabytes for cost in costs]
    yield report(f"{path.stem}: over pyAgrum, at worst of three observations, text or JSON", max(ratios), at_most=1.5)
    yield report(f"{path.stem}: MB", max(megabytes), at_most=2000)


def run():
    with tempfile.TemporaryDirectory() as folder:
        for name in (*COMPARED, *BEYOND_PYAGRUM):
            path = Path(folder) / f"{name}.bif"
            path.write_bytes(gzip.decompress((SHIPPED / f"{name}.bif.gz").read_bytes()))
            if name in COMPARED:
                yield from against_pyagrum(path)
                continue
            *_, (node, state) = observations(path)
            (cost,) = processes(command("query", path, "--given", f"{node}={state}"), repeats=1)
            yield report(f"{name}, in {cost.seconds:.2g} s: MB", cost.megabytes, at_most=2000)
