"""Sequential plans, rerun on raw data by code that shares nothing with the planners."""

import numpy as np
import pytest
from scipy import optimize, stats
from support import EXAMPLES, study

import bayesver
from bayesver.families.repair_time.land import land_tails

BOTH = {"criterion": "sequential", "consumer_risk": 0.1, "producer_risk": 0.1}
IV_D = bayesver.load_study(EXAMPLES / "781a-iv-d.toml")
TESTS = 40_000


def within_error(found, stated, tests=TESTS):
    return abs(found - stated) < 4 * np.sqrt(stated * (1 - stated) / tests)


def run_trials(plan, rate):
    failures = (np.random.default_rng(1).random((TESTS, len(plan.accept))) > rate).cumsum(axis=1)
    end = ((failures <= plan.accept) | (failures >= plan.reject)).argmax(axis=1)
    return np.mean(failures[np.arange(TESTS), end] <= np.array(plan.accept)[end]), end.mean() + 1


def run_hours(plan, mtbf):
    """Column k is the time of failure k + 1."""
    times = np.random.default_rng(1).exponential(mtbf, (TESTS, len(plan.accept_time))).cumsum(axis=1)
    accepts, rejects = times > plan.accept_time, times <= [*plan.reject_time[1:], np.inf]
    end, tests = (accepts | rejects).argmax(axis=1), np.arange(TESTS)
    accepted = accepts[tests, end]
    return accepted.mean(), np.where(accepted, np.array(plan.accept_time)[end], times[tests, end]).mean()


def run_repairs(plan, metric, value, log_sd, tests=6000):
    """The chances are Land's own for the mean, and SciPy's noncentral t for a percentile."""
    z = {"mttr": 0, "median_repair": 0, "max_repair": stats.norm.ppf(0.95)}[metric]
    centre = np.log(value) - (log_sd**2 / 2 if metric == "mttr" else z * log_sd)
    logs = np.random.default_rng(1).normal(centre, log_sd, (tests, plan.size)) - np.log(45)
    accepted, made = 0, 0
    for count in range(1, plan.size + 1):
        made += len(logs)
        if plan.accept_chance[count - 1] == 0 and plan.reject_chance[count - 1] == 1:
            continue
        mean, sd = logs[:, :count].mean(axis=1), logs[:, :count].std(axis=1, ddof=1)
        if metric == "mttr":
            chance = land_tails(count, mean, (count - 1) * sd**2)[0]
        else:
            chance = stats.nct.sf(-mean * np.sqrt(count) / sd, count - 1, z * np.sqrt(count))
        accepted += np.sum(chance <= plan.accept_chance[count - 1])
        logs = logs[(chance > plan.accept_chance[count - 1]) & (chance < plan.reject_chance[count - 1])]
    return accepted / tests, made / tests


@pytest.mark.parametrize(
    ("metric", "marks", "sources", "keys"),
    [
        ("fdr", (0.8, 0.95), [{"beta": [9900, 100]}], {}),
        ("fdr", (0.8, 0.95), [{"beta": [50, 50]}], {"shortest_at": "target"}),
        ("mtbf", (100, 200), [], {}),
        ("mtbf", (100, 200), [{"gamma": [50, 1e6]}], {}),
        ("mtbf", (100, 300), [{"gamma": [50, 100]}], {}),
    ],
)
def test_counts_hold_their_risks_and_lengths_with_wrong_sources(metric, marks, sources, keys):
    plan = bayesver.plan(study(metric, marks[0], None, sources, target=marks[1], plan=BOTH | keys))
    run, expected = (run_trials, plan.expected_trials) if metric == "fdr" else (run_hours, plan.expected_time)
    (at_limit, limit_length), (at_target, target_length) = (run(plan, value) for value in marks)
    assert max(plan.risks.consumer, plan.risks.producer) <= 0.1
    assert within_error(at_limit, plan.risks.consumer)
    assert within_error(1 - at_target, plan.risks.producer)
    assert (limit_length, target_length) == pytest.approx((expected.limit, expected.target), rel=0.015)
    assert getattr(expected, plan.shortest_at) < 0.75 * plan.classical.size


def test_the_average_time_under_the_prior():
    plan = bayesver.plan(
        study("mtbf", 100, None, [{"gamma": [8, 1700], "weight": 1}], target=200, plan=BOTH, vague_weight=0)
    )
    mtbfs = 1700 / np.random.default_rng(0).gamma(8, size=(TESTS, 1))
    assert run_hours(plan, mtbfs)[1] == pytest.approx(plan.expected_time.prior, rel=0.015)


@pytest.mark.parametrize("metric", ["mttr", "median_repair", "max_repair"])
def test_repairs_hold_their_risks_at_several_spreads_with_a_wrong_source(metric):
    wrong = [{"estimate": 15, "worth": 50, "log_sd": 0.2}]
    plan = bayesver.plan(study(metric, 45, None, wrong, target=30, plan=BOTH | {"log_sd": 0.5}))
    margin = 3 * np.sqrt(0.09 / 6000)
    for log_sd in (0.15, 0.5, 1.5):
        assert 0.1 - 2 * margin < run_repairs(plan, metric, 45, log_sd)[0] < 0.1 + margin
    accepted, length = run_repairs(plan, metric, 30, 0.5)
    assert within_error(1 - accepted, plan.risks.producer, 6000)
    assert length == pytest.approx(plan.expected_repairs.target, rel=0.04)


def test_the_exact_fixed_test_is_the_shortest_with_its_power():
    plan = bayesver.plan(study("median_repair", 45, target=30, plan=BOTH | {"log_sd": 0.8}))
    counts = np.arange(2, 100)
    power = stats.nct.sf(stats.t.ppf(0.9, counts - 1), counts - 1, np.log(1.5) / 0.8 * np.sqrt(counts))
    assert plan.exact_fixed.size == counts[power >= 0.9][0]


def test_plan_iv_d_has_the_handbooks_risks_and_ours_is_shorter():
    plan = bayesver.plan(IV_D)
    assert (plan.risks.consumer, plan.risks.producer) == pytest.approx((0.225, 0.223), abs=0.001)  # MIL-HDBK-781A
    assert plan.shortest.expected.target < 0.96 * plan.expected_time.target
    assert plan.shortest.size <= plan.size
    assert max(plan.shortest.consumer - plan.risks.consumer, plan.shortest.producer - plan.risks.producer) < 1e-9


@pytest.mark.parametrize(
    ("data", "status", "decided_at", "code"),
    [
        ({"time": 280, "failures": 0}, "accept", 280, None),
        ({"time": 600, "failure_times": [150, 500, 510]}, "accept", 418, "ran_past_the_boundary"),
        ({"time": 418, "failure_times": [150, 418]}, "continue", None, None),
        ({"time": 70, "failure_times": [20, 70]}, "reject", 70, None),
        ({"time": 900, "failure_times": [99, 110, 290, 400, 550, 690, 790, 900]}, "reject", 900, None),
        ({"time": 700, "failures": 3}, "inconclusive", None, "status_needs_failure_times"),
        ({"time": 418, "failures": 1}, "accept", None, "order_makes_no_difference"),
    ],
)
def test_where_an_mtbf_test_stands(data, status, decided_at, code):
    plan = bayesver.plan(IV_D.replace(data=data))
    assert (plan.status, plan.decided_at) == (status, decided_at)
    assert {each.code for each in plan.notices} - {"plan_risk_high"} == ({code} if code else set())


REPAIRS = {
    "criterion": "given",
    "log_sd": 0.5,
    "accept_chance": [0, 0, 0, 0, 0.01, 0.02, 0.1],
    "reject_chance": [1, 1, 1, 1, 0.9, 0.8, 0.1],
}


@pytest.mark.parametrize(
    ("data", "status", "decided_at"),
    [
        ({"times": [20, 28, 17, 24]}, "continue", None),
        ({"times": [20, 28, 17, 24, 22, 900]}, "accept", 5),
        ({"times": [80, 128, 70, 94, 99]}, "reject", 5),
        ({"times": [20] * 7}, "inconclusive", None),
        ({"times": [20, 28, 17, 24, 22], "stopped": [90]}, "inconclusive", None),
        ({"summary": {"count": 7, "log_mean": 3, "log_sd": 0.2}}, "inconclusive", None),
    ],
)
def test_where_a_repair_test_stands(data, status, decided_at):
    plan = bayesver.plan(study("mttr", 45, data, plan=REPAIRS))
    assert (plan.status, plan.decided_at) == (status, decided_at)


def test_times_that_are_not_lognormal_need_the_model_free_route_too():
    boundaries = {"accept_chance": [0] * 33 + [0.1], "reject_chance": [1] * 33 + [0.1]}
    times = [8, 9, 10, 11, 12, 13, 14, 10, 11, 12] * 3 + [65, 70, 75, 80]
    plan = bayesver.plan(study("max_repair", 60, {"times": times}, plan=REPAIRS | boundaries))
    assert plan.chances[-1] < 0.1
    assert plan.status == "inconclusive"


def test_a_log_that_looks_sorted_is_warned_of():
    trials = {"trials": 40, "failures": 8, "failed_trials": list(range(33, 41))}
    plans = [
        study("fdr", 0.8, trials, target=0.95, plan=BOTH),
        study("mttr", 45, {"times": [11, 14, 17, 21, 26, 40, 90, 200]}, plan=REPAIRS),
        IV_D.replace(data={"time": 710, "failure_times": [300, 500, 600, 660, 690, 705, 710]}),
    ]
    assert all("log_looks_sorted" in [each.code for each in bayesver.plan(tested).notices] for tested in plans)


def test_a_very_sure_prior_gets_a_plan_near_its_floor():
    keys = BOTH | {"consumer_risk": 0.1253, "producer_risk": 0.1034, "max_trials": 187}
    sure = [{"beta": [95000, 5000], "weight": 1}]
    lengths = bayesver.plan(study("fdr", 0.9, None, sure, target=0.95, plan=keys, vague_weight=0)).expected_trials
    assert lengths.floor <= lengths.prior < 1.01 * lengths.floor


def test_the_floor_is_the_optimum_of_a_linear_program_over_randomised_plans():
    """Each cell has the share of paths that accept there, reject there, or go on."""
    plan = bayesver.plan(study("fdr", 0.5, target=0.9, plan=BOTH | {"max_trials": 12, "shortest_at": "target"}))
    cells = [(done, failures) for done in range(13) for failures in range(done + 1)]
    at_limit, at_target = (np.array([(1 - p) ** f * p ** (n - f) for n, f in cells]) for p in (0.5, 0.9))
    comes_from = np.array([[(n - 1, f) == cell or (n - 1, f - 1) == cell for cell in cells] for n, f in cells])
    eye, none = np.eye(len(cells)), np.zeros(len(cells))
    best = optimize.linprog(
        [*none, *none, *at_target],
        [[*at_limit, *none, *none], [*none, *at_target, *none]],
        [0.1, 0.1],
        np.hstack([eye, eye, eye - comes_from]),
        eye[0],
        [(0, 0 if done == closed else None) for closed in (0, 0, 12) for done, _ in cells],
    )
    assert plan.expected_trials.floor == pytest.approx(best.fun, rel=1e-3)


@pytest.mark.parametrize(
    ("metric", "keys", "says"),
    [
        ("mtbf", {"accept_time": [3, 4], "reject_time": [0]}, "2 items"),
        ("mtbf", {"accept_time": [4, 3], "reject_time": [0, 0]}, "must not fall"),
        ("mtbf", {"accept_time": [3, 4], "reject_time": [0, 4]}, "not below"),
        ("mtbf", {"accept_time": [3], "reject_time": [1]}, "Make it 0"),
        ("fdr", {"accept": [-1, 0], "reject": [2, 2]}, "must end there"),
        ("fdr", {"accept": [5], "reject": [6]}, "reject one with only failures"),
        ("fdr", {"accept": [1, 0], "reject": [1, 1]}, "both would apply"),
        ("fdr", {"accept_time": [3], "reject_time": [0]}, "does not go with"),
        ("mttr", {"log_sd": 1, "accept_chance": [0.1], "reject_chance": [0.1]}, "shows no spread"),
        ("mttr", {"log_sd": 1, "accept_chance": [0, 0.1], "reject_chance": [1, 0.5]}, "must end there"),
    ],
)
def test_boundaries_that_make_no_plan_are_refused(metric, keys, says):
    with pytest.raises(bayesver.InputError, match=says):
        bayesver.plan(study(metric, 0.9, plan={"criterion": "given", **keys}))


@pytest.mark.parametrize(("metric", "target", "keys"), [("mtbf", 101, {}), ("mttr", 99, {"log_sd": 1})])
def test_a_plan_past_the_limit_is_refused(metric, target, keys):
    with pytest.raises(bayesver.InputError, match="more than the limit"):
        bayesver.plan(study(metric, 100, target=target, plan=BOTH | keys))


@pytest.mark.parametrize(("heading", "label"), [("Trial", "{}"), ("Day", "2026-03-{}")])
def test_a_log_with_its_newest_row_first_decides_nothing(tmp_path, heading, label):
    rows = [f"{label.format(at)},{'fail' if at in (1, 2) else 'pass'}" for at in range(30, 0, -1)]
    (tmp_path / "log.csv").write_text("\n".join([f"{heading},Result", *rows]))
    plan = bayesver.plan(study("fdr", 0.8, {"file": tmp_path / "log.csv"}, target=0.95, plan=BOTH))
    assert (plan.status, plan.notices[0].code) == ("inconclusive", "log_runs_backwards")


def test_totals_that_reject_in_every_order_are_rejected():
    given = {"criterion": "given", "accept": [-1, -1, -1, -1, 2], "reject": [1, 1, 1, 1, 3]}
    assert bayesver.plan(study("fdr", 0.5, {"trials": 5, "failures": 2}, plan=given)).status == "reject"


def test_coarsely_rounded_times_do_not_show_a_high_percentile():
    plan = bayesver.plan(study("max_repair", 30, {"times": [15] * 14 + [30]}, target=20, plan=BOTH | {"log_sd": 0.5}))
    assert plan.status == "inconclusive"
    assert "status_too_coarse" in [each.code for each in plan.notices]


def test_a_fixed_plan_that_holds_its_risk_to_a_tie_is_still_a_plan():
    plan = bayesver.plan(study("false_alarm_rate", 0.9, target=0.36, plan=BOTH | {"producer_risk": 0.45}))
    assert (plan.size, plan.risks.consumer) == (1, pytest.approx(0.1))
