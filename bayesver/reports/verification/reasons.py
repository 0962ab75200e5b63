"""Why a verdict is what it is, and what would settle one that is inconclusive."""

from typing import NamedTuple

from bayesver.decisions.posterior import ERRORS_OF_DOUBT
from bayesver.reports.blocks import Headline, Line, Paragraph, Tone
from bayesver.reports.families import words_for
from bayesver.reports.language import later, say, sentences
from bayesver.reports.numbers import percent, stated_percent
from bayesver.reports.planning.words import fingerprint_line, risk_remarks, standing
from bayesver.reports.studies.words import claim
from bayesver.reports.subjects import load_words
from bayesver.verification.alone import Chances
from bayesver.verification.result import Verification

TONES: dict[str, Tone] = {"accept": "good", "reject": "bad", "inconclusive": "unsure"}
_HEADLINES = {
    "limit_met": later("ACCEPT: {claim}, with a probability of {chance} ({needed} is required)."),
    "limit_failed": later(
        "REJECT: the {metric} misses its limit of {limit}, with a probability of {against} ({needed} is required)."
    ),
    "below_confidence": later(
        "INCONCLUSIVE: there is a probability of {chance} that {claim}. Accepting needs {needed}, and rejecting "
        "{rejecting} or less."
    ),
    "no_test": later(
        "INCONCLUSIVE: there are no test data yet. The prior alone gives a probability of {chance} that {claim}."
    ),
    "failed_diagnostics": later(
        "INCONCLUSIVE: PyMC's diagnostics failed. It found a probability of {chance} that {claim}, which cannot be "
        "relied on."
    ),
    "within_sampling_error": later(
        "INCONCLUSIVE: there is a probability of {chance} that {claim}, which leaves the verdict within {errors} Monte "
        "Carlo errors of changing."
    ),
    "against_the_test": later(
        "INCONCLUSIVE: there is a probability of {chance} that {claim}, but the test's own result points the other way."
    ),
    "vague_only": later(
        "INCONCLUSIVE: there is a probability of {chance} that {claim}, but neither the test nor the sources earned it."
    ),
    "risk_not_held": later(
        "INCONCLUSIVE: there is a probability of {chance} that {claim}, but the test does not hold the consumer's risk "
        "of {allowed}."
    ),
}
_WITHOUT_PROBABILITY = {
    "no_test": later("INCONCLUSIVE: there are no test data and no sources to say whether {claim}."),
    "too_few_data": later(
        "INCONCLUSIVE: with no sources, the test cannot say whether {claim}. It needs finished repairs of "
        "different lengths."
    ),
}
_BY_THE_PLAN = {
    "plan_accepts": later("ACCEPT: the agreed plan shows that {claim}: {standing}."),
    "plan_rejects": later("REJECT: the agreed plan does not show that {claim}: {standing}."),
    "plan_continues": later("INCONCLUSIVE: the agreed plan says to go on testing: {standing}."),
    "plan_cannot_decide": later(
        "INCONCLUSIVE: the agreed plan cannot decide, for the reason in the warning: {standing}."
    ),
}
_ALL_STOPPED = later("INCONCLUSIVE: every repair was stopped at or beyond the limit, so nothing shows that {claim}.")
_METHODS = {
    "binomial": later("binomial"),
    "poisson": later("Poisson"),
    "normal": later("normal, with the known spread"),
    "noncentral_t": later("noncentral t"),
    "land": later("Land's exact test"),
    "likelihood_ratio": later("likelihood ratio, approximate"),
    "student_t": later("Student's t, approximate"),
    "flat_prior": later("flat prior, approximate"),
}


class _Route(NamedTuple):
    chances: str
    why: str
    remedy: str


_SECOND_ROUTES = {
    "model_free": _Route(
        later("Without the lognormal model ({method}): this well {good} of the time, and this badly {bad}."),
        later("The times do not bear out the lognormal model, so they were also judged without it."),
        later(
            "To settle it, first check the times for a slip, and for two kinds of repair that should be judged "
            "apart. If they are right, time more repairs until the tests with and without the model agree."
        ),
    ),
    "spread_free": _Route(
        later("Without the known spread ({method}): this well {good} of the time, and this badly {bad}."),
        later("The times contradict known_log_sd, so they were also judged without it."),
        later("To settle it, correct or remove known_log_sd. If the verdict stays open, time more repairs."),
    ),
    "shape_free": _Route(
        later("Without the assumed shape ({method}): this well {good} of the time, and this badly {bad}."),
        later("The lives contradict the assumed shape, so they were also judged without it."),
        later("To settle it, look for a second way of failing, and agree on a shape that the lives bear out."),
    ),
}


def headline(result: Verification) -> Headline:
    study, probability = result.study, result.probability
    requirement, words = study.requirement, words_for(study)
    if result.plan and result.plan.status:
        text = say(_BY_THE_PLAN[result.reason], claim=claim(study), standing=standing(result.plan))
        return Headline(text, TONES[result.verdict])
    if probability is None:
        all_stopped = any(each.code == "all_stopped_beyond_limit" for each in result.notices)
        return Headline(
            say(_ALL_STOPPED if all_stopped else _WITHOUT_PROBABILITY[result.reason], claim=claim(study)), "unsure"
        )
    confidence = requirement.confidence
    text = say(
        _HEADLINES[result.reason],
        claim=claim(study),
        metric=words.metric(),
        limit=words.stated(requirement.limit),
        chance=percent(probability, confidence if probability >= 0.5 else 1 - confidence),
        against=percent(1 - probability, confidence),
        needed=stated_percent(confidence),
        rejecting=stated_percent(1 - confidence),
        allowed=stated_percent(requirement.consumer_risk or 0),
        errors=ERRORS_OF_DOUBT,
    )
    return Headline(text, TONES[result.verdict])


def explanation(result: Verification) -> list[Line]:
    if result.plan:
        load_words(result.plan)
        return [Paragraph(sentences([fingerprint_line(result.plan), *risk_remarks(result.plan)]))]
    if result.verdict != "inconclusive":
        return []
    return [Paragraph(sentences(_what_stopped_it(result))), Paragraph(sentences(_what_would_settle_it(result)))]


def test_alone_lines(result: Verification) -> list[str]:
    alone, study = result.test_alone, result.study
    if alone is None:
        return []
    if alone.chance_as_good is None:
        return [say("The test on its own shows no spread, so it gives no bound.")]
    lines = [
        _chances(
            later(
                "The test on its own ({method}): equipment at the limit would do this well {good} of the time, and "
                "this badly {bad}."
            ),
            alone,
        )
    ]
    if alone.bound is not None:
        values = {
            "bound": words_for(study).value(alone.bound, study.requirement.limit),
            "confidence": study.requirement.confidence,
        }
        if study.family.metric.higher_is_better:
            lines.append(
                say("On its own it shows at least {bound}, with {confidence:stated_percent} confidence.", **values)
            )
        else:
            lines.append(
                say("On its own it shows at most {bound}, with {confidence:stated_percent} confidence.", **values)
            )
    return [*lines, *(_chances(_SECOND_ROUTES[name].chances, each) for name, each in alone.second_routes.items())]


def _chances(sentence: str, chances: Chances) -> str:
    good, bad = (
        "100%" if each == 1 else percent(each or 0) for each in (chances.chance_as_good, chances.chance_as_bad)
    )
    return say(sentence, method=say(_METHODS.get(chances.method, chances.method)), good=good, bad=bad)


def _what_stopped_it(result: Verification) -> list[str]:
    alone = result.test_alone
    if result.reason == "vague_only":
        return [
            say(
                "The probability reaches the confidence only through the vague component, or through the vagueness of "
                "a source that misses the limit. Neither is evidence, and the test alone does not reach it."
            )
        ]
    if alone is None or result.reason not in ("against_the_test", "risk_not_held"):
        return []
    accepting = (result.probability or 0) > 0.5

    def objects(route: Chances) -> bool:
        if result.reason == "risk_not_held":
            return not route.holds_the_risk
        return not (route.allows_acceptance if accepting else route.allows_rejection)

    if objects(alone):
        return [_objection(result, alone, accepting)]
    name, route = next(pair for pair in alone.second_routes.items() if objects(pair[1]))
    return [say(_SECOND_ROUTES[name].why), _objection(result, route, accepting)]


def _objection(result: Verification, route: Chances, accepting: bool) -> str:
    allowed = result.study.requirement.consumer_risk or 0
    if result.reason == "risk_not_held" and route.chance_for_the_risk is None:
        return say(
            "To hold a consumer's risk, a test needs several finished repairs of different lengths, and at most half "
            "of its repairs may be stopped."
        )
    if result.reason == "risk_not_held" and route.chance_for_the_risk != route.chance_as_good:
        return say(
            "Allowing for the stopped repairs, equipment that is exactly at the limit could do this well {chance} of "
            "the time, and consumer_risk allows {allowed:stated_percent}. No source can make up for that.",
            chance=percent(route.chance_for_the_risk or 0, allowed),
            allowed=allowed,
        )
    if result.reason == "risk_not_held":
        return say(
            "Equipment that is exactly at the limit would do this well {chance} of the time, and consumer_risk allows "
            "{allowed:stated_percent}. No source can make up for that.",
            chance=percent(route.chance_as_good or 0, allowed),
            allowed=allowed,
        )
    if not accepting:
        return say(
            "The test did no worse than equipment at the limit usually does, so it cannot support a rejection. The low "
            "probability comes from the prior or the model."
        )
    if not route.allows_rejection:
        return say("Some repairs were stopped, and how long they would have taken cannot be told without the model.")
    return say(
        "The test did worse than equipment at the limit usually does, so it cannot support an acceptance. The high "
        "probability comes from the prior or the model."
    )


def _what_would_settle_it(result: Verification) -> list[str]:
    size, alone, said = words_for(result.study).size, result.test_alone, []
    if alone and alone.second_routes:
        return [say(_SECOND_ROUTES[next(iter(alone.second_routes))].remedy)]
    if result.reason in ("within_sampling_error", "failed_diagnostics"):
        said.append(say("The exact engine, where it applies, has no sampling error."))
    if result.clean_run and result.study.record:
        said.append(say("A further {amount} with no failure would be accepted.", amount=size(result.clean_run)))
    if more := result.more_testing:
        text = say(
            "Testing for about {amount} more would probably settle it: the chance is {accept:.0%} of accepting, and "
            "{reject:.0%} of rejecting. A test of that size has a true consumer's risk of {risk}, and more if its size "
            "is not fixed beforehand.",
            amount=size(more.amount),
            accept=more.accept,
            reject=more.reject,
            risk=percent(more.consumer_risk or 0),
        )
        said.append(text)
    return said
