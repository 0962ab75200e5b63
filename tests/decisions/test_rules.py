"""Every rule's operating curve is how often its own judgement accepts."""

import numpy as np
import pytest
from scipy import stats
from support import TURBO_SOURCES, study

import bayesver
from bayesver.families.pass_fail.model import Trials
from bayesver.families.plan_form import CRITERIA
from bayesver.families.repair_time.record import Repairs
from bayesver.planning.registry import PLANNERS

RISKS = {"producer_risk": 0.2, "consumer_risk": 0.2}
TESTS = 1500


@pytest.mark.parametrize(
    ("table", "kind"),
    [
        ({"criterion": "sequential", **RISKS}, "SequentialPlan"),
        ({"criterion": "classical", **RISKS}, "FixedPlan"),
        ({"criterion": "confidence", "max_failures": 2}, "FixedPlan"),
    ],
)
def test_pass_fail_rules(table, kind):
    plan = bayesver.plan(study("fdr", 0.8, None, TURBO_SOURCES, target=0.9, plan=table))
    logs = np.random.default_rng(1).random((TESTS, plan.size)) < 0.8
    accepted = sum(plan.rule.judge(Trials.in_order(log.tolist())).outcome == "accept" for log in logs)
    assert stats.binomtest(accepted, TESTS, plan.risks.consumer).pvalue > 0.001
    assert (type(plan).__name__, plan.threshold) == (kind, None)


@pytest.mark.parametrize(
    ("table", "kind"),
    [
        ({"criterion": "classical", **RISKS}, "ThresholdPlan"),
        ({"criterion": "confidence", "assumed": 40}, "AssumedOutcomePlan"),
    ],
)
def test_repair_rules(table, kind):
    plan = bayesver.plan(study("median_repair", 50, target=40, plan={**table, "log_sd": 0.5}))
    logs = np.random.default_rng(2).lognormal(np.log(50), 0.5, (TESTS, plan.size))
    accepted = sum(plan.rule.judge(Repairs.of(log.tolist())).outcome == "accept" for log in logs)
    assert stats.binomtest(accepted, TESTS, plan.risks.consumer).pvalue > 0.001
    assert (type(plan).__name__, plan.accept, plan.max_failures) == (kind, None, None)


def test_every_criterion_that_a_study_takes_has_a_planner():
    assert {criterion for _, criterion in PLANNERS} == set(CRITERIA)
