"""The verdict under other choices. A component's posterior does not depend on its weight, so one update serves all."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from bayesver.core.arrays import Array, log_of, log_shares
from bayesver.core.errors import InputError
from bayesver.decisions.posterior import PosteriorRule
from bayesver.decisions.rule import Verdict
from bayesver.evidence.rules import AVERAGING_RULES, RULES
from bayesver.priors.prior import Prior
from bayesver.priors.weights import Weighting, with_vague
from bayesver.verification.updating import Posterior


@dataclass(frozen=True)
class Alternative:
    """The answer under another choice, or the `error` that prevents one."""

    probability: float | None
    verdict: Verdict | None
    error: str | None = None


@dataclass(frozen=True, eq=False)
class Alternatives:
    prior: Prior
    weighting: Weighting
    posterior: Posterior

    @cached_property
    def without_prior(self) -> Alternative:
        study = self.prior.study
        return self._judged(study.family.chance_without_sources(study.record, study.requirement.limit))

    def by_rule(self) -> dict[str, Alternative]:
        """Empty if no rule had a part in the weights."""
        prior = self.prior
        if len(self.weighting.evidence) < 2 or len(prior.sources) < 2:
            return {}
        rules = AVERAGING_RULES if prior.fusion.method == "agreement" else RULES
        return {rule: self._reweighted(prior.under_rule(rule), range(len(prior.sources))) for rule in rules}

    def without_each_source(self) -> dict[str, Alternative]:
        found = {}
        for position, source in enumerate(self.prior.sources):
            rest = self.prior.without(position)
            kept = [other for other in range(len(self.prior.sources)) if other != position]
            any_counts = any(rest.fusion.method != "given" or each.header.weight != 0 for each in rest.sources)
            found[source.name] = self._reweighted(rest, kept) if any_counts else self.without_prior
        return found

    def tipping_point(self) -> float | None:
        """As `vague_weight` grows, the probability moves steadily from the sources' own to the vague component's."""
        prior, rule, weights = self.prior, PosteriorRule(self.prior), self.weighting.weights
        if prior.study.record is None or not prior.sources:
            return None
        verdict = rule.verdict(self._probability(with_vague(weights, prior.fusion.vague_weight), slice(None)))
        vague = float(self._chances[-1])
        if rule.verdict(vague) == verdict:
            return None
        crossed = verdict if verdict != "inconclusive" else rule.verdict(vague)
        threshold = rule.confidence if crossed == "accept" else 1 - rule.confidence
        informed, evidences = self._probability(weights, slice(-1)), self.posterior.log_evidences
        needed_share = np.clip((informed - threshold) / (informed - vague), 0, 1)
        log_odds = special.logsumexp(log_of(weights) + evidences[:-1]) - evidences[-1]
        return max(float(special.expit(special.logit(needed_share) + log_odds)), prior.fusion.vague_weight)

    @cached_property
    def _chances(self) -> Array:
        """Each component's posterior probability of meeting the limit."""
        metric, limit = self.prior.study.family.metric, self.prior.study.requirement.limit
        return np.array([each.met_and_failed(metric, limit)[0] for each in self.posterior.belief.parts])

    def _judged(self, probability: float | None) -> Alternative:
        return Alternative(probability, PosteriorRule(self.prior).decide(self.prior.study.record, probability).verdict)

    def _reweighted(self, changed: Prior, kept: Sequence[int]) -> Alternative:
        try:
            weights = changed.weighting(changed.study.record).weights
        except InputError as error:
            return Alternative(None, None, str(error))
        return self._judged(self._probability(with_vague(weights, changed.fusion.vague_weight), [*kept, -1]))

    def _probability(self, weights: Array, components: slice | list[int]) -> float:
        after = np.exp(log_shares(log_of(weights) + self.posterior.log_evidences[components]))
        return min(float(after @ self._chances[components]), 1.0)
