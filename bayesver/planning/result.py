"""The results of `plan`: a type for each kind."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Self

from bayesver.core.arguments import FilePath
from bayesver.core.errors import InputError
from bayesver.core.notices import Notice
from bayesver.core.results import NOT_IN_JSON, Result, messages, plain
from bayesver.core.snapshots import Snapshot
from bayesver.decisions.risks import Curve, Risks, operating_curve, true_risks
from bayesver.decisions.rule import Rule
from bayesver.studies.reading import fingerprint_of, settings_of_the_test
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
class ExpectedLength:
    """`prior` is None if that has no average, and `target` if there is none."""

    prior: float | None
    target: float | None
    limit: float


@dataclass(frozen=True)
class ExpectedTrials(ExpectedLength):
    floor: float | None = None
    """No plan of this length and these risks averages less, where this one was made to be short."""


@dataclass(frozen=True)
class Share:
    name: str
    count: int


class _MembersOfSomeKinds:
    """Every plan has these members. They are None in the kinds that have no use for them."""

    max_failures: int | None = None
    accepted_failures: int | None = None
    threshold: float | None = None
    units: int | None = None
    unit_time: float | None = None
    accept: tuple[int, ...] | None = None
    reject: tuple[int, ...] | None = None
    expected_trials: ExpectedTrials | None = None
    accept_time: tuple[float, ...] | None = None
    reject_time: tuple[float, ...] | None = None
    expected_time: ExpectedLength | None = None
    accept_chance: tuple[float, ...] | None = None
    reject_chance: tuple[float, ...] | None = None
    expected_repairs: ExpectedLength | None = None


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
    decided_at: float | None = None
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

    @property
    def beside(self) -> dict[str, Any]:
        """The other plans that it is compared with. Each has a `consumer` and a `producer` risk."""
        return {"classical": self.classical} if self.classical and self.criterion != "classical" else {}

    @property
    def spelled_out(self) -> dict[str, Any]:
        """The keys of a `[plan]` that gives this very rule, with no search."""
        assert self.study.plan
        return {key: self.study.plan[key] for key in list(self.study.plan.keys()) if key not in ("stratum", "agreed")}

    @property
    def fingerprint(self) -> str:
        """Of the requirement and the plan. `save` writes it as `plan.agreed`."""
        assert self.study.plan
        return self.study.plan.agreed or fingerprint_of(self.study, self._as_agreed)

    def save(self, path: FilePath) -> None:
        """Write the study with this plan spelled out and fixed, and with no test. `verify` then decides by the plan.

        Parameters
        ----------
        path : str or Path
            The files that the study was read from are never overwritten.

        Examples
        --------
        >>> found = bayesver.plan("sequential-plan.toml")
        >>> found.save("agreed.toml")
        >>> bayesver.load_study("agreed.toml").plan.agreed == found.fingerprint
        True
        """
        agreed, settings = agreed_keys(self), settings_of_the_test(self.study)
        self.study.replace(plan=agreed, data=settings or None).save(path)

    @property
    def _as_agreed(self) -> dict[str, Any]:
        assert self.study.plan
        strata = [dict(each) for each in self.study.plan.stratum]
        return {**self.spelled_out, **({"stratum": strata} if strata else {})}

    def to_dict(self) -> dict[str, Any]:
        content = {**plain(self), "max_failures": self.max_failures, "fingerprint": self.fingerprint}
        for part in filter(None, [content, *map(content.get, ("classical", "exact_fixed", "shortest"))]):
            part[self.study.family.sizes.key] = part.pop("size")
        present = {key: value for key, value in content.items() if value is not None or key not in _LEFT_OUT_IF_NONE}
        return {**present, **messages(self.notices), **plain(echo(self.study))}

    def to_frame(self) -> Any:
        """The operating curve; or for a sequential plan, the boundaries after each trial."""
        return self.operating_curve.to_frame()


def agreed_keys(plan: Plan) -> dict[str, Any]:
    """The `[plan]` table that fixes it."""
    if any(each.code == "plan_cannot_fail" for each in plan.notices):
        raise InputError("no result could fail this plan, so it is not saved. State requirement.consumer_risk.")
    return {**plan._as_agreed, "agreed": plan.fingerprint}


_LEFT_OUT_IF_NONE = ("status", "decided_at", "shortest", "exact_fixed")


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class FixedPlan(Plan):
    """A test of a set size that counts failures."""

    max_failures: int
    accepted_failures: int
    """What passes. At the size of a `confidence` plan, that can be more than the `max_failures` asked for."""

    @property
    def spelled_out(self) -> dict[str, Any]:
        return {"criterion": "fixed", self.study.family.sizes.key: self.size, "max_failures": self.accepted_failures}


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class ThresholdPlan(Plan):
    """A set number of repairs, which pass if their estimate is at most the `threshold`."""

    threshold: float
    planned: Mapping[str, float] = field(metadata=NOT_IN_JSON)
    """Its `log_sd` and `consumer_risk`."""

    @property
    def spelled_out(self) -> dict[str, Any]:
        return {"criterion": "fixed", "repairs": self.size, "threshold": self.threshold, **self.planned}


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class AssumedOutcomePlan(Plan):
    """The fewest repairs that `verify` would accept, if they measure the `assumed` value."""

    assumed: float

    @property
    def spelled_out(self) -> dict[str, Any]:
        return {**super().spelled_out, "repairs": self.size}


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class WidenedPlan(ThresholdPlan):
    """A handbook plan whose times proved wider than planned. The exact test decides, at the plan's `consumer_risk`."""

    consumer_risk: float
