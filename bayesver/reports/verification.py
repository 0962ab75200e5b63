"""A verdict in words."""

from bayesver.reports.blocks import Block, Caution, Grid, Headline, Paragraph, Tone, origin
from bayesver.reports.numbers import figure, metric_value, percent, stated_percent, stated_value
from bayesver.verification.decision import ERRORS_OF_DOUBT
from bayesver.verification.inputs import Inputs
from bayesver.verification.result import Verification

TONES: dict[str, Tone] = {"accept": "good", "reject": "bad", "inconclusive": "unsure"}


def summary(result: Verification) -> list[Block]:
    return [
        headline(result),
        *estimate(result),
        source_table(result),
        *basis(result),
        *sampling(result),
        *map(Caution, result.warnings),
    ]


def requirement_text(inputs: Inputs) -> str:
    metric = inputs.family.metric
    limit = stated_value(metric, inputs.requirement.limit, inputs.unit)
    return f"the {metric.label} is {'at least' if metric.higher_is_better else 'at most'} {limit}"


def headline(result: Verification) -> Headline:
    return Headline(f"{result.verdict.upper()}: {_reason(result)}.", TONES[result.verdict])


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


def estimate(result: Verification) -> list[Block]:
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


def basis(result: Verification) -> list[Block]:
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


def sampling(result: Verification) -> list[Block]:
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
