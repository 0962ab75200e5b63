"""`system`: bounds on a system's reliability, and which units to learn more about."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from bayesver.arrays import Array
from bayesver.errors import counted, listed, shown
from bayesver.files.documents import read_document
from bayesver.forms import check_seed
from bayesver.holders import FilePath, Holder
from bayesver.results import Result, plain
from bayesver.systems.atoms import Atoms
from bayesver.systems.box import WANTED_ERROR, Box, probability_box, sampled_box
from bayesver.systems.inputs import Inputs, read_inputs
from bayesver.systems.modules import reliability

MOST_STEPS_SHOWN = 1000
_UNITS_AT_ONCE = 500
_RESOLVED = 1e-13
"""Reliabilities closer than this differ mostly by rounding."""


class System(Holder[Inputs]):
    """A structure and its units. Each unit has the keys of a system file's `[[unit]]`."""

    def __init__(
        self,
        *,
        structure: str,
        units: Sequence[Mapping[str, Any]],
        limit: float | None = None,
        title: str | None = None,
    ) -> None:
        self._hold(read_inputs({"structure": structure, "unit": units, "limit": limit, "title": title}, None))

    def __repr__(self) -> str:
        return f"<System of {counted(len(self._held.units), 'unit')}>"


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


@dataclass(frozen=True, repr=False, eq=False)
class SystemBounds(Result):
    """What the units' intervals say of the system. Belief and plausibility are None without a limit."""

    _presented_by = "systems"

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
    warnings: tuple[str, ...]
    _inputs: Inputs

    def to_dict(self) -> dict[str, Any]:
        inputs = self._inputs
        return {
            **plain(self),
            "structure": inputs.text,
            "file": inputs.path and str(inputs.path),
            "title": inputs.title,
        }


def system(model: System | FilePath, *, seed: int = 0) -> SystemBounds:
    """Bound the reliability of a system or a system file. `seed` matters only if the result has to be sampled."""
    inputs = System._open(model, lambda path: read_inputs(read_document(path), path))
    box, limit = probability_box(inputs, check_seed(seed)), inputs.limit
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
        warnings=(*inputs.warnings, *_warnings(inputs, box, whole_range, seed)),
        _inputs=inputs,
    )


def _warnings(inputs: Inputs, box: Box, whole_range: tuple[float, float], seed: int) -> list[str]:
    warnings = []
    if box.error > WANTED_ERROR:
        warnings.append(f"The bounds are guaranteed but loose: the true values may be up to {box.error:.2g} inside.")
        if inputs.limit is not None:
            drawn = sampled_box(inputs, seed)
            belief, plausibility = drawn.lows.reaching(inputs.limit), drawn.highs.reaching(inputs.limit)
            warnings[0] += f" Sampling puts them at {belief:.3f} and {plausibility:.3f}, ± {drawn.error:.3f}."
    if 1 - whole_range[0] < 1000 * _RESOLVED and any(unit.intervals[:, 0].min() < 1 for unit in inputs.units):
        warnings.append(
            "The reliability is within 1e-10 of 1, where rounding can swamp the ranking and a limit so high."
        )
    for unit in inputs.units:
        weights = unit.source_weights or ()
        if ignored := [str(at) for at, weight in enumerate(weights, 1) if weight < 0.1 / len(weights)]:
            warnings.append(
                f"Unit {shown(unit.name)}: source {listed(ignored)} of {len(weights)} agrees with no other, so fusion "
                "gave it next to no weight. The answer does not allow for its being right."
            )
    return warnings


def _with_each_pinned(inputs: Inputs, ends: Array, pins: Array) -> tuple[tuple[float, float], Array]:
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
