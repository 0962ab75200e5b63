"""The study as users hold it."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bayesver.errors import InputError, counted, shown, within
from bayesver.files.documents import read_document
from bayesver.verification.inputs import Inputs, read_inputs


@dataclass(frozen=True, init=False, repr=False)
class Study:
    """A requirement, a test and prior sources. Each argument has the keys of the study file's table of that name.

    >>> Study(
    ...     requirement={"metric": "fdr", "limit": 0.9, "confidence": 0.9},
    ...     data={"trials": 40, "failures": 1},
    ...     sources=[{"name": "expert", "interval": [0.9, 0.95], "confidence": 0.9}],
    ... )
    <Study of the fault detection rate: 40 trials with 1 failure, 1 source>
    """

    _inputs: Inputs

    def __init__(
        self,
        *,
        requirement: Mapping[str, Any],
        data: Mapping[str, Any] | None = None,
        sources: Sequence[Mapping[str, Any]] = (),
        fusion: Mapping[str, Any] | None = None,
        title: str | None = None,
        unit: str | None = None,
    ) -> None:
        tables = {"requirement": requirement, "data": data, "source": sources, "fusion": fusion}
        document = {key: value for key, value in tables.items() if value is not None}
        object.__setattr__(self, "_inputs", read_inputs({**document, "title": title, "unit": unit}, None))

    def __repr__(self) -> str:
        inputs = self._inputs
        test = inputs.record.describe(inputs.unit) if inputs.record else "no test yet"
        return f"<Study of the {inputs.family.metric.label}: {test}, {counted(len(inputs.sources), 'source')}>"


def load_study(path: str | os.PathLike[str]) -> Study:
    """Read and check a study file, with the tables that it names."""
    study = object.__new__(Study)
    object.__setattr__(study, "_inputs", inputs_of(path))
    return study


def inputs_of(study: Study | str | os.PathLike[str]) -> Inputs:
    if isinstance(study, Study):
        return study._inputs
    if not isinstance(study, str | os.PathLike):
        raise InputError(f"the study is {shown(study)}, but must be a file's path or a bayesver.Study.")
    with within(study):
        return read_inputs(read_document(Path(study)), Path(study))
