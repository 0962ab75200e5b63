"""A plan holds the requirement's risk, and does not trust a model that its test contradicts."""

import numpy as np
import pytest
from scipy import stats
from support import TURBO_SOURCES, study

import bayesver
from bayesver.families.repair_time.record import Repairs

RISKS = {"producer_risk": 0.1, "consumer_risk": 0.1}
HANDBOOK = {"criterion": "classical", **RISKS, "log_sd": 0.2}


def codes(plan):
    return [each.code for each in plan.notices]


@pytest.mark.parametrize(
    "table",
    [
        {"criterion": "posterior", **RISKS},
        {"criterion": "classical", "producer_risk": 0.2},
        {"criterion": "sequential", "producer_risk": 0.2, "consumer_risk": 0.3},
        {"criterion": "confidence", "max_failures": 1},
    ],
    ids=lambda table: table["criterion"],
)
def test_every_search_holds_the_requirements_risk(table):
    plan = bayesver.plan(study("fdr", 0.9, None, TURBO_SOURCES, target=0.97, consumer_risk=0.15, plan=table))
    assert 0.05 < plan.risks.consumer <= 0.15
    assert ("plan_risk_tightened" in codes(plan)) == (table["criterion"] == "sequential")


@pytest.mark.parametrize(("failures", "status"), [(0, "accept"), (2, "inconclusive"), (4, "reject")])
def test_a_given_plan_cannot_accept_beyond_the_requirements_risk(failures, status):
    table = {"criterion": "fixed", "trials": 30, "max_failures": 3}
    plan = bayesver.plan(study("fdr", 0.9, {"trials": 30, "failures": failures}, consumer_risk=0.1, plan=table))
    assert (plan.status, "plan_breaks_required_risk" in codes(plan)) == (status, True)


def test_with_no_sources_the_headline_has_the_classical_size():
    built = study("reliability", 0.95, confidence=0.95, plan={"criterion": "confidence"})
    headline = str(bayesver.plan(built)).splitlines()[0]
    assert ("58 trials" in headline, "59 trials" in headline) == (True, True)
    assert bayesver.plan(built.replace(requirement={"consumer_risk": 0.05})).size == 59


@pytest.mark.parametrize("known", [{}, {"known_log_sd": 0.2}])
@pytest.mark.parametrize(("times", "status"), [([6, 200], "reject"), ([2, 9, 4, 15], "accept")])
def test_times_wider_than_planned_go_to_the_exact_test(times, status, known):
    plan = bayesver.plan(study("median_repair", 45, {"times": times, **known}, target=30, plan=HANDBOOK))
    exact = stats.ttest_1samp(np.log(times), np.log(45), alternative="less").pvalue
    assert (exact <= 0.1, "wider_than_planned" in codes(plan)) == (status == "accept", True)
    assert plan.status == status
    assert (plan.risks.log_sd, plan.risks.consumer) == pytest.approx((np.log(times).std(ddof=1), 0.1), abs=0.003)


def test_a_handbook_plan_with_a_stated_risk_holds_it_at_a_spread_that_it_does_not_notice():
    table = {**HANDBOOK, "log_sd": 0.6}
    plan = bayesver.plan(study("max_repair", 100, target=60, consumer_risk=0.1, plan=table))
    rng = np.random.default_rng(4)
    for log_sd, alternative, expected in ((0.6, "two-sided", plan.risks.consumer), (0.72, "greater", 0.1)):
        tests = rng.lognormal(np.log(100) - 1.644854 * log_sd, log_sd, (1500, plan.size))
        accepted = sum(plan.rule.judge(Repairs.of(times.tolist())).outcome == "accept" for times in tests)
        assert stats.binomtest(accepted, 1500, expected, alternative=alternative).pvalue > 0.001


@pytest.mark.parametrize(
    ("metric", "times", "table"),
    [
        ("max_repair", [8, 9, 10, 11, 12, 13, 14, 10, 11, 12] * 3 + [65, 70, 75, 80], HANDBOOK),
        ("mttr", [20, 25, 30, 35, 40, 28, 33, 22, 38, 31, 0.01], {"criterion": "confidence", "assumed": 30}),
    ],
)
def test_a_plan_does_not_decide_against_the_model_free_route(metric, times, table):
    plan = bayesver.plan(study(metric, 60, {"times": times}, target=33, plan={**table, "log_sd": 0.7}))
    assert (plan.status, "status_withheld" in codes(plan)) == ("inconclusive", True)
