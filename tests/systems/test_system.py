import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from support import ROOT

import bayesver
from bayesver.evidence.rules import AVERAGING_RULES
from bayesver.systems import box

seeds = st.integers(0, 10**6).map(np.random.default_rng)


def random_tree(rng, names):
    if len(names) == 1:
        return names[0]
    cuts = sorted(rng.permutation(np.arange(1, len(names)))[: rng.integers(1, 4)])
    parts = [random_tree(rng, list(part)) for part in np.split(np.array(names), cuts)]
    return int(rng.integers(1, len(parts) + 1)), parts


def written(tree):
    return str(tree) if isinstance(tree, str) else f"at_least({tree[0]}, {', '.join(map(written, tree[1]))})"


def works(tree, states):
    return states[tree] if isinstance(tree, str) else sum(works(part, states) for part in tree[1]) >= tree[0]


def by_truth_table(tree, chances):
    total = 0
    for row in itertools.product((0, 1), repeat=len(chances)):
        if works(tree, dict(zip(chances, row, strict=True))):
            total = total + math.prod(p if up else 1 - p for p, up in zip(chances.values(), row, strict=True))
    return total


def random_system(rng, count, repeats, width=0.1, intervals=3):
    names = [f"u{at}" for at in range(count)]
    tree = random_tree(rng, list(rng.permutation([*names, *rng.choice(names, repeats)])))
    units = {}
    for name in names:
        lows = rng.uniform(0.4, 1, intervals) * (rng.random(intervals) > 0.05)
        units[name] = np.column_stack(
            [lows, np.minimum(lows + rng.uniform(0, width, intervals), 1), rng.dirichlet(np.ones(intervals))]
        )
    return tree, units


def solve(structure, units, limit=None, **options):
    tables = [{"name": name, "intervals": rows} for name, rows in units.items()]
    return bayesver.system(bayesver.System(structure=structure, units=tables, limit=limit), **options)


@given(seeds, st.integers(0, 4))
def test_exact_results_agree_with_every_choice_and_a_truth_table(rng, repeats):
    tree, units = random_system(rng, 5, repeats)
    choices = np.array(list(itertools.product(*units.values())))
    lows, highs = (by_truth_table(tree, dict(zip(units, choices[..., end].T, strict=True))) for end in (0, 1))
    masses, limit = choices[..., 2].prod(axis=1), rng.uniform(lows.min(), highs.max())
    result = solve(written(tree), units, limit)
    assert result.method == "exact"
    assert result.range == pytest.approx((lows.min(), highs.max()))
    assert result.mean == pytest.approx((masses @ lows, masses @ highs))
    assert (result.belief, result.plausibility) == pytest.approx((masses @ (lows >= limit), masses @ (highs >= limit)))
    for steps, ends in ((result.cdf_upper, lows), (result.cdf_lower, highs)):
        assert steps.probability == pytest.approx([masses @ (ends <= at + 1e-14) for at in steps.reliability])


@given(seeds, st.integers(0, 3))
def test_point_intervals_give_the_ordinary_reliability(rng, repeats):
    tree, units = random_system(rng, 7, repeats, width=0, intervals=1)
    expected, result = (
        by_truth_table(tree, {name: rows[0, 0] for name, rows in units.items()}),
        solve(written(tree), units),
    )
    assert (*result.range, *result.mean) == pytest.approx([expected] * 4)


@given(seeds, st.integers(0, 2), st.sampled_from([8, 64]))
def test_outer_encloses_exact_within_its_stated_error(rng, repeats, cells):
    tree, units = random_system(rng, 9, repeats)
    limit = float(np.mean(solve(written(tree), units).mean))
    exact = solve(written(tree), units, limit)
    with pytest.MonkeyPatch.context() as patch:
        for name, value in (("MOST_ENUMERATED", 0), ("_RESOLUTIONS", (cells,)), ("WANTED_ERROR", 2)):
            patch.setattr(box, name, value)
        outer = solve(written(tree), units, limit)
    assert exact.method == "exact"
    assert outer.method == "outer" or outer.belief == pytest.approx(exact.belief)
    for given_away in (exact.belief - outer.belief, outer.plausibility - exact.plausibility):
        assert -1e-9 <= given_away <= outer.error + 1e-9


@given(seeds, st.integers(0, 3))
def test_widening_an_interval_never_narrows_the_answer(rng, repeats):
    tree, units = random_system(rng, 6, repeats)
    limit = float(np.mean(solve(written(tree), units).mean))
    before = solve(written(tree), units, limit)
    units["u0"][0, :2] = np.clip(units["u0"][0, :2] + rng.uniform(0, 0.2, 2) * [-1, 1], 0, 1)
    after = solve(written(tree), units, limit)
    for one, other in (
        (before.range, after.range),
        (before.mean, after.mean),
        ((before.belief, before.plausibility), (after.belief, after.plausibility)),
    ):
        assert other[0] <= one[0] + 1e-12
        assert other[1] >= one[1] - 1e-12


def test_the_papers_sensor_system():
    result = bayesver.system(ROOT / "models" / "sensor-system.toml")
    assert result.units[0].source_weights == pytest.approx([0.3303, 0.3343, 0.3354], abs=1e-4)  # its section 4
    assert [mass for *_, mass in result.units[0].intervals] == pytest.approx([0.256, 0.436, 0.308], abs=1e-3)
    assert result.range == pytest.approx((0.78 * (1 - 0.2 * 0.25 * 0.17), 0.92 * (1 - 0.05 * 0.05 * 0.04)))
    assert (result.belief, result.plausibility, result.ranking[0]) == (pytest.approx(0.341), pytest.approx(0.709), "G")


def test_overlapping_intervals_intersect_and_touching_ones_do_not():
    def fused(*rows):
        unit = {"name": "A", "source": [{"intervals": [[low, high, 1]]} for low, high in rows]}
        return bayesver.system(bayesver.System(structure="A", units=[unit])).units[0]

    assert np.array(fused((0.7, 0.9), (0.8, 1)).intervals) == pytest.approx(
        np.array([(0.7, 0.9, 0.25), (0.8, 0.9, 0.5), (0.8, 1, 0.25)])
    )
    assert fused((0.7, 0.8), (0.8, 1)).intervals == ((0.7, 0.8, 0.5), (0.8, 1, 0.5))
    assert np.array(fused((0.7, 0.9), (0.8, 0.8)).intervals) == pytest.approx(
        np.array([(0.7, 0.9, 0.25), (0.8, 0.8, 0.75)])
    )
    near = 1 - math.sqrt(1 - 1 / 3)  # the first two share a third of their union
    assert fused((0.7, 0.9), (0.8, 1), (0.7, 0.9)).source_weights[1] == pytest.approx(2 * near / (2 + 4 * near))


def test_importance_is_the_narrowing_from_pinning_a_unit():
    units = {"A": [[0.8, 0.9, 1]], "B": [[0.5, 0.9, 0.5], [0.7, 0.9, 0.5]]}
    result, pinned = solve("series(A, B)", units), solve("series(A, B)", {**units, "B": [[0.75, 0.75, 1]]})
    assert result.ranking == ("B", "A")
    assert result.units[1].importance == pytest.approx(1 - np.ptp(pinned.mean) / np.ptp(result.mean))


def test_a_product_that_equals_the_limit_meets_it():
    assert solve("series(A, B)", {"A": [[0.7, 0.8, 1]], "B": [[0.7, 0.8, 1]]}, 0.49).belief == pytest.approx(1)


def test_200_units_are_within_0_01_of_sampling():
    rng = np.random.default_rng(1)
    lows, masses = rng.uniform(0.92, 0.96, (200, 1)) + np.array([0, 0.01, 0.02]), [0.25, 0.5, 0.25]
    units = {f"u{at}": np.column_stack([row, row + 0.001, masses]) for at, row in enumerate(lows)}
    draws = lows[np.arange(200), rng.choice(3, (100_000, 200), p=masses)]
    ends = [(1 - (1 - end[:, ::2]) * (1 - end[:, 1::2])).prod(axis=1) for end in (draws, draws + 0.001)]
    limit = float(np.mean(ends))
    result = solve(f"series({', '.join(f'parallel(u{at}, u{at + 1})' for at in range(0, 200, 2))})", units, limit)
    assert (result.method, result.error < 0.01) == ("outer", True)
    expected = [np.mean(end >= limit) for end in ends]
    assert [result.belief, result.plausibility] == pytest.approx(expected, abs=result.error + 4 * 0.0016)


def test_a_large_vote_of_like_units_is_exact():
    units = {f"u{at}": [[0.7, 0.75, 0.5], [0.85, 0.9, 0.5]] for at in range(40)}
    result = solve(f"at_least(30, {', '.join(units)})", units, 0.7)
    tails = [
        np.convolve(*(stats.binom.pmf(range(41), n, p) for n, p in ((k, 0.7), (40 - k, 0.85))))[30:].sum()
        for k in range(41)
    ]
    assert result.method == "exact"
    assert result.belief == pytest.approx(stats.binom.pmf(range(41), 40, 0.5) @ (np.array(tails) >= 0.7))


def test_a_unit_shared_by_many_branches_is_sampled():
    rng = np.random.default_rng(2)
    units = {
        name: [[low, low + 0.002, 0.5], [low + 0.02, low + 0.022, 0.5]]
        for name, low in zip("PQ", (0.9, 0.95), strict=True)
    }
    units |= {
        f"u{at}": [[low, low + 0.002, 0.5], [low + 0.03, low + 0.032, 0.5]]
        for at, low in enumerate(rng.uniform(0.02, 0.05, 40))
    }
    branches = [f"u{at}" for at in range(40)]
    shared = solve(f"series(Q, parallel({', '.join(f'series(P, {name})' for name in branches)}))", units, 0.77)
    plain = solve(f"series(Q, P, parallel({', '.join(branches)}))", units, 0.77)
    assert (shared.method, plain.method) == ("sampled", "outer")
    assert shared.mean == pytest.approx(plain.mean)
    assert shared.belief == pytest.approx(plain.belief, abs=shared.error + plain.error)


@pytest.mark.parametrize(
    ("structure", "intervals", "says"),
    [
        ("series(pump, valev)", None, 'character 14.*Did you mean "valve"'),
        ("series(pump, parallel(valve, pump)", None, "character 1 .*unbalanced"),
        ("series(pump, valve))", None, "unbalanced"),
        ("series()", None, "needs a unit"),
        ("", None, "needs a unit"),
        ("pump, valve", None, "goes on after its end"),
        ("paralel(pump, valve)", None, 'Did you mean "parallel"'),
        ("__import__('os')", None, "not known"),
        ("at_least(3, pump, valve)", None, "3 of 2"),
        ("at_least(pump, valve)", None, "number of parts"),
        ("series(" * 500 + "pump" + ")" * 500, None, "limit of 100"),
        ("pump", [[0.8, 1.2, 1]], 'unit "pump": intervals item 1.*between 0 and 1'),
        ("pump", [[0.9, 0.8, 1]], "smaller reliability first"),
        ("pump", [[0.8, 0.9, 0.7]], 'unit "pump".*sums to 0.7'),
        ("pump", [0.8, 0.9, 1], r"\[low, high, mass\]"),
    ],
)
def test_bad_input(structure, intervals, says):
    with pytest.raises(bayesver.InputError, match=says):
        solve(structure, {"pump": intervals or [[0.8, 0.9, 1]], "valve": [[0.8, 0.9, 1]]})


def test_names_with_blanks_and_quotes_and_a_unit_left_out():
    result = solve(
        "Series(main pump,\n 'a, (b)',)", {name: [[0.5, 0.5, 1]] for name in ("main pump", "a, (b)", "spare")}
    )
    assert result.mean == (0.25, 0.25)
    assert '"spare"' in result.warnings[0]


def test_a_source_that_fusion_drops_is_reported():
    sources = [{"intervals": [[low, high, 1]]} for low, high in ((0.5, 0.6), (0.95, 0.99), (0.96, 0.98))]
    result = bayesver.system(bayesver.System(structure="A", units=[{"name": "A", "source": sources}]))
    assert "source 1 of 3 agrees with no other" in result.warnings[0]


def test_nearly_certain_is_not_certain():
    result = solve("parallel(A, B, C, D)", {name: [[0.9999, 0.99999, 1]] for name in "ABCD"}, 1)
    assert result.plausibility == 0
    assert result.failure_probability == pytest.approx((1e-20, 1e-16), rel=1e-12, abs=0)
    assert "1 - 1.000e-16 to 1 - 1.000e-20" in repr(result)
    assert [unit.importance for unit in result.units] == pytest.approx(
        [0.45e-4 * (1e-12 + 1e-15) / (1e-16 - 1e-20)] * 4
    )


@pytest.mark.parametrize("needed", [1, 2, 7, 8])
def test_belief_in_a_failure_limit_keeps_its_digits(needed):
    rows = [[1 - 2e-6, 1 - 2e-6, 0.5], [1 - 1e-6, 1 - 1e-6, 0.5]]
    units = [{"name": f"u{at}", "intervals": np.round(rows, 6)} for at in range(8)]
    system = bayesver.System(structure=f"at_least({needed}, {', '.join(unit['name'] for unit in units)})", units=units)
    least = stats.binom.sf(8 - needed, 8, 1e-6)
    result = bayesver.system(system, failure_limit=least * 1.01)
    assert result.failure_probability[0] == pytest.approx(least, rel=1e-9, abs=0)
    assert (result.method, result.belief) == ("exact", pytest.approx(0.5**8))


@pytest.mark.parametrize(("count", "needed"), [(30, 24), (120, 100), (60, 20)])
def test_a_wide_vote_of_unlike_units_is_close(count, needed):
    rng = np.random.default_rng(3)
    lows = rng.uniform(-0.05, 0.05, count) + needed / count
    units = {f"u{at}": [[low, low + 0.005, 0.5], [low + 0.04, low + 0.045, 0.5]] for at, low in enumerate(lows)}
    working = np.zeros((count + 1, 20_000))
    working[0] = 1
    for low in lows:
        chance = low + 0.04 * rng.integers(2, size=20_000)
        working = working * (1 - chance) + np.roll(working, 1, axis=0) * chance
    result = solve(f"at_least({needed}, {', '.join(units)})", units, float(np.median(working[needed:].sum(axis=0))))
    assert result.error <= 0.01
    assert result.belief == pytest.approx(0.5, abs=result.error + 4 * 0.5 / math.sqrt(20_000))


def fused(*sources, **keys):
    unit = {"name": "A", "source": [{"intervals": [[*ends, 1]]} for ends in sources]}
    return bayesver.system(bayesver.System(structure="A", units=[unit], limit=0.9, **keys))


@pytest.mark.parametrize("rule", AVERAGING_RULES)
def test_a_source_that_says_nothing_changes_nothing(rule):
    informative = (0.85, 0.95), (0.92, 0.99), (1, 1)
    result = fused((0, 1), *informative, (0, 1), rule=rule)
    assert np.array(result.units[0].intervals) == pytest.approx(
        np.array(fused(*informative, rule=rule).units[0].intervals)
    )
    assert "source 1 and 5 of 5 says nothing" in result.warnings[0]


def test_nearly_empty_sources_are_warned_of_and_another_rule_mends_it():
    sources = (0.95, 0.99), (0.01, 1), (0.02, 1)
    assert "source 2 and 3 of 3 says next to nothing" in fused(*sources).warnings[0]
    assert (fused(*sources, rule="dempster").belief, fused(*sources, rule="dempster").warnings) == (1, ())
    assert not fused((0.9, 0.97), (0.92, 0.99)).warnings


def test_yagers_rule_gives_conflict_to_the_whole_line():
    result = fused((0.5, 0.6), (0.95, 0.99), rule="yager")
    assert (result.range, result.notices[0].code) == ((0, 1), "unit_sources_conflict")


def test_a_rule_that_counts_a_silent_source_says_so():
    assert [each.code for each in fused((0.95, 0.99), (0, 1), rule="er").notices] == ["unit_sources_still_count"]
    assert not fused((0.95, 0.99), (0, 1), rule="dempster").warnings
