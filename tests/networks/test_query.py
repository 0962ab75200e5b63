import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from network_support import enumerate_posteriors, random_network, random_question
from pgmpy.factors.discrete import TabularCPD
from pgmpy.models import DiscreteBayesianNetwork
from support import ROOT

import bayesver

PAPER = ROOT / "models" / "human-reliability.toml"


def binary(name, parents=(), **table):
    return {"name": name, "states": ["yes", "no"], "parents": parents, **table}


@pytest.mark.parametrize("engine", ["pgmpy", "compiled"])
@given(st.integers(0, 10**6).map(np.random.default_rng))
def test_a_crisp_model_agrees_with_brute_force(engine, rng):
    network = random_network(rng, 5, zeros=0.3)
    question = random_question(rng, network, most=4)
    expected = enumerate_posteriors(
        network, {name: node.table() for name, node in network.model.nodes.items()}, **question
    )
    if expected is None:
        with pytest.raises(bayesver.InputError, match="impossible"):
            network.query(**question, engine=engine)
    else:
        for name, marginal in network.query(**question, engine=engine).marginals.items():
            assert marginal.probability == pytest.approx(expected[name])
            assert marginal.bounds is None


def test_the_papers_case():
    result = bayesver.query(PAPER, targets="ODL").to_dict()
    published_cues = [[0.7157, 0.8642, 0.9906], [0.0428, 0.0988, 0.1621], [0.0061, 0.0247, 0.0540]]  # its table 10
    assert np.array(result["fused"]["SC"][:3]) == pytest.approx(np.array(published_cues), abs=1e-4)
    assert result["conflict"]["SP"]["before"][1] == pytest.approx(1 - 14 / 1100)  # from its table 8
    assert result["conflict"]["SP"]["after"][1] < result["conflict"]["SP"]["before"][1]
    assert [all(result["conflict"][name]["rounds"]) for name in ("SP", "SC")] == [True, False]
    level = result["marginals"]["ODL"]  # the rest was calculated separately
    assert level["probability"] == pytest.approx([0.65167, 0.33009, 0.00829, 0.00901, 0.00093], abs=1e-5)
    assert (level["lower"][0], level["upper"][0], level["bounds"]) == (
        pytest.approx(0.505213),
        pytest.approx(0.773883),
        "exact",
    )
    assert result["conditional_hep"]["probability"] == pytest.approx(0.02605609)


def test_the_same_person_five_minutes_later():
    result = bayesver.query(PAPER, {"SP": "V", "CT": "V", "TR": "V"})
    assert (result.conditional_hep.lower, result.conditional_hep.upper) == pytest.approx((1, 1))
    assert result.conditional_hep.baseline == pytest.approx(0.02605609)
    assert result.marginals["ODL"].change[0] == pytest.approx(-0.65167, abs=1e-5)
    assert "Given: SP = V (the same person)" in str(result)
    assert "only scenarios, not bounds" in str(result)


def test_alpha_shrinks_the_bounds_to_the_middle_vertex():
    full, half, none = (
        bayesver.query(PAPER, {"ODL": "II"}, targets="SP", alpha=alpha).marginals["SP"] for alpha in (0, 0.5, 1)
    )
    assert np.all(np.diff([full.lower, half.lower, none.lower, half.upper, full.upper], axis=0) > 0)
    assert "outside its bounds" in bayesver.query(PAPER, targets="ODL", alpha=1).warnings[0]
    assert none.lower == pytest.approx(none.vertices[1]) == none.upper


def test_a_root_is_fixed_even_at_probability_zero():
    result = bayesver.query(PAPER, {"CT": "I"}, targets="ODL")
    assert None not in result.marginals["ODL"].vertices
    assert "probability zero at the low and middle vertices" in result.warnings[0]


def test_evidence_impossible_at_some_vertices_uses_the_others():
    nodes = [
        binary("a", probabilities=[0.5, 0.5]),
        binary("b", ["a"], probabilities=[[[0, 0, 0.3], "rest"], [[0, 0, 0.1], "rest"]]),
    ]
    network = bayesver.Network(nodes=nodes)
    result = network.query({"b": "yes"})
    assert result.marginals["a"].vertices == (None, None, pytest.approx((0.75, 0.25)))
    assert (result.marginals["a"].lower, result.marginals["a"].upper) == ((0, 0), (1, 1))
    assert "impossible at the low and middle vertices" in result.warnings[0]
    assert "bounds say nothing" in network.query({"b": "yes"}, alpha=1).warnings[1]


def test_noisy_or():
    cause = {"name": "b", "states": ["no", "yes"], "active": "yes", "probabilities": [0.75, 0.25]}
    gate = binary("c", ["a", "b"], noisy_or=[0.8, [0.4, 0.5, 0.6]], leak=0.1)
    result = bayesver.Network(nodes=[binary("a", probabilities=[0.5, 0.5]), cause, gate]).query().marginals["c"]
    expected = [1 - 0.9 * (1 - 0.5 * 0.8) * (1 - 0.25 * link) for link in (0.4, 0.5, 0.6)]
    assert [vertex[0] for vertex in result.vertices] == pytest.approx(expected)
    assert (result.lower[0], result.upper[0]) == pytest.approx(expected[::2])


def test_opinions_are_scores_written_out():
    experts = {"names": ["x", "y"]}
    tables = (
        {"scores": [[3, 8], [1, 10]]},
        {"opinions": [[[0.15, 0.2, 0.25], [0.65, 0.7, 0.75]], [[0, 0, 0.05], [0.85, 0.9, 1]]]},
    )
    one, other = (bayesver.Network(nodes=[binary("a", **table)], experts=experts).query().to_dict() for table in tables)
    assert one == other


def test_extending_a_model_keeps_its_tables():
    own = bayesver.query(ROOT / "models" / "own-experts.toml", {"SP": "II", "CT": "IV", "SC": "IV", "SG": "V"})
    assert own.marginals["ODL"].probability == pytest.approx((0, 1, 0, 0, 0))  # tables 5 and 6
    assert own.conditional_hep.probability == pytest.approx((1 + 19 * 0.01) / 20)


@pytest.mark.parametrize(("change", "expected"), [("noisy_or = [0.6]", 1 - 0.95 * 0.94), ('at_least = "any"', 0.1)])
def test_a_leak_is_inherited_for_as_long_as_the_node_is_a_noisy_or(tmp_path, change, expected):
    (tmp_path / "base.toml").write_text("""format = 1
    node = [{name = "a", states = ["fails", "works"], probabilities = [0.1, 0.9]},
    {name = "top", states = ["fails", "works"], parents = ["a"], noisy_or = [0.5], leak = 0.05}]""")
    (tmp_path / "own.toml").write_text(f'format = 1\nextends = "base.toml"\n[[node]]\nname = "top"\n{change}')
    assert bayesver.query(tmp_path / "own.toml").marginals["top"].probability[0] == pytest.approx(expected)


@pytest.mark.parametrize(("name", "has_experts"), [("own-experts", True), ("cooling-fault-tree", False)])
def test_the_report_speaks_of_fusion_only_if_there_was_some(tmp_path, name, has_experts):
    bayesver.query(ROOT / "models" / f"{name}.toml").save_report(tmp_path / "report.html")
    assert ("the mutual rule" in (tmp_path / "report.html").read_text()) == has_experts


def test_round_trip_through_pgmpy():
    network = bayesver.load_network(PAPER)
    for vertex, name in enumerate(["low", "middle", "high"]):
        hosted = network.to_pgmpy(name)
        assert hosted.check_model()
        crisp = bayesver.Network.from_pgmpy(hosted).query(targets="ODL").marginals["ODL"]
        assert crisp.probability == pytest.approx(
            network.query(targets="ODL", alpha=1).marginals["ODL"].vertices[vertex]
        )


def test_from_pgmpy_checks_what_pgmpy_lets_pass():
    hosted = DiscreteBayesianNetwork([(1, 2)])
    child = TabularCPD(2, 2, [[0.9, 0.2], [0.1, 0.8]], [1], [2], state_names={2: [0, 1], 1: ["off", "on"]})
    hosted.add_cpds(TabularCPD(1, 2, [[0.3], [0.7]], state_names={1: ["on", "off"]}), child)
    assert bayesver.Network.from_pgmpy(hosted).query({"1": "on"}).marginals["2"].probability == pytest.approx(
        (0.2, 0.8)
    )
    hosted.add_cpds(TabularCPD(1, 2, [[0.309], [0.7]], state_names={1: ["on", "off"]}))
    with pytest.raises(bayesver.InputError, match=r"sums to 1\.009"):
        bayesver.Network.from_pgmpy(hosted)
