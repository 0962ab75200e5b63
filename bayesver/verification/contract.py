"""The result of `verify` on several requirements."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

from bayesver.core.notices import Notice
from bayesver.core.results import Result, frame, plain
from bayesver.core.snapshots import Snapshot
from bayesver.decisions.rule import Verdict
from bayesver.studies.contract import Contract
from bayesver.verification.result import Verification


@dataclass(frozen=True)
class OverallRisks:
    """The producer's figures cover the `with_target` requirements, since the others have no producer's risk."""

    consumer: float | None
    """The most often that equipment is accepted, if any one of its metrics is at the limit."""
    producer: float | None
    """If the tests are independent."""
    producer_at_least: float | None
    producer_at_most: float | None
    with_target: int

    @classmethod
    def of(cls, results: Sequence[Verification]) -> Self:
        consumers = [each.risks.consumer for each in results if each.risks.consumer is not None]
        consumer = max(consumers) if len(consumers) == len(results) else None
        producers = [each.risks.producer for each in results if each.risks.producer is not None]
        if not producers:
            return cls(consumer, None, None, None, 0)
        independent = 1 - math.prod(1 - risk for risk in producers)
        return cls(consumer, independent, max(producers), min(sum(producers), 1.0), len(producers))


@dataclass(frozen=True, repr=False, eq=False)
class ContractVerification(Result):
    """One verdict on several requirements. `studies` has the result of each."""

    studies: tuple[Verification, ...]
    contract: Contract

    @property
    def verdict(self) -> Verdict:
        """Reject if any requirement is rejected, accept if all are accepted, and otherwise inconclusive."""
        verdicts = {each.verdict for each in self.studies}
        return "reject" if "reject" in verdicts else "accept" if verdicts == {"accept"} else "inconclusive"

    @property
    def risks(self) -> OverallRisks:
        """The true risks of the overall verdict."""
        return OverallRisks.of(self.studies)

    @property
    def notices(self) -> tuple[Notice, ...]:  # type: ignore[override]
        """Those of every study, in order."""
        return tuple(notice for each in self.studies for notice in each.notices)

    @property
    def warnings(self) -> tuple[str, ...]:
        """Those of every study, each after its study's name."""
        return tuple(f"{name}: {warning}" for name, each in self._named for warning in each.warnings)

    @property
    def snapshots(self) -> tuple[Snapshot, ...]:
        return self.contract.snapshots

    def to_dict(self) -> dict[str, Any]:
        contract = self.contract
        notices = [{**plain(notice), "study": name} for name, each in self._named for notice in each.notices]
        return {
            "verdict": self.verdict,
            "risks": plain(self.risks),
            "file": contract.path and str(contract.path),
            "title": contract.title,
            "report": contract.report and plain(dict(contract.report)),
            "studies": [each.to_dict() for each in self.studies],
            "warnings": list(self.warnings),
            "notices": notices,
        }

    def to_frame(self) -> Any:
        """A row per requirement, with its limit, measured value, probability, true risks and verdict."""
        rows = [
            {
                "study": each.study.title or name,
                "metric": each.study.requirement.metric,
                "limit": each.study.requirement.limit,
                "measured": each.measured and each.measured.value,
                "probability": each.probability,
                "consumer_risk": each.risks.consumer,
                "producer_risk": each.risks.producer,
                "verdict": each.verdict,
            }
            for name, each in self._named
        ]
        return frame(rows, "study")

    @property
    def _named(self) -> list[tuple[str, Verification]]:
        """Studies that were named one by one go by their files."""
        named = []
        for position, each in enumerate(self.studies, 1):
            own_file = None if self.contract.path else each.study.path
            named.append((str(own_file or each.study.title or f"study {position}"), each))
        return named
