"""The verdict on a system, and what it rests on."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal, NamedTuple

import numpy as np

from bayesver.core.failure_chances import FailureChance
from bayesver.core.notices import Notice, notice
from bayesver.systems.atoms import with_a_tie
from bayesver.systems.box import Box, sampled_box, score_interval
from bayesver.systems.inputs import from_counts
from bayesver.systems.model import SystemModel, Unit

Verdict = Literal["accept", "reject", "inconclusive"]
_ROUNDING = 1e-12


class Judgement(NamedTuple):
    verdict: Verdict | None = None
    reason: str | None = None
    notices: tuple[Notice, ...] = ()


@dataclass(frozen=True)
class Classical:
    bound: float | None = None
    """On the reliability: one-sided, at the system's confidence."""
    method: str | None = None


def classical_bound(model: SystemModel) -> Classical:
    """For a series of tested units: as if the system itself had had the fewest trials of any."""
    counts = [unit.counts for unit in model.units if unit.counts]
    is_a_plain_series = model.decomposition.is_series and model.units_are_independent
    if not (model.question.confidence and len(counts) == len(model.units) and is_a_plain_series):
        return Classical()
    from scipy import special

    trials = min(trials for trials, _ in counts)
    passes = trials * math.prod(1 - failures / trials for trials, failures in counts)
    bound = special.betaincinv(passes, trials - passes + 1, 1 - model.question.confidence) if passes else 0.0
    return Classical(float(bound), "lindstrom_madden")


def measured_failure(model: SystemModel) -> tuple[float, float] | None:
    """The least and the most, with each tested unit at its measured value and the others at their means."""
    if all(unit.measured is None for unit in model.units):
        return None
    failures = {
        unit.name: unit.masses @ unit.failures if unit.measured is None else unit.measured for unit in model.units
    }
    most, least = model.decomposition.failure(failures, 2).tolist()
    return least, most


@dataclass(frozen=True)
class Judge:
    model: SystemModel
    failure_limit: float
    confidence: float
    seed: int

    def by_probability(self, box: Box) -> tuple[Verdict, str]:
        sides: list[tuple[Verdict, str, float]] = [
            ("accept", "limit_met", box.worst.meeting(self.failure_limit)),
            ("reject", "limit_failed", 1 - box.best.meeting(self.failure_limit)),
        ]
        for verdict, reason, chance in sides:
            least, most = score_interval(chance, box.draws) if box.draws else (chance, chance)
            if least >= self.confidence - _ROUNDING * (1 - self.confidence):
                return verdict, reason
            if most >= self.confidence:
                return "inconclusive", "within_sampling_error"
        return "inconclusive", "below_confidence"

    def judge(self, box: Box, measured: tuple[float, float] | None, classical: Classical) -> Judgement:
        verdict, reason = self.by_probability(box)
        notices = list(self._about_flat_priors(verdict, box))
        if verdict == "reject" and measured and measured[0] <= with_a_tie(self.failure_limit):
            return Judgement("inconclusive", "against_the_test", tuple(notices))
        if verdict != "accept":
            return Judgement(verdict, reason, tuple(notices))

        if measured and measured[1] > with_a_tie(self.failure_limit):
            return Judgement("inconclusive", "against_the_test", tuple(notices))
        if any(unit.is_in_doubt for unit in self.model.units):
            return Judgement("inconclusive", "model_in_doubt", tuple(notices))
        if with_sources := [unit.name for unit in self.model.units if unit.under_other_priors]:
            alone = self._belief_under("tests_alone", box)
            if alone < self.confidence and self._belief_under("without_vague", box) < self.confidence:
                return Judgement("inconclusive", "vague_only", tuple(notices))
            if alone < self.confidence:
                notices.append(notice("system_rests_on_sources", units=with_sources, alone=alone))
        notices += self._about_assumptions(box)
        if classical.bound is not None and 1 - classical.bound > with_a_tie(self.failure_limit):
            notices.append(notice("classical_bound_misses", bound=classical.bound))
        return Judgement(verdict, reason, tuple(notices))

    def _about_flat_priors(self, verdict: Verdict, box: Box) -> Iterator[Notice]:
        """Each flat prior adds a pass and a failure. Here the units share the one that favours the verdict."""
        tests = {unit.distribution: unit.counts for unit in self.model.units if unit.counts}
        if (count := len(tests)) < 2:
            return
        added = (1 / count, 1.0) if verdict == "accept" else (1.0, 1 / count)
        shared = {flat: from_counts(*counts, *added) for flat, counts in tests.items()}
        other = self._box_with(lambda unit: shared.get(unit.distribution, unit.distribution), box)
        found, reason = self.by_probability(other)
        if found != verdict and "within_sampling_error" not in (reason, self.by_probability(box)[1]):
            belief = other.worst.meeting(self.failure_limit)
            yield notice("flat_priors_decide", count=count, optimistic=verdict == "accept", belief=belief)

    def _about_assumptions(self, box: Box) -> Iterator[Notice]:
        for variation in dict.fromkeys(key for unit in self.model.units for key in unit.under_other_assumptions):
            other = self._box_with(partial(_assuming, variation), box)
            if (belief := other.worst.meeting(self.failure_limit)) < self.confidence:
                yield notice("system_rests_on_assumption", key=variation[0], multiple=variation[1], belief=belief)

    def _belief_under(self, prior: str, box: Box) -> float:
        other = self._box_with(lambda unit: unit.under_other_priors.get(prior, unit.distribution), box)
        return other.worst.meeting(self.failure_limit)

    def _box_with(self, distribution_of: Callable[[Unit], FailureChance | None], box: Box) -> Box:
        """A unit that is left with no distribution is taken to fail."""
        units = [
            replace(unit, distribution=distribution_of(unit), failures=np.ones((1, 2))) if unit.distribution else unit
            for unit in self.model.units
        ]
        return sampled_box(replace(self.model, units=tuple(units)), self.seed, box.draws)


def _assuming(variation: tuple[str, float], unit: Unit) -> FailureChance | None:
    return unit.under_other_assumptions.get(variation, unit.distribution)
