"""The risks of a fixed plan that counts failures, averaged over the prior."""

from dataclasses import dataclass

import numpy as np

from bayesver.core.arrays import Array
from bayesver.families.counting import CountingFamily
from bayesver.families.mixtures import ConjugateMixture

_RARE = 1e-6
_NEAREST_OUTCOMES = 500


@dataclass(frozen=True)
class PosteriorRisks:
    family: CountingFamily
    prior: ConjugateMixture
    marks: tuple[float, ...]

    def consumer(self, size: float, failures: int) -> float:
        """The chance that the limit is failed, given a pass."""
        chances, _, failed = self._outcomes(size, np.arange(failures + 1.0), self.marks[0])
        return float(np.average(failed, weights=np.exp(chances - chances.max())))

    def producer(self, size: float, failures: int) -> float:
        """The chance that the target is met, given a fail."""
        target = self.marks[1]
        chances, met, _ = self._outcomes(size, np.arange(failures + 1.0), target)
        if (failing := 1 - np.exp(chances).sum()) > _RARE:
            joint = self.prior.met_and_failed(self.family.metric, target)[0] - (np.exp(chances) * met).sum()
            return float(np.clip(joint / failing, 0, 1))
        # A fail is too rare to find by subtraction, so the nearest failing outcomes are added up.
        last = min(failures + _NEAREST_OUTCOMES, self.family.most_failures(size))
        chances, met, _ = self._outcomes(size, np.arange(failures + 1.0, last + 1), target)
        return float(np.average(met, weights=np.exp(chances - chances.max())))

    def _outcomes(self, size: float, failures: Array, value: float) -> tuple[Array, Array, Array]:
        """For each outcome: its log prior chance, then the posterior chances of meeting and failing `value`."""
        record = self.family.outcome(size, failures)
        log_chances = self.prior.log_evidence(record) + self.family.log_arrangements(size, failures)
        return log_chances, *self.prior.update(record).met_and_failed(self.family.metric, value)
