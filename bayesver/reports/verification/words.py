"""A verdict in words."""

from bayesver.decisions.posterior import ERRORS_OF_DOUBT
from bayesver.reports.blocks import Grid, Headline, Line, Paragraph, Tone
from bayesver.reports.families import words_for
from bayesver.reports.language import later, say, term
from bayesver.reports.notices import cautions, sentence
from bayesver.reports.numbers import figure, fraction, percent, stated_percent
from bayesver.reports.studies.words import claim, logs_read, source_file
from bayesver.reports.subjects import summary
from bayesver.verification.alternatives import Alternative
from bayesver.verification.result import Verification

TONES: dict[str, Tone] = {"accept": "good", "reject": "bad", "inconclusive": "unsure"}
_HEADLINES = {
    "limit_met": later("ACCEPT: the probability that {claim} is {chance}, which meets the required {needed}."),
    "limit_failed": later(
        "REJECT: the probability that {claim} is {chance}, so it fails that limit with the required {needed} "
        "confidence."
    ),
    "below_confidence": later(
        "INCONCLUSIVE: the probability that {claim} is {chance}; accepting needs {needed}, and rejecting {rejecting} "
        "or less."
    ),
    "no_test": later(
        "INCONCLUSIVE: there are no test data yet; from the prior alone, the probability that {claim} is {chance}."
    ),
    "failed_diagnostics": later(
        "INCONCLUSIVE: PyMC's diagnostics failed, so its finding that the probability that {claim} is {chance} cannot "
        "be relied on."
    ),
    "within_sampling_error": later(
        "INCONCLUSIVE: the probability that {claim} is {chance}, within {errors} Monte Carlo errors of the threshold."
    ),
}
_WITHOUT_PROBABILITY = {
    "no_test": later("INCONCLUSIVE: there are no test data and no sources to say whether {claim}."),
    "too_few_data": later(
        "INCONCLUSIVE: with no sources, the test is too small to say whether {claim}; add repairs of different lengths."
    ),
}


@summary.register
def _(result: Verification) -> list[Line]:
    notes = [say("Note: {note}", note=sentence(note)) for note in result.note_notices]
    return [
        *opening(result),
        source_table(result),
        Paragraph("\n".join([*risk_lines(result), *alternative_lines(result)])),
        *basis(result),
        *sampling(result),
        Paragraph("\n".join(notes)),
        *other_cautions(result),
    ]


def opening(result: Verification) -> list[Line]:
    caveat = [Headline(sentence(result.caveat_notice), "unsure")] if result.caveat_notice else []
    return [headline(result), *caveat, *estimate(result), *outlook(result)]


def other_cautions(result: Verification) -> list[Line]:
    return [*cautions(each for each in result.notices if each != result.caveat_notice)]


def headline(result: Verification) -> Headline:
    probability, confidence = result.probability, result.study.requirement.confidence
    if probability is None:
        return Headline(say(_WITHOUT_PROBABILITY[result.reason], claim=claim(result.study)), "unsure")
    text = say(
        _HEADLINES[result.reason],
        claim=claim(result.study),
        chance=percent(probability, confidence if probability >= 0.5 else 1 - confidence),
        needed=stated_percent(confidence),
        rejecting=stated_percent(1 - confidence),
        errors=ERRORS_OF_DOUBT,
    )
    return Headline(text, TONES[result.verdict])


def estimate(result: Verification) -> list[Line]:
    study, found = result.study, result.estimate
    if found is None:
        return []
    values = {name: words_for(study).value(value, study.requirement.limit) for name, value in vars(found).items()}
    values["confidence"] = stated_percent(study.requirement.confidence)
    if study.family.metric.higher_is_better:
        first = say("Estimate: {median} (median), and at least {bound} with {confidence} confidence.", **values)
    else:
        first = say("Estimate: {median} (median), and at most {bound} with {confidence} confidence.", **values)
    return [Paragraph(" ".join([first, say("The 90% interval is {p05} to {p95}.", **values)]))]


def outlook(result: Verification) -> list[Line]:
    if (more := result.more_testing) is None:
        return []
    text = say(
        "Testing for about {amount} more would probably settle it: the chance is {accept:.0%} of accepting, and "
        "{reject:.0%} of rejecting. A test of that size has a true consumer's risk of {risk}, and more if its size is "
        "not fixed beforehand.",
        amount=words_for(result.study).size(more.amount),
        accept=more.accept,
        reject=more.reject,
        risk=percent(more.consumer_risk or 0),
    )
    return [Paragraph(text)]


def risk_lines(result: Verification) -> list[str]:
    sentences = (
        (result.risks.consumer, later("True consumer's risk: {risk} (accepting equipment that is at the limit).")),
        (result.risks.producer, later("True producer's risk: {risk} (not accepting equipment that is at the target).")),
    )
    return [say(text, risk=percent(risk)) for risk, text in sentences if risk is not None]


def outcome_text(alternative: Alternative) -> str:
    if alternative.verdict is None:
        return say("no answer")
    verdict = term(alternative.verdict)
    return verdict if alternative.probability is None else f"{verdict} ({percent(alternative.probability)})"


def classical_text(result: Verification) -> str | None:
    study, classical = result.study, result.classical
    if classical.bound is None:
        return None
    bound = words_for(study).value(classical.bound, study.requirement.limit)
    return (
        say("accept (bound {bound})", bound=bound)
        if classical.accept
        else say("do not accept (bound {bound})", bound=bound)
    )


def tipping_text(result: Verification) -> str:
    if result.tipping_point is None:
        return say("No larger vague_weight changes the verdict.")
    now, tipping = result.fusion.vague_weight, fraction(result.tipping_point)
    return say("The verdict changes if vague_weight goes from {now:g} to {tipping}.", now=now, tipping=tipping)


def alternative_lines(result: Verification) -> list[str]:
    lines = [say("Classical method: {outcome}.", outcome=text)] if (text := classical_text(result)) else []
    if not (result.study.sources and result.study.record):
        return lines
    lines.append(say("With no prior: {outcome}.", outcome=outcome_text(result.without_prior)))
    for options, same, other in (
        (
            result.by_rule,
            later("Every fusion rule gives the same verdict."),
            later("Under the rule {name:quoted}: {outcome}."),
        ),
        (
            result.without_source,
            later("Leaving out any one source gives the same verdict."),
            later("Without source {name:quoted}: {outcome}."),
        ),
    ):
        differing = {name: each for name, each in options.items() if each.verdict != result.verdict}
        lines += [say(other, name=name, outcome=outcome_text(each)) for name, each in differing.items()]
        if options and not differing:
            lines.append(say(same))
    return [*lines, tipping_text(result)]


def source_table(result: Verification) -> Grid:
    worth = say("Worth ({unit})", unit=words_for(result.study).size_unit())
    headings = [say("Source"), worth, say("Weight before"), say("Weight after")]
    rows = [
        [source.name, figure(source.worth, 3), f"{source.prior_weight:.3f}", f"{source.posterior_weight:.3f}"]
        for source in result.sources
    ]
    if result.engine == "both" and result.pymc:
        headings.append(say("After (PyMC)"))
        rows = [[*row, f"{weight:.3f}"] for row, weight in zip(rows, result.pymc.posterior_weights, strict=True)]
    return Grid(headings, rows)


def basis(result: Verification) -> list[Line]:
    study, fusion = result.study, result.fusion
    test = say("Test: {test}.", test=words_for(study).test(study.record)) if study.record else say("Test: none yet.")
    lines = [*source_file(study), test, *logs_read(study)]
    if not study.sources:
        lines.append(say("There are no sources, so the prior is flat."))
    elif fusion.rule and len(fusion.evidence) > 1:
        lines.append(say("Weights: method {method}, rule {rule}.", method=fusion.method, rule=fusion.rule))
    else:
        lines.append(say("Weights: method {method}.", method=fusion.method))
    if fusion.regions:
        masses = {region: percent(mass) for region, mass in fusion.regions.items()}
        lines.append(
            say("The sources' fused masses: target met {target}, between {between}, limit failed {fails}.", **masses)
        )
    return [Paragraph("\n".join(lines))]


def sampling(result: Verification) -> list[Line]:
    sampled, found = result.pymc, result.diagnostics
    if sampled is None or found is None:
        return []
    comparison = {
        None: later("PyMC: probability {probability:.4f} ± {error:.4f}."),
        True: later("PyMC: probability {probability:.4f} ± {error:.4f}, which agrees with the exact result."),
        False: later("PyMC: probability {probability:.4f} ± {error:.4f}, unlike the exact result."),
    }[sampled.agrees]
    answer = say(comparison, probability=sampled.probability, error=max(found.mcse, 1e-4))
    diagnostics = say(
        "R-hat {r_hat:.3f}, effective sample size {ess:,.0f}, divergences {divergences} ({chains} chains of {draws:,} "
        "draws, seed {seed}).",
        **vars(found),
        ess=min(found.ess_bulk, found.ess_tail),
        seed=result.seed,
    )
    return [Paragraph(f"{answer} {diagnostics}")]
