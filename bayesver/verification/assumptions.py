"""The verdict at other values of what the study assumes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from bayesver.core.errors import InputError
from bayesver.core.notices import Notice, notice
from bayesver.decisions.posterior import PosteriorRule
from bayesver.decisions.rule import Verdict
from bayesver.priors.assumptions import Variation, variations
from bayesver.priors.prior import Prior


@dataclass(frozen=True)
class Assumed:
    """The exact engine's answer with `key` at `multiple` times the study's value, or the `error` that prevents one."""

    key: str
    multiple: float
    value: float | None
    probability: float | None = None
    verdict: Verdict | None = None
    error: str | None = None


def by_assumption(prior: Prior) -> tuple[Assumed, ...]:
    if prior.study.record is None and not prior.sources:
        return ()
    return tuple(_judged(prior, each) for each in variations(prior.study))


def resting_on_assumptions(verdict: Verdict, found: Sequence[Assumed]) -> Iterator[Notice]:
    for each in found:
        if verdict != "inconclusive" and each.verdict not in (verdict, None):
            yield notice("rests_on_assumption", key=each.key, multiple=each.multiple, verdict=each.verdict)


def _judged(prior: Prior, variation: Variation) -> Assumed:
    named = variation.key, variation.multiple, variation.value
    try:
        changed = variation.applied_to(prior)
        study, record = changed.study, changed.study.record
        probability = changed.after(record).met_and_failed(study.family.metric, study.requirement.limit)[0]
        verdict = PosteriorRule(changed).judge(record).verdict if record else "inconclusive"
    except InputError as error:
        return Assumed(*named, error=str(error))
    return Assumed(*named, float(probability), verdict)
