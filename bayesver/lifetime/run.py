"""`life`: the estimate, and what it rests on."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import tomli_w

from bayesver.core.arguments import FilePath, Seed, check_argument, check_path, check_seed, given_word
from bayesver.core.arraylike import Converter, rows_of
from bayesver.core.arrays import Array
from bayesver.core.checked import CheckedInput
from bayesver.core.errors import InputError, counted, within
from bayesver.core.forms import one_of
from bayesver.core.notices import Notice, notice
from bayesver.core.results import NOT_IN_JSON, Result, frame, messages, plain
from bayesver.core.snapshots import Snapshot, paths_of
from bayesver.files.documents import Document, read_document
from bayesver.files.writing import check_destination, replacing
from bayesver.lifetime import aggregation
from bayesver.lifetime.model import AGGREGATIONS, LifeTests, read_model, to_document
from bayesver.lifetime.training import Training, train

INTERVAL = 0.9
_TIME_KEYS = frozenset(["grades", "failures", "references", "life", "train_to"])
_APART = 0.05
_RESAMPLES = (200, 2000)
_ENTRIES_IN_ALL = 30_000_000
_ENTRIES_AT_ONCE = 2_000_000


class LifeModel(CheckedInput[LifeTests]):
    """Grades of life and test environments.

    Parameters
    ----------
    grades : array-like
        Lives in the standard environment, rising.
    environments : list of dict, or DataFrame
        Each has the keys of a life file's `[[environment]]`.
    aggregate : {"grouped", "pooled"}
    title, unit : str, optional

    Examples
    --------
    >>> bayesver.LifeModel(grades=[100, 500], environments=[{"name": "field", "weight": 1, "failures": [220, 310]}])
    <Life model of 1 environment>
    """

    def __init__(
        self,
        *,
        grades: Sequence[float],
        environments: Sequence[Mapping[str, Any]],
        aggregate: str = "grouped",
        title: str | None = None,
        unit: str | None = None,
    ) -> None:
        rows = rows_of(environments, "environment")
        tables = {"grades": grades, "environment": rows, "aggregate": aggregate, "title": title, "unit": unit}
        self._keep(read_model(Document(Converter(unit, time_keys=_TIME_KEYS).value(tables, ""))))

    def save(self, path: FilePath) -> None:
        """Write a file that gives the same result.

        Parameters
        ----------
        path : str or Path
            The files that the model was read from are never overwritten.

        Examples
        --------
        >>> bayesver.life("aerospace-life.toml", train_to=220).model.save("trained.toml")
        """
        path = check_path(path)
        check_destination(path, [*paths_of(self._checked.snapshots), *self._checked.ancestors])
        with replacing(path) as scratch:
            scratch.write_text(tomli_w.dumps(to_document(self._checked)), encoding="utf-8")

    def __repr__(self) -> str:
        return f"<Life model of {counted(len(self._checked.environments), 'environment')}>"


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

    life: float
    converted_mean: float
    """Each environment's mean time in the standard one, averaged with their weights."""
    life_range: tuple[float, float]
    interval: tuple[float, float]
    belief: tuple[float, ...]
    unassigned: float
    aggregate: str
    environments: tuple[EnvironmentResult, ...]
    training: Training | None
    seed: int
    notices: tuple[Notice, ...] = field(metadata=NOT_IN_JSON)
    tests: LifeTests = field(metadata=NOT_IN_JSON)
    train_to: Any = field(default=None, metadata=NOT_IN_JSON)

    @property
    def snapshots(self) -> tuple[Snapshot, ...]:
        return self.tests.snapshots

    @property
    def model(self) -> LifeModel:
        """The model that gave this result: after training, the trained one."""
        if self.training is None:
            return LifeModel._of(self.tests)
        trained = Document({key: value for key, value in to_document(self.tests).items() if key != "format"})
        return LifeModel._of(replace(read_model(trained), ancestors=(*self.tests.ancestors, *paths_of(self.snapshots))))

    def to_dict(self) -> dict[str, Any]:
        model = self.tests
        echo = {"grades": model.grades.tolist(), "unit": model.unit, "title": model.title}
        tables = [reading.to_dict() for reading in model.readings]
        file = model.path and str(model.path)
        return {**plain(self), **messages(self.notices), **echo, "file": file, "tables": tables}

    def to_frame(self) -> Any:
        """A row per failure, with its environment and its time converted to the standard one."""
        rows = [
            {"environment": each.name, "failure": failure, "converted": converted}
            for each in self.environments
            for failure, converted in zip(each.failures, each.converted, strict=True)
        ]
        return frame(rows)


def life(
    model: LifeModel | FilePath,
    *,
    aggregate: str | None = None,
    train_to: float | Sequence[Mapping[str, Any]] | None = None,
    seed: Seed = 0,
) -> LifeEstimate:
    """Estimate the life in service from failures in several test environments.

    Parameters
    ----------
    model : LifeModel, or the path of a life file
    aggregate : {"grouped", "pooled"}, optional
        How the failures combine. By default, as the model says.
    train_to : float or list of dict, optional
        First fit the model to a known life, or to several products, each given as
        `{"life": 220, "failures": {ENVIRONMENT: [...], ...}}`.
    seed : int or numpy.random.Generator
        For the bootstrap interval.

    Returns
    -------
    LifeEstimate

    Examples
    --------
    >>> round(bayesver.life("aerospace-life.toml", aggregate="grouped").life, 1)
    215.5
    """
    tests = LifeModel._open(model, lambda path: read_model(read_document(path)))
    if given_word(aggregate):
        tests = replace(tests, aggregate=check_argument("aggregate", aggregate, one_of(AGGREGATIONS)))
    seed, training = check_seed(seed), None
    with within(tests.path):
        translated, estimate = _estimate(tests)
        if train_to is not None:
            train_to = _products(train_to, tests)
            tests, training = train(tests, train_to)
            translated, estimate = _estimate(tests)
    environments = tuple(_environment(tests, translated, position) for position in range(len(translated)))
    mean = float(np.average([np.mean(each.converted) for each in environments], weights=tests.weights))
    return LifeEstimate(
        life=float(estimate.life),
        converted_mean=mean,
        life_range=(float(estimate.lower), float(estimate.upper)),
        interval=_bootstrap(tests, translated, seed),
        belief=tuple(estimate.belief.tolist()),
        unassigned=float(estimate.unassigned),
        aggregate=tests.aggregate,
        environments=environments,
        training=training,
        seed=seed,
        notices=tuple(_notices(tests, float(estimate.life), mean, training)),
        tests=tests,
        train_to=train_to,
    )


def _products(train_to: object, tests: LifeTests) -> Any:
    names = [each.name for each in tests.environments]
    return Converter(tests.unit, time_keys=_TIME_KEYS.union(names)).value(train_to, "train_to")


def _estimate(model: LifeTests) -> tuple[list[Array], aggregation.Assessment]:
    translated = aggregation.translate(model)
    estimate = aggregation.aggregate(model, translated, model.weights)
    if estimate.belief.sum() + estimate.unassigned == 0:
        raise InputError(
            "failures of weight 1 are in total conflict: pooling takes each as certain, and they share no grade. "
            'Lower that environment\'s weight, or use the aggregation "grouped".'
        )
    return translated, estimate


def _environment(model: LifeTests, translated: Sequence[Array], position: int) -> EnvironmentResult:
    each = model.environments[position]
    times = np.mean(aggregation.converted(model.grades, translated[position]), axis=0) if each.rules else each.failures
    others = np.where(np.arange(len(translated)) == position, 0, model.weights)
    without = float(aggregation.aggregate(model, translated, others).life) if others.any() else None
    factor = float(times.sum() / each.failures.sum())
    return EnvironmentResult(
        each.name, float(model.weights[position]), tuple(each.failures.tolist()), tuple(times.tolist()), factor, without
    )


def _bootstrap(model: LifeTests, translated: Sequence[Array], seed: int) -> tuple[float, float]:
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


def _notices(model: LifeTests, life: float, mean: float, training: Training | None) -> Iterator[Notice]:
    yield from (each for reading in model.readings for each in reading.notices)
    for each in model.environments:
        ends = each.rules.references[0] if each.rules else model.grades
        if beyond := each.failures[(each.failures < ends[0]) | (each.failures > ends[-1])].tolist():
            code = "beyond_references" if each.rules else "beyond_grades"
            yield notice(code, environment=each.name, times=beyond, low=float(ends[0]), high=float(ends[-1]))
    if model.aggregate == "pooled":
        yield notice("belief_piles_up", mean=mean)
    elif abs(life - mean) > _APART * mean:
        yield notice("grades_too_coarse", mean=mean, off=life / mean - 1)
    if training and not training.reached:
        yield notice("training_missed")
