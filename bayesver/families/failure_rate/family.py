"""The failure-rate family."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

from bayesver.core.errors import InputError
from bayesver.core.forms import validate
from bayesver.core.frozen import FrozenMap
from bayesver.core.notices import Notice, notice
from bayesver.families.failure_rate import sources
from bayesver.families.failure_rate.constant_rate import ConstantRate
from bayesver.families.failure_rate.log import RunningLog, read_fleets, read_running
from bayesver.families.failure_rate.model import Exposure
from bayesver.families.failure_rate.scales import MEAN_TIME, PowerOfRate, RateScale, Survival
from bayesver.families.family import Family
from bayesver.families.metric import Metric
from bayesver.families.sizes import ContinuousSizes
from bayesver.files.groups import refuse_groups
from bayesver.files.tables import Table

MTBF = Metric("mtbf", "MTBF", higher_is_better=True)
RATE = Metric("failure_rate", "failure rate", higher_is_better=False)
MISSION = Metric(
    "mission_reliability", "mission reliability", higher_is_better=True, is_fraction=True, settings=("mission_time",)
)
_FAR_BETTER = 100


@dataclass(frozen=True)
class FailureRate(ConstantRate):
    mission_time: float | None

    name = "failure-rate"
    metrics = (MTBF, RATE, MISSION)
    sizes = ContinuousSizes("time")
    data_form = sources.OperationData
    source_forms = (sources.Operation, sources.Fleets, sources.Prediction, sources.GivenGamma, sources.Elicited)
    table_options = RunningLog
    frame_columns = FrozenMap({"gamma": ("shape", "rate"), "groups": ("time", "failures")})
    time_keys = frozenset(["worth", "groups"])

    @classmethod
    def set_up(cls, metric: Metric, settings: Mapping[str, Any], data: Mapping[str, Any]) -> Self:
        return cls(metric, cls.factor_in(data), settings.get("mission_time"))

    @property
    def scale(self) -> RateScale:
        if self.mission_time:
            return Survival(self.mission_time)
        return PowerOfRate(1.0) if self.metric == RATE else MEAN_TIME

    def mission_size(self, mission_time: float | None) -> float:
        return super().mission_size(mission_time or self.mission_time)

    def record(self, data: Mapping[str, Any]) -> Exposure | None:
        if data and not self.results_in(data):
            return None
        test = validate(sources.OperationData, self.results_in(data), "data")
        return Exposure(test.time, test.failures, test.ended == "failure", test.failure_times).at_factor(self.factor)

    def doubts(self, record: Exposure, limit: float) -> list[Notice]:
        found = super().doubts(record, limit)
        if self.metric == RATE and limit * record.time > _FAR_BETTER * (record.failures + 1):
            found.append(notice("test_far_better", factor=_FAR_BETTER))
        return found

    def read_log(self, table: Table, options: RunningLog, unit: str | None, limit: float) -> Exposure:
        refuse_groups(options.group_column)
        return read_running(table, options, unit, self.size_scale(limit))

    def read_source(self, table: Table, options: RunningLog, unit: str | None, limit: float) -> dict[str, Any]:
        if options.group_column is None:
            return super().read_source(table, options, unit, limit)
        return read_fleets(table, options, unit, self.size_scale(limit))

    def shares_distributions_with(self, other: Family) -> bool:
        return isinstance(other, FailureRate)

    def source_from_scipy(self, name: str, shapes: Sequence[float], scale: float, limit: float) -> dict[str, Any]:
        if name == "invgamma" and self.metric != RATE:
            return {"gamma": [shapes[0], scale]}
        if name != "gamma":
            raise InputError(
                f"it is a {name} distribution, but must be a Gamma of the failure rate, or in a study of the MTBF an "
                "inverse Gamma of that. Use one of those."
            )
        mean, mtbf = shapes[0] * scale, self.size_scale(limit)
        if abs(math.log(mean * mtbf)) > abs(math.log(mean / mtbf)):
            raise InputError(
                f"its mean is {mean:.4g}, which looks like an MTBF, but a Gamma describes the failure rate. For the "
                "MTBF use an inverse Gamma; if it is the rate, give `gamma = [shape, rate]`."
            )
        return {"gamma": [shapes[0], 1 / scale]}
