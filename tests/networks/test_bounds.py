import itertools
import math

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from network_support import enumerate_posteriors, random_network, random_question

import bayesver
from bayesver.networks.bounds import corners, enclosure

seeds = st.integers(0, 10**6).map(np.random.default_rng)


def filled_in_order(low, high, order):
    """Every corner of a row is reached by filling its entries in some order."""
    row = low.copy()
    for entry in order:
        row[entry] += np.clip(round(1 - row.sum(), 14), 0, high[entry] - low[entry])
    return row


def rows_of(network, alpha):
    for name, node in network.model.nodes.items():
        low, high = node.ranges(alpha)
        for index in np.ndindex(low.shape[:-1]):
            orders = itertools.permutations(range(low.shape[-1]))
            found = np.array([filled_in_order(low[index], high[index], order) for order in orders])
            yield name, index, found[np.unique(found.round(12), axis=0, return_index=True)[1]]


def tables_from(network, rows, chosen):
    tables = {name: np.zeros_like(node.table()) for name, node in network.model.nodes.items()}
    for (name, index, _), row in zip(rows, chosen, strict=True):
        tables[name][index] = row
    return tables


def ask(network, question, alpha=0.0):
    try:
        return network.query(**question, alpha=alpha).marginals
    except bayesver.InputError as error:
        if "impossible" not in str(error):
            raise
        return assume(False)


@given(seeds, st.sampled_from([0, 0.4]))
def test_exact_bounds_are_the_extremes_over_all_corners(rng, alpha):
    network = random_network(rng, 4, fuzzy=0.3, zeros=0.15)
    question, rows = random_question(rng, network), list(rows_of(network, alpha))
    assume(1 < math.prod(len(found) for *_, found in rows) <= 300)
    marginals = ask(network, question, alpha)
    choices = itertools.product(*(found for *_, found in rows))
    results = [enumerate_posteriors(network, tables_from(network, rows, chosen), **question) for chosen in choices]
    for name, marginal in marginals.items():
        values = np.array([result[name] for result in results if result])
        assert marginal.bounds == "exact"
        assert marginal.lower == pytest.approx(values.min(axis=0), abs=1e-10)
        assert marginal.upper == pytest.approx(values.max(axis=0), abs=1e-10)


@settings(max_examples=25)
@given(seeds, st.sampled_from([0, 0.4]))
def test_every_network_within_the_ranges_lies_inside(rng, alpha):
    network = random_network(rng, 5, fuzzy=1, zeros=0.1)
    question, rows = random_question(rng, network), list(rows_of(network, alpha))
    marginals = ask(network, question, alpha)
    for _ in range(10):
        chosen = [rng.dirichlet(np.full(len(found), 0.2)) @ found for *_, found in rows]
        for name, values in (
            enumerate_posteriors(network, tables_from(network, rows, chosen), **question) or {}
        ).items():
            assert np.all(values >= np.array(marginals[name].lower) - 1e-10)
            assert np.all(values <= np.array(marginals[name].upper) + 1e-10)


@given(seeds)
def test_outer_bounds_contain_exact_ones_and_are_called_exact_only_if_equal(rng):
    network = random_network(rng, 6, fuzzy=0.2, zeros=0.15)
    assume(network.model.fuzzy)
    question = random_question(rng, network)
    answers = [ask(network, question)]
    with pytest.MonkeyPatch.context() as patch:
        for module, limit in ((corners, "MOST_ENTRIES"), (enclosure, "_MOST_SWEEP_ENTRIES")):
            patch.setattr(module, limit, 0)
            answers.append(ask(network, question))
    for narrow, wide in itertools.pairwise(answers):
        for name in narrow:
            slack = np.subtract([*narrow[name].lower, *wide[name].upper], [*wide[name].lower, *narrow[name].upper])
            assert slack.min() > -1e-9
            assert wide[name].bounds == "outer" or slack.max() < 1e-7


def test_a_fault_tree_of_64_events_has_exact_bounds():
    triangle, states = [1e-3, 1e-2, 5e-2], ["fails", "works"]
    nodes = [{"name": f"0.{at}", "states": states, "probabilities": [triangle, "rest"]} for at in range(64)]
    expected = np.array(triangle)
    for level in range(1, 7):
        one = "works" if level % 2 else "fails"
        expected = expected**2 if level % 2 else expected * (2 - expected)
        for at in range(64 >> level):
            parents = [f"{level - 1}.{2 * at}", f"{level - 1}.{2 * at + 1}"]
            nodes.append(
                {
                    "name": f"{level}.{at}",
                    "states": states,
                    "parents": parents,
                    "outcomes": [["fails", one], [one, "works"]],
                }
            )
    top = bayesver.Network(nodes=nodes).query(targets="6.0").marginals["6.0"]
    assert top.bounds == "exact"
    assert (top.lower[0], top.upper[0]) == pytest.approx(expected[[0, 2]], rel=1e-9, abs=0)


def test_a_large_network_gets_labelled_outer_bounds():
    network = random_network(np.random.default_rng(5), 14, fuzzy=1, most_parents=3)
    result = network.query({"n13": "a", "n12": "a"}, targets="n4")
    assert result.marginals["n4"].bounds == "outer"
    assert "may be wider" in str(result)
