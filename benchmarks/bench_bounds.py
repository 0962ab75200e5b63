"""Exact bounds on the human-reliability network."""

import numpy as np
from measure import ROOT, command, processes, python, report, seconds

import bayesver
from bayesver.networks.bounds import bound
from bayesver.networks.bounds.ranges import with_evidence
from bayesver.networks.scenario import Scenario

MODEL = ROOT / "models" / "human-reliability.toml"


def run():
    nodes = bayesver.load_network(MODEL).model.nodes

    def exact_bounds():
        assert bound(with_evidence(nodes, Scenario()), "ODL", np.eye(5)).exact

    importing, whole = processes(python("import pgmpy.models"), command("query", MODEL, "--target", "ODL"), repeats=3)
    yield report(
        "Exact bounds for ODL, over importing pgmpy.models", seconds(exact_bounds) / importing.seconds, at_most=1
    )
    yield report("Query with exact bounds for ODL, MB", whole.megabytes, at_most=500)
