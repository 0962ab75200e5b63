import subprocess
import sys

import numpy as np
import pytest
from scipy import optimize, stats
from support import EXAMPLES, study

import bayesver
from bayesver.families.weibull_life.checks import shape_flatters
from bayesver.families.weibull_life.record import Lives, Wear

# Lieblein and Zelen's ball bearings (1956), in millions of revolutions.
BEARINGS = [17.88, 28.92, 33.0, 41.52, 42.12, 45.6, 48.48, 51.84, 51.96, 54.12, 55.56, 67.8]
BEARINGS += [68.64, 68.64, 68.88, 84.12, 93.12, 98.64, 105.12, 105.84, 127.92, 128.04, 173.4]


def life(limit, data=None, sources=(), fraction=0.1, shape=2, **keywords):
    return study("b_life", limit, data, sources, settings={"fraction": fraction, "shape": shape}, **keywords)


def test_surpyvals_weibayes_example():
    result = bayesver.verify(life(900, {"stopped": [500] * 10}, fraction=1 - np.exp(-1), confidence=0.95))
    assert (result.verdict, result.classical.bound) == ("accept", pytest.approx(913.5, abs=0.05))
    assert (result.risks.method, result.risks.consumer) == ("exact", pytest.approx(np.exp(-10 * (5 / 9) ** 2)))


def test_the_weibull_packages_plan_for_62_units():
    built = life(4e7, fraction=0.02, confidence=0.95, plan={"criterion": "confidence", "units": 62})
    assert bayesver.plan(built).unit_time == pytest.approx(61860134.45)


def test_with_a_shape_of_one_it_is_an_mtbf():
    ages = {"times": [300, 900], "stopped": [1000, 1000]}
    sources = [{"times": [700], "stopped": [800], "factor": 2}, {"estimate": 1500, "worth": 500, "units": 4}]
    as_life = bayesver.verify(life(700, ages, sources, fraction=1 - np.exp(-1), shape=1))
    sources = [{"time": 3000, "failures": 1}, {"estimate": 1500, "worth": 2000}]
    as_mtbf = bayesver.verify(study("mtbf", 700, {"time": 3200, "failures": 2}, sources))
    assert as_life.probability == pytest.approx(as_mtbf.probability)
    assert vars(as_life.estimate) == pytest.approx(vars(as_mtbf.estimate))


def test_the_estimate_is_scipys_at_the_assumed_shape_and_the_free_fit_is_its_own():
    data = {"times": BEARINGS[:15], "stopped": [80] * 8}
    censored = stats.CensoredData(data["times"], right=data["stopped"])
    result = bayesver.verify(life(20, data))
    assert result.measured.value == pytest.approx(
        stats.weibull_min.ppf(0.1, *stats.weibull_min.fit(censored, fc=2, floc=0)), rel=1e-4
    )
    free = stats.weibull_min.fit(censored, floc=0)
    assert result.probability_plot.free == pytest.approx((stats.weibull_min.ppf(0.1, *free), free[0]), rel=1e-4)


def test_the_plot_ranks_failures_among_suspensions():
    """By hand: each step is (n + 1 - the last rank) / (1 + the units from there on)."""
    ages, shares = bayesver.verify(life(5, {"times": [10, 30, 50], "stopped": [20, 40]})).probability_plot.failed
    assert ages.tolist() == [10, 30, 50]
    assert shares == pytest.approx((np.array([1, 2.25, 4.125]) - 0.3) / 5.4)


def test_the_verdict_is_given_at_other_shapes():
    data, sources = {"stopped": [1500] * 12}, [{"times": [900], "stopped": [2000] * 3}]
    result = bayesver.verify(life(1000, data, sources))
    for each, shape in zip(result.by_assumption, (1.5, 2.5), strict=True):
        other = bayesver.verify(life(1000, data, sources, shape=shape))
        assert (each.value, each.verdict, each.probability) == (shape, other.verdict, pytest.approx(other.probability))


def test_lives_that_contradict_the_shape_cannot_be_accepted_on_it():
    result = bayesver.verify(life(35, {"times": BEARINGS}, shape=5))
    assert result.probability > 0.99
    assert (result.verdict, result.reason) == ("inconclusive", "against_the_test")
    assert "they show about 2.1" in result.warnings[0]

    def best(shape):
        return -stats.weibull_min.logpdf(BEARINGS, shape, scale=35 / (-np.log(0.9)) ** (1 / shape)).sum()

    free = stats.weibull_min.logpdf(BEARINGS, *stats.weibull_min.fit(BEARINGS, floc=0)).sum()
    root = np.sqrt(2 * (free + optimize.minimize_scalar(best, bounds=(1, 9)).fun))
    assert result.test_alone.shape_free.chance_as_bad == pytest.approx(stats.norm.sf(root), rel=1e-4)
    assert bayesver.verify(life(20, {"times": BEARINGS})).test_alone.shape_free is None


@pytest.mark.parametrize(("units", "time"), [(3, 1e6), (5, 5000), (12, 3000), (40, 1500), (200, 900)])
def test_the_stated_risk_holds_though_failures_cut_the_wear_short(units, time):
    family = life(1000).family
    ages = stats.weibull_min.rvs(2, scale=1000 / np.sqrt(-np.log(0.9)), size=(40_000, units), random_state=0)
    tests = family.outcome(((ages.clip(max=time) / 1000) ** 2).sum(axis=1), (ages < time).sum(axis=1))
    assert (family.test_alone(tests, 1000).good <= 0.1).mean() < 0.1 + 3 * np.sqrt(0.09 / 40_000)


def test_risks_with_failures_are_called_approximate():
    result = bayesver.verify(EXAMPLES / "bearing-b10.toml")
    assert result.risks.method == "approximate"
    assert any("approximate" in each for each in result.notes)
    assert result.study.data["times"] == [3420, 1870, 4610, 4150, 2890]


def test_a_test_to_the_last_failure_has_the_exact_risk():
    risks = bayesver.verify(life(20, {"times": BEARINGS[:4], "stopped": [41.52] * 19, "ended": "failure"})).risks
    assert (risks.method, risks.consumer) == ("exact", pytest.approx(0.1))


def test_a_posterior_serves_another_limit_and_fraction():
    data = {"times": [900], "stopped": [2000] * 3}
    earlier = bayesver.verify(life(400, data, fraction=0.01)).posterior
    given = [{"distribution": earlier}, data, {"gamma": [2, 900**2 + 3 * 2000**2]}]
    chances = [bayesver.verify(life(1000, {"stopped": [1500]}, [each])).probability for each in given]
    assert chances == pytest.approx([chances[1]] * 3)
    with pytest.raises(bayesver.InputError, match="same shape"):
        life(1000, None, given[:1], shape=3)


def test_a_plan_trades_units_against_time():
    by_time = bayesver.plan(life(1000, plan={"criterion": "confidence", "unit_time": 1500}))
    assert (by_time.units, by_time.unit_time) == (10, 1500)
    assert by_time.risks.consumer == pytest.approx(0.9 ** (10 * 1.5**2))
    assert by_time.risk_by_shape[0].consumer == pytest.approx(0.9 ** (10 * 1.5**1.5))
    assert [each.units * each.unit_time**2 for each in by_time.trades] == pytest.approx([10 * 1500**2] * 5)
    faster = bayesver.plan(life(1000, {"factor": 3}, plan={"criterion": "confidence", "unit_time": 500}))
    assert (faster.units, faster.risks.consumer) == (10, pytest.approx(by_time.risks.consumer))


def test_a_plan_that_allows_failures_has_its_risks_when_the_wear_is_made_up():
    plan = {"criterion": "classical", "units": 8, "producer_risk": 0.1}
    found = bayesver.plan(life(1000, target=2000, consumer_risk=0.1, plan=plan))
    ages = stats.weibull_min.rvs(2, scale=1000 / np.sqrt(-np.log(0.9)), size=(1500, 8), random_state=1)
    family, longest = found.study.family, found.longest_unit_time * (1 + 1e-9)
    tests = (
        family.record({"times": list(row[row < longest]), "stopped": [longest] * sum(row >= longest)}) for row in ages
    )
    outcomes = [found.rule.judge(each).outcome for each in tests]
    assert found.max_failures > 0
    assert "continue" not in outcomes
    assert outcomes.count("accept") / 1500 == pytest.approx(found.risks.consumer, abs=3 * np.sqrt(0.09 / 1500))


@pytest.mark.parametrize(
    ("data", "verdict", "unlike"),
    [
        ({"stopped": [1492] * 12}, "accept", False),
        ({"stopped": [1400] * 12}, "inconclusive", False),
        ({"times": [700], "stopped": [1492] * 11}, "reject", False),
        ({"stopped": [9000]}, "accept", True),
        ({"stopped": [1] * 11 + [8000]}, "accept", True),
        ({"stopped": [200] * 300}, "accept", True),
        ({"times": [1600], "stopped": [1600] * 11}, "accept", False),
    ],
)
def test_an_agreed_plan_decides(tmp_path, data, verdict, unlike):
    bayesver.plan(EXAMPLES / "bearing-plan.toml").save(tmp_path / "agreed.toml")
    result = bayesver.verify(bayesver.load_study(tmp_path / "agreed.toml").replace(data=data))
    assert result.verdict == verdict
    assert ("test_unlike_the_plan" in [each.code for each in result.notices]) == unlike


@pytest.mark.parametrize(
    ("text", "keys", "expected"),
    [
        ("Hours,F/S\n300,F\n500,S\n450,F\n", {}, {"times": [300, 450], "stopped": [500]}),
        ("Failure time\n100\n200\n350\n420\n", {}, {"times": [100, 200, 350, 420]}),
        ("Hours,Status,Qty\n300,F,1\n500,S,3\n", {"count_column": "Qty"}, {"times": [300], "stopped": [500] * 3}),
        ("Hours,Failures\n300,1\n500,0\n", {}, {"times": [300], "stopped": [500]}),
        ("Hours,Failures\n300,2\n500,0\n", {}, "a unit has one life"),
        ("Hours,Units,Failures\n300,9,1\n", {"count_column": "Units"}, "does not say when"),
        ("Unit,Cycles,State\nA,300,F\nB,500,S\n", {}, 'is in "cycles"'),
        ("Specimen ID,Hours,State\nA,300,S\nB,400,F\nA,500,S\n", {}, "rows 2 and 4 have the same"),
        ("Bearing,Hours,State\nA,300,S\nB,300,S\nA,500,F\nB,600,S\n", {}, 'the same "Bearing"'),
        ("Lot,Hours,State\nA,300,F\nB,300,S\nA,500,S\nB,600,S\n", {}, {"times": [300], "stopped": [300, 500, 600]}),
        ("Units,Total hours,State\n5,2500,S\n4,2000,S\n", {"count_column": "Units"}, "time of all the row's units"),
        ("Hours,Failures,Suspensions\n300,1,4\n500,1,0\n", {}, "counts units that did not fail"),
        ("Serial,Hours,Status\nA1,300,S\nA1,500,S\nA2,450,F\n", {}, "rows 2 and 3 have the same"),
    ],
)
def test_logs(tmp_path, text, keys, expected):
    (tmp_path / "log.csv").write_text(text)
    data = {"file": str(tmp_path / "log.csv"), **keys}
    if isinstance(expected, str):
        with pytest.raises(bayesver.InputError, match=expected):
            life(100).replace(unit="h", data=data)
    else:
        assert dict(life(100, data).data) == expected


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"shape": None}, "shape is missing"),
        ({"fraction": 10}, "write 0.1"),
        ({"data": {"time": 900, "failures": 1}}, "belongs to a failure-rate study"),
        ({"data": {"times": [5], "stopped": [9], "ended": "failure"}}, "ran on after the last failure"),
        ({"data": {"stopped": [1e12]}}, "out of all proportion"),
        ({"plan": {"criterion": "confidence"}}, "either plan.units or plan.unit_time"),
        ({"plan": {"criterion": "confidence", "units": 2, "max_failures": 2}}, "more than 2 units"),
        ({"plan": {"criterion": "sequential"}}, "a B-life study cannot use"),
    ],
)
def test_bad_input_is_refused(keywords, message):
    with pytest.raises(bayesver.InputError, match=message):
        bayesver.plan(life(1000, **keywords))


@pytest.mark.parametrize("times", [[5, 20, 50, 100], [5, 20, 50, 100, 200]])
@pytest.mark.parametrize("agreed", [False, True])
def test_long_lives_do_not_make_up_for_many_early_failures(tmp_path, times, agreed):
    built = life(1000, consumer_risk=0.1, plan={"criterion": "confidence", "units": 12, "max_failures": 5})
    bayesver.plan(built).save(tmp_path / "agreed.toml")
    built = bayesver.load_study(tmp_path / "agreed.toml") if agreed else built
    result = bayesver.verify(built.replace(data={"times": times, "stopped": [4000] * (12 - len(times))}))
    assert result.probability > 0.9
    assert result.verdict == "inconclusive"
    assert result.test_alone.shape_free.chance_as_bad == pytest.approx(stats.binom.sf(len(times) - 1, 12, 0.1))


def test_units_stopped_young_do_not_dilute_early_failures():
    data = {"times": [150, 300, 420, 600], "stopped": [4000] * 6 + [20] * 10}
    result = bayesver.verify(life(1000, data, consumer_risk=0.1))
    assert (result.probability > 0.9, result.verdict) == (True, "inconclusive")
    assert result.test_alone.shape_free.chance_as_bad == pytest.approx(stats.binom.sf(3, 10, 0.1))


@pytest.mark.parametrize(
    ("data", "shape"),
    [({"times": [101, 105], "stopped": [3000] * 18}, 3), ({"times": [495, 497, 499], "stopped": [500] * 400}, 2)],
)
def test_a_few_failures_can_contradict_the_shape(data, shape):
    result = bayesver.verify(life(1000, data, shape=shape, consumer_risk=0.1))
    assert (result.probability > 0.9, result.verdict) == (True, "inconclusive")
    assert "failures_bunched" in [each.code for each in result.notices]


@pytest.mark.parametrize(("units", "age"), [(8, 100), (8, 5000), (60, 100), (60, 5000)])
def test_the_right_shape_is_seldom_doubted(units, age):
    lives = 3000 * np.random.default_rng(units).weibull(2, (300, units))
    tests = [Lives.of(Wear(1000, 2), each[each < 1200], [1200] * sum(each >= 1200), 1, False) for each in lives]
    assert np.mean([shape_flatters(each, age) for each in tests]) < 0.06


def test_a_source_that_contradicts_the_shape_is_named():
    result = bayesver.verify(life(1000, {"stopped": [3000]}, [{"times": [20, 40], "stopped": [3000] * 17}]))
    assert "source_contradicts_shape" in [each.code for each in result.notices]


def agreed_life(folder, units, failures):
    built = life(1000, consumer_risk=0.1, plan={"criterion": "confidence", "units": units, "max_failures": failures})
    (found := bayesver.plan(built)).save(folder / "agreed.toml")
    return found, bayesver.load_study(folder / "agreed.toml")


def test_a_replacement_does_not_move_a_failure_past_the_plans_end(tmp_path):
    _, agreed = agreed_life(tmp_path, 12, 0)
    verdicts = [
        bayesver.verify(agreed.replace(data={"times": [1300], "stopped": [1350] * n})).verdict for n in (11, 12)
    ]
    assert verdicts == ["reject", "inconclusive"]


def test_a_plan_holds_its_risk_when_failed_units_are_replaced(tmp_path):
    (found, _), rng, accepted = agreed_life(tmp_path, 4, 1), np.random.default_rng(0), 0
    for lives in 1000 * np.sqrt(rng.exponential(size=(600, 60)) / -np.log(0.9)):
        used = lives[: np.flatnonzero(lives > found.unit_time)[3] + 1]
        test = Lives.of(Wear(1000, 2), used[used <= found.unit_time], [found.unit_time] * 4, 1, False)
        accepted += found.rule.judge(test).outcome == "accept"
    assert 0.03 < accepted / 600 < found.risks.consumer


def test_failures_past_the_plans_end_do_not_hide_early_ones(tmp_path):
    _, agreed = agreed_life(tmp_path, 8, 3)
    result = bayesver.verify(agreed.replace(data={"times": [900, 950, 980, 3500, 3510, 3520, 3530, 3540]}))
    assert result.verdict == "inconclusive"
    assert "too_many_early_failures" in [each.code for each in result.notices]


def test_a_verdict_by_a_plan_gives_the_risk_at_other_shapes_in_a_new_process(tmp_path):
    found, agreed = agreed_life(tmp_path, 12, 0)
    agreed.replace(data={"stopped": [1350] * 12}).save(tmp_path / "done.toml")
    script = "import sys, bayesver; print(bayesver.verify(sys.argv[1]))"
    said = subprocess.run([sys.executable, "-c", script, tmp_path / "done.toml"], capture_output=True, check=True)
    risk = 0.9 ** (12 * (found.unit_time / 1000) ** 1.5)
    assert f"{risk:.1%} if it is really 1.5" in said.stdout.decode()
