from pathlib import Path

import evidencelib
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import EXAMPLES, TURBO_SOURCES, verify

import bayesver
from bayesver.evidence.rules import AVERAGING_RULES, RULES

FRAME = ["A", "B", "C"]
SETS = ["A", "B", "C", "A|B", "A|C", "B|C", "*"]


def masses(*rows, frame=FRAME, **columns):
    sources = [
        {"name": f"m{at + 1}", "mass": row} | {key: values[at] for key, values in columns.items()}
        for at, row in enumerate(rows)
    ]
    return bayesver.MassFunctions(frame=frame, sources=sources)


def random_rows(seed, count):
    rng = np.random.default_rng(seed)
    return [
        dict(zip([*map(str, rng.permutation(SETS[:-1])[:3]), "*"], rng.dirichlet(np.ones(4)), strict=True))
        for _ in range(count)
    ]


@pytest.mark.parametrize("rule", ["dempster", "yager", "pcr6"])
@given(seed=st.integers(0, 10**6), count=st.integers(2, 4), reliability=st.sampled_from([1, 0.7]))
def test_agreement_with_evidencelib(rule, seed, count, reliability):
    rows, frame = random_rows(seed, count), evidencelib.Frame.dst(FRAME)
    first, *others = (frame.mass({key.replace("*", "A|B|C"): mass for key, mass in row.items()}) for row in rows)
    theirs = getattr(first.discount(reliability), rule)(*others)
    ours = bayesver.fuse(masses(*rows, reliability=[reliability, 1, 1, 1]), rule)
    assert dict(ours.pignistic) == pytest.approx(theirs.pignistic())
    for label in ours.belief:
        focal = frame.proposition(label.replace("*", "A|B|C"))
        found = ours.mass.get(label, 0), ours.belief[label], ours.plausibility[label]
        assert found == pytest.approx((theirs.mass(focal), theirs.belief(focal), theirs.plausibility(focal)))


def test_er_agrees_with_ertool():
    evidence = masses({"A": 0.9, "*": 0.1}, {"B": 0.9, "*": 0.1}, {"C": 0.9, "*": 0.1}, weight=[10, 8, 5])
    published = {"A": 0.43317251, "B": 0.307059, "C": 0.16390311, "*": 0.09586537}  # ERTool 0.3.3's README
    assert dict(bayesver.fuse(evidence, "er").mass) == pytest.approx(published, abs=1e-7)
    assert "only under" in bayesver.fuse(evidence, "murphy").warnings[0]


def test_er_on_any_sets_matches_er_on_single_hypotheses():
    rows = [{"A": 0.6, "B": 0.3, "*": 0.1}, {"B": 0.8, "*": 0.2}, {"A": 1}]
    split = [{key.replace("B", "B|C"): mass for key, mass in row.items()} for row in rows]
    single, general = (bayesver.fuse(masses(*each, weight=[3, 2, 1]), "er") for each in (rows, split))
    assert list(general.mass.values()) == pytest.approx(list(single.mass.values()))


@pytest.mark.parametrize("rule", RULES)
def test_every_rule_weights_a_study(rule):
    weights = list(verify("fdr", 0.9, {"trials": 40, "failures": 1}, TURBO_SOURCES, rule=rule).prior.weights.values())
    assert (sum(weights), np.argmax(weights)) == (pytest.approx(1), 0)


def test_a_comparison_names_the_camps_and_the_outlier():
    result = bayesver.fuse(EXAMPLES / "fault-diagnosis.toml", compare=True)
    assert (result.agree, result.outlier) == (False, "proximity probe")
    assert (result.rules["dempster"].leading, result.rules["cosine"].leading) == (("imbalance",), ("bearing",))
    assert str(result).startswith("The rules disagree: bearing leads under")


def test_rules_that_cannot_cope_are_rows():
    rows = [{"A": 1}, {"B": 1}, *[{"A": 0.7, "B": 0.2, "C": 0.1}] * 798]
    result = bayesver.fuse(masses(*rows), compare=True)
    refused = {row["rule"]: row["error"] for row in result.to_dict()["rules"] if "error" in row}
    assert list(refused) == ["dempster", "pcr6"]
    assert ("total conflict" in refused["dempster"], "limit" in refused["pcr6"]) == (True, True)
    assert (result.rules["cosine"].leading, result.outlier, "cannot cope" in str(result)) == (("A",), "m2", True)


def test_like_sources_have_no_outlier():
    assert bayesver.fuse(masses(*[{"A": 0.6, "*": 0.4}] * 2, {"A": 0.62, "*": 0.38}), compare=True).outlier is None


def test_a_table_alone(cli):
    Path("m.csv").write_text("name,A,C|A,*\nx,0.5,0.3,0.2\n")
    assert "twice" in cli("fuse", "m.csv").err
    Path("m.csv").write_text("name,A,C,Θ\nx,0.5,0.3,0.2\n", "utf-8")
    assert "may mean a set" in cli("fuse", "m.csv").err
    expected = masses({"A": 0.6, "*": 0.4}, {"*": 1}, frame=["A", "C"])
    Path("m.csv").write_text("Sensors\nName;A;C;*;Reliability\nx;0,6;;40%;\ny;;0,5;0,5;0\n")
    assert cli("fuse", "m.csv", "--json").json["mass"] == pytest.approx(dict(bayesver.fuse(expected).mass))


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("mass = { pump = 0.6, valve = 0.6 }", 'source "m1": mass sums to 1.2'),
        ("mass = { pmup = 1 }", 'Did you mean "pump"'),
        ("mass = { pump = 60, valve = 40 }", "write 0.6"),
        ("mass = { pump = 1 }\nreliability = 2", "between 0 and 1"),
        ("mass = [0.5, 0.5]", "table"),
        ('mass = { pump = 1 }\nweight = 1\n[[source]]\nname = "m2"\nmass = { pump = 1 }', "weight is missing"),
    ],
)
def test_bad_input(cli, text, says):
    Path("m.toml").write_text(f'format = 1\nframe = ["pump", "valve"]\n[[source]]\nname = "m1"\n{text}')
    outcome = cli("fuse", "m.toml")
    assert outcome.status == 2
    assert says in outcome.err


def test_exponential_growth_of_focal_sets_is_refused():
    frame = [f"h{at}" for at in range(40)]
    rows = [{"|".join(name for name in frame if name != left_out): 0.5, "*": 0.5} for left_out in frame]
    with pytest.raises(bayesver.InputError, match="limit of 70,000"):
        bayesver.fuse(masses(*rows, frame=frame), "dempster")


@pytest.mark.parametrize("rule", AVERAGING_RULES)
def test_an_average_leaves_out_what_says_nothing(rule):
    rows = [{"A": 0.9, "B": 0.1}, {"A": 0.5, "A|B": 0.5}, {"B": 0.3, "C": 0.7}]
    result, alone = bayesver.fuse(masses({"*": 1}, *rows), rule), bayesver.fuse(masses(*rows), rule)
    assert (dict(result.mass), result.weights) == (pytest.approx(dict(alone.mass)), pytest.approx((0, *alone.weights)))
    assert 'says nothing: "m1"' in result.warnings[-1]
    assert bayesver.fuse(masses({"*": 1}, {"*": 1}), rule).mass == {"*": 1}


def test_nearly_empty_sources_are_pointed_out():
    evidence = masses({"A": 0.9, "*": 0.1}, {"A": 0.01, "*": 0.99}, {"A": 0.01, "*": 0.99})
    assert 'next to nothing: "m2" and "m3"' in bayesver.fuse(evidence).warnings[0]
    assert 'next to nothing: "m2" and "m3"' in bayesver.fuse(evidence, compare=True).warnings[0]
    assert not bayesver.fuse(evidence, "dempster").warnings
