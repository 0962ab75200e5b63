"""Plans that stop early, in words."""

import itertools
from typing import Any

from bayesver.planning.sequential_results import (
    EarlyStoppingPlan,
    SequentialPlan,
    SequentialRepairPlan,
    SequentialTimePlan,
)
from bayesver.reports.blocks import Grid, Line
from bayesver.reports.families import words_for
from bayesver.reports.language import say, sentences
from bayesver.reports.planning.words import allocation_table, crew_tables, instruction, length_lines, size_rows


@instruction.register
def _instruction(plan: EarlyStoppingPlan) -> str:
    words, expected = words_for(plan.study), plan.expected
    most = words.size(plan.size)
    if plan.study.sources and plan.shortest_at == "prior" and expected.prior:
        average = say("{size} on average", size=words.average_size(expected.prior))
    elif expected.target:
        average = say("{size} on average at the target", size=words.average_size(expected.target))
    else:
        average = say("{size} on average at the limit", size=words.average_size(expected.limit))
    if (fixed := plan.fixed_test) is None:
        return say("Test until the table says stop: {average}, and {most} at most.", average=average, most=most)
    return say(
        "Test until the table says stop: {average}, and {most} at most, where a fixed test takes {fixed}.",
        average=average,
        most=most,
        fixed=words.size(fixed.size),
    )


@length_lines.register
def _lengths(plan: EarlyStoppingPlan) -> list[str]:
    said = [say("The true risks hold whatever the sources say.")] if plan.study.sources else []
    if plan.criterion == "sequential" and plan.shortest_at == "target":
        said.append(say("The plan was made to be short at the target."))
    elif plan.criterion == "sequential" and plan.study.sources:
        said.append(say("The plan was made to be short on average under their prior."))
    elif plan.criterion == "sequential":
        said.append(say("There are no sources, so the plan was tuned for a flat prior."))
    if (lengths := plan.expected_trials) and lengths.floor:
        floor = say(
            "There it averages {own:.1f} trials, and no plan within this length and these risks can average under "
            "{floor:.1f}.",
            own=lengths.target if plan.shortest_at == "target" else lengths.prior,
            floor=lengths.floor,
        )
        under_the_prior = say(
            "Under the prior, no plan of this length and these risks can average under {floor:.1f} trials.",
            floor=lengths.floor,
        )
        said.append(floor if plan.criterion == "sequential" else under_the_prior)
    return [sentences(said)] if said else []


@size_rows.register
def _sizes(plan: EarlyStoppingPlan) -> list[tuple[str, dict[str, Any]]]:
    words = words_for(plan.study)
    fixed = {"classical": plan.classical, "exact": plan.exact_fixed}
    stopping = {"own": plan, "shortest": plan.shortest}
    longest = {name: words.size(each.size) for name, each in (fixed | stopping).items() if each}
    rows: list[tuple[str, dict[str, Any]]] = [(say("Longest test"), longest)]
    for key, label in (
        ("prior", say("Average under the prior")),
        ("target", say("Average at the target")),
        ("limit", say("Average at the limit")),
    ):
        averages = {name: getattr(each.expected, key) for name, each in stopping.items() if each}
        if key != "prior" or plan.study.sources:
            rows.append((label, {name: words.average_size(size) for name, size in averages.items() if size}))
    return [*rows, (say("Failures allowed"), {"classical": plan.classical and plan.classical.max_failures})]


@crew_tables.register
def _trials_table(plan: SequentialPlan) -> list[Line]:
    rows, last = [], 0
    for pair, run in itertools.groupby(boundary_cells(plan, say("not yet"))):
        first, last = last + 1, last + len(list(run))
        rows.append([str(first) if first == last else say("{first} to {last}", first=first, last=last), *pair])
    headings = [say("After trial"), say("Accept with at most"), say("Reject with at least")]
    caption = say("Count the failures after each trial, and stop at the first line that is met")
    allocation = allocation_table(plan, say("The longest test by subsystem; draw each trial at random from these"))
    return [Grid(headings, rows, caption=caption), *allocation]


@crew_tables.register
def _time_table(plan: SequentialTimePlan) -> list[Line]:
    headings = [say("Failures"), say("Accept on reaching"), say("Reject if it came by")]
    caption = say(
        "Total test time ({unit}): stop at the first figure that is met", unit=words_for(plan.study).time_unit()
    )
    return [Grid(headings, time_rows(plan), caption=caption), *allocation_table(plan, None)]


@crew_tables.register
def _repairs_table(plan: SequentialRepairPlan) -> list[Line]:
    headings = [say("After repair"), say("The test's chance"), say("Accept with at most"), say("Reject with at least")]
    caption = say("After each repair, run plan again. It gives the chance that equipment at the limit does this well")
    rows = [row for row in chance_rows(plan) if row[2:] != ["-", "-"]]
    if not plan.chances:
        headings, rows = [headings[0], *headings[2:]], [[row[0], *row[2:]] for row in rows]
    allocation = allocation_table(plan, say("The longest test by subsystem; draw each trial at random from these"))
    return [Grid(headings, rows, caption=caption), *allocation]


def boundary_cells(plan: SequentialPlan, out_of_reach: str) -> list[tuple[str, str]]:
    """The failures that accept and that reject, after each trial."""
    return [
        (str(accept) if accept >= 0 else out_of_reach, str(reject) if reject <= trials else out_of_reach)
        for trials, (accept, reject) in enumerate(zip(plan.accept, plan.reject, strict=True), 1)
    ]


def time_rows(plan: SequentialTimePlan) -> list[list[str]]:
    rows = [
        [str(failures), f"{accept:,.12g}", f"{reject:,.12g}" if reject else "-"]
        for failures, (accept, reject) in enumerate(zip(plan.accept_time, plan.reject_time, strict=True))
    ]
    return [*rows, [str(len(rows)), "-", say("any time")]]


def chance_rows(plan: SequentialRepairPlan) -> list[list[str]]:
    """The repair, the test's own chance, and the two boundaries."""
    so_far = dict(enumerate(plan.chances[: int(plan.decided_at or plan.size)], 1))
    return [
        [
            str(repair),
            "" if so_far.get(repair) is None else f"{so_far[repair]:.4g}",
            f"{accept:.12g}" if accept > 0 else "-",
            f"{reject:.12g}" if reject < 1 else "-",
        ]
        for repair, (accept, reject) in enumerate(zip(plan.accept_chance, plan.reject_chance, strict=True), 1)
    ]
