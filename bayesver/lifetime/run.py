"""`life`: the estimate, and what it rests on."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import tomli_w

from bayesver.arrays import Array
from bayesver.errors import InputError, counted, shown, within
from bayesver.files.documents import read_document
from bayesver.files.snapshots import paths_of
from bayesver.files.writing import check_destination, replacing
from bayesver.forms import check_argument, check_seed, one_of
from bayesver.holders import FilePath, Holder
from bayesver.lifetime import aggregation
from bayesver.lifetime.model import AGGREGATIONS, Model, read_model, to_document
from bayesver.lifetime.training import Training, train
from bayesver.results import Result, plain

INTERVAL = 0.9
_RESAMPLES = (200, 2000)
_ENTRIES_IN_ALL = 30_000_000
_ENTRIES_AT_ONCE = 2_000_000


class LifeModel(Holder[Model]):
    """Grades of life and test environments. Each environment has the keys of a life file's `[[environment]]`."""

    def __init__(
        self,
        *,
        grades: Sequence[float],
        environments: Sequence[Mapping[str, Any]],
        aggregate: str = "pooled",
        title: str | None = None,
        unit: str | None = None,
    ) -> None:
        document = {"grades": grades, "environment": environments, "aggregate": aggregate, "title": title, "unit": unit}
        self._hold(read_model(document, None))

    def save(self, path: FilePath) -> None:
        """Write a file that gives the same result. The files that the model was read from are never overwritten."""
        check_destination(Path(path), paths_of(self._held.snapshots))
        with replacing(Path(path)) as scratch:
            scratch.write_text(tomli_w.dumps(to_document(self._held)), encoding="utf-8")

    def __repr__(self) -> str:
        return f"<Life model of {counted(len(self._held.environments), 'environment')}>"


@dataclass(frozen=True)
class EnvironmentResult:
    name: str
    weight: float
    failures: tuple[float, ...]
    converted: tuple[float, ...]
    factor: float
    """The converted times' sum over the failures' sum."""
    life_without: float | None


@dataclass(frozen=True, repr=False, eq=False)
class LifeEstimate(Result):
    """A life and its reasons. `life` is the middle of `life_range`, which has a width only if rules are incomplete."""

    _presented_by = "lifetime"

    life: float
    life_range: tuple[float, float]
    interval: tuple[float, float]
    belief: tuple[float, ...]
    unassigned: float
    aggregate: str
    environments: tuple[EnvironmentResult, ...]
    training: Training | None
    seed: int
    warnings: tuple[str, ...]
    _inputs: Model

    @property
    def model(self) -> LifeModel:
        """The model that gave this result: after training, the trained one."""
        return LifeModel._of(self._inputs)

    def to_dict(self) -> dict[str, Any]:
        model = self._inputs
        echo = {"grades": model.grades.tolist(), "unit": model.unit, "title": model.title}
        tables = [reading.to_dict() for reading in model.readings]
        return {**plain(self), **echo, "file": model.path and str(model.path), "tables": tables}


def life(
    model: LifeModel | FilePath,
    *,
    aggregate: str | None = None,
    train_to: float | Sequence[Mapping[str, Any]] | None = None,
    seed: int = 0,
) -> LifeEstimate:
    """Estimate the life from a model or its file. `aggregate` is "pooled" or "grouped"; `seed` drives the bootstrap.

    `train_to` first fits the model to a known life, or to several products, each given as
    `{"life": 220, "failures": {ENVIRONMENT: [...], ...}}`.
    """
    held = LifeModel._open(model, lambda path: read_model(read_document(path), path))
    held = replace(held, aggregate=check_argument("aggregate", aggregate or held.aggregate, one_of(AGGREGATIONS)))
    seed, training = check_seed(seed), None
    with within(held.path):
        translated, estimate = _estimate(held)
        if train_to is not None:
            held, training = train(held, train_to)
            translated, estimate = _estimate(held)
    return LifeEstimate(
        life=float(estimate.life),
        life_range=(float(estimate.lower), float(estimate.upper)),
        interval=_bootstrap(held, translated, seed),
        belief=tuple(estimate.belief.tolist()),
        unassigned=float(estimate.unassigned),
        aggregate=held.aggregate,
        environments=tuple(_environment(held, translated, position) for position in range(len(translated))),
        training=training,
        seed=seed,
        warnings=tuple(_warnings(held, translated, estimate, training)),
        _inputs=held,
    )


def _estimate(model: Model) -> tuple[list[Array], aggregation.Estimate]:
    translated = aggregation.translate(model)
    estimate = aggregation.aggregate(model, translated, model.weights)
    if estimate.belief.sum() + estimate.unassigned == 0:
        raise InputError(
            "failures of weight 1 are in total conflict: pooling takes each as certain, and they share no grade. "
            'Lower that environment\'s weight, or use the aggregation "grouped".'
        )
    return translated, estimate


def _environment(model: Model, translated: Sequence[Array], position: int) -> EnvironmentResult:
    each = model.environments[position]
    times = np.mean(aggregation.converted(model.grades, translated[position]), axis=0) if each.rules else each.failures
    others = np.where(np.arange(len(translated)) == position, 0, model.weights)
    without = float(aggregation.aggregate(model, translated, others).life) if others.any() else None
    factor = float(times.sum() / each.failures.sum())
    return EnvironmentResult(
        each.name, float(model.weights[position]), tuple(each.failures.tolist()), tuple(times.tolist()), factor, without
    )


def _bootstrap(model: Model, translated: Sequence[Array], seed: int) -> tuple[float, float]:
    """The percentile interval from resampling the failures within each environment."""
    rng, entries = np.random.default_rng(seed), sum(rows.size for rows in translated)
    ordered = [rows[np.argsort(each.failures)] for each, rows in zip(model.environments, translated, strict=True)]
    total, step = int(np.clip(_ENTRIES_IN_ALL // entries, *_RESAMPLES)), max(_ENTRIES_AT_ONCE // entries, 1)
    estimates = [
        aggregation.aggregate(
            model, [rng.choice(rows, (min(step, total - done), len(rows))) for rows in ordered], model.weights
        )
        for done in range(0, total, step)
    ]
    lower = np.quantile(np.concatenate([each.lower for each in estimates]), (1 - INTERVAL) / 2)
    return float(lower), float(np.quantile(np.concatenate([each.upper for each in estimates]), (1 + INTERVAL) / 2))


def _warnings(
    model: Model, translated: Sequence[Array], estimate: aggregation.Estimate, training: Training | None
) -> list[str]:
    warnings = [warning for reading in model.readings for warning in reading.warnings]
    for each in model.environments:
        noun, ends = ("references", each.rules.references[0]) if each.rules else ("grades", model.grades)
        if beyond := each.failures[(each.failures < ends[0]) | (each.failures > ends[-1])].tolist():
            warnings.append(
                f"Environment {shown(each.name)}: {shown(beyond)} lies beyond the {noun} "
                f"({ends[0]:g} to {ends[-1]:g}), and was clamped to the nearest."
            )
    times = np.mean(aggregation.converted(model.grades, np.concatenate(translated)), axis=0)
    mean = np.average(times, weights=np.repeat(model.weights, list(map(len, translated))))
    within_times = 0.99 * times.min() <= estimate.life <= 1.01 * times.max()
    piled = estimate.belief.max() > 0.9 > np.concatenate(translated).mean(axis=0).max()
    if piled or not within_times or abs(estimate.life - mean) > 0.2 * mean:
        warnings.append(
            f"The converted failure times average {mean:.4g}. Combining them piles belief on the commonest grade, "
            'which pulls the life towards it and makes the interval too narrow. Use closer grades, or try "grouped".'
        )
    if training and not training.reached:
        warnings.append("Training could not reach the known life within the parameters' limits.")
    return warnings
