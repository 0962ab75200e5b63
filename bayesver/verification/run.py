"""`verify`: the steps from a study to its verdict."""

from functools import partial

from bayesver.core.arguments import FilePath, Seed, check_argument, check_seed, check_switch
from bayesver.core.errors import within
from bayesver.core.forms import one_of
from bayesver.core.frozen import FrozenMap
from bayesver.core.notices import notice
from bayesver.core.progress import Progress, progress_bar, unreported
from bayesver.decisions.posterior import PosteriorRule
from bayesver.priors.prior import Prior
from bayesver.studies.study import Study, open_study
from bayesver.verification import engines, reliance
from bayesver.verification.alternatives import Alternatives
from bayesver.verification.outlook import more_testing
from bayesver.verification.result import Verification
from bayesver.verification.sources import contradictions, fusion_result, source_results
from bayesver.verification.updating import ENGINES, choose_engine, update_by_sampling, update_exactly


def verify(study: Study | FilePath, *, engine: str = "auto", seed: Seed = 0, progress: bool = False) -> Verification:
    """Give the verdict on a study, with its true risks.

    Parameters
    ----------
    study : Study, or the path of a study file
    engine : {"auto", "exact", "pymc", "both"}
        "auto" is exact wherever there is a closed form. With "both", the exact result decides.
    seed : int or numpy.random.Generator
        For the sampler, the bootstraps and simulated risks.
    progress : bool
        Show the sampler's progress on standard error.

    Returns
    -------
    Verification

    Examples
    --------
    >>> result = bayesver.verify("pump-mtbf.toml")
    >>> result.verdict, round(result.probability, 3)
    ('accept', 0.969)
    """
    engine, seed = check_argument("engine", engine, one_of(ENGINES)), check_seed(seed)
    study = open_study(study)
    with progress_bar(check_switch("progress", progress)) as report:
        return verify_study(study, engine, seed, report)


def verify_study(study: Study, engine: str, seed: int, progress: Progress = unreported) -> Verification:
    with within(study.path):
        return _verify(study, engine, seed, progress)


def _verify(study: Study, asked: str, seed: int, progress: Progress) -> Verification:
    family, record = study.family, study.record
    engine = choose_engine(asked, record)

    # Fuse the sources into a prior.
    prior = Prior.of(study, seed)
    weighting = prior.weighting(record)
    before = prior.weighted(weighting)

    # Update it with the test.
    exact = update_exactly(before, record)
    proper = exact.belief.proper
    sampled = update_by_sampling(prior, before, progress) if engine != "exact" and proper else None
    posterior = sampled if sampled and engine == "pymc" else exact

    # Decide.
    finished = family.as_finished(record) if record and proper else None
    rule = PosteriorRule(prior, size=record.size if record else 0, test=finished)
    probability = posterior.probability(study)
    decision = engines.decide(rule, posterior)

    # Find what the verdict rests on.
    risks, curve, notes = reliance.risks_of_the_test(rule)
    classical, classical_notes = reliance.classical_answer(study)
    alternatives = Alternatives(prior, weighting, posterior)
    by_rule = alternatives.by_rule()
    caveat = reliance.caveat(study, decision.verdict, alternatives.without_prior.verdict, risks)
    notes += classical_notes

    # Say what would settle it.
    outlook = None
    if decision.verdict == "inconclusive" and proper and (finished or not record):
        outlook = more_testing(rule)
        notes += [] if outlook else [notice("more_testing_is_futile")]
    notes += [notice("no_other_rules")] if prior.sources and not by_rule else []

    # Check the sources, the model and the sampler against the test.
    published_prior, published_posterior = prior.published(before), prior.published(posterior.belief)
    sources = source_results(prior, published_prior, published_posterior)
    notices = [*study.notices, *prior.notices, *weighting.notices, *contradictions(prior, sources)]
    notices += reliance.rejected_despite_the_test(study, decision.verdict)
    notices += family.doubts(record) if record else []
    notices += [notice("no_exact_result")] if asked == "both" != engine else []
    run, pymc = sampled and sampled.run, None
    if sampled and run:
        pymc = engines.sampled_result(rule, sampled, exact if engine == "both" else None)
        notices += engines.sampling_notices(run, pymc, probability)

    return Verification(
        verdict=decision.verdict,
        probability=probability,
        reason=decision.reason,
        engine=engine,
        seed=seed,
        estimate=engines.estimate(study, posterior) if proper else None,
        risks=risks,
        operating_curve=curve,
        without_prior=alternatives.without_prior,
        classical=classical,
        by_rule=FrozenMap(by_rule),
        without_source=FrozenMap(alternatives.without_each_source()),
        tipping_point=alternatives.tipping_point(),
        more_testing=outlook,
        sources=sources,
        fusion=fusion_result(prior, weighting),
        pymc=pymc,
        diagnostics=run.diagnostics if run else None,
        note_notices=tuple(notes),
        caveat_notice=caveat,
        notices=(*notices, caveat) if caveat else tuple(notices),
        study=study,
        prior=published_prior,
        posterior=published_posterior,
        probability_plot=family.probability_plot(record) if record else None,
        predictive_check=engines.predictive_check(study, run, seed) if run else None,
        _run=run or None,
        _verify_again=partial(verify_study, engine=asked, seed=seed),
    )
