"""The B-life family."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from bayesver.core.errors import InputError
from bayesver.core.forms import validate
from bayesver.core.frozen import FrozenMap
from bayesver.core.notices import Notice, notice
from bayesver.families.alone import CrossChecks, Measured, Tails
from bayesver.families.beliefs import Conjugate
from bayesver.families.failure_rate.constant_rate import ConstantRate
from bayesver.families.failure_rate.scales import PowerOfRate
from bayesver.families.failure_rate.sources import Elicited
from bayesver.families.family import Family
from bayesver.families.metric import Metric
from bayesver.families.model_checks import WeibullPlot
from bayesver.families.operating import Acceptance, OperatingCharacteristic, RiskBasis
from bayesver.families.sizes import ContinuousSizes
from bayesver.families.sources import SourceForm
from bayesver.families.weibull_life import sources
from bayesver.families.weibull_life.checks import (
    early_failures,
    free_shape,
    if_bunched,
    median_ranks,
    shape_flatters,
    too_many_by,
)
from bayesver.families.weibull_life.log import read_lives
from bayesver.families.weibull_life.record import Lives, Wear
from bayesver.files.failed_rows import FailureLog
from bayesver.files.tables import Table


@dataclass(frozen=True)
class WeibullLife(ConstantRate):
    """Its failure rate is per equivalent unit, and so is the cumulative hazard at the limit."""

    fraction: float
    shape: float
    stated_wear: Wear
    """With the requirement's own shape, also when another is being tried."""

    name = "B-life"
    metrics = (Metric("b_life", "B-life", higher_is_better=True, settings=("fraction", "shape")),)
    sizes = ContinuousSizes("equivalent_units")
    data_form = sources.LifeData
    source_forms = (sources.Units, sources.PredictedLife, sources.GivenGamma, Elicited)
    table_options = FailureLog
    frame_columns = FrozenMap({"gamma": ("shape", "rate")})
    time_keys = frozenset(["worth", "below", "gamma_time"])

    @classmethod
    def set_up(cls, metric: Metric, settings: Mapping[str, Any], data: Mapping[str, Any]) -> Self:
        wear = Wear(settings["limit"], settings["shape"])
        return cls(metric, cls.factor_in(data), settings["fraction"], settings["shape"], wear)

    @property
    def wear(self) -> Wear:
        return replace(self.stated_wear, shape=self.shape)

    @property
    def hazard(self) -> float:
        """The cumulative hazard at the B-life."""
        return -math.log1p(-self.fraction)

    @property
    def scale(self) -> PowerOfRate:
        return PowerOfRate(-1 / self.shape, self.wear.age(self.hazard))

    @property
    def assumed(self) -> dict[str, float]:
        return {"shape": self.shape, **super().assumed}

    def mission_size(self, mission_time: float | None) -> float:
        """For a unit that starts its mission new."""
        return self.wear.total([super().mission_size(mission_time)])

    def flatters_mission(
        self, record: Any, forms: Sequence[SourceForm], mission_time: float | None, failure: float
    ) -> bool:
        assert mission_time
        tests = [form.lives(self.wear) for form in forms if isinstance(form, sources.Units)]
        if record and too_many_by(record, mission_time, failure):
            return True
        return any(shape_flatters(each, mission_time) for each in (record, *tests) if each)

    def record(self, data: Mapping[str, Any]) -> Lives | None:
        if not self.results_in(data):
            return None
        test = validate(sources.LifeData, self.results_in(data), "data")
        return Lives.of(self.wear, test.times, test.stopped, self.factor, test.ended == "failure")

    def read_log(self, table: Table, options: FailureLog, unit: str | None, limit: float) -> Lives:
        failed, running = read_lives(table, options, unit, self.wear.age(1 / self.hazard))
        return Lives.of(self.wear, failed, running, factor=1.0, ended=False)

    def shares_distributions_with(self, other: Family) -> bool:
        return isinstance(other, WeibullLife)

    def restated(self, distribution: Conjugate, origin: Family) -> dict[str, Any]:
        assert isinstance(origin, WeibullLife)
        if origin.shape != self.shape:
            raise InputError(
                f"it assumes a shape of {origin.shape:g}, but the study {self.shape:g}. Use the same shape."
            )
        return distribution.as_source() | {"gamma_time": origin.wear.limit}

    def measured(self, record: Any) -> Measured:
        ages = [*record.times, *record.stopped]
        return replace(super().measured(record), minimum=min(ages), maximum=max(ages))

    def cross_checks(self, record: Any, limit: float) -> CrossChecks:
        if early := self._too_many_early(record, limit):
            return CrossChecks(shape_free=early)
        if (free := free_shape(record)) and free.misfit() is not None:
            return CrossChecks(shape_free=free.tails(self.hazard))
        return CrossChecks(shape_free=self._bunched(record))

    def doubts(self, record: Any, limit: float) -> list[Notice]:
        found, free = super().doubts(record, limit), free_shape(record)
        if free and (chance := free.misfit()) is not None:
            found.append(notice("shape_contradicted", shape=self.shape, fitted=free.shape, p=chance))
        elif early := self._too_many_early(record, limit):
            found.append(notice("too_many_early_failures", p=float(early.bad)))
        elif self._bunched(record):
            found.append(notice("failures_bunched", shape=self.shape))
        return found

    def _bunched(self, record: Any) -> Tails | None:
        return if_bunched(record, self.fraction) if isinstance(record, Lives) else None

    def _too_many_early(self, record: Any, limit: float) -> Tails | None:
        """Only where the wear of the other units would outweigh them."""
        if not isinstance(record, Lives) or not self.test_alone(record, limit).allows_acceptance:
            return None
        return early_failures(record, self.fraction)

    def operating_characteristic(self, rule: Acceptance, size: float, basis: RiskBasis) -> OperatingCharacteristic:
        """A failure cuts a unit's wear short, so the total is fixed only while no failure is seen or accepted."""
        found, test = super().operating_characteristic(rule, size, basis), basis.test
        if not isinstance(test, Lives) or (test.ended_at_failure and test.time == size):
            return found
        if not test.failures and self.most_accepted(rule, size, basis.limit) <= 0:
            return found
        return replace(found, method="approximate", notes=(*found.notes, notice("risks_at_fixed_wear")))

    def probability_plot(self, record: Lives, confidence: float) -> WeibullPlot:
        free, bound = free_shape(record), self.classical_bound(record, confidence).value
        assert bound is not None
        return WeibullPlot(
            failed=median_ranks(record),
            stopped=np.sort(record.stopped) * record.factor,
            fraction=self.fraction,
            assumed=(self.observed(record), self.shape) if record.failures else None,
            bound=(bound, self.shape),
            free=(free.life(self.hazard), free.shape) if free else None,
        )
