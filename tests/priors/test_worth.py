import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from support import verify


def worth(metric, limit, *sources, data=None):
    return verify(metric, limit, data, [{"weight": 1, **each} for each in sources], vague_weight=0).prior_worth


def test_rbests_reference_page():
    """RBesT 1.9-0, ess()."""
    found = worth("reliability", 0.7, {"beta": [1, 1], "weight": 0.2}, {"beta": [10, 2], "weight": 0.8})
    assert (found.elir, found.moment) == pytest.approx((7.65152, 3.161034), abs=1e-5)


@pytest.mark.parametrize(
    ("metric", "limit", "source", "data", "size"),
    [
        ("fdr", 0.9, {"beta": [40, 5]}, None, 45),
        ("mtbf", 500, {"time": 3000, "failures": 4}, None, 3000),
        ("mttr", 60, {"summary": {"count": 14, "log_mean": 3.8, "log_sd": 0.4}}, None, 14),
        ("mttr", 60, {"log_mean": {"mean": 3.8, "sd": 0.1}}, {"known_log_sd": 0.5}, 25),
    ],
)
def test_one_distribution_is_worth_its_own_size(metric, limit, source, data, size):
    found = worth(metric, limit, source, data=data)
    assert (found.elir, found.moment, found.elir_with_clean_runs) == pytest.approx((size,) * 3)


@given(st.lists(st.tuples(st.floats(2.5, 60), st.floats(300, 30_000)), min_size=2, max_size=4))
def test_elir_is_the_mean_curvature_over_the_information(parts):
    rates = np.geomspace(1e-10, 1, 40_001)
    density = np.mean([stats.gamma.pdf(rates, shape, scale=1 / rate) for shape, rate in parts], axis=0)
    rates, density = rates[density > 1e-200], density[density > 1e-200]
    curvature = -np.gradient(np.gradient(np.log(density), rates), rates)
    expected = np.trapezoid(density * curvature * rates, rates)
    assert worth("mtbf", 500, *({"gamma": list(each)} for each in parts)).elir == pytest.approx(expected, rel=1e-3)


def test_a_shape_below_one_has_no_elir():
    found = worth("fdr", 0.9, {"beta": [20, 0.5]})
    assert (found.elir, found.moment) == (None, pytest.approx(20.5))


def test_a_clean_history_is_not_passed_off_as_worth_nothing():
    result = verify("mtbf", 500, {"time": 200, "failures": 0}, [{"time": 9000, "failures": 0}], vague_weight=0)
    assert (result.prior_worth.elir, result.prior_worth.elir_with_clean_runs) == pytest.approx((0, 9000))
    assert result.prior_worth.as_clean_run == pytest.approx(9000, rel=1e-4)
    assert "worth 9,000 units of time (ELIR, with failure-free records counted in full), beside a test of 200" in repr(
        result
    )


def test_there_is_none_without_sources_and_no_clean_run_for_a_prior_that_detracts():
    data = {"trials": 30, "failures": 1}
    assert verify("fdr", 0.9, data).to_dict()["prior_worth"] is None
    assert verify("fdr", 0.9, data, [{"trials": 50, "failures": 10}]).prior_worth.as_clean_run is None
