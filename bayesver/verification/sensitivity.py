"""The verdict under other choices. A component's posterior does not depend on its weight, so one update serves all."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from bayesver.arrays import Array, log_of, log_shares, shares
from bayesver.errors import InputError
from bayesver.evidence.rules import AVERAGING_RULES, RULES
from bayesver.verification.decision import DecisionRule, Verdict
from bayesver.verification.inputs import Inputs
from bayesver.verification.prior import Prior
from bayesver.verification.weights import Weighting, weigh, with_vague


@dataclass(frozen=True)
class Alternative:
    """The answer under another choice, or the `error` that prevents one."""

    probability: float | None
    verdict: Verdict | None
    error: str | None = None


@dataclass(frozen=True, eq=False)
class Sensitivity:
    prior: Prior
    log_evidences: Array
    chances: Array
    """Each component's posterior probability of meeting the limit."""

    def alternative(self, probability: float | None) -> Alternative:
        inputs = self.prior.inputs
        if probability is None or inputs.record is None:
            return Alternative(probability, "inconclusive")
        return Alternative(probability, DecisionRule(inputs.requirement.confidence).verdict(probability))

    def by_rule(self, weighting: Weighting) -> dict[str, Alternative]:
        """Empty if no rule had a part in the weights."""
        inputs = self.prior.inputs
        if len(weighting.evidence) < 2 or len(inputs.sources) < 2:
            return {}
        everyone = range(len(inputs.sources))
        return {
            rule: self._reweighted(replace(inputs, fusion=inputs.fusion.model_copy(update={"rule": rule})), everyone)
            for rule in (AVERAGING_RULES if inputs.fusion.method == "agreement" else RULES)
        }

    def without_each_source(self, without_prior: Alternative) -> dict[str, Alternative]:
        inputs, found = self.prior.inputs, {}
        for position, source in enumerate(inputs.sources):
            kept = [other for other in range(len(inputs.sources)) if other != position]
            rows = tuple(
                row.model_copy(update={"mass": tuple(shares(np.take(row.mass, kept)).tolist())})
                for row in inputs.fusion.evidence
                if kept and len(row.mass) == len(inputs.sources)
            )
            rest = replace(
                inputs,
                sources=tuple(inputs.sources[other] for other in kept),
                fusion=inputs.fusion.model_copy(update={"evidence": rows}),
            )
            counted = any(inputs.fusion.method != "given" or each.header.weight != 0 for each in rest.sources)
            found[source.name] = self._reweighted(rest, kept) if counted else without_prior
        return found

    def tipping_point(self, weighting: Weighting) -> float | None:
        """As `vague_weight` grows, the probability moves steadily from the sources' own to the vague component's."""
        inputs, rule = self.prior.inputs, DecisionRule(self.prior.inputs.requirement.confidence)
        if inputs.record is None or not inputs.sources:
            return None
        now = self._probability(with_vague(weighting.weights, inputs.fusion.vague_weight), slice(None))
        vague, verdict = float(self.chances[-1]), rule.verdict(now)
        if rule.verdict(vague) == verdict:
            return None
        crossed = verdict if verdict != "inconclusive" else rule.verdict(vague)
        threshold = rule.confidence if crossed == "accept" else 1 - rule.confidence
        informed = self._probability(weighting.weights, slice(-1))
        needed_share = np.clip((informed - threshold) / (informed - vague), 0, 1)
        log_odds = special.logsumexp(log_of(weighting.weights) + self.log_evidences[:-1]) - self.log_evidences[-1]
        return max(float(special.expit(special.logit(needed_share) + log_odds)), inputs.fusion.vague_weight)

    def _reweighted(self, inputs: Inputs, kept: Sequence[int]) -> Alternative:
        try:
            weights = weigh(inputs, [self.prior.fits[position] for position in kept], inputs.record).weights
        except InputError as error:
            return Alternative(None, None, str(error))
        return self.alternative(self._probability(with_vague(weights, inputs.fusion.vague_weight), [*kept, -1]))

    def _probability(self, weights: Array, components: slice | list[int]) -> float:
        after = np.exp(log_shares(log_of(weights) + self.log_evidences[components]))
        return min(float(after @ self.chances[components]), 1.0)
