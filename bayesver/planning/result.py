"""The results of `plan`: a type for each kind."""

from dataclasses import dataclass, field
from typing import Any, Self

from bayesver.core.notices import Notice
from bayesver.core.results import NOT_IN_JSON, Result, frame, messages, plain
from bayesver.core.snapshots import Snapshot
from bayesver.decisions.risks import Curve, Risks, operating_curve, true_risks
from bayesver.decisions.rule import Rule
from bayesver.families.pass_fail.model import Trials
from bayesver.studies.study import Study, echo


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


class _MembersOfSomeKinds:
    """Every plan has these members. They are None in the kinds that have no use for them."""

    max_failures: int | None = None
    accepted_failures: int | None = None
    threshold: float | None = None
    accept: tuple[int, ...] | None = None
    reject: tuple[int, ...] | None = None
    expected_trials: ExpectedTrials | None = None


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Plan(_MembersOfSomeKinds, Result):
    """A test and its risks. `size` is in trials, time or repairs; for a sequential plan it is the longest test."""

    study: Study = field(metadata=NOT_IN_JSON)
    rule: Rule = field(metadata=NOT_IN_JSON)
    criterion: str
    size: float
    risks: Risks
    operating_curve: Curve
    classical: ClassicalPlan | None = None
    allocation: tuple[Share, ...] = ()
    status: str | None = None
    decided_at: int | None = None
    seed: int = 0
    notices: tuple[Notice, ...] = field(default=(), metadata=NOT_IN_JSON)

    @classmethod
    def of(cls, study: Study, rule: Rule, size: float, *, risks_of: Rule | None = None, **members: Any) -> Self:
        """The study's plan, with the true risks of its rule or, if that only spells another out, of `risks_of`."""
        assert study.plan
        characteristic = (risks_of or rule).operating_characteristic()
        return cls(
            study=study,
            rule=rule,
            criterion=study.plan.criterion,
            size=size,
            risks=true_risks(study, characteristic),
            operating_curve=operating_curve(study, characteristic),
            **members,
        )

    @property
    def snapshots(self) -> tuple[Snapshot, ...]:
        return self.study.snapshots

    def to_dict(self) -> dict[str, Any]:
        content = {**plain(self), "max_failures": self.max_failures}
        for part in filter(None, [content, content["classical"]]):
            part[self.study.family.sizes.key] = part.pop("size")
        present = {key: value for key, value in content.items() if value is not None or key not in _LEFT_OUT_IF_NONE}
        return {**present, **messages(self.notices), **plain(echo(self.study))}

    def to_frame(self) -> Any:
        """The operating curve; or for a sequential plan, the boundaries after each trial."""
        return self.operating_curve.to_frame()


_LEFT_OUT_IF_NONE = ("status", "decided_at")


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class FixedPlan(Plan):
    """A test of a set size that counts failures."""

    max_failures: int
    accepted_failures: int
    """What passes. At the size of a `confidence` plan, that can be more than the `max_failures` asked for."""


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class SequentialPlan(Plan):
    """A pass/fail test that stops at a boundary. The two counts of failures are those of its last row."""

    max_failures: int
    accepted_failures: int
    accept: tuple[int, ...]
    reject: tuple[int, ...]
    expected_trials: ExpectedTrials
    classical: ClassicalPlan
    tested: Trials | None = field(metadata=NOT_IN_JSON)
    """The test so far."""

    @property
    def failures_so_far(self) -> list[int]:
        """After each trial, up to the plan's last. Empty unless the order of the trials is known."""
        if self.tested is None:
            return []
        path = self.tested.failures_by(range(1, min(self.tested.size, len(self.accept)) + 1))
        return [] if path is None else list(path.tolist())

    def to_frame(self) -> Any:
        return frame({"trial": range(1, len(self.accept) + 1), "accept": self.accept, "reject": self.reject}, "trial")


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class ThresholdPlan(Plan):
    """A set number of repairs, which pass if their estimate is at most the `threshold`."""

    threshold: float


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class AssumedOutcomePlan(Plan):
    """The fewest repairs that `verify` would accept, if they measure the `assumed` value."""

    assumed: float


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class WidenedPlan(ThresholdPlan):
    """A handbook plan whose times proved wider than planned. The exact test decides, at the plan's `consumer_risk`."""

    consumer_risk: float
