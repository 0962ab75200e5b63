"""The result of `plan`."""

from dataclasses import dataclass
from typing import Any

from bayesver.results import Result, plain
from bayesver.verification.inputs import Inputs
from bayesver.verification.risks import Curve, Risks


@dataclass(frozen=True)
class ClassicalPlan:
    """The plan with no prior. `basis` says what it was matched on."""

    size: float
    max_failures: int | None
    consumer: float
    producer: float | None
    basis: str


@dataclass(frozen=True)
class ExpectedTrials:
    prior: float
    target: float
    limit: float


@dataclass(frozen=True)
class Share:
    name: str
    count: int


@dataclass(frozen=True, repr=False, eq=False)
class Plan(Result):
    """A test and its risks. `size` is in trials, time or repairs; for a sequential plan it is the longest test."""

    _presented_by = "planning"

    criterion: str
    size: float
    risks: Risks
    operating_curve: Curve
    classical: ClassicalPlan | None
    _inputs: Inputs
    max_failures: int | None = None
    accepted_failures: int | None = None
    """What passes. At the size of a `confidence` plan, that can be more than the `max_failures` asked for."""
    threshold: float | None = None
    accept: tuple[int, ...] | None = None
    reject: tuple[int, ...] | None = None
    expected_trials: ExpectedTrials | None = None
    allocation: tuple[Share, ...] = ()
    status: str | None = None
    decided_at: int | None = None
    seed: int = 0
    warnings: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        inputs, content = self._inputs, plain(self)
        for part in filter(None, [content, content["classical"]]):
            part[inputs.family.size_key] = part.pop("size")
        optional = ("accepted_failures", "threshold", "accept", "reject", "expected_trials", "status", "decided_at")
        present = {key: value for key, value in content.items() if value is not None or key not in optional}
        return {**present, **plain(inputs.echo())}
