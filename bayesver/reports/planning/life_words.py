"""A B-life plan in words."""

from typing import Any

from bayesver.planning.lives import LifePlan
from bayesver.reports.blocks import Grid, Line
from bayesver.reports.families import words_for
from bayesver.reports.language import listing, say, say_counted
from bayesver.reports.numbers import figure, percent, rounded_up, with_unit
from bayesver.reports.planning.words import crew_tables, instruction, length_lines, risk_remarks


def _time(plan: LifePlan, time: float) -> str:
    return with_unit(rounded_up(time), plan.study.unit)


@instruction.register
def _instruction(plan: LifePlan) -> str:
    values: dict[str, Any] = {
        "units": say_counted("{count:,} unit", "{count:,} units", plan.units),
        "time": _time(plan, plan.unit_time),
    }
    if not plan.accepted_failures:
        return say("Run {units} for {time} each, and accept with no failure.", **values)
    return say_counted(
        "Run {units} for {time} each, and accept with at most {count:,} failure.",
        "Run {units} for {time} each, and accept with at most {count:,} failures.",
        plan.accepted_failures,
        **values,
    )


@length_lines.register
def _length(plan: LifePlan) -> list[str]:
    words, test = words_for(plan.study), plan.study.record
    lines = words.size_remarks()
    if test and plan.status == "continue":
        lines.append(
            say("The test has {wear} of the {needed}.", wear=figure(test.size, 5), needed=words.size(plan.size))
        )
    if plan.accepted_failures:
        text = say(
            "The risks need the wear that a failed unit missed to be made up. Run a new unit, or the others for up to "
            "{time}, until the status is no longer continue.",
            time=_time(plan, plan.longest_unit_time),
        )
        lines.append(text)
    return lines


@risk_remarks.register
def _risks(plan: LifePlan) -> list[str]:
    others = [
        say("{risk} if it is really {shape:.4g}", risk=percent(each.consumer), shape=each.shape)
        for each in plan.risk_by_shape
    ]
    return [say("The risks assume the Weibull shape. The consumer's is {others}.", others=listing(others))]


@crew_tables.register
def _trades(plan: LifePlan) -> list[Line]:
    rows = [[f"{each.units:,}", _time(plan, each.unit_time)] for each in plan.trades]
    caption = say("Tests with the same risks, at the assumed shape")
    return [Grid([say("Units"), say("Time for each")], rows, text_columns=0, caption=caption)]
