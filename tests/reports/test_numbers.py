import pytest

from bayesver.families import METRICS
from bayesver.reports.numbers import metric_value, percent


@pytest.mark.parametrize(
    ("chance", "text"), [(0.5, "50.0%"), (0.89996, "89.996%"), (0.99999, "over 99.9%"), (1e-9, "under 0.1%")]
)
def test_a_probability_never_rounds_to_the_threshold_or_to_certainty(chance, text):
    assert percent(chance, beside=0.9) == text


def test_a_value_never_rounds_to_the_limit():
    assert metric_value(METRICS["fdr"][1], 0.9999912345, None) == "0.99999123"
    assert metric_value(METRICS["mttr"][1], 40.0004, "min", beside=40) == "40.0004 min"
