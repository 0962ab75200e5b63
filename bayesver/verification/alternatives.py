"""The verdict under the study's choices, and under others.

A component's posterior does not depend on its weight, so one update serves all.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from bayesver.core.arrays import log_of
from bayesver.core.errors import InputError
from bayesver.decisions.conditions import Conditions
from bayesver.decisions.posterior import ERRORS_OF_DOUBT, ComponentChances, PosteriorRule, Probabilities, ceilings
from bayesver.decisions.rule import Decision, Verdict
from bayesver.evidence.rules import AVERAGING_RULES, RULES
from bayesver.priors.prior import Prior
from bayesver.priors.weights import Weighting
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
    conditions: Conditions | None
    """None if there is no test."""

    def as_studied(self) -> Decision:
        """The verdict itself. A sampled one must be clear of its error, and have passed its diagnostics."""
        rule, run = PosteriorRule(self.prior), self.posterior.run
        if not self.posterior.belief.proper:
            return rule.decide(None, self.conditions)
        if run is None:
            return rule.decide(self._probabilities(), self.conditions)
        if self.conditions and run.diagnostics.failures:
            return Decision("inconclusive", "failed_diagnostics")
        found, error = self._probabilities(), run.diagnostics.mcse
        decision = rule.decide(found, self.conditions, error)
        doubted = found._replace(without_vague=np.fmax(self._flat, found.without_vague - ERRORS_OF_DOUBT * error))
        if self.prior.sources and rule.decide(doubted, self.conditions, error) != decision:
            return Decision("inconclusive", "within_sampling_error")
        return decision

    @cached_property
    def without_prior(self) -> Alternative:
        return self._judged(None if math.isnan(self._flat) else Probabilities(self._flat, self._flat))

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
        """As `vague_weight` grows, the probability moves steadily from the sources' own to the vague component's.

        The three conditions do not depend on it.
        """
        if self.conditions is None or not self.prior.sources:
            return None
        weights, confidence = self.weighting.weights, self.prior.study.requirement.confidence
        sources, vague = (self._components.weighted(weights, share) for share in (0, 1))
        now, at_last = self._judged(self._probabilities()).verdict, self._judged(vague).verdict
        if at_last == now:
            return None
        threshold = confidence if (at_last if now == "inconclusive" else now) == "accept" else 1 - confidence
        needed_share = np.clip((sources.met - threshold) / (sources.met - vague.met), 0, 1)
        evidences = self.posterior.log_evidences
        log_odds = special.logsumexp(log_of(weights) + evidences[:-1]) - evidences[-1]
        return max(float(special.expit(special.logit(needed_share) + log_odds)), self.prior.fusion.vague_weight)

    @cached_property
    def _flat(self) -> float:
        study = self.prior.study
        return float(study.family.chance_without_sources(study.record, study.requirement.limit))

    @cached_property
    def _components(self) -> ComponentChances:
        metric, limit = self.prior.study.family.metric, self.prior.study.requirement.limit
        chances = np.array([each.met_and_failed(metric, limit)[0] for each in self.posterior.belief.parts])
        lent = ceilings(self.prior, self.prior.study.record)
        return ComponentChances(self.posterior.log_evidences, chances, self._flat, lent)

    def _probabilities(self) -> Probabilities:
        return self._components.weighted(self.weighting.weights, self.prior.fusion.vague_weight)

    def _judged(self, found: Probabilities | None) -> Alternative:
        verdict = PosteriorRule(self.prior).decide(found, self.conditions).verdict
        return Alternative(None if found is None else float(found.met), verdict)

    def _reweighted(self, changed: Prior, kept: Sequence[int]) -> Alternative:
        try:
            weights = changed.weighting(changed.study.record).weights
        except InputError as error:
            return Alternative(None, None, str(error))
        components = self._components.of_components([*kept, -1])
        return self._judged(components.weighted(weights, changed.fusion.vague_weight))
