"""`verify`: update the prior with the test, by either engine, and decide."""

from collections.abc import Sequence
from warnings import catch_warnings, filterwarnings

import numpy as np

from bayesver.arrays import Array, log_shares
from bayesver.errors import InputError, within
from bayesver.families.base import Belief, Surprise
from bayesver.families.mixture import Mixture, log_evidences, met_and_failed
from bayesver.forms import check_argument, check_seed, one_of
from bayesver.holders import FilePath
from bayesver.progress import Progress, progress_bar, unreported
from bayesver.results import FrozenMap
from bayesver.sampling.outcome import Run
from bayesver.verification import remarks
from bayesver.verification.decision import DecisionRule, Verdict
from bayesver.verification.inputs import Inputs
from bayesver.verification.prior import Prior
from bayesver.verification.result import (
    Estimate,
    EvidenceRow,
    FusionResult,
    SampledResult,
    SourceResult,
    Verification,
)
from bayesver.verification.scrutiny import scrutinise
from bayesver.verification.sensitivity import Sensitivity
from bayesver.verification.study import Study, inputs_of
from bayesver.verification.weights import REGIONS, Weighting

ENGINES = ("auto", "exact", "pymc", "both")

_CONTRADICTION = 0.025
"""A source is contradicted when the test falls outside the central 95% of what it predicts."""
_ERRORS_OF_DISAGREEMENT = 5
"""More than the verdict's three, because every weight is compared too."""
_NEGLIGIBLE = 1e-4


def verify(study: Study | FilePath, *, engine: str = "auto", seed: int = 0, progress: bool = False) -> Verification:
    """Give the verdict on a study or a study file.

    `engine` is "exact", "pymc", "both" (the exact result decides) or "auto" (exact wherever there is a closed form).
    `seed` drives the sampler and the bootstraps. `progress` shows the sampler's progress on standard error.
    """
    engine = check_argument("engine", engine, one_of(ENGINES))
    with progress_bar(progress) as report:
        return verify_inputs(inputs_of(study), engine, check_seed(seed), report)


def verify_inputs(inputs: Inputs, engine: str, seed: int, progress: Progress = unreported) -> Verification:
    record, metric, limit = inputs.record, inputs.family.metric, inputs.requirement.limit
    with within(inputs.path):
        used, engine_warnings = _choose_engine(inputs, engine)
        prior = Prior.of(inputs, seed)
        weighting = prior.weighting(record)
    log_weights = prior.log_weights(weighting)
    before = prior.mixture(prior.distributions, log_weights)
    # With stopped repairs this is the update on the finished ones alone, used only to see whether it is proper.
    beliefs: Sequence[Belief] = [each.update(record) for each in prior.distributions] if record else prior.distributions
    evidences = log_evidences(prior.distributions, record) if record and not record.censored else np.zeros(len(beliefs))
    after = prior.mixture(beliefs, log_shares(log_weights + evidences))
    run, sampled = None, None
    if used != "exact" and after.proper:
        progress("Loading PyMC", 0, None)
        with catch_warnings():
            filterwarnings("ignore", category=FutureWarning, module="arviz")  # its daily notice of its next version
            from bayesver.sampling.engine import sample_posterior

        run = sample_posterior(prior.names, prior.distributions, log_weights, record, metric, limit, seed, progress)
        drawn = prior.mixture(run.beliefs, log_shares(log_weights + run.log_evidences))
        sampled = _sampled_result(inputs, drawn, run, exact=after if used == "both" else None)
        if used == "pymc":
            after, beliefs, evidences = drawn, run.beliefs, run.log_evidences
    probability = after.probability_of_meeting(limit) if after.proper else None
    verdict, reason = _decide(inputs, probability, run if used == "pymc" else None)
    chances = np.array([met_and_failed(metric, each, limit)[0] for each in beliefs if each.proper])
    with within(inputs.path):
        scrutiny = scrutinise(Sensitivity(prior, evidences, chances), weighting, verdict, after.proper, seed)
    surprises = [fit.distribution.surprise(record) if record else None for fit in prior.fits[:-1]]
    sources = _source_results(prior, before, after, surprises)
    warnings = [
        *(warning for reading in inputs.readings for warning in reading.warnings),
        *prior.warnings,
        *weighting.warnings,
        *remarks.contradictions(sources, surprises),
        *remarks.rejected_despite_the_test(inputs, verdict),
        *(inputs.family.doubts(record) if record else []),
        *engine_warnings,
        *remarks.sampling_warnings(run, sampled, probability),
        *filter(None, [scrutiny.caveat]),
    ]
    return Verification(
        **vars(scrutiny),
        verdict=verdict,
        reason=reason,
        probability=probability,
        engine=used,
        seed=seed,
        estimate=_estimate(inputs, after) if after.proper else None,
        sources=sources,
        fusion=_fusion_result(inputs, weighting),
        pymc=sampled,
        diagnostics=run.diagnostics if run else None,
        warnings=tuple(warnings),
        prior=before,
        posterior=after,
        _inputs=inputs,
        _run=run,
        _engine_asked=engine,
    )


def _choose_engine(inputs: Inputs, asked: str) -> tuple[str, list[str]]:
    if not (inputs.record and inputs.record.censored):
        return "exact" if asked == "auto" else asked, []
    if asked == "exact":
        raise InputError('the data have stopped repairs, which have no closed form. Use the engine "auto" or "pymc".')
    return "pymc", ["Stopped repairs have no exact result to compare with, so PyMC decided."] * (asked == "both")


def _decide(inputs: Inputs, probability: float | None, run: Run | None) -> tuple[Verdict, str]:
    """The verdict, and a key that says why."""
    if inputs.record is None:
        return "inconclusive", "no_test"
    if probability is None:
        return "inconclusive", "too_few_data"
    if run and run.diagnostics.problems:
        return "inconclusive", "failed_diagnostics"
    rule, error = DecisionRule(inputs.requirement.confidence), run.diagnostics.mcse if run else 0.0
    if rule.too_close(probability, error):
        return "inconclusive", "within_sampling_error"
    verdict = rule.verdict(probability)
    return verdict, {"accept": "limit_met", "reject": "limit_failed", "inconclusive": "below_confidence"}[verdict]


def _estimate(inputs: Inputs, posterior: Mixture) -> Estimate:
    confidence = inputs.requirement.confidence
    bound = 1 - confidence if inputs.family.metric.higher_is_better else confidence
    return Estimate(*map(posterior.quantile, (0.05, 0.5, 0.95, max(bound, 1e-12))))


def _sampled_result(inputs: Inputs, drawn: Mixture, run: Run, exact: Mixture | None) -> SampledResult:
    def figures(posterior: Mixture) -> Array:
        return np.array([posterior.probability_of_meeting(inputs.requirement.limit), *posterior.weights.values()])

    probability, *weights = figures(drawn).tolist()
    agrees = None
    if exact is not None:
        errors = np.array([run.diagnostics.mcse, *run.weight_errors[: len(weights)]])
        agrees = bool(np.all(abs(figures(drawn) - figures(exact)) <= _ERRORS_OF_DISAGREEMENT * errors + _NEGLIGIBLE))
    verdict, _ = _decide(inputs, probability, run)
    return SampledResult(verdict, probability, _estimate(inputs, drawn), tuple(weights), agrees)


def _source_results(
    prior: Prior, before: Mixture, after: Mixture, surprises: Sequence[Surprise | None]
) -> tuple[SourceResult, ...]:
    contradicted = [surprise is not None and surprise.chance < _CONTRADICTION for surprise in surprises]
    rows = zip(before.weights.items(), after.weights.values(), prior.fits, [*contradicted, False], strict=False)
    return tuple(
        SourceResult(name, FrozenMap(fit.distribution.parameters()), float(fit.worth), weight, later, against)
        for (name, weight), later, fit, against in rows
    )


def _fusion_result(inputs: Inputs, weighting: Weighting) -> FusionResult:
    credibility = [None] * len(weighting.evidence) if weighting.credibility is None else weighting.credibility.tolist()
    pairs = zip(weighting.evidence, credibility, strict=True)
    evidence = tuple(EvidenceRow(name, tuple(mass.tolist()), weight) for (name, mass), weight in pairs)
    regions = None
    if weighting.regions is not None:
        regions = FrozenMap(dict(zip(REGIONS, weighting.regions.tolist(), strict=True)))
    return FusionResult(inputs.fusion.method, weighting.rule, inputs.fusion.vague_weight, evidence, regions)
