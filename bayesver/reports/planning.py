"""A test plan in words."""

import itertools
from collections.abc import Callable
from typing import Any

from bayesver.errors import counted
from bayesver.planning.result import Plan
from bayesver.reports.blocks import Caution, Grid, Headline, Line, Paragraph, Tone, origin
from bayesver.reports.numbers import figure, metric_value, percent, size_text, stated_percent, stated_value
from bayesver.reports.verification import requirement_text
from bayesver.verification.risks import marked_values

_TONES: dict[str | None, Tone] = {"accept": "good", "reject": "bad", "continue": "unsure", None: "plain"}


def summary(result: Plan) -> list[Line]:
    return [*opening(result), *tables(result), *map(Caution, result.warnings)]


def _size(result: Plan, size: float) -> str:
    return size_text(size, result._inputs.family.size_key, result._inputs.unit)


def _instruction(result: Plan) -> str:
    inputs, size = result._inputs, _size(result, result.size)
    metric = inputs.family.metric
    if result.expected_trials and result.classical:
        expected = result.expected_trials
        average = (
            f"{expected.prior:.1f} trials on average"
            if inputs.sources
            else f"{expected.target:.1f} trials on average at the target,"
        )
        return (
            f"Test until the table says stop: {average} and {result.size:,} at most, "
            f"where a fixed test takes {result.classical.size:,}."
        )
    if (most := result.accepted_failures) is not None:
        allowed = f"at most {counted(most, 'failure')}" if most else "no failure"
        return f"Test for {size}, and accept with {allowed}."
    if result.threshold is not None:
        estimate = "their mean" if metric.key == "mttr" else f"their lognormal estimate of the {metric.label}"
        return (
            f"Time {size}, and accept if {estimate} is at most {metric_value(metric, result.threshold, inputs.unit)}."
        )
    assumed = stated_value(metric, inputs.plan.assumed or 0, inputs.unit) if inputs.plan else ""
    return f"Time {size}: verify will accept if their {metric.label} is {assumed} and their spread is as planned."


def opening(result: Plan) -> list[Line]:
    inputs, lines = result._inputs, []
    headline = _instruction(result)
    if result.status and inputs.record:
        met = f", and met that boundary at trial {result.decided_at}" if result.decided_at else ""
        lines.append(headline)
        headline = f"{result.status.upper()}: the test stands at {inputs.record.describe(inputs.unit)}{met}."
    target = inputs.requirement.target
    goal = f", with a target of {stated_value(inputs.family.metric, target, inputs.unit)}" if target else ""
    lines.append(f"The {result.criterion} plan is to show that {requirement_text(inputs)}{goal}.")
    if expected := result.expected_trials:
        lengths = f"{expected.target:.1f} trials at the target and {expected.limit:.1f} at the limit"
        if inputs.sources:
            lines.append(
                f"That average is under the prior. It is {lengths}. The true risks hold whatever the sources say."
            )
        else:
            lines.append(f"There are no sources, so the plan was tuned for a flat prior. It averages {lengths}.")
    lines += [*origin("Study", inputs.title, inputs.path), *(reading.describe() for reading in inputs.readings)]
    return [Headline(headline, _TONES[result.status]), Paragraph("\n".join(lines))]


def risk_table(result: Plan) -> list[Line]:
    risks, classical, inputs = result.risks, result.classical, result._inputs
    marks = [stated_value(inputs.family.metric, value, inputs.unit) for value in marked_values(inputs)]
    beside = classical if result.criterion != "classical" else None

    def row(label: str, own: Any, other: Any, write: Callable[[Any], str] = percent) -> list[str]:
        return [label, *("" if value is None else write(value) for value in (own, other)[: 1 + bool(beside)])]

    rows = [
        row(
            "Size" if not result.accept else "Longest test",
            result.size,
            beside and beside.size,
            lambda size: _size(result, size),
        ),
        row(
            "Failures allowed", None if result.accept else result.accepted_failures, beside and beside.max_failures, str
        ),
        row(f"True consumer's risk (passing at {marks[0]})", risks.consumer, beside and beside.consumer),
        row(f"True producer's risk (not passing at {marks[-1]})", risks.producer, beside and beside.producer),
        row("Posterior consumer's risk (limit failed, given a pass)", risks.posterior_consumer, None),
        row("Posterior producer's risk (target met, given a fail)", risks.posterior_producer, None),
    ]
    lines = []
    if beside and beside.basis == "confidence":
        lines.append(
            f"The classical plan uses no prior, at {stated_percent(inputs.requirement.confidence)} confidence."
        )
    if beside and beside.basis == "handbook":
        lines.append(
            "The classical plan is the handbook's, with both risks at "
            f"{stated_percent(1 - inputs.requirement.confidence)}. It protects the producer too, which this plan does "
            "not, so the two sizes are not like for like."
        )
    if risks.log_sd:
        error = f" They are simulated, with a standard error of {max(risks.error, 1e-4):.1g}." * (
            risks.method == "simulated"
        )
        lines.append(f"The risks take the log spread to be {figure(risks.log_sd)}.{error}")
    table = Grid(["", "This plan", *["Classical"] * bool(beside)], [cells for cells in rows if any(cells[1:])])
    return [table, Paragraph(" ".join(lines))] if lines else [table]


def crew_table(result: Plan) -> list[Line]:
    if not (result.accept and result.reject):
        return []
    cells = [
        (str(accept) if accept >= 0 else "not yet", str(reject) if reject <= trials else "not yet")
        for trials, (accept, reject) in enumerate(zip(result.accept, result.reject, strict=True), 1)
    ]
    rows, last = [], 0
    for pair, run in itertools.groupby(cells):
        first, last = last + 1, last + len(list(run))
        rows.append([str(first) if first == last else f"{first} to {last}", *pair])
    caption = "Count the failures after each trial, and stop at the first line that is met"
    return [Grid(["After trial", "Accept with at most", "Reject with at least"], rows, caption=caption)]


def allocation_table(result: Plan) -> list[Line]:
    caption = "The longest test by subsystem; draw each trial at random from these" if result.accept else None
    rows = [[share.name, f"{share.count:,}"] for share in result.allocation]
    return [Grid(["Subsystem", result._inputs.family.size_key.capitalize()], rows, caption=caption)] if rows else []


def tables(result: Plan) -> list[Line]:
    return [*risk_table(result), *crew_table(result), *allocation_table(result)]
