"""The lazy engine and wide gates, on networks small enough to check by other ways."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from network_support import enumerate_posteriors, random_nodes, random_question
from pgmpy.readwrite import BIFReader
from scipy import special, stats

import bayesver
from bayesver.networks.compiled import engine, factors

seeds = st.integers(0, 10**6).map(np.random.default_rng)
EVENT = {"states": ["fails", "works"]}


def lazy(nodes):
    """The network, treated as a large one."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(engine, "MOST_FOR_ONE", 0)
        patch.setattr(engine, "MOST_FOR_MANY", 0)
        network = bayesver.Network(nodes=nodes)
        assert (network._engine.is_small, network._engine.fills_every_node_of_a_batch) == (False, False)
    return network


def answered(network, **question):
    try:
        return {name: each.probability for name, each in network.query(**question).marginals.items()}
    except bayesver.InputError as error:
        if "impossible" not in str(error):
            raise
        return None


@settings(max_examples=150)
@given(seeds, st.sampled_from([0, 0.4]), st.booleans())
def test_lazy_answers_agree_with_the_whole_joint_distribution(rng, zeros, in_logarithms):
    network = lazy(random_nodes(rng, 6, most_parents=3, zeros=zeros))
    tables = {name: node.table() for name, node in network.model.nodes.items()}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(factors, "_LOG_UNDERFLOW", 1 if in_logarithms else -680)
        for targets in (None, ["n2"], None):  # later questions reuse the messages of earlier ones
            question = random_question(rng, network, 4)
            expected, found = (
                enumerate_posteriors(network, tables, **question),
                answered(network, **question, targets=targets),
            )
            assert (found is None) == (expected is None)
            for name, probabilities in (found or {}).items():
                assert probabilities == pytest.approx(expected[name])


@settings(max_examples=25)
@given(seeds)
def test_batches_and_sensitivity_are_the_same_on_a_large_network(rng):
    nodes = random_nodes(rng, 25, most_parents=3, zeros=0.15)
    small, large = bayesver.Network(nodes=nodes), lazy(nodes)
    scenarios = [random_question(rng, small)["given"] for _ in range(6)] * 2
    one, other = (each.query_many(scenarios, targets="n20") for each in (small, large))
    for name in ("n20", "n3"):
        assert other[name] == pytest.approx(one[name], nan_ok=True)
    seen = next((each for each, no in zip(scenarios, one.impossible, strict=True) if not no and "n20" not in each), {})
    one, other = (each.query(seen, sensitivity=("n20", "a")).sensitivity for each in (small, large))
    swings = [
        {each.node: each.high - each.low for each in found.observations if each.high - each.low > 1e-9}
        for found in (one, other)
    ]
    assert swings[1] == pytest.approx(swings[0])


def test_evidence_that_underflows_one_way_and_then_the_other():
    sensor = {"states": ["a", "b"], "parents": ["cause"], "probabilities": [[0.999, 0.001], [0.001, 0.999]]}
    nodes = [{"name": "cause", "states": ["a", "b"], "probabilities": [0.5, 0.5]}]
    network = lazy(nodes + [{"name": f"s{at}", **sensor} for at in range(601)])
    found = answered(network, given={f"s{at}": "a" if at < 300 else "b" for at in range(601)})
    assert found["cause"][0] == pytest.approx(special.expit(-np.log(999)))


def test_a_dense_network_is_answered_wherever_the_question_leaves_it_sparse(monkeypatch):
    monkeypatch.setattr(factors, "MOST_ENTRIES", 10_000)
    roots = [{"name": f"r{at}", **EVENT, "probabilities": [0.5, 0.5]} for at in range(24)]
    pairs = [
        {"name": f"c{one}.{other}", **EVENT, "parents": [f"r{one}", f"r{other}"], "noisy_or": [0.5, 0.5]}
        for one in range(24)
        for other in range(one)
    ]
    network, all_work = bayesver.Network(nodes=roots + pairs), {each["name"]: "works" for each in pairs}
    assert answered(network, given={"r0": "fails"})["c9.0"][1] == pytest.approx(0.5 * 0.75)
    assert network.query_many([{}])["c1.0"][0, 1] == pytest.approx(0.75**2)
    most_roots = {f"r{at}": "works" for at in range(1, 24)}
    assert answered(network, given=all_work | most_roots)["r0"][0] == pytest.approx(1 / (1 + 2**23))
    with pytest.raises(bayesver.InputError, match="too densely linked"):
        network.query(all_work, targets="r0")


def gated(count, chance, **gate):
    events = [{"name": f"E{at}", **EVENT, "probabilities": [chance, "rest"]} for at in range(count)]
    return bayesver.Network(
        nodes=[*events, {"name": "top", **EVENT, "parents": [each["name"] for each in events], **gate}]
    )


@pytest.mark.parametrize(
    ("count", "at_least", "needed"),
    [(1, "all", 1), (3, 2, 2), (7, 5, 5), (60, "all", 60), (100, 50, 50), (1000, "any", 1), (300, 3, 3)],
)
def test_gates_against_the_binomial(count, at_least, needed):
    network = gated(count, 0.01, at_least=at_least)
    tail = stats.binom.sf(needed - 1, count, 0.01)
    assert answered(network)["top"][0] == pytest.approx(tail, rel=1e-9, abs=0)
    blamed = 0.01 * stats.binom.sf(needed - 2, count - 1, 0.01) / tail
    assert answered(network, given={"top": "fails"})["E0"][0] == pytest.approx(blamed)
    assert answered(network, do={"top": "fails"})["E0"][0] == pytest.approx(0.01)
    assert network.query_many([{"top": "fails"}])["E0"][0, 0] == pytest.approx(blamed)
    assert list(network.states) == [*(f"E{at}" for at in range(count)), "top"]


@pytest.mark.parametrize(("count", "needed"), [(1000, 500), (400, 203), (83, 41), (83, 42), (83, 43), (130, 44)])
def test_a_large_vote_against_the_binomial(count, needed):
    chance = needed / count - 0.05
    network, tail = gated(count, chance, at_least=needed), stats.binom.sf(needed - 1, count, chance)
    assert answered(network, targets="top")["top"][0] == pytest.approx(tail, rel=1e-9)
    blamed = chance * stats.binom.sf(needed - 2, count - 1, chance) / tail
    assert answered(network, given={"top": "fails"}, targets="E7")["E7"][0] == pytest.approx(blamed)


@pytest.mark.parametrize("needed", [41, 45, 46, 50])
def test_a_large_vote_turns_at_its_count_exactly(needed):
    network = gated(90, 0.5, at_least=needed)
    places = np.random.default_rng(needed).permutation(90)
    for failed in (0, needed - 1, needed, 90):
        given = {f"E{at}": "fails" if place < failed else "works" for at, place in enumerate(places)}
        assert answered(network, given=given, targets="top")["top"][0] == (failed >= needed)


@pytest.mark.parametrize(("count", "needed"), [(100, 50), (250, 45)])
def test_a_large_fuzzy_vote_has_exact_bounds(count, needed):
    chances = needed / count + np.array([-0.06, -0.04, -0.02])
    top = gated(count, chances.tolist(), at_least=needed).query(targets="top").marginals["top"]
    assert (top.lower[0], top.upper[0]) == pytest.approx(stats.binom.sf(needed - 1, count, chances[::2]))


@settings(max_examples=20)
@given(seeds, st.integers(1, 7))
def test_a_wide_gate_on_dependent_parents_equals_its_full_table(rng, needed):
    nodes = [each | {"active": str(rng.choice(each["states"]))} for each in random_nodes(rng, 7)]
    counts = 0
    for each in nodes:
        counts = np.add.outer(counts, (np.array(each["states"]) == each["active"]).astype(int))
    top = {"name": "top", "states": ["no", "yes"], "active": "yes", "parents": [each["name"] for each in nodes]}
    table = np.where(counts >= needed, "yes", "no").tolist()
    chained, whole = (
        bayesver.Network(nodes=[*nodes, top | keys]) for keys in ({"at_least": needed}, {"outcomes": table})
    )
    question = random_question(rng, whole)
    for name, expected in (answered(whole, **question) or {}).items():
        assert answered(chained, **question, engine=rng.choice(["compiled", "pgmpy"]), targets=name)[
            name
        ] == pytest.approx(expected)


@pytest.mark.parametrize("count", [13, 21, 40])
def test_a_wide_noisy_or_has_the_bounds_of_its_links_and_leak(count):
    links, leaks = np.array([0.1, 0.2, 0.3]), np.array([0.005, 0.01, 0.02])
    network = gated(count, 0.1, noisy_or=[links.tolist()] * count, leak=leaks.tolist())
    top = network.query(targets="top").marginals["top"]
    assert (top.upper[1], top.vertices[1][1], top.lower[1]) == pytest.approx((1 - leaks) * (1 - 0.1 * links) ** count)


@pytest.mark.parametrize("states", [["fails", "works"], ["works", "fails"]])
def test_a_wide_noisy_ors_sensitivity_names_the_users_figures(states):
    network = gated(22, 0.5, noisy_or=[0.01] * 22, leak=0.05, states=states, active="fails")
    entries = network.query(sensitivity=("top", "fails")).sensitivity.entries
    own = {each.entry: each for each in entries if each.node == "top"}
    assert {name: each.value for name, each in own.items()} == pytest.approx(
        {"top: leak": 0.05} | {f"top: link from E{at}": 0.01 for at in range(22)}
    )
    assert own["top: leak"].when_raised == pytest.approx(1 - 0.995**22 * 0.95 / 1.05)


@pytest.mark.parametrize("count", [3, 14])
def test_a_noisy_ors_inactive_state_keeps_its_digits(count):
    network, causes = gated(count, 0.5, noisy_or=[0.999999] * count), {f"E{at}": "fails" for at in range(count)}
    assert answered(network, given=causes)["top"][1] == pytest.approx(1e-6**count, rel=1e-8, abs=0)


@pytest.mark.parametrize(("count", "needed"), [(4, 4), (25, 2), (25, 4)])
def test_a_fuzzy_gate_of_rare_events(count, needed):
    result = gated(count, [1e-6, 1e-5, 1e-4], at_least=needed).query(targets="top")
    low, middle, high = stats.binom.sf(needed - 1, count, [1e-6, 1e-5, 1e-4])
    top = result.marginals["top"]
    assert (top.lower[0], top.vertices[1][0], top.upper[0]) == pytest.approx((low, middle, high), rel=1e-6, abs=0)
    assert result.notices[0].values["ratio"] == pytest.approx((low + 2 * middle + high) / 4 / middle)
    assert str(result).startswith("The probability of top = fails is ")


def test_sensitivity_of_a_very_rare_event():
    found = gated(8, 1e-3, at_least="all").query(sensitivity=("top", "fails")).sensitivity
    assert [each.high for each in found.observations] == pytest.approx([1e-21] * 8, rel=1e-9, abs=0)
    assert [each.when_raised for each in found.entries] == pytest.approx([2e-24 / 1.001] * 8, rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("states", "keys", "expected"),
    [
        (["works", "fails"], {}, "fails"),
        (["yes", "no"], {}, "yes"),
        (["a", "b"], {}, "b"),
        (["a", "b"], {"active": "a"}, "a"),
    ],
)
def test_the_headline_of_two_states_is_about_the_active_one(states, keys, expected):
    network = bayesver.Network(nodes=[{"name": "n", "states": states, "probabilities": [0.99, 0.01], **keys}])
    assert str(network.query()).startswith(f"The probability of n = {expected} is")


def test_a_wide_gate_is_written_as_a_chain(tmp_path):
    assert "chain" in gated(12, 0.1, at_least=3).save(tmp_path / "n.bif")[-1]
    for copy in (
        bayesver.load_network(tmp_path / "n.bif"),
        bayesver.Network.from_pgmpy(BIFReader(str(tmp_path / "n.bif")).get_model()),
    ):
        assert answered(copy)["top"][0] == pytest.approx(stats.binom.sf(2, 12, 0.1))


@pytest.mark.parametrize(
    ("gate", "says"),
    [
        ({"at_least": 4}, "has 3 parents"),
        ({"at_least": 0}, "whole number"),
        ({"at_least": "most"}, '"all" or "any"'),
        ({"at_least": 1, "states": ["works", "fails"]}, "Set `active`"),
    ],
)
def test_bad_gates(gate, says):
    with pytest.raises(bayesver.InputError, match=says):
        gated(3, 0.1, **gate)


@pytest.mark.parametrize("other", ["top carry", "top part", "top carry5", "top 5"])
def test_the_hidden_nodes_of_two_gates_stay_apart(other):
    events = [{"name": f"E{at}", **EVENT, "probabilities": [0.4, "rest"]} for at in range(90)]
    names = [each["name"] for each in events]
    gates = [{"name": "top", "parents": names, "at_least": 45}, {"name": other, "parents": names[:8], "at_least": 1}]
    found = answered(bayesver.Network(nodes=[*events, *(gate | EVENT for gate in gates)]), targets=["top", other])
    assert (found["top"][0], found[other][0]) == pytest.approx((stats.binom.sf(44, 90, 0.4), 1 - 0.6**8))
