"""The kinds of test, and the mixture that holds several sources' distributions."""

from bayesver.families.base import Family, Metric
from bayesver.families.failure_rate import FailureRate
from bayesver.families.pass_fail import PassFail
from bayesver.families.repair_time import RepairTime

FAMILIES: tuple[type[Family], ...] = (PassFail, RepairTime, FailureRate)

METRICS: dict[str, tuple[type[Family], Metric]] = {
    metric.key: (family, metric) for family in FAMILIES for metric in family.metrics
}
