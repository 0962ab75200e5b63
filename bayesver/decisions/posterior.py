"""The rule of `verify`: decide when the posterior probability reaches the required confidence."""

from dataclasses import dataclass

import numpy as np

from bayesver.core.arrays import Array, Values
from bayesver.decisions.rule import Decision, Rule, Verdict
from bayesver.families.operating import Mask, OperatingCharacteristic
from bayesver.families.record import Record
from bayesver.priors.prior import Prior

ERRORS_OF_DOUBT = 3
"""A sampled probability this many Monte Carlo errors from a threshold does not decide."""
_ROUNDING = 1e-12
_REASONS = {"accept": "limit_met", "reject": "limit_failed", "inconclusive": "below_confidence"}


@dataclass(frozen=True)
class PosteriorRule(Rule):
    """The weights are worked out again for each outcome, so its risks are those of the whole procedure."""

    prior: Prior
    size: float = 0
    """Of the test whose risks are wanted. A record of any size can be judged."""
    test: Record | None = None
    log_sd: float | None = None
    """This and `test` say what spread the risks should assume, in a family that has one."""

    @property
    def confidence(self) -> float:
        return self.prior.study.requirement.confidence

    @property
    def monotone(self) -> bool:
        return self.prior.weights_are_fixed

    def probability(self, record: Record) -> Array:
        """Of meeting the limit, for each outcome in the record."""
        study, posterior = self.prior.study, self.prior.for_outcomes(record).update(record)
        return posterior.met_and_failed(study.family.metric, study.requirement.limit)[0]

    def sides(self, record: Record) -> tuple[Mask, Mask]:
        """Which of the record's outcomes are accepted, and which rejected."""
        met = self.probability(record)
        return np.asarray(self._reaches(met)), np.asarray(self._reaches(1 - met))

    def accepts(self, record: Record) -> Mask:
        return self.sides(record)[0]

    def judge(self, record: Record) -> Decision:
        proper = self.prior.vague.distribution.update(record).proper
        return self.decide(record, float(self.probability(record)) if proper else None)

    def decide(self, record: Record | None, met: float | None, error: float = 0.0) -> Decision:
        """From a probability that is already known, perhaps only to within a Monte Carlo `error`."""
        if record is None:
            return Decision("inconclusive", "no_test")
        if met is None:
            return Decision("inconclusive", "too_few_data")
        if abs(max(met, 1 - met) - self.confidence) < ERRORS_OF_DOUBT * error:
            return Decision("inconclusive", "within_sampling_error")
        verdict = self.verdict(met)
        return Decision(verdict, _REASONS[verdict])

    def verdict(self, met: float) -> Verdict:
        if self._reaches(met):
            return "accept"
        return "reject" if self._reaches(1 - met) else "inconclusive"

    def operating_characteristic(self) -> OperatingCharacteristic:
        basis = self.prior.risk_basis(test=self.test, log_sd=self.log_sd)
        return self.prior.study.family.operating_characteristic(self, self.size, basis)

    def _reaches(self, probability: Values) -> Values:
        """An exact tie counts, whatever rounding did to it."""
        return probability >= self.confidence - _ROUNDING * (1 - self.confidence)
