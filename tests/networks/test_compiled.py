import csv
import io
import pickle
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from network_support import random_network, random_nodes, random_question
from scipy import special
from support import ROOT

import bayesver

PAPER = ROOT / "models" / "human-reliability.toml"
seeds = st.integers(0, 10**6).map(np.random.default_rng)


def probabilities(network, **question):
    try:
        return np.concatenate([each.probability for each in network.query(**question).marginals.values()])
    except bayesver.InputError as error:
        if "impossible" not in str(error):
            raise
        return np.full(sum(map(len, network.states.values())), np.nan)


@settings(max_examples=15)
@given(seeds, st.sampled_from([1, 4]))
def test_agreement_with_pgmpy_on_larger_networks(rng, most_parents):
    network = random_network(rng, 28, most_states=4, most_parents=most_parents, zeros=0.1)
    question = random_question(rng, network, most=6)
    by_pgmpy = probabilities(network, **question, engine="pgmpy")
    assert probabilities(network, **question, engine="compiled") == pytest.approx(by_pgmpy, nan_ok=True)


@settings(max_examples=15)
@given(seeds, st.sampled_from([0, 0.2]))
def test_a_batch_equals_its_queries_one_by_one(rng, fuzzy):
    network = random_network(rng, 7, zeros=0.3, fuzzy=fuzzy)
    common = {"do": {"n3": "a"}, "likelihood": {"n4": rng.random(len(network.states["n4"]))}}
    free = [name for name in network.states if name not in ("n3", "n4")]
    scenarios = [
        {name: str(rng.choice(network.states[name])) for name in free if rng.random() < 0.4} for _ in range(12)
    ]
    batch = network.query_many(scenarios * 50, **common)  # more than one chunk
    expected = np.array([probabilities(network, given=each, **common, engine="compiled") for each in scenarios] * 50)
    assert np.hstack([batch[name] for name in network.states]) == pytest.approx(expected, nan_ok=True)
    assert batch.impossible.tolist() == np.isnan(expected[:, 0]).tolist()


@pytest.mark.parametrize("engine", ["compiled", "pgmpy"])
def test_400_observations_that_underflow_one_way_and_then_the_other(engine):
    nodes = [{"name": "cause", "states": ["a", "b"], "probabilities": [0.5, 0.5]}]
    nodes += [
        {
            "name": f"s{at}",
            "states": ["a", "b"],
            "parents": ["cause"],
            "probabilities": [[0.999, 0.001], [0.001, 0.999]],
        }
        for at in range(401)
    ]
    network, seen = bayesver.Network(nodes=nodes), {f"s{at}": "a" if at < 200 else "b" for at in range(401)}
    expected = special.expit(-np.log(999))
    assert network.query(seen, targets="cause", engine=engine).marginals["cause"].probability[0] == pytest.approx(
        expected
    )
    assert network.query_many([seen, {}])["cause"][:, 0] == pytest.approx([expected, 0.5])


def test_a_used_network_can_be_pickled_and_takes_an_empty_batch():
    network = random_network(np.random.default_rng(0), 5)
    assert pickle.loads(pickle.dumps((network.query(), network)))[1].query().to_dict() == network.query().to_dict()
    assert network.query_many([])["n0"].shape[0] == 0
    with pytest.raises(bayesver.InputError, match=r'scenario 2.*no state "z"'):
        network.query_many([{}, {"n0": "z"}])


@settings(max_examples=15)
@given(seeds)
def test_sensitivity_equals_asking_again_with_each_change(rng):
    nodes = random_nodes(rng, 6)
    network, seen = bayesver.Network(nodes=nodes), {"n5": "a"}
    found = network.query(seen, sensitivity=("n2", "b")).sensitivity

    def asked(changed, given):
        return changed.query(given).marginals["n2"].probability[1]

    for each in found.observations:
        values = [asked(network, seen | {each.node: state}) for state in network.states[each.node]]
        assert (each.low, each.high) == pytest.approx((min(values), max(values)))
    assert found.entries
    for each in found.entries[:5]:
        own, _, row = each.entry.partition(" for ")
        index = tuple("abc".index(setting[-1]) for setting in [*filter(None, row.split(", ")), own])
        table = np.array(nodes[int(each.node[1])]["probabilities"])
        table[index] *= 2
        changed = [
            node | {"probabilities": table / table.sum(-1, keepdims=True)} if node["name"] == each.node else node
            for node in nodes
        ]
        assert each.when_raised == pytest.approx(asked(bayesver.Network(nodes=changed), seen))
    swings = [abs(each.when_raised - each.when_lowered) for each in found.entries]
    assert swings == sorted(swings, reverse=True)


def test_scenarios_from_a_table_go_back_as_csv(cli):
    Path("s.csv").write_text("sp;TR;ODL;Scenario;Notes\nv;;;=1+1;x\n;I;V;never\n;;;baseline\n")
    outcome = cli("query", PAPER, "--scenarios", "s.csv", "--target", "ODL", "--report", "r.html")
    rows = list(csv.DictReader(io.StringIO(outcome.out)))
    assert [(row["name"], row["status"]) for row in rows] == [
        ("'=1+1", "ok"),
        ("never", "impossible"),
        ("baseline", "ok"),
    ]
    single = bayesver.query(PAPER, {"SP": "V"}, targets="ODL")
    found = [float(rows[0][key]) for key in ("P(ODL=II)", "lower(ODL=II)", "conditional_hep")]
    assert found == pytest.approx(
        [single.marginals["ODL"].probability[1], single.marginals["ODL"].lower[1], single.conditional_hep.probability]
    )
    assert (outcome.status, rows[1]["P(ODL=II)"], "1 of 3" in outcome.err) == (0, "", True)
    as_json = cli("query", PAPER, "--scenarios", "s.csv", "--target", "ODL", "--output", "o.csv", "--json").json
    assert Path("o.csv").read_text("utf-8-sig") == outcome.out
    assert [row["impossible"] for row in as_json["scenarios"]] == [False, True, False]


@pytest.mark.parametrize(
    ("table", "words", "says"),
    [
        ("SP\nVI\n", [], 'row 2: node "SP" has no state "VI"'),
        ("SPP,CT\nV,V\n", [], 'Did you mean "SP"'),
        ("SP\nV\n", ["--given", "SP=I"], "both for all scenarios"),
        ("SP\nV\n", ["--output", "s.csv"], "never overwrites"),
    ],
)
def test_bad_scenarios(cli, table, words, says):
    Path("s.csv").write_text(table)
    outcome = cli("query", PAPER, "--scenarios", "s.csv", *words)
    assert (outcome.status, says in outcome.err) == (2, True)
