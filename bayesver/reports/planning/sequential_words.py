"""A sequential plan in words."""

import itertools
from typing import Any

from bayesver.planning.result import SequentialPlan
from bayesver.reports.blocks import Grid, Line
from bayesver.reports.families import words_for
from bayesver.reports.language import say
from bayesver.reports.planning.words import allocation_table, crew_tables, instruction, length_lines, size_rows


@instruction.register
def _instruction(plan: SequentialPlan) -> str:
    sizes = {**vars(plan.expected_trials), "most": plan.size, "fixed": plan.classical.size}
    if plan.study.sources:
        return say(
            "Test until the table says stop: {prior:.1f} trials on average and {most:,} at most, where a fixed test "
            "takes {fixed:,}.",
            **sizes,
        )
    return say(
        "Test until the table says stop: {target:.1f} trials on average at the target, and {most:,} at most, where a "
        "fixed test takes {fixed:,}.",
        **sizes,
    )


@length_lines.register
def _lengths(plan: SequentialPlan) -> list[str]:
    if plan.study.sources:
        text = say(
            "That average is under the prior. It is {target:.1f} trials at the target and {limit:.1f} at the limit. "
            "The true risks hold whatever the sources say.",
            **vars(plan.expected_trials),
        )
    else:
        text = say(
            "There are no sources, so the plan was tuned for a flat prior. It averages {target:.1f} trials at the "
            "target and {limit:.1f} at the limit.",
            **vars(plan.expected_trials),
        )
    return [text]


@size_rows.register
def _sizes(plan: SequentialPlan) -> list[tuple[str, Any, Any]]:
    size = words_for(plan.study).size
    return [
        (say("Longest test"), size(plan.size), size(plan.classical.size)),
        (say("Failures allowed"), None, plan.classical.max_failures),
    ]


@crew_tables.register
def _tables(plan: SequentialPlan) -> list[Line]:
    rows, last = [], 0
    for pair, run in itertools.groupby(boundary_cells(plan, say("not yet"))):
        first, last = last + 1, last + len(list(run))
        rows.append([str(first) if first == last else say("{first} to {last}", first=first, last=last), *pair])
    headings = [say("After trial"), say("Accept with at most"), say("Reject with at least")]
    caption = say("Count the failures after each trial, and stop at the first line that is met")
    allocation = allocation_table(plan, say("The longest test by subsystem; draw each trial at random from these"))
    return [Grid(headings, rows, caption=caption), *allocation]


def boundary_cells(plan: SequentialPlan, out_of_reach: str) -> list[tuple[str, str]]:
    """The failures that accept and that reject, after each trial."""
    return [
        (str(accept) if accept >= 0 else out_of_reach, str(reject) if reject <= trials else out_of_reach)
        for trials, (accept, reject) in enumerate(zip(plan.accept, plan.reject, strict=True), 1)
    ]
