"""The kinds of test. Each is a package here, and one line at the end that registers it."""

from bayesver.families.failure_rate.family import FailureRate
from bayesver.families.family import Family
from bayesver.families.metric import Metric
from bayesver.families.pass_fail.family import PassFail
from bayesver.families.repair_time.family import RepairTime
from bayesver.families.weibull_life.family import WeibullLife

FAMILIES: list[type[Family]] = []
METRICS: dict[str, tuple[type[Family], Metric]] = {}


def register_family(family: type[Family]) -> None:
    """Let studies ask for the family's metrics."""
    if taken := [metric.key for metric in family.metrics if metric.key in METRICS]:
        raise ValueError(f"{family.__name__} has the metric {taken[0]}, which another family has")
    FAMILIES.append(family)
    METRICS.update({metric.key: (family, metric) for metric in family.metrics})


register_family(PassFail)
register_family(RepairTime)
register_family(FailureRate)
register_family(WeibullLife)
