"""The result of `system`."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np

from bayesver.core.notices import Notice
from bayesver.core.results import NOT_IN_JSON, Result, frame, messages, plain
from bayesver.core.snapshots import Snapshot
from bayesver.systems.atoms import Atoms
from bayesver.systems.box import STANDARD_ERRORS, Box
from bayesver.systems.importance import Importance
from bayesver.systems.model import Kind, SystemModel
from bayesver.systems.solving.cut_sets import CutSets
from bayesver.systems.verdict import Classical, Verdict

MOST_STEPS_SHOWN = 1000
Ends = tuple[float, float]


@dataclass(frozen=True)
class Steps:
    """A distribution function, which rises to each `probability` at its `reliability`."""

    reliability: tuple[float, ...]
    probability: tuple[float, ...]
    failure_probability: tuple[float, ...]

    @classmethod
    def of(cls, failures: Atoms, up: bool) -> Self:
        short = failures.coarsened(MOST_STEPS_SHOWN, up)
        values, rises = short.values[::-1], np.cumsum(short.masses[::-1])[:-1].clip(max=1)
        return cls(tuple((1 - values).tolist()), (*rises.tolist(), 1.0), tuple(values.tolist()))


@dataclass(frozen=True)
class Uncertainty:
    """The sampled failure probability. Each figure is [low, high], and the two differ only with intervals."""

    draws: int
    mean: Ends
    mean_error: float
    p05: Ends
    median: Ends
    p95: Ends
    level_error: float
    """How far the median's true level can be from 0.5. Both errors are three standard errors."""

    @classmethod
    def of(cls, box: Box) -> Self | None:
        if box.draws is None:
            return None
        best, worst = box.best, box.worst
        mean = float(best.masses @ best.values), float(worst.masses @ worst.values)
        spread = max(_spread(best, mean[0]), _spread(worst, mean[1]))
        p05, median, p95 = ((best.quantile(level), worst.quantile(level)) for level in (0.05, 0.5, 0.95))
        errors = STANDARD_ERRORS / box.draws**0.5
        return cls(box.draws, mean, errors * spread, p05, median, p95, errors / 2)


def _spread(atoms: Atoms, mean: float) -> float:
    return mean * float(np.sqrt(atoms.masses @ (atoms.values / mean - 1) ** 2)) if mean else 0.0


@dataclass(frozen=True)
class UnitResult:
    name: str
    intervals: tuple[tuple[float, ...], ...]
    source_weights: tuple[float, ...] | None
    importance: float
    """The share by which the bounds on the mean would narrow if this unit's reliability were known."""
    range_importance: float
    """The same, for the range."""
    variance_share: float
    """Of the variance that the tests and studies leave."""
    kind: Kind
    label: str | None
    failure_probability: Ends
    """The complement of its `range`."""

    @property
    def range(self) -> Ends:
        return min(row[0] for row in self.intervals), max(row[1] for row in self.intervals)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class SystemBounds(Result):
    """Belief and plausibility are None without a limit, and the verdict is None without a confidence."""

    verdict: Verdict | None
    reason: str | None
    range: Ends
    failure_probability: Ends
    mean: Ends
    mean_failure_probability: Ends
    limit: float | None
    failure_limit: float | None
    confidence: float | None
    mission_time: float | None
    belief: float | None
    plausibility: float | None
    method: str
    error: float
    uncertainty: Uncertainty | None
    measured_failure_probability: Ends | None
    classical: Classical
    test_next: str | None
    """The tested unit of which one more trial would narrow the answer most."""
    cut_sets: CutSets | None
    importance: Mapping[str, Importance]
    cdf_lower: Steps
    cdf_upper: Steps
    units: tuple[UnitResult, ...]
    ranking: tuple[str, ...]
    seed: int
    notices: tuple[Notice, ...] = field(metadata=NOT_IN_JSON)
    model: SystemModel = field(metadata=NOT_IN_JSON)
    options: Mapping[str, Any] = field(metadata=NOT_IN_JSON)
    """Those that the call gave."""

    @property
    def snapshots(self) -> tuple[Snapshot, ...]:
        return self.model.snapshots

    def to_dict(self) -> dict[str, Any]:
        model = self.model
        echo = {"structure": model.text, "rule": model.rule, "file": model.path and str(model.path)}
        return {**plain(self), **messages(self.notices), **echo, "title": model.title}

    def to_frame(self) -> Any:
        """A row per unit, with its range and all the measures of its importance."""
        rows = [
            {
                "unit": unit.name,
                "low": unit.range[0],
                "high": unit.range[1],
                "importance": unit.importance,
                "range_importance": unit.range_importance,
                "variance_share": unit.variance_share,
                **vars(self.importance[unit.name]),
            }
            for unit in self.units
        ]
        return frame(rows, "unit")
