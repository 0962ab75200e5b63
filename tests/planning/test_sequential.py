import numpy as np
import pytest
from scipy import stats
from support import TURBO_SOURCES, study, verify

import bayesver


def sequential(metric, limit, target, sources, data=None, producer=0.1, consumer=0.1, **keys):
    table = {"criterion": "sequential", "producer_risk": producer, "consumer_risk": consumer, **keys}
    return bayesver.plan(study(metric, limit, data, sources, target=target, plan=table))


def run_tests(plan, failure_chances):
    """Follow the table as a crew would. Gives each test's acceptance and length."""
    failures = (np.random.default_rng(6).random((len(failure_chances), plan.size)) < failure_chances[:, None]).cumsum(
        axis=1
    )
    accepts = failures <= plan.accept
    stops = accepts | (failures >= plan.reject)
    assert stops.any(axis=1).all()
    ends = stops.argmax(axis=1)
    return accepts[np.arange(len(ends)), ends], ends + 1


@pytest.mark.parametrize(
    ("metric", "limit", "target", "sources", "producer", "consumer"),
    [
        ("fdr", 0.9, 0.95, TURBO_SOURCES, 0.1, 0.1),
        ("fdr", 0.8, 0.93, [{"beta": [5000, 2]}], 0.05, 0.2),
        ("fdr", 0.8, 0.93, [{"beta": [300, 700]}], 0.2, 0.01),
        ("false_alarm_rate", 0.6, 0.3, [], 0.1, 0.05),
        ("reliability", 0.5, 0.99, [], 0.3, 0.3),
    ],
)
def test_simulated_crews_meet_the_stated_risks_and_lengths(metric, limit, target, sources, producer, consumer):
    plan, count = sequential(metric, limit, target, sources, None, producer, consumer), 20_000
    assert plan.risks.consumer <= consumer
    assert plan.risks.producer <= producer
    assert plan.expected_trials.prior < plan.classical.size
    drawn = verify(metric, limit, None, sources).prior.sample(count)
    for truths, accepting, length in (
        (np.full(count, limit), plan.risks.consumer, plan.expected_trials.limit),
        (np.full(count, target), 1 - plan.risks.producer, plan.expected_trials.target),
        (drawn, None, plan.expected_trials.prior),
    ):
        accepted, lengths = run_tests(plan, truths if metric == "false_alarm_rate" else 1 - truths)
        assert lengths.mean() == pytest.approx(length, abs=4 * stats.sem(lengths))
        assert accepting is None or stats.binomtest(int(accepted.sum()), count, accepting).pvalue > 0.001


def test_the_headline_saving():
    plan = sequential("fdr", 0.9, 0.95, TURBO_SOURCES)
    assert (plan.classical.size, plan.size, plan.expected_trials.prior <= 93) == (187, 234, True)
    assert "Accept with at most" in str(plan)


def test_a_plan_no_longer_than_the_classical_one_still_exists():
    plan = sequential("fdr", 0.8, 0.95, [], max_trials=sequential("fdr", 0.8, 0.95, []).classical.size)
    assert plan.size <= plan.classical.size
    assert max(plan.risks.consumer, plan.risks.producer) <= 0.1


def test_the_first_boundary_in_a_log_decides(tmp_path):
    def status(data):
        plan = sequential("fdr", 0.8, 0.95, [], data)
        return plan.status, plan.decided_at

    first_accept = sequential("fdr", 0.8, 0.95, []).accept.index(0) + 1
    (tmp_path / "log.csv").write_text("result\n" + "pass\n" * first_accept + "fail\n" * 9)
    assert status({"file": tmp_path / "log.csv"}) == ("accept", first_accept)
    assert status({"trials": first_accept + 9, "failures": 9}) == ("reject", None)
    assert status({"trials": first_accept - 1, "failures": 0}) == ("continue", None)
