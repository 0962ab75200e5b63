"""What there is to say about a verdict, its risks and its engines."""

from bayesver.reports.language import later, say, sentences
from bayesver.reports.notices.entries import Wording, by_count
from bayesver.reports.numbers import p_value, rough_percent


def _rests_on_prior(alone: str) -> str:
    if alone == "inconclusive":
        return say("This verdict rests on the prior: the test alone would be inconclusive.")
    if alone == "accept":
        return say("This verdict rests on the prior: the test alone would accept.")
    return say("This verdict rests on the prior: the test alone would reject.")


def _true_risk_high(risk: float, nominal: float) -> str:
    return say(
        "A test of this size, judged this way, accepts equipment that is exactly at the limit {risk} of the time, not "
        "the {nominal:stated_percent} that the confidence suggests. To hold that risk whatever the sources say, "
        "add consumer_risk = {nominal:.6g} to [requirement].",
        risk=rough_percent(risk),
        nominal=nominal,
    )


def _rests_on_prior_at_high_risk(alone: str, risk: float, nominal: float) -> str:
    return sentences([_rests_on_prior(alone), _true_risk_high(risk, nominal)])


def _not_lognormal(p: float) -> str:
    return say(
        "The test's repair times do not look lognormal (Anderson-Darling test, {p}). The estimate and the true "
        "risks assume that they are, and a verdict needs the support of a test that does not. Look for a typing slip, "
        "coarse rounding or two kinds of repair.",
        p=p_value(p),
    )


def _shape_contradicted(shape: float, fitted: float, p: float) -> str:
    return say(
        "The lives contradict the assumed Weibull shape of {shape:g}: they show about {fitted:.3g} (likelihood ratio, "
        "{p}). The estimate and the true risks assume it, and a verdict needs the support of a test that does not.",
        shape=shape,
        fitted=fitted,
        p=p_value(p),
    )


def risks_simulated(error: float) -> str:
    return say("The risks are simulated, with a standard error of {error:.1g}.", error=max(error, 1e-4))


WORDINGS: dict[str, Wording] = {
    "rests_on_prior": _rests_on_prior,
    "true_risk_high": _true_risk_high,
    "rests_on_prior_at_high_risk": _rests_on_prior_at_high_risk,
    "accepted_though_measured_misses": later(
        "The measured {measured:,.6g} misses the limit of {limit:,.6g}. The test is too small for that to count "
        "against the equipment, so the acceptance comes from the sources or the model."
    ),
    "rejected_though_measured_meets": later(
        "The measured {measured:,.6g} is within the limit of {limit:,.6g}, so the rejection comes from the sources or "
        "the model. Test for longer before you act on it."
    ),
    "more_testing_is_futile": later("No practical amount of further testing is likely to settle the verdict."),
    # The model
    "rests_on_assumption": later(
        "This verdict rests on the assumed {key}: at {multiple:g} times that value it would be {verdict:term}."
    ),
    "test_has_a_factor": later(
        "The test's time counts {factor:g} times over, as time in service. The verdict and its true risks hold only if "
        "that factor is right."
    ),
    "shape_contradicted": _shape_contradicted,
    "too_many_early_failures": later(
        "More units failed before the limit than the requirement allows (p = {p:.2g}), whatever the shape is. The long "
        "lives of the others cannot make up for that. Look for a second way of failing."
    ),
    "failures_bunched": later(
        "The ages at failure contradict the assumed Weibull shape of {shape:g} (p < 0.01). The estimate and the true "
        "risks assume it, and a verdict needs the support of a test that does not."
    ),
    "test_far_better": later(
        "The test is over {factor:,.0f} times better than the limit. Check that both are in the same unit: a failure "
        "rate is per unit of time, not per million."
    ),
    "test_not_lognormal": _not_lognormal,
    "all_stopped_beyond_limit": by_count(
        "The only repair was stopped, unfinished, at or beyond the limit. The test gives no support to acceptance.",
        "All {count:,} repairs were stopped, unfinished, at or beyond the limit. The test gives no support to "
        "acceptance.",
    ),
    "spread_contradicted": later(
        "The test's repair times have a log spread of {log_sd:.3g}, which contradicts known_log_sd ({known_log_sd:g}). "
        "Check that value, or remove it and let the data decide."
    ),
    "wide_summary": later(
        "The summary's log spread of {log_sd:.3g} is unusually wide, and one wrong time can cause that. A summary "
        "cannot be checked against the lognormal model: give the times themselves."
    ),
    # True risks
    "no_risks_without_test": later("There are no true risks, because the test is not yet made."),
    "no_risks_for_small_test": later("There are no true risks, because the test is too small."),
    "no_producer_risk": later("There is no producer's risk, because the requirement has no target."),
    "risks_searched": later("The test is too long to judge every outcome, so its risks come from a search among them."),
    "risks_simulated": risks_simulated,
    "risks_at_fixed_wear": later(
        "The true risks are approximate: they take the units' total wear as fixed, though a failure cuts it short."
    ),
    "worst_of_spreads": later(
        "The true risks are the worst for any log spread from {low:.3g} to {high:.3g}, which is its 90% interval."
    ),
    "risks_as_if_finished": later(
        "With stopped repairs, the true risks are those of a test in which every repair was finished. The test "
        "on its own, the answer without sources and any further testing are approximate, and the other alternatives "
        "are sampled."
    ),
    # Classical methods
    "no_classical_bound_with_stops": later("The classical methods cannot use stopped repairs."),
    "too_few_for_classical_bound": later("There are too few different repair times for a classical bound."),
    "handbook_bound_risky": later(
        "The handbook's bound on the mean is MIL-HDBK-470A's method 9, whose true consumer's risk on lognormal times "
        "can be about twice the nominal one."
    ),
    "handbook_wants_more": later("The handbook's method asks for at least {repairs} repairs."),
    "handbook_from_summary": later(
        "With only a summary, the handbook's method uses the lognormal's own mean and spread."
    ),
    # PyMC
    "no_exact_result": later("Stopped repairs have no exact result to compare with, so PyMC decided."),
    "engines_disagree": later(
        "The engines disagree beyond sampling error: the probability is {exact:.4f} exactly and {sampled:.4f} ± "
        "{error:.2g} by PyMC (compare the weights too). The exact result decides; try another seed before you rely on "
        "either."
    ),
    "r_hat_high": later("PyMC's diagnostics failed: R-hat is {r_hat:.3f}, above {most}."),
    "ess_low": later("PyMC's diagnostics failed: the effective sample size is {ess:.0f}, below {least}."),
    "divergences": by_count(
        "PyMC's diagnostics failed: the chains had {count:,} divergence.",
        "PyMC's diagnostics failed: the chains had {count:,} divergences.",
    ),
    "stage_working": later("Working"),
    "stage_loading": later("Loading PyMC"),
    "stage_compiling": later("Compiling the PyMC model"),
    "stage_sampling": later("Sampling with PyMC"),
}


def _risk_alone(risk: float, nominal: float) -> str:
    return say(
        "Equipment that is exactly at the limit would be accepted {risk} of the time, not {nominal:stated_percent}.",
        risk=rough_percent(risk),
        nominal=nominal,
    )


FOR_THE_CUSTOMER: dict[str, Wording] = {
    "true_risk_high": _risk_alone,
    "rests_on_prior_at_high_risk": lambda alone, **risks: sentences([_rests_on_prior(alone), _risk_alone(**risks)]),
    "test_cannot_overrule": later(
        "The study has no safeguard, so the test cannot overrule the sources that it contradicts."
    ),
}
