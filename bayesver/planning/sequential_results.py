"""Plans that stop at a boundary: a type for each family."""

from abc import abstractmethod
from dataclasses import dataclass, field
from typing import Any, Self

from bayesver.core.results import NOT_IN_JSON, frame
from bayesver.families.failure_rate.model import Exposure
from bayesver.families.pass_fail.model import Trials
from bayesver.planning.result import ClassicalPlan, ExpectedLength, ExpectedTrials, Plan

STRETCH = 1.25
"""By default, a sequential test may run this many times as long as the fixed one."""


@dataclass(frozen=True)
class Shortest:
    """Our own plan at the true risks of a given one, and no longer than it."""

    size: float
    consumer: float | None
    producer: float | None
    expected: ExpectedLength

    @classmethod
    def of(cls, plan: "EarlyStoppingPlan") -> Self:
        return cls(plan.size, plan.risks.consumer, plan.risks.producer, plan.expected)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class EarlyStoppingPlan(Plan):
    shortest_at: str
    shortest: Shortest | None = None
    exact_fixed: ClassicalPlan | None = None
    """For repairs, whose `classical` plan is the handbook's."""

    @property
    def beside(self) -> dict[str, Any]:
        others = {"shortest": self.shortest, "exact": self.exact_fixed, "classical": self.classical}
        return {name: each for name, each in others.items() if each}

    @property
    def fixed_test(self) -> ClassicalPlan | None:
        """The one with the same true risks."""
        return self.exact_fixed or self.classical

    @property
    @abstractmethod
    def expected(self) -> ExpectedLength:
        """The average length, under whichever name the family gives it."""


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class SequentialPlan(EarlyStoppingPlan):
    """A pass/fail test that stops at a boundary. The two counts of failures are those of its last row."""

    max_failures: int
    accepted_failures: int
    accept: tuple[int, ...]
    reject: tuple[int, ...]
    expected_trials: ExpectedTrials
    tested: Trials | None = field(metadata=NOT_IN_JSON)
    """The test so far."""

    @property
    def expected(self) -> ExpectedLength:
        return self.expected_trials

    @property
    def spelled_out(self) -> dict[str, Any]:
        return {"criterion": "given", "accept": list(self.accept), "reject": list(self.reject)}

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
class SequentialTimePlan(EarlyStoppingPlan):
    """An MTBF test. Item k of each list is for k failures."""

    max_failures: int
    accepted_failures: int
    accept_time: tuple[float, ...]
    reject_time: tuple[float, ...]
    expected_time: ExpectedLength
    tested: Exposure | None = field(metadata=NOT_IN_JSON)

    @property
    def expected(self) -> ExpectedLength:
        return self.expected_time

    @property
    def spelled_out(self) -> dict[str, Any]:
        return {"criterion": "given", "accept_time": list(self.accept_time), "reject_time": list(self.reject_time)}

    def to_frame(self) -> Any:
        columns = {"accept_time": self.accept_time, "reject_time": self.reject_time}
        return frame({"failures": range(len(self.accept_time)), **columns}, "failures")


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class SequentialRepairPlan(EarlyStoppingPlan):
    """A test of repair times. Item i of each list is for i + 1 repairs."""

    accept_chance: tuple[float, ...]
    reject_chance: tuple[float, ...]
    expected_repairs: ExpectedLength
    log_sd: float
    chances: tuple[float | None, ...]
    """The test's own, after each repair so far. None until the times show a spread."""

    @property
    def expected(self) -> ExpectedLength:
        return self.expected_repairs

    @property
    def spelled_out(self) -> dict[str, Any]:
        lists = {"accept_chance": list(self.accept_chance), "reject_chance": list(self.reject_chance)}
        return {"criterion": "given", "log_sd": self.log_sd, **lists}

    def to_frame(self) -> Any:
        columns = {"accept_chance": self.accept_chance, "reject_chance": self.reject_chance}
        return frame({"repair": range(1, len(self.accept_chance) + 1), **columns}, "repair")
