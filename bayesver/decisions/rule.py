"""What every decision rule can do."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, Literal

from bayesver.core.notices import Notice
from bayesver.families.operating import OperatingCharacteristic

Verdict = Literal["accept", "reject", "inconclusive"]
Outcome = Literal["accept", "reject", "inconclusive", "continue"]
"""A rule that fixes the test's length may also say that the test must go on."""


@dataclass(frozen=True)
class Decision:
    outcome: Outcome
    reason: str = ""
    """A key that says why, from the rules that have more than one."""
    decided_at: float | None = None
    """The size at which a logged test met a boundary."""
    notices: tuple[Notice, ...] = ()

    @property
    def verdict(self) -> Verdict:
        return "inconclusive" if self.outcome == "continue" else self.outcome


class Rule(ABC):
    @abstractmethod
    def judge(self, record: Any) -> Decision:
        """What the rule says of one test."""

    @abstractmethod
    def operating_characteristic(self) -> OperatingCharacteristic:
        """How often the rule accepts, for any true value of the metric."""
