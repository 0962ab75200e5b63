"""`system`: bounds on a system's reliability, and which units to learn more about."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from bayesver.core.arguments import FilePath, Seed, check_seed
from bayesver.core.arraylike import Converter, rows_of
from bayesver.core.arrays import Array
from bayesver.core.checked import CheckedInput
from bayesver.core.errors import counted
from bayesver.core.notices import Notice, notice
from bayesver.core.results import NOT_IN_JSON, Result, frame, messages, plain
from bayesver.core.snapshots import Snapshot
from bayesver.files.documents import Document, read_document
from bayesver.systems.atoms import Atoms
from bayesver.systems.box import WANTED_ERROR, Box, probability_box, sampled_box
from bayesver.systems.inputs import SystemModel, read_system
from bayesver.systems.modules import reliability

MOST_STEPS_SHOWN = 1000
_UNITS_AT_ONCE = 500
_RESOLVED = 1e-13
"""Reliabilities closer than this differ mostly by rounding."""


class System(CheckedInput[SystemModel]):
    """A structure and its units.

    Parameters
    ----------
    structure : str
        Such as "series(A, parallel(B, C))" or "at_least(2, A, B, C)".
    units : list of dict, or DataFrame
        Each has the keys of a system file's `[[unit]]`.
    limit : float, optional
        The reliability whose belief and plausibility are wanted.
    title : str, optional

    Examples
    --------
    >>> bayesver.System(structure="A", units=[{"name": "A", "intervals": [[0.8, 0.9, 1]]}])
    <System of 1 unit>
    """

    def __init__(
        self,
        *,
        structure: str,
        units: Sequence[Mapping[str, Any]],
        limit: float | None = None,
        title: str | None = None,
    ) -> None:
        tables = {"structure": structure, "unit": rows_of(units, "unit"), "limit": limit, "title": title}
        converter = Converter(columns={"intervals": ("low", "high", "mass")})
        self._keep(read_system(Document(converter.value(tables, ""))))

    def __repr__(self) -> str:
        return f"<System of {counted(len(self._checked.units), 'unit')}>"


@dataclass(frozen=True)
class Steps:
    """A distribution function, which rises to each `probability` at its `reliability`."""

    reliability: tuple[float, ...]
    probability: tuple[float, ...]


@dataclass(frozen=True)
class UnitResult:
    name: str
    intervals: tuple[tuple[float, ...], ...]
    source_weights: tuple[float, ...] | None
    importance: float
    """The share by which the bounds on the mean would narrow if this unit's reliability were known."""
    range_importance: float
    """The same, for the range."""

    @property
    def range(self) -> tuple[float, float]:
        return min(row[0] for row in self.intervals), max(row[1] for row in self.intervals)


@dataclass(frozen=True, repr=False, eq=False)
class SystemBounds(Result):
    """What the units' intervals say of the system. Belief and plausibility are None without a limit."""

    range: tuple[float, float]
    mean: tuple[float, float]
    limit: float | None
    belief: float | None
    plausibility: float | None
    method: str
    error: float
    cdf_lower: Steps
    cdf_upper: Steps
    units: tuple[UnitResult, ...]
    ranking: tuple[str, ...]
    seed: int
    notices: tuple[Notice, ...] = field(metadata=NOT_IN_JSON)
    model: SystemModel = field(metadata=NOT_IN_JSON)

    @property
    def snapshots(self) -> tuple[Snapshot, ...]:
        return self.model.snapshots

    def to_dict(self) -> dict[str, Any]:
        model = self.model
        echo = {"structure": model.text, "file": model.path and str(model.path), "title": model.title}
        return {**plain(self), **messages(self.notices), **echo}

    def to_frame(self) -> Any:
        """A row per unit, with its range and both measures of its importance."""
        rows = [
            {
                "unit": unit.name,
                "low": unit.range[0],
                "high": unit.range[1],
                "importance": unit.importance,
                "range_importance": unit.range_importance,
            }
            for unit in self.units
        ]
        return frame(rows, "unit")


def system(model: System | FilePath, *, seed: Seed = 0) -> SystemBounds:
    """Bound the reliability of a system.

    Parameters
    ----------
    model : System, or the path of a system file
    seed : int or numpy.random.Generator
        It matters only if the result has to be sampled.

    Returns
    -------
    SystemBounds

    Examples
    --------
    >>> [round(end, 4) for end in bayesver.system("sensor-system.toml").range]
    [0.7734, 0.9199]
    """
    seed = check_seed(seed)
    inputs = System._open(model, lambda path: read_system(read_document(path)))
    box, limit = probability_box(inputs, seed), inputs.limit
    # Reliability is linear in each unit and the units are independent, so the means need no distribution.
    means = np.array([unit.intervals[:, 2] @ unit.intervals[:, :2] for unit in inputs.units])
    extremes = np.array([(unit.intervals[:, 0].min(), unit.intervals[:, 1].max()) for unit in inputs.units])
    mean, importance = _with_each_pinned(inputs, means, means.mean(axis=1))
    whole_range, range_importance = _with_each_pinned(inputs, extremes, means.mean(axis=1))
    units = tuple(
        UnitResult(unit.name, tuple(map(tuple, unit.intervals.tolist())), unit.source_weights, *narrowing)
        for unit, *narrowing in zip(inputs.units, importance.tolist(), range_importance.tolist(), strict=True)
    )
    ranked = sorted(units, key=lambda unit: (-round(unit.importance, 10), -round(unit.range_importance, 10)))
    return SystemBounds(
        range=whole_range,
        mean=mean,
        limit=limit,
        belief=None if limit is None else box.lows.reaching(limit),
        plausibility=None if limit is None else box.highs.reaching(limit),
        method=box.method,
        error=box.error,
        cdf_lower=_steps(box.highs, up=True),
        cdf_upper=_steps(box.lows, up=False),
        units=units,
        ranking=tuple(unit.name for unit in ranked),
        seed=seed,
        notices=(*inputs.notices, *_notices(inputs, box, whole_range, seed)),
        model=inputs,
    )


def _notices(inputs: SystemModel, box: Box, whole_range: tuple[float, float], seed: int) -> Iterator[Notice]:
    if box.error > WANTED_ERROR and inputs.limit is None:
        yield notice("bounds_loose", error=box.error)
    if box.error > WANTED_ERROR and inputs.limit is not None:
        drawn = sampled_box(inputs, seed)
        sampled = {"belief": drawn.lows.reaching(inputs.limit), "plausibility": drawn.highs.reaching(inputs.limit)}
        yield notice("bounds_loose_and_sampled", error=box.error, **sampled, sampling_error=drawn.error)
    if 1 - whole_range[0] < 1000 * _RESOLVED and any(unit.intervals[:, 0].min() < 1 for unit in inputs.units):
        yield notice("reliability_near_one")
    for unit in inputs.units:
        weights = unit.source_weights or ()
        if ignored := [at for at, weight in enumerate(weights, 1) if weight < 0.1 / len(weights)]:
            yield notice("unit_source_ignored", unit=unit.name, ignored=ignored, sources=len(weights))


def _with_each_pinned(inputs: SystemModel, ends: Array, pins: Array) -> tuple[tuple[float, float], Array]:
    """The system at the units' low and high `ends`, and the share of that width lost by fixing each at its pin."""
    names = [unit.name for unit in inputs.units]
    low, high = reliability(inputs.module, dict(zip(names, ends, strict=True))).tolist()
    widths = []
    for start in range(0, len(names), _UNITS_AT_ONCE):
        pinned = np.arange(len(names))[:, None] == np.arange(start, min(start + _UNITS_AT_ONCE, len(names)))
        lows, highs = (
            reliability(inputs.module, dict(zip(names, np.where(pinned, pins[:, None], ends[:, [end]]), strict=True)))
            for end in (0, 1)
        )
        widths.append(highs - lows)
    narrowing = 1 - np.concatenate(widths) / (high - low) if high - low > _RESOLVED * high else np.zeros(len(names))
    return (low, high), np.clip(narrowing, 0, 1)


def _steps(atoms: Atoms, up: bool) -> Steps:
    short = atoms.coarsened(MOST_STEPS_SHOWN, up)
    return Steps(tuple(short.values.tolist()), (*np.cumsum(short.masses)[:-1].clip(max=1).tolist(), 1.0))
