"""Generated trees against truth tables, and the Open-PSA format piece by piece."""

import itertools
import json
import math
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import bayesver
from bayesver.systems.solving import cut_sets, ordering

seeds = st.integers(0, 10**6).map(np.random.default_rng)
OCCURS = {
    "and": lambda count, of, least: count == of,
    "or": lambda count, of, least: count > 0,
    "atleast": lambda count, of, least: count >= least,
    "not": lambda count, of, least: count == 0,
    "xor": lambda count, of, least: count % 2 == 1,
    "nand": lambda count, of, least: count < of,
    "nor": lambda count, of, least: count == 0,
}


def number(value):
    return f'<float value="{value!r}"/>'


def applied(tag, *arguments):
    return f"<{tag}>{''.join(each if isinstance(each, str) else number(each) for each in arguments)}</{tag}>"


def named(*names):
    return "".join(f'<event name="{name}"/>' for name in names)


def define(kind, name, content, more=""):
    content = content if isinstance(content, str) else number(content)
    return f'<define-{kind} name="{name}" {more}>{content}</define-{kind}>'


def written(*definitions, name="tree.xml", **events):
    body = "".join([*definitions, *(define("basic-event", *each) for each in events.items())])
    Path(name).write_text(f'<opsa-mef><define-fault-tree name="T">{body}</define-fault-tree></opsa-mef>')
    return name


def top(formula):
    return define("gate", "top", formula)


def of_one_event(expression, *definitions, **options):
    return bayesver.system(written(top(named("a")), *definitions, a=expression), **options)


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def generated(rng, kinds):
    """The result, and the truth table of the top event over the events that it has."""
    count = int(rng.integers(2, 10))
    states = np.array(list(itertools.product((False, True), repeat=count)))
    occurs = {f"e{at}": column for at, column in enumerate(states.T)}
    chances = {name: float(10 ** -rng.uniform(0, rng.choice([1, 9]))) for name in occurs}
    occurs |= {"yes": np.ones(len(states), bool), "no": np.zeros(len(states), bool)}
    gates = [
        define("house-event", name, f'<constant value="{value}"/>')
        for name, value in (("yes", "true"), ("no", "false"))
    ]
    unused = list(chances)
    for at in range(rng.integers(1, 10)):
        kind = rng.choice(kinds)
        inputs = [
            unused.pop(rng.integers(len(unused))) if unused and rng.random() < 0.6 else str(rng.choice(list(occurs)))
            for _ in range(1 if kind == "not" else rng.integers(1, 5))
        ]
        least = rng.integers(1, len(inputs) + 1)
        occurs[f"g{at}"] = OCCURS[kind](sum(occurs[name].astype(int) for name in inputs), len(inputs), least)
        unused.append(f"g{at}")
        gates.append(
            define("gate", f"g{at}", f"<{kind} {f'min={str(least)!r}' * (kind == 'atleast')}>{named(*inputs)}</{kind}>")
        )
    gates.append(top(applied("or", named(f"g{at}"), applied("and", named("no", *chances)))))
    return bayesver.system(written(*gates, **chances), top="top"), states, occurs[f"g{at}"], chances


def by_the_table(states, occurs, chances):
    return np.where(states, list(chances.values()), 1 - np.array(list(chances.values()))).prod(axis=1) @ occurs


@settings(max_examples=300)
@given(seeds, st.sampled_from([["and", "or"], ["and", "or", "atleast"], list(OCCURS)]))
def test_probability_and_importance_agree_with_a_truth_table(rng, kinds):
    result, states, occurs, chances = generated(rng, kinds)
    whole = by_the_table(states, occurs, chances)
    assert result.failure_probability == pytest.approx((whole, whole), rel=1e-9, abs=0)
    assert result.range[0] == pytest.approx(by_the_table(states, ~occurs, chances), rel=1e-9, abs=0)
    drawn = result.model.decomposition.failure({unit.name: chances[unit.name] for unit in result.units}, 3)
    assert drawn == pytest.approx([whole] * 3, rel=1e-9, abs=0 if "not" not in kinds else 1e-15)
    for name, found in result.importance.items():
        if_failed, if_working = (by_the_table(states, occurs, chances | {name: end}) for end in (1, 0))
        noise = 1e-12 * max(if_failed, if_working)
        assert found.birnbaum == pytest.approx(if_failed - if_working, rel=1e-9, abs=noise)
        if whole and "not" not in kinds:
            assert found.criticality == pytest.approx((whole - if_working) / whole, rel=1e-9, abs=1e-12)
            assert found.achievement_worth == pytest.approx(if_failed / whole)
            assert 1 / found.reduction_worth == pytest.approx(if_working / whole, rel=1e-9, abs=0)


@settings(max_examples=300)
@given(seeds, st.sampled_from([["and", "or"], ["and", "or", "atleast"]]))
def test_cut_sets_agree_with_a_truth_table(rng, kinds):
    result, states, occurs, chances = generated(rng, kinds)
    cuts = {frozenset(itertools.compress(chances, row)) for row in states[occurs]}
    minimal = [cut for cut in cuts if not any(cut - {name} in cuts for name in cut)]
    likeliest = sorted((math.prod(map(chances.get, cut)) for cut in minimal), reverse=True)[: cut_sets.LEADING]
    listed = {frozenset(cut.units) for cut in result.cut_sets.leading}
    assert result.cut_sets.count == len(minimal)
    assert [cut.probability for cut in result.cut_sets.leading] == pytest.approx(likeliest, rel=1e-9, abs=0)
    assert listed <= set(minimal)
    assert len(listed) == len(likeliest)


def test_a_count_of_cut_sets_keeps_all_its_digits():
    events = {f"e{at}": 0.01 for at in range(100)}
    result = bayesver.system(written(top(f'<atleast min="50">{named(*events)}</atleast>'), **events))
    assert result.cut_sets.count == math.comb(100, 50)
    assert result.failure_probability[0] == pytest.approx(stats.binom.sf(49, 100, 0.01), rel=1e-9, abs=0)


def test_a_chain_of_thousands_of_gates_needs_no_recursion():
    gates = [
        define("gate", f"g{at}", applied("or" if at % 2 else "and", named(f"e{at}", f"g{at + 1}", f"g{at + 2}")))
        for at in range(1500)
    ]
    events = {f"e{at}": 0.5 for at in range(1500)} | {"g1500": 0.5, "g1501": 0.5}
    result = bayesver.system(written(*gates, **events))
    assert result.failure_probability[0] == pytest.approx(2**-751, rel=1e-9, abs=0)  # each even event, and g1500
    result.save_report("report.html")


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (applied("imply", named("a", "b")), 1 - 0.1 * 0.8),
        (applied("iff", named("a", "b")), 0.02 + 0.72),
        (f'<cardinality min="1" max="1">{named("a", "b")}</cardinality>', 0.26),
        (f'<cardinality min="0" max="2">{named("a", "b")}</cardinality>', 1),
        (applied("and", named("a"), applied("not", named("a"))), 0),
        (applied("or", named("a"), '<constant value="true"/>'), 1),
        (applied("or", named("a", "unset")), 0.1),
    ],
)
def test_the_other_connectives(formula, expected):
    result = bayesver.system(written(top(formula), define("house-event", "unset", ""), a=0.1, b=0.2))
    assert result.failure_probability[0] == pytest.approx(expected)
    json.dumps(result.to_dict(), allow_nan=False)
    result.save_report("report.html")


TIME = "<system-mission-time/>"


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        (applied("exponential", 1e-22, TIME), 1e-20),
        (applied("sub", 1, applied("exp", applied("mul", applied("neg", 0.001), TIME))), stats.expon.cdf(0.1)),
        (applied("Weibull", 200, 2, 20, TIME), stats.weibull_min.cdf(100, 2, 20, 200)),
        (applied("Weibull", 200, 2, 120, TIME), 0),
        (applied("GLM", 0.1, 0.01, 0.03, TIME), 0.25 - 0.15 * math.exp(-4)),
        (applied("GLM", 0.1, 0, 0, TIME), 0.1),
        (applied("periodic-test", 0.001, 30, 15, TIME), stats.expon.cdf(0.025)),
        (applied("div", applied("mean", 1, 2, 6), 2, applied("pow", 2, 3)), 3 / 16),
        (applied("ite", applied("lt", TIME, 50), 0.1, 0.2), 0.2),
        (
            applied(
                "switch", applied("case", '<bool value="false"/>', 0.1), applied("case", applied("eq", 1, 1), 0.2), 0.3
            ),
            0.2,
        ),
    ],
)
def test_expressions(expression, expected):
    assert of_one_event(expression, mission_time=100).failure_probability[0] == pytest.approx(expected, rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("expression", "law"),
    [
        (applied("uniform-deviate", 0.1, 0.3), stats.uniform(0.1, 0.2)),
        (applied("normal-deviate", 0.2, 0.01), stats.norm(0.2, 0.01)),
        (applied("beta-deviate", 2, 30), stats.beta(2, 30)),
        (applied("gamma-deviate", 3, 0.001), stats.gamma(3, scale=0.001)),
        (applied("lognormal-deviate", -7, 0.5), stats.lognorm(0.5, scale=math.exp(-7))),
        (
            applied("lognormal-deviate", 0.001, 3, 0.95),
            stats.lognorm(0.667909, scale=0.001 * math.exp(-(0.667909**2) / 2)),
        ),
    ],
)
def test_distributions_against_scipy(expression, law):
    result = of_one_event(expression, failure_limit=law.ppf(0.8))
    assert result.failure_probability[0] == pytest.approx(law.mean())
    assert result.belief == result.plausibility == pytest.approx(0.8, abs=result.error)
    assert result.mean_failure_probability[0] == pytest.approx(law.mean(), abs=result.uncertainty.mean_error)
    assert law.cdf(result.uncertainty.p95[0]) == pytest.approx(0.95, abs=result.uncertainty.level_error)


def test_a_parameter_is_drawn_once_for_all_that_share_it():
    shared = '<parameter name="p"/>'
    parameter = define("parameter", "p", applied("uniform-deviate", 0, 1))
    result = bayesver.system(written(top(applied("and", named("a", "b"))), parameter, a=shared, b=shared))
    assert result.failure_probability[0] == 0.25
    assert result.mean_failure_probability[0] == pytest.approx(1 / 3, abs=result.uncertainty.mean_error)


def test_draws_outside_the_range_are_reported():
    assert of_one_event(applied("normal-deviate", 0.01, 0.01)).notices[0].code == "draws_clipped"


def group(model, factors, members="abc"):
    names = "".join(f'<basic-event name="{name}"/>' for name in members)
    levels = "".join(f'<factor level="{level}">{number(value)}</factor>' for level, value in factors.items())
    content = f"<members>{names}</members>{applied('distribution', 0.1)}<factors>{levels}</factors>"
    return define("CCF-group", "G", content, f'model="{model}"')


@pytest.mark.parametrize(
    ("model", "factors", "shares"),
    [  # the formulas of the specification's chapter on common-cause groups, for three members
        ("beta-factor", {3: 0.2}, (0.8, 0, 0.2)),
        ("MGL", {2: 0.2, 3: 0.3}, (0.8, 0.2 * 0.7 / 2, 0.06)),
        ("MGL", {2: 0.2}, (0.8, 0.1, 0)),
        ("alpha-factor", {3: 0.1, 1: 0.7, 2: 0.2}, (0.7 / 1.4, 0.2 / 1.4, 0.3 / 1.4)),
        ("phi-factor", {1: 0.7, 2: 0.2, 3: 0.1}, (0.7, 0.2, 0.1)),
    ],
)
def test_common_causes(model, factors, shares):
    one, two, three = (0.1 * share for share in shares)
    result = bayesver.system(written(top(f'<atleast min="2">{named(*"abc")}</atleast>'), group(model, factors)))
    assert result.range[0] == pytest.approx((1 - three) * (1 - two) ** 3 * stats.binom.cdf(1, 3, one))


def test_private_names_and_several_files():
    def train(name, chance):
        content = define("gate", "fails", named("pump")) + define("basic-event", "pump", chance)
        return f'<define-component name="{name}" role="private">{content}</define-component>'

    first = written(top(applied("and", named("A.fails", "T.B.fails", "pump"))), train("A", 0.1), train("B", 0.2))
    Path("data.xml").write_text(f"<opsa-mef><model-data>{define('basic-event', 'pump', 0.5)}</model-data></opsa-mef>")
    result = bayesver.system([first, "data.xml"])
    assert result.cut_sets.leading[0].units == ("T.A.pump", "T.B.pump", "pump")
    assert result.failure_probability[0] == pytest.approx(0.01)


def test_a_report_of_several_files_reproduces_with_its_options(cli):
    written(top(applied("or", named("a", "b"))), a=applied("exponential", applied("gamma-deviate", 2, 1e-5), TIME))
    written(name="more.xml", b=1e-4)
    question = "--mission-time", "10", "--failure-limit", "1e-4", "--confidence", "0.9", "--draws", "5000"
    assert cli("system", "tree.xml", "more.xml", *question, "--report", "report.html").status == 3
    Path("more.xml").unlink()
    assert cli("reproduce", "report.html").status == 0


def test_a_later_definition_counts_and_other_units_are_pointed_out():
    rate = define("parameter", "p", 0.2, 'unit="fit"')
    result = of_one_event('<parameter name="p"/>', define("basic-event", "a", 0.1), rate)
    assert result.failure_probability[0] == 0.2
    assert [each.code for each in result.notices] == ["defined_twice", "units_not_converted"]


A = top(named("a"))


@pytest.mark.parametrize(
    ("definitions", "a", "says"),
    [
        ([A, '<define-substitution name="swap"/>'], 0.1, '<define-substitution> "swap" is not supported'),
        ([A, '<include file="more.xml"/>'], 0.1, "Name all the files"),
        ([A], applied("histogram", 0, applied("bin", 1, 1)), 'basic-event "a": <histogram> is not supported'),
        ([A, define("parameter", "unused", '<extern-function name="f"/>')], 0.1, "<extern-function>"),
        ([A], applied("periodic-test", 1, 2, 3, 4, 5), "<periodic-test> with 5 arguments is not supported"),
        ([top(applied("priority-and", named("a", "a")))], 0.1, 'gate "top": <priority-and> is not supported'),
        ([A], applied("exponential", 0.1, TIME), "--mission-time"),
        ([A], applied("exponential", -0.1, 1), "needs a rate and a time of 0 or more"),
        ([A], applied("lognormal-deviate", 0.1, 3, 95), "a level such as 0.95"),
        ([A], 1.5, "probability is 1.5"),
        ([A], applied("div", 0, 0), "probability is nan"),
        ([A], '<float value="0,1"/>', "decimal point"),
        ([A], "", "has no probability"),
        ([top(named("aa"))], 0.1, 'Did you mean "a"'),
        ([top('<gate name="a"/>')], 0.1, "as a gate, but that is a basic-event"),
        ([top(named("g")), define("gate", "g", named("top"))], 0.1, "depends on itself"),
        ([A, define("parameter", "p", '<parameter name="p"/>')], 0.1, "depends on itself"),
        ([A, define("gate", "other", named("a"))], 0.1, '"top" and "other". Choose one with --top'),
        ([top(f'<atleast min="3">{named("a", "a")}</atleast>')], 0.1, "from 1 to 2"),
        ([top(applied("not", named("a", "a")))], 0.1, "takes 1"),
        ([top("<not>" * 200 + named("a") + "</not>" * 200)], 0.1, "limit of 100"),
        ([], 0.1, "defines no gate"),
        ([top('<constant value="true"/>')], 0.1, "no basic event"),
        ([A, group("beta-factor", {3: 0.1})], 0.1, "also has a definition of its own"),
        ([A, group("alpha-factor", {1: 0.5, 2: 0.2})], "", "factors that sum to 1"),
        ([A, group("MGL", {3: 0.5})], "", "with no gap"),
        ([A, group("gamma", {3: 0.5})], "", "not known"),
    ],
)
def test_what_is_refused(definitions, a, says):
    with pytest.raises(bayesver.InputError, match=f"^tree.xml: .*{says}"):
        bayesver.system(written(*definitions, a=a))


def test_past_the_node_limits(monkeypatch):
    rng, events = np.random.default_rng(0), {f"e{at}": 0.1 for at in range(40)}
    cuts = [applied("and", named(*rng.choice(list(events), 3, replace=False))) for _ in range(40)]
    written(top(applied("or", *cuts)), **events)
    monkeypatch.setattr(cut_sets, "MOST_NODES", 100)
    assert bayesver.system("tree.xml").notices[-1].code == "cut_sets_too_many"
    monkeypatch.setattr(ordering, "MOST_NODES", 1000)
    with pytest.raises(bayesver.InputError, match="limit of 1,000 nodes"):
        bayesver.system("tree.xml")


@pytest.mark.parametrize("time", [0.3, 0.6, 0.9, 2.1])
def test_rounding_does_not_decide_whether_a_periodic_test_has_been_made(time):
    result = of_one_event(applied("periodic-test", 0.1, 0.3, 0, time))
    assert result.failure_probability[0] == pytest.approx(stats.expon.cdf(0.03))


def test_a_private_name_that_hides_a_public_one_is_pointed_out():
    inner = f'<define-component name="C">{top(named("a"))}</define-component>'
    files = written(inner, define("basic-event", "a", 0.1, 'role="private"')), "data.xml"
    Path("data.xml").write_text(f"<opsa-mef><model-data>{define('basic-event', 'a', 0.5)}</model-data></opsa-mef>")
    assert bayesver.system(files).notices[0].code == "name_shadowed"
