"""A verdict in words."""

from bayesver.errors import shown
from bayesver.reports.blocks import Caution, Grid, Headline, Line, Paragraph, Tone, origin
from bayesver.reports.numbers import figure, fraction, metric_value, percent, size_text, stated_percent, stated_value
from bayesver.verification.decision import ERRORS_OF_DOUBT
from bayesver.verification.inputs import Inputs
from bayesver.verification.result import Verification
from bayesver.verification.sensitivity import Alternative

_TONES: dict[str, Tone] = {"accept": "good", "reject": "bad", "inconclusive": "unsure"}


def summary(result: Verification) -> list[Line]:
    return [
        *opening(result),
        source_table(result),
        Paragraph("\n".join([*risk_lines(result), *alternative_lines(result)])),
        *basis(result),
        *sampling(result),
        *([Paragraph("\n".join(f"Note: {note}" for note in result.notes))] if result.notes else []),
        *cautions(result),
    ]


def opening(result: Verification) -> list[Line]:
    caveat = [Headline(result.caveat, "unsure")] if result.caveat else []
    return [headline(result), *caveat, *estimate(result), *outlook(result)]


def cautions(result: Verification) -> list[Line]:
    return [Caution(warning) for warning in result.warnings if warning != result.caveat]


def outlook(result: Verification) -> list[Line]:
    if (more := result.more_testing) is None:
        return []
    return [
        Paragraph(
            f"Testing for about {size_text(more.amount, more.unit, result._inputs.unit)} more would probably settle "
            f"it: the chance is {more.accept:.0%} of accepting, and {more.reject:.0%} of rejecting. A test of that "
            f"size has a true consumer's risk of {percent(more.consumer_risk or 0)}, and more if its size is not fixed "
            "beforehand."
        )
    ]


def risk_lines(result: Verification) -> list[str]:
    risks = result.risks
    if risks.consumer is None:
        return []
    lines = [f"True consumer's risk: {percent(risks.consumer)} (accepting equipment that is at the limit)."]
    if risks.producer is not None:
        lines.append(
            f"True producer's risk: {percent(risks.producer)} (not accepting equipment that is at the target)."
        )
    return lines


def outcome_text(alternative: Alternative) -> str:
    if alternative.verdict is None:
        return "no answer"
    return alternative.verdict + (
        f" ({percent(alternative.probability)})" if alternative.probability is not None else ""
    )


def classical_text(result: Verification) -> str | None:
    inputs, classical = result._inputs, result.classical
    if classical.bound is None:
        return None
    bound = metric_value(inputs.family.metric, classical.bound, inputs.unit, inputs.requirement.limit)
    return f"{'accept' if classical.accept else 'do not accept'} (bound {bound})"


def tipping_text(result: Verification) -> str:
    if result.tipping_point is None:
        return "No larger vague_weight changes the verdict."
    now, tipping = result.fusion.vague_weight, fraction(result.tipping_point)
    return f"The verdict changes if vague_weight goes from {now:g} to {tipping}."


def alternative_lines(result: Verification) -> list[str]:
    lines = [f"Classical method: {text}."] if (text := classical_text(result)) else []
    if not (result._inputs.sources and result._inputs.record):
        return lines
    lines.append(f"With no prior: {outcome_text(result.without_prior)}.")
    for options, same, other in (
        (result.by_rule, "Every fusion rule gives the same verdict.", "Under the rule"),
        (result.without_source, "Leaving out any one source gives the same verdict.", "Without source"),
    ):
        differing = [
            f"{other} {shown(name)}: {outcome_text(each)}."
            for name, each in options.items()
            if each.verdict != result.verdict
        ]
        lines += differing or [same] * bool(options)
    return [*lines, tipping_text(result)]


def requirement_text(inputs: Inputs) -> str:
    metric = inputs.family.metric
    limit = stated_value(metric, inputs.requirement.limit, inputs.unit)
    return f"the {metric.label} is {'at least' if metric.higher_is_better else 'at most'} {limit}"


def headline(result: Verification) -> Headline:
    return Headline(f"{result.verdict.upper()}: {_reason(result)}.", _TONES[result.verdict])


def _reason(result: Verification) -> str:
    inputs, probability = result._inputs, result.probability
    claim, confidence = requirement_text(inputs), inputs.requirement.confidence
    if probability is None:
        if result.reason == "no_test":
            return f"there are no test data and no sources to say whether {claim}"
        return f"with no sources, the test is too small to say whether {claim}; add repairs of different lengths"
    needed, rejecting = stated_percent(confidence), stated_percent(1 - confidence)
    chance = percent(probability, confidence if probability >= 0.5 else 1 - confidence)
    stated = f"the probability that {claim} is {chance}"
    return {
        "limit_met": f"{stated}, which meets the required {needed}",
        "limit_failed": f"{stated}, so it fails that limit with the required {needed} confidence",
        "below_confidence": f"{stated}; accepting needs {needed}, and rejecting {rejecting} or less",
        "no_test": f"there are no test data yet; from the prior alone, {stated}",
        "failed_diagnostics": f"PyMC's diagnostics failed, so its finding that {stated} cannot be relied on",
        "within_sampling_error": f"{stated}, within {ERRORS_OF_DOUBT} Monte Carlo errors of the threshold",
    }[result.reason]


def estimate(result: Verification) -> list[Line]:
    inputs, found = result._inputs, result.estimate
    if found is None:
        return []
    metric, limit = inputs.family.metric, inputs.requirement.limit
    median, low, high, bound = (
        metric_value(metric, value, inputs.unit, limit) for value in (found.median, found.p05, found.p95, found.bound)
    )
    return [
        Paragraph(
            f"Estimate: {median} (median), and {'at least' if metric.higher_is_better else 'at most'} {bound} with "
            f"{stated_percent(inputs.requirement.confidence)} confidence. The 90% interval is {low} to {high}."
        )
    ]


def source_table(result: Verification) -> Grid:
    inputs = result._inputs
    headings = ["Source", f"Worth ({inputs.family.worth_unit(inputs.unit)})", "Weight before", "Weight after"]
    rows = [
        [
            source.name,
            figure(source.worth, 3),
            f"{source.prior_weight:.3f}",
            f"{source.posterior_weight:.3f}",
        ]
        for source in result.sources
    ]
    if result.engine == "both" and result.pymc:
        headings.append("After (PyMC)")
        rows = [[*row, f"{weight:.3f}"] for row, weight in zip(rows, result.pymc.posterior_weights, strict=True)]
    return Grid(headings, rows)


def basis(result: Verification) -> list[Line]:
    inputs, fusion = result._inputs, result.fusion
    lines = origin("Study", inputs.title, inputs.path)
    lines.append(f"Test: {inputs.record.describe(inputs.unit) if inputs.record else 'none yet'}.")
    lines += [reading.describe() for reading in inputs.readings]
    if inputs.sources:
        rule = f", rule {fusion.rule}" if fusion.rule and len(fusion.evidence) > 1 else ""
        lines.append(f"Weights: method {fusion.method}{rule}.")
    else:
        lines.append("There are no sources, so the prior is flat.")
    if fusion.regions:
        target, between, fails = map(percent, fusion.regions.values())
        lines.append(f"The sources' fused masses: target met {target}, between {between}, limit failed {fails}.")
    return [Paragraph("\n".join(lines))]


def sampling(result: Verification) -> list[Line]:
    sampled, found = result.pymc, result.diagnostics
    if sampled is None or found is None:
        return []
    comparison = {None: "", True: ", which agrees with the exact result", False: ", unlike the exact result"}
    return [
        Paragraph(
            f"PyMC: probability {sampled.probability:.4f} ± {max(found.mcse, 1e-4):.4f}{comparison[sampled.agrees]}. "
            f"R-hat {found.r_hat:.3f}, effective sample size {min(found.ess_bulk, found.ess_tail):,.0f}, "
            f"divergences {found.divergences} ({found.chains} chains of {found.draws:,} draws, seed {result.seed})."
        )
    ]
