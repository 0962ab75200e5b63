"""The one rule that turns probabilities into a verdict."""

from dataclasses import dataclass
from typing import Literal

from bayesver.arrays import Values

Verdict = Literal["accept", "reject", "inconclusive"]

ERRORS_OF_DOUBT = 3
"""A sampled probability this many Monte Carlo errors from a threshold does not decide."""
_ROUNDING = 1e-12


@dataclass(frozen=True)
class DecisionRule:
    confidence: float

    def accepts(self, met: Values) -> Values:
        """For one probability of meeting the limit, or an array. An exact tie accepts, whatever rounding did to it."""
        return met >= self.confidence - _ROUNDING * (1 - self.confidence)

    def verdict(self, met: float) -> Verdict:
        if self.accepts(met):
            return "accept"
        return "reject" if self.accepts(1 - met) else "inconclusive"

    def too_close(self, met: float, error: float) -> bool:
        return abs(max(met, 1 - met) - self.confidence) < ERRORS_OF_DOUBT * error
