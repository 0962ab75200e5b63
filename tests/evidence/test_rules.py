from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bayesver import InputError
from bayesver.evidence.mass import Evidence
from bayesver.evidence.rules import RULES

A, B, C, ALL = 1, 2, 4, 7
ZERO_TRUST = [{A: 0.5, B: 0.2, C: 0.3}, {B: 0.9, C: 0.1}, {A: 0.55, B: 0.1, C: 0.35}]
FIVE_SENSORS = [
    {A: 0.5, B: 0.2, C: 0.3},
    {B: 0.9, C: 0.1},
    {A: 0.55, B: 0.1, A | C: 0.35},
    {A: 0.55, B: 0.1, A | C: 0.35},
    {A: 0.6, B: 0.1, A | C: 0.3},
]


def combine(rule, sources, hypotheses=3):
    floats = [{focal: float(mass) for focal, mass in source.items()} for source in sources]
    result = RULES[rule](Evidence.from_mappings(hypotheses, floats))
    return {focal: mass for focal, mass in zip(result.sets, result.mass.tolist(), strict=True) if mass > 0}


def exact_dempster(sources):
    held = sources[0]
    for source in sources[1:]:
        products = Counter()
        for one, mass in held.items():
            for other, more in source.items():
                products[one & other] += mass * more
        held = {focal: mass for focal, mass in products.items() if focal}
    return {focal: float(mass / sum(held.values())) for focal, mass in held.items()}


@st.composite
def mass_functions(draw):
    counts = draw(st.dictionaries(st.integers(1, 15), st.integers(1, 50), max_size=4)) | {15: draw(st.integers(1, 9))}
    return {focal: Fraction(count, sum(counts.values())) for focal, count in counts.items()}


@pytest.mark.parametrize(
    ("rule", "sources", "published"),
    [
        # Zhou, Xu and Cao, table 2
        ("dempster", ZERO_TRUST, {B: 0.6316, C: 0.3684}),
        ("murphy", ZERO_TRUST, {A: 0.35, B: 0.5224, C: 0.1276}),
        ("cosine", ZERO_TRUST, {A: 0.6195, B: 0.201, C: 0.1795}),
        ("cosine-entropy", ZERO_TRUST, {A: 0.7419, B: 0.0694, C: 0.1886}),
        # The ClusterBBA project's public results
        ("jousselme", FIVE_SENSORS, {A: 0.9869, B: 0.001, C: 0.0088, A | C: 0.0032}),
        ("divergence", FIVE_SENSORS, {A: 0.9903, B: 0.0001, C: 0.0051, A | C: 0.0044}),
    ],
)
def test_published_results(rule, sources, published):
    assert combine(rule, sources) == pytest.approx(published, abs=1.5e-4)


def test_lance_gives_the_testability_papers_result_as_recomputed():
    masses = [[0.8425, 0.157, 0.0005], [0.0785, 0.901, 0.0205], [0.625, 0.2378, 0.1372]]
    assert RULES["lance"](Evidence.on_singletons(masses)).mass == pytest.approx([0.8152, 0.1839, 0.0009], abs=1e-4)


@given(st.lists(mass_functions(), min_size=1, max_size=6))
def test_dempster_agrees_with_exact_fractions(sources):
    assert combine("dempster", sources, 4) == pytest.approx(exact_dempster(sources), rel=1e-12)


@pytest.mark.parametrize("rule", RULES)
@given(sources=st.lists(mass_functions(), min_size=1, max_size=5), data=st.data())
def test_order_of_sources_makes_no_difference(rule, sources, data):
    result = combine(rule, sources, 4)
    assert sum(result.values()) == pytest.approx(1)
    assert combine(rule, data.draw(st.permutations(sources)), 4) == pytest.approx(result, abs=1e-9)


@pytest.mark.parametrize("rule", RULES)
def test_a_batch_equals_its_problems_one_by_one(rule):
    masses = np.random.default_rng(1).dirichlet(np.ones(4), (5, 3))
    one_by_one = [RULES[rule](Evidence.on_singletons(each)).pignistic() for each in masses]
    assert RULES[rule](Evidence.on_singletons(masses)).pignistic() == pytest.approx(np.array(one_by_one))


def test_800_conflicting_sources_do_not_underflow():
    one, other = {A: Fraction(99, 100), B: Fraction(1, 100)}, {A: Fraction(1, 100), B: Fraction(99, 100)}
    sources = [one] * 400 + [other] * 399 + [{A: Fraction(1, 10), B: Fraction(9, 10)}]
    assert combine("dempster", sources) == pytest.approx(exact_dempster(sources), rel=1e-10)


def test_conflict_within_1e_14_of_total():
    tiny = Fraction(1, 10**7)
    sources = [{A: 1 - tiny, 8: tiny / 4, C: 3 * tiny / 4}, {B: 1 - 2 * tiny, 8: tiny, C: tiny}]
    assert combine("dempster", sources, 4) == pytest.approx({8: 0.25, C: 0.75}, rel=1e-13)


def test_a_frame_wider_than_a_machine_word():
    high = 1 << 99
    assert combine("dempster", [{high | 1: 0.5, 2: 0.5}, {high: 0.2, 3: 0.8}], 100) == pytest.approx(
        {high: 1 / 9, 1: 4 / 9, 2: 4 / 9}
    )


def test_total_conflict_names_a_rule_that_copes():
    with pytest.raises(InputError, match=r"total conflict.*cosine-entropy"):
        combine("dempster", [{A: 1}, {B: 1}])
    assert combine("cosine-entropy", [{A: 1}, {B: 1}]) == pytest.approx({A: 0.5, B: 0.5})
