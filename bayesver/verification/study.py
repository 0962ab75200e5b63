"""The study as users hold it."""

from collections.abc import Mapping, Sequence
from typing import Any

from bayesver.errors import counted
from bayesver.files.documents import read_document
from bayesver.holders import FilePath, Holder
from bayesver.verification.inputs import Inputs, read_inputs


class Study(Holder[Inputs]):
    """A requirement, a test and prior sources. Each argument has the keys of the study file's table of that name.

    >>> Study(
    ...     requirement={"metric": "fdr", "limit": 0.9, "confidence": 0.9},
    ...     data={"trials": 40, "failures": 1},
    ...     sources=[{"name": "expert", "interval": [0.9, 0.95], "confidence": 0.9}],
    ... )
    <Study of the fault detection rate: 40 trials with 1 failure, 1 source>
    """

    def __init__(
        self,
        *,
        requirement: Mapping[str, Any],
        data: Mapping[str, Any] | None = None,
        sources: Sequence[Mapping[str, Any]] = (),
        fusion: Mapping[str, Any] | None = None,
        plan: Mapping[str, Any] | None = None,
        title: str | None = None,
        unit: str | None = None,
    ) -> None:
        tables = {"requirement": requirement, "data": data, "source": sources, "fusion": fusion, "plan": plan}
        document = {key: value for key, value in tables.items() if value is not None}
        self._hold(read_inputs({**document, "title": title, "unit": unit}, None))

    def __repr__(self) -> str:
        inputs = self._held
        test = inputs.record.describe(inputs.unit) if inputs.record else "no test yet"
        return f"<Study of the {inputs.family.metric.label}: {test}, {counted(len(inputs.sources), 'source')}>"


def load_study(path: FilePath) -> Study:
    """Read and check a study file, with the tables that it names."""
    return Study._of(inputs_of(path))


def inputs_of(study: Study | FilePath) -> Inputs:
    return Study._open(study, lambda path: read_inputs(read_document(path), path))
