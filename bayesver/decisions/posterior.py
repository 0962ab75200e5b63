"""The rule of `verify`: the posterior probability must reach the confidence, and the test must allow the verdict."""

from dataclasses import dataclass, replace
from functools import reduce
from typing import NamedTuple, Self

import numpy as np

from bayesver.core.arrays import Array, Values, log_of, log_shares
from bayesver.decisions.conditions import Conditions
from bayesver.decisions.rule import Decision, Rule
from bayesver.families.operating import Mask, OperatingCharacteristic
from bayesver.families.record import Record
from bayesver.families.sources import Fitted
from bayesver.priors.prior import Prior
from bayesver.priors.weights import with_vague

ERRORS_OF_DOUBT = 3
"""A sampled probability this many Monte Carlo errors from a threshold does not decide."""
_ROUNDING = 1e-12


class Probabilities(NamedTuple):
    """Of meeting the limit: under the whole prior, and the higher of two that owe nothing to its vague component."""

    met: Values
    without_vague: Values


@dataclass(frozen=True, eq=False)
class ComponentChances:
    """What each component makes of the test, as (..., component). The vague one is last."""

    log_evidences: Array
    chances: Array
    flat: Values
    """The probability with no prior, or NaN."""
    ceilings: Array
    """The most that each chance counts for when the sources carry an acceptance."""

    def weighted(self, weights: Array, vague_weight: float) -> Probabilities:
        """`weights` are the sources' own."""
        met = self.mixed(with_vague(weights, vague_weight), self.chances)
        if not weights.shape[-1]:
            return Probabilities(met, met)
        earned = self.mixed(with_vague(weights, 0), np.minimum(self.chances, self.ceilings))
        return Probabilities(met, np.fmax(self.flat, earned))

    def of_components(self, chosen: list[int]) -> Self:
        parts = {name: getattr(self, name)[..., chosen] for name in ("log_evidences", "chances", "ceilings")}
        return replace(self, **parts)

    def mixed(self, weights: Array, chances: Array) -> Array:
        after = np.exp(log_shares(log_of(weights) + self.log_evidences))
        return np.asarray(np.minimum((after * chances).sum(axis=-1), 1.0))


def ceilings(prior: Prior, record: Record | None) -> Array:
    family, limit = prior.study.family, prior.study.requirement.limit
    if record is None:
        return np.ones(len(prior.fits) + 1)

    def most_lent(fit: Fitted) -> Values:
        if fit.programmes and fit.distribution.met_and_failed(family.metric, limit)[0] < 0.5:
            return family.chance_without_sources(record, limit)  # all that it could add is its long tail
        return reduce(np.maximum, (family.most_lent(part, record, limit) for _, part in fit.distribution.components))

    return np.stack(np.broadcast_arrays(*map(most_lent, prior.fits), 1.0), axis=-1)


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

    def sides(self, record: Record) -> tuple[Mask, Mask]:
        """Which of the record's outcomes are accepted, and which rejected."""
        found, conditions = self._probabilities(record), Conditions.of(self.prior.study, record)
        accepted = self._reaches(found.met)
        for met in self._needed_to_accept(found, conditions).values():
            accepted = accepted & met
        return np.asarray(accepted), np.asarray(self._reaches(1 - found.met) & conditions.allow_rejection)

    def accepts(self, record: Record) -> Mask:
        return self.sides(record)[0]

    def judge(self, record: Record) -> Decision:
        proper = self.prior.vague_for(record).distribution.update(record).proper
        return self.decide(self._probabilities(record) if proper else None, Conditions.of(self.prior.study, record))

    def decide(self, found: Probabilities | None, conditions: Conditions | None, error: float = 0.0) -> Decision:
        """For one test whose probabilities are already known, perhaps only to within a Monte Carlo `error`."""
        if conditions is None:
            return Decision("inconclusive", "no_test")
        if found is None:
            return Decision("inconclusive", "too_few_data")
        if abs(max(found.met, 1 - found.met) - self.confidence) < ERRORS_OF_DOUBT * error:
            return Decision("inconclusive", "within_sampling_error")
        if self._reaches(found.met):
            unmet = [reason for reason, met in self._needed_to_accept(found, conditions).items() if not met]
            return Decision("inconclusive", unmet[0]) if unmet else Decision("accept", "limit_met")
        if not self._reaches(1 - found.met):
            return Decision("inconclusive", "below_confidence")
        return (
            Decision("reject", "limit_failed")
            if conditions.allow_rejection
            else Decision("inconclusive", "against_the_test")
        )

    def operating_characteristic(self) -> OperatingCharacteristic:
        basis = self.prior.risk_basis(test=self.test, log_sd=self.log_sd)
        found = self.prior.study.family.operating_characteristic(self, self.size, basis)
        return found.held_to(self.prior.study.requirement.consumer_risk)

    def _needed_to_accept(self, found: Probabilities, conditions: Conditions) -> dict[str, Values]:
        """By the reason that is given if it is not met. The first one that is not met counts."""
        return {
            "against_the_test": conditions.allow_acceptance,
            "vague_only": self._reaches(found.without_vague),
            "risk_not_held": conditions.hold_the_risk,
        }

    def _probabilities(self, record: Record) -> Probabilities:
        prior, family, limit = self.prior, self.prior.study.family, self.prior.study.requirement.limit
        weighting = prior.weighting_for_outcomes(record)
        before = prior.weighted(weighting, record)
        chances = [part.update(record).met_and_failed(family.metric, limit)[0] for part in before.parts]
        flat = family.chance_without_sources(record, limit) if prior.sources else np.nan
        components = ComponentChances(
            before.log_evidences(record), np.stack(chances, axis=-1), flat, ceilings(prior, record)
        )
        return components.weighted(weighting.weights, prior.fusion.vague_weight)

    def _reaches(self, probability: Values) -> Values:
        """An exact tie counts, whatever rounding did to it."""
        return probability >= self.confidence - _ROUNDING * (1 - self.confidence)
