"""`verify`: the steps from a study to its verdict."""

from dataclasses import replace
from functools import partial
from typing import Any, overload

from bayesver.core.arguments import FilePath, Seed, check_argument, check_seed, check_switch
from bayesver.core.errors import within
from bayesver.core.forms import one_of
from bayesver.core.frozen import FrozenMap
from bayesver.core.notices import notice
from bayesver.core.progress import Progress, progress_bar, unreported
from bayesver.decisions.conditions import Conditions
from bayesver.decisions.posterior import PosteriorRule
from bayesver.files.reading import InputFiles
from bayesver.priors.prior import Prior
from bayesver.priors.repeats import bold_estimates, repeated_sources
from bayesver.studies.contract import Contract, Verifiable, open_study_or_contract, together
from bayesver.studies.reading import is_agreed
from bayesver.studies.study import Study
from bayesver.verification import engines, reliance
from bayesver.verification.alone import measured_against_the_verdict, on_its_own
from bayesver.verification.alternatives import Alternatives
from bayesver.verification.assumptions import by_assumption, resting_on_assumptions
from bayesver.verification.contract import ContractVerification
from bayesver.verification.outlook import what_would_settle
from bayesver.verification.result import Verification
from bayesver.verification.sources import contradictions, fusion_result, source_results
from bayesver.verification.updating import ENGINES, choose_engine, update_by_sampling, update_exactly
from bayesver.verification.worth import prior_worth


@overload
def verify(study: Study, *, engine: str = "auto", seed: Seed = 0, progress: bool = False) -> Verification: ...
@overload
def verify(study: FilePath, *, engine: str = "auto", seed: Seed = 0, progress: bool = False) -> Any: ...
@overload
def verify(
    study: list[Any] | tuple[Verifiable, ...], *, engine: str = "auto", seed: Seed = 0, progress: bool = False
) -> ContractVerification: ...
def verify(
    study: Verifiable | list[Any] | tuple[Verifiable, ...],
    *,
    engine: str = "auto",
    seed: Seed = 0,
    progress: bool = False,
) -> Verification | ContractVerification:
    """Give the verdict on a study or a contract, with its true risks.

    Parameters
    ----------
    study : Study, the path of a study or contract file, or a list of these
    engine : {"auto", "exact", "pymc", "both"}
        "auto" is exact wherever there is a closed form. With "both", the exact result decides.
    seed : int or numpy.random.Generator
        For the sampler, the bootstraps and simulated risks.
    progress : bool
        Show the sampler's progress on standard error.

    Returns
    -------
    Verification, or ContractVerification for a contract or a list

    Examples
    --------
    >>> result = bayesver.verify("pump-mtbf.toml")
    >>> result.verdict, round(result.probability, 3)
    ('accept', 0.958)
    """
    engine, seed = check_settings(engine, seed)
    if isinstance(study, list | tuple):
        files = InputFiles()
        opened: Study | Contract = together([open_study_or_contract(each, files) for each in study])
    else:
        opened = open_study_or_contract(study)
    with progress_bar(check_switch("progress", progress)) as report:
        return verify_opened(opened, engine, seed, report)


def check_settings(engine: str, seed: Seed) -> tuple[str, int]:
    return check_argument("engine", engine, one_of(ENGINES)), check_seed(seed)


def verify_opened(
    opened: Study | Contract, engine: str, seed: int, progress: Progress = unreported
) -> Verification | ContractVerification:
    if isinstance(opened, Study):
        return verify_study(opened, engine, seed, progress)
    results = []
    for study, place in zip(opened.studies, opened.places, strict=True):
        with within(place):
            results.append(_verify(study, engine, seed, progress))
    return ContractVerification(tuple(results), opened)


def verify_study(study: Study, engine: str, seed: int, progress: Progress = unreported) -> Verification:
    with within(study.path):
        return _verify(study, engine, seed, progress)


def _verify(study: Study, asked: str, seed: int, progress: Progress) -> Verification:
    if not is_agreed(study):
        return _by_the_posterior(study, asked, seed, progress)
    from bayesver.planning.run import plan_study  # only an agreed plan needs the planners
    from bayesver.verification.agreed import decided_by

    return decided_by(plan_study(study, seed, progress, compare=False), _by_the_posterior(study, asked, seed, progress))


def _by_the_posterior(study: Study, asked: str, seed: int, progress: Progress) -> Verification:
    family, record = study.family, study.record
    engine = choose_engine(asked, record)

    # Fuse the sources into a prior.
    prior = Prior.of(study, seed)
    weighting = prior.weighting(record)
    before = prior.weighted(weighting, record)

    # Update it with the test.
    exact = update_exactly(before, record)
    proper = exact.belief.proper
    sampled = update_by_sampling(prior, before, progress) if engine != "exact" and proper else None
    posterior = sampled if sampled and engine == "pymc" else exact
    probability = posterior.probability(study)

    # Decide, as far as the test on its own allows.
    conditions = Conditions.of(study, record) if record else None
    alternatives = Alternatives(prior, weighting, posterior, conditions)
    decision = alternatives.as_studied()

    # Find the true risks of deciding this way, and what the verdict rests on.
    finished = family.as_finished(record) if record and proper else None
    rule = PosteriorRule(prior, size=record.size if record else 0, test=finished)
    risks, curve, risk_notes = reliance.risks_of_the_test(rule)
    classical, classical_notes = reliance.classical_answer(study)
    by_rule = alternatives.by_rule()
    assumed = by_assumption(prior)
    caveat = reliance.caveat(study, decision.verdict, alternatives.without_prior.verdict, risks)
    outlook = what_would_settle(rule, decision, conditions)
    notes = [*risk_notes, *classical_notes, *outlook.notes]
    if prior.sources and not by_rule:
        notes.append(notice("no_other_rules"))

    # Check the sources and the model against the test.
    measured = family.measured(record) if record else None
    published_prior, published_posterior = prior.published(before), prior.published(posterior.belief)
    sources = source_results(prior, published_prior, published_posterior)
    notices = [*study.notices, *prior.notices, *weighting.notices, *repeated_sources(prior)]
    if record:
        notices += bold_estimates(prior, record.size)
        notices += contradictions(prior, sources)
        notices += measured_against_the_verdict(study, measured, decision.verdict)
        notices += resting_on_assumptions(decision.verdict, assumed)
        notices += family.doubts(record, study.requirement.limit)
        if study.plan and study.plan.criterion in ("sequential", "given") and not study.plan.agreed:
            notices += [caveat] if caveat else []
            caveat = notice("plan_not_agreed")

    # Check the engines against each other.
    run, pymc = sampled.run if sampled else None, None
    if asked == "both" and engine != "both":
        notices.append(notice("no_exact_result"))
    if sampled and run:
        own_verdict = replace(alternatives, posterior=sampled).as_studied().verdict
        pymc = engines.sampled_result(prior, sampled, own_verdict, exact if engine == "both" else None)
        notices += engines.sampling_notices(run, pymc, probability)

    return Verification(
        verdict=decision.verdict,
        probability=probability,
        reason=decision.reason,
        engine=engine,
        engine_asked=asked,
        seed=seed,
        measured=measured,
        test_alone=on_its_own(study, conditions) if conditions else None,
        estimate=engines.estimate(study, posterior) if proper else None,
        risks=risks,
        operating_curve=curve,
        without_prior=alternatives.without_prior,
        classical=classical,
        by_rule=FrozenMap(by_rule),
        without_source=FrozenMap(alternatives.without_each_source()),
        by_assumption=assumed,
        tipping_point=alternatives.tipping_point(),
        more_testing=outlook.more_testing,
        clean_run=outlook.clean_run,
        sources=sources,
        prior_worth=prior_worth(prior, before, probability),
        fusion=fusion_result(prior, weighting),
        pymc=pymc,
        diagnostics=run.diagnostics if run else None,
        note_notices=tuple(notes),
        caveat_notice=caveat,
        notices=(*notices, caveat) if caveat else tuple(notices),
        study=study,
        prior=published_prior,
        posterior=published_posterior,
        probability_plot=family.probability_plot(record, study.requirement.confidence) if record else None,
        predictive_check=engines.predictive_check(study, run, seed) if run else None,
        _run=run,
        _verify_again=partial(verify_study, engine=asked, seed=seed),
    )
