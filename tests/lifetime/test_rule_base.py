import itertools

import desdeo_brb
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bayesver
from bayesver.evidence.reasoning import evidential_reasoning

seeds = st.integers(0, 10**6).map(np.random.default_rng)


def recursive_reasoning(beliefs, weights):
    """Yang and Xu's 2002 algorithm, one row at a time."""
    masses, by_weight, by_ignorance = np.zeros(beliefs.shape[1]), 1.0, 0.0
    for row, weight in zip(beliefs, weights, strict=True):
        new, new_by_weight, new_by_ignorance = weight * row, 1 - weight, weight * (1 - row.sum())
        masses = masses * (new + new_by_weight + new_by_ignorance) + (by_weight + by_ignorance) * new
        by_ignorance = by_ignorance * (new_by_ignorance + new_by_weight) + by_weight * new_by_ignorance
        by_weight *= new_by_weight
        total = masses.sum() + by_weight + by_ignorance
        masses, by_weight, by_ignorance = masses / total, by_weight / total, by_ignorance / total
    return masses / (1 - by_weight), by_ignorance / (1 - by_weight)


@given(seeds, st.sampled_from([1, 2, 7, 3000]), st.booleans())
def test_agreement_with_the_recursive_algorithm(rng, rows, complete):
    beliefs = rng.dirichlet(np.ones(4), rows) * (1 if complete else rng.uniform(0.3, 1, (rows, 1)))
    weights = rng.uniform(0.05, 0.95, rows)
    belief, unassigned = evidential_reasoning(beliefs, weights)
    expected = recursive_reasoning(beliefs, weights)
    assert [*belief, unassigned] == pytest.approx([*expected[0], expected[1]], abs=1e-9)


@given(seeds, st.integers(1, 3), st.booleans())
def test_agreement_with_desdeo_brb(rng, inputs, complete):
    references = [np.cumsum(rng.uniform(0.5, 2, rng.integers(2, 5))) for _ in range(inputs)]
    indices = np.array(list(itertools.product(*(range(len(each)) for each in references))))
    rules = rng.dirichlet(np.ones(4), len(indices)) * (1 if complete else rng.uniform(0.3, 0.99, (len(indices), 1)))
    grades, weights, powers = (
        np.array([-1.0, 2, 3, 9]),
        rng.dirichlet(np.full(len(indices), 3)),
        rng.uniform(0.2, 1, inputs),
    )
    cases = np.column_stack([rng.uniform(each[0], each[-1], 20) for each in references])
    base = desdeo_brb.RuleBase(
        precedent_referential_values=references,
        consequent_referential_values=grades,
        belief_degrees=rules,
        rule_weights=weights,
        attribute_weights=np.tile(powers, (len(indices), 1)),
        rule_antecedent_indices=indices,
    )
    theirs = desdeo_brb.BRBModel(references, grades, rule_base=base).predict(cases)
    ours = bayesver.RuleBase(
        references=references, grades=grades, rules=rules, rule_weights=weights, attribute_weights=powers
    ).infer(cases)
    assert ours.belief == pytest.approx(theirs.combined_belief_degrees, abs=1e-8)
    assert np.array([ours.lower, ours.upper]) == pytest.approx(np.array(theirs.utility_bounds), abs=1e-7)


SIMPLE = {"references": [0, 1, 2, 3], "grades": [0, 5, 10], "rules": [[0.4, 0.3, 0.3]] * 4}


def test_values_beyond_the_references_are_clamped():
    base = bayesver.RuleBase(references=[0, 1], grades=[0, 10], rules=[[1, 0], [0.25, 0.75]])
    result = base.infer([-5, 0, 1, 9])
    assert result.expected == pytest.approx([0, 0, 7.5, 7.5])
    assert result.clamped.tolist() == [True, False, False, True]


def test_fitting_recovers_a_function_and_leaves_untouched_rules_alone():
    truth = bayesver.RuleBase(**SIMPLE | {"rules": [[0.8, 0.2, 0], [0, 0.3, 0.7], [0.1, 0.8, 0.1], [0, 0, 1]]})
    cases, between = np.linspace(0, 2, 30), np.linspace(0.03, 1.97, 17)
    fitted = bayesver.RuleBase(**SIMPLE).fit(cases, truth.infer(cases).expected)
    assert fitted.infer(between).expected == pytest.approx(truth.infer(between).expected, abs=0.1)
    assert fitted.rules[3] == pytest.approx([0.4, 0.3, 0.3])
    assert fitted.rules.sum(axis=1) == pytest.approx(1)


@pytest.mark.parametrize(
    ("change", "inputs", "says"),
    [
        ({"references": [0, 2, 1, 3]}, 1, "rising order"),
        ({"rules": [[0.4, 0.3, 0.3]] * 3}, 1, "needs 4"),
        ({"rule_weights": [1, 0, 1, 1]}, 1, "weight 0"),
        ({"attribute_weights": [1, 1]}, 1, "one for each input"),
        ({}, [1, np.nan], "item 2 has a missing"),
        ({}, [[1, 2]], "a column for each"),
    ],
)
def test_bad_input(change, inputs, says):
    with pytest.raises(bayesver.InputError, match=says):
        bayesver.RuleBase(**SIMPLE | change).infer(inputs)


TWO_INPUTS = {"references": [[20, 50, 80], [0, 1]], "grades": [0, 10], "attribute_weights": [1, 0.5]}
TWO_INPUTS["rules"] = [[1, 0], [0.6, 0.4], [0.7, 0.3], [0.4, 0.6], [0.5, 0.3], [0, 1]]


def test_a_distribution_on_neighbouring_references_is_the_value_between_them():
    base = bayesver.RuleBase(**TWO_INPUTS)
    by_beliefs = base.infer([{20: [0.5, 0], 50: [0.5, 0.9], 80: [0, 0.1]}, [0.3, 1]])
    assert by_beliefs.belief == pytest.approx(base.infer([[35, 0.3], [53, 1]]).belief)


def test_a_chain_keeps_a_split_belief_and_what_is_unassigned():
    first = bayesver.RuleBase(references=[0, 1], grades=[20, 50, 80], rules=[[0.5, 0, 0.5], [0, 0.8, 0]])
    same = bayesver.RuleBase(references=[20, 50, 80], grades=[1, 2, 3], rules=np.eye(3))
    chained = same.infer(first.infer([0, 1]))
    assert chained.belief == pytest.approx(np.array([[0.5, 0, 0.5], [0, 0.8, 0]]))
    assert chained.unassigned == pytest.approx([0, 0.2])


@pytest.mark.parametrize(
    ("inputs", "says"),
    [
        ({20: 1}, "one for each input"),
        ([{20: 0.7, 50: 0.7}, 0], "more than 1"),
        ([{20: [1, 1]}, [0, 0, 0]], "same number"),
        ([{}, 0], "one belief"),
    ],
)
def test_bad_distributions(inputs, says):
    with pytest.raises(bayesver.InputError, match=says):
        bayesver.RuleBase(**TWO_INPUTS).infer(inputs)
