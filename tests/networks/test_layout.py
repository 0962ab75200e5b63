import itertools
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from network_support import random_network

from bayesver.networks.layout import arrange

seeds = st.integers(0, 10**6).map(np.random.default_rng)


def generated(rng, count):
    nodes = random_network(rng, count, most_parents=int(rng.integers(1, 4)), most_states=2).model.nodes
    return nodes, {name: (120, float(rng.integers(40, 200))) for name in nodes}


def assert_truthful(layout, nodes):
    """By points along each arc, and not by the geometry that placed it."""
    boxes = np.array(list(layout.boxes.values()))
    assert boxes.min() >= 0
    assert (boxes[:, 2:] <= np.array(layout.size) + 1e-6).all()
    for one, other in itertools.combinations(layout.boxes.values(), 2):
        assert min(one.right, other.right) < max(one.left, other.left) or min(one.bottom, other.bottom) < max(
            one.top, other.top
        )
    assert set(layout.arcs) == {(parent, name) for name, node in nodes.items() for parent in node.parents}
    for (parent, child), points in layout.arcs.items():
        along = np.concatenate([np.linspace(start, end, 60) for start, end in itertools.pairwise(points)])[:, None]
        touched = ((along > boxes[:, :2] - 1e-6) & (along < boxes[:, 2:] + 1e-6)).all(axis=-1)
        assert set(itertools.compress(layout.boxes, touched.any(axis=0))) == {parent, child}
        assert (touched[0].any(), touched[-1].any()) == (True, True)


@settings(max_examples=60)
@given(seeds, st.integers(1, 60), st.integers(2, 9))
def test_no_arc_crosses_an_unrelated_node_in_our_own_layout(rng, count, across):
    nodes, sizes = generated(rng, count)
    layout = arrange(nodes, sizes, gap=20, across=across)
    assert_truthful(layout, nodes)
    assert all(layout.boxes[parent].bottom < layout.boxes[child].top for parent, child in layout.arcs)
    assert max(np.unique([box.top for box in layout.boxes.values()], return_counts=True)[1]) <= across


@settings(max_examples=40)
@given(seeds, st.integers(4, 30), st.sampled_from([8, 1000]))
def test_a_saved_drawing_keeps_its_order_and_its_arcs_go_round(rng, count, places):
    nodes, sizes = generated(rng, count)
    cells = rng.choice(places**2, count, replace=False).tolist()
    nodes = {
        name: replace(node, position=divmod(cell, places))
        for (name, node), cell in zip(nodes.items(), cells, strict=True)
    }
    layout = arrange(nodes, sizes, gap=20, across=4)
    assert layout.is_saved
    assert_truthful(layout, nodes)
    from_the_left = sorted(nodes, key=lambda name: nodes[name].position[0])
    assert min(np.diff([layout.boxes[name].left for name in from_the_left])) > -1e-6


@pytest.mark.parametrize("position", [(0, 0), None])
def test_positions_that_are_no_drawing_are_passed_over(position):
    nodes, sizes = generated(np.random.default_rng(0), 8)
    assert not arrange(
        {name: replace(node, position=position) for name, node in nodes.items()}, sizes, gap=20, across=4
    ).is_saved
