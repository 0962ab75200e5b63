"""A system as it is solved, from whichever kind of file."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path
from typing import Any, Literal, Self

import numpy as np

from bayesver.core.arrays import Array
from bayesver.core.failure_chances import FailureChance
from bayesver.core.notices import Notice
from bayesver.core.snapshots import Snapshot
from bayesver.systems.logic import Part
from bayesver.systems.solving.decomposition import Decomposition

Kind = Literal["intervals", "sources", "value", "rate", "tested", "study", "event"]


def complement(probability: float) -> float:
    """Of the figure as it was typed: 1 - 0.999999999999 has only four right digits in floats."""
    return float(1 - Decimal(repr(probability)))


@dataclass(frozen=True)
class Question:
    """What is asked of a system. The two limits are one, stated both ways."""

    limit: float | None = None
    failure_limit: float | None = None
    confidence: float | None = None
    mission_time: float | None = None


@dataclass(frozen=True, eq=False)
class Unit:
    name: str
    kind: Kind
    intervals: Array
    """Rows of (low, high, mass) for its reliability. A distribution stands here by its mean."""
    failures: Array
    """The failure probability at each of those lows and highs, with digits of its own."""
    label: str | None = None
    source_weights: tuple[float, ...] | None = None
    distribution: FailureChance | None = None
    """Units that share one are drawn together."""
    measured: float | None = None
    """The failure probability that its test showed."""
    counts: tuple[int, int] | None = None
    """Trials and failures, for a tested unit."""
    under_other_priors: Mapping[str, FailureChance | None] = field(default_factory=dict)
    """For a unit from a study. None is a prior that gives no probabilities."""
    under_other_assumptions: Mapping[tuple[str, float], FailureChance] = field(default_factory=dict)
    """By what its study assumes, such as a shape, and the multiple of that."""
    is_in_doubt: bool = False
    """Whether its test contradicts its study's model."""

    @classmethod
    def working(cls, name: str, kind: Kind, intervals: Array, **details: Any) -> Self:
        failures = np.array([[complement(low), complement(high)] for low, high, _ in intervals.tolist()])
        return cls(name, kind, intervals, failures, **details)

    @classmethod
    def failing(cls, name: str, kind: Kind, least: float, most: float, **details: Any) -> Self:
        return cls(name, kind, np.array([[1 - most, 1 - least, 1.0]]), np.array([[most, least]]), **details)

    @classmethod
    def distributed(cls, name: str, kind: Kind, distribution: FailureChance, **details: Any) -> Self:
        return cls.failing(name, kind, distribution.mean, distribution.mean, distribution=distribution, **details)

    @property
    def masses(self) -> Array:
        return self.intervals[:, 2]

    @property
    def has_width(self) -> bool:
        return bool((self.failures[:, 0] != self.failures[:, 1]).any())


@dataclass(frozen=True, eq=False)
class SystemModel:
    text: str
    structure: Part
    decomposition: Decomposition
    units: tuple[Unit, ...]
    question: Question
    title: str | None
    notices: tuple[Notice, ...]
    snapshots: tuple[Snapshot, ...]
    rule: str | None = None
    top: str | None = None
    """The top event, if this is a fault tree."""
    draw_events: Callable[[np.random.Generator, int], Mapping[str, Array]] | None = None
    """For a fault tree with distributions."""
    block_names: Mapping[Part, str] = field(default_factory=dict)

    @property
    def path(self) -> Path | None:
        return self.snapshots[0].path

    @property
    def has_intervals(self) -> bool:
        return any(unit.has_width for unit in self.units)

    @property
    def has_distributions(self) -> bool:
        return bool(self.draw_events) or any(unit.distribution for unit in self.units)

    @property
    def units_are_independent(self) -> bool:
        """If so, the system's mean follows from the units' means."""
        distributions = [unit.distribution for unit in self.units if unit.distribution]
        return not self.draw_events and len(set(distributions)) == len(distributions)
