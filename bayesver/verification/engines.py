"""PyMC's answer, and how it compares with the exact one."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from bayesver.core.notices import Notice, notice
from bayesver.decisions.rule import Verdict
from bayesver.families.groups import MOST_FIT_ERROR
from bayesver.families.model_checks import PredictiveCheck
from bayesver.priors.prior import Prior
from bayesver.sampling.outcome import Run
from bayesver.studies.study import Study
from bayesver.verification.updating import Posterior

_ERRORS_OF_DISAGREEMENT = 5
"""More than the verdict's three, because every weight is compared too."""
_NEGLIGIBLE = 1e-4


@dataclass(frozen=True)
class Estimate:
    """Posterior quantiles of the metric. `bound` is one-sided, on the limit's side, at the study's confidence."""

    p05: float
    median: float
    p95: float
    bound: float


@dataclass(frozen=True)
class SampledResult:
    """PyMC's own answer."""

    verdict: Verdict
    probability: float
    estimate: Estimate
    posterior_weights: tuple[float, ...]
    agrees: bool | None
    """Whether it is within sampling error of the exact answer, where both were computed."""


def estimate(study: Study, posterior: Posterior) -> Estimate:
    metric, confidence = study.family.metric, study.requirement.confidence
    bound = max(1 - confidence if metric.higher_is_better else confidence, 1e-12)
    return Estimate(*(posterior.belief.quantile(metric, level) for level in (0.05, 0.5, 0.95, bound)))


def sampled_result(prior: Prior, sampled: Posterior, verdict: Verdict, exact: Posterior | None) -> SampledResult:
    study, probability = prior.study, sampled.probability(prior.study)
    assert probability is not None
    weights = tuple(prior.published(sampled.belief).weights.values())
    slack = MOST_FIT_ERROR if any(fit.programmes for fit in prior.fits) else _NEGLIGIBLE
    agrees = _agree(study, sampled, exact, slack) if exact else None
    return SampledResult(verdict, probability, estimate(study, sampled), weights, agrees)


def sampling_notices(run: Run, sampled: SampledResult, probability: float | None) -> Iterator[Notice]:
    yield from run.diagnostics.failures
    if sampled.agrees is False:
        yield notice("engines_disagree", exact=probability, sampled=sampled.probability, error=run.diagnostics.mcse)


def predictive_check(study: Study, run: Run, seed: int) -> PredictiveCheck | None:
    if study.record is None:
        return None
    draws = {name: values.values.ravel() for name, values in run.trace.posterior.data_vars.items()}
    return study.family.predictive_check(study.record, draws, np.random.default_rng(seed))


def _agree(study: Study, sampled: Posterior, exact: Posterior, slack: float) -> bool:
    assert sampled.run
    drawn, computed = (np.array([each.probability(study), *each.belief.weights]) for each in (sampled, exact))
    errors = np.array([sampled.run.diagnostics.mcse, *sampled.run.weight_errors])
    return bool(np.all(abs(drawn - computed) <= _ERRORS_OF_DISAGREEMENT * errors + slack))
