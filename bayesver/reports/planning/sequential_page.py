"""What a sequential plan adds to its report: the chart and the tally sheet."""

from functools import partial

from bayesver.planning.sequential_results import SequentialPlan, SequentialRepairPlan, SequentialTimePlan
from bayesver.reports.blocks import Block, Grid, Heading, Paragraph, Picture, Sheet
from bayesver.reports.families import words_for
from bayesver.reports.language import say, sentences
from bayesver.reports.planning.page import attachments, curve_picture
from bayesver.reports.planning.plots import chance_chart, sequential_chart, staircase
from bayesver.reports.planning.sequential_words import boundary_cells, chance_rows, time_rows
from bayesver.reports.subjects import pictures

_TALLY_ROWS = 20


@pictures.register
def _pictures(plan: SequentialPlan) -> dict[str, Picture]:
    caption = say("Go on testing while the count of failures is in the white band.")
    return {"chart": Picture(partial(sequential_chart, plan), caption, height=3.6), **curve_picture(plan)}


@pictures.register
def _time_pictures(plan: SequentialTimePlan) -> dict[str, Picture]:
    caption = say("Go on testing while the count of failures is in the white band.")
    return {"chart": Picture(partial(staircase, plan), caption, height=3.6), **curve_picture(plan)}


@pictures.register
def _repair_pictures(plan: SequentialRepairPlan) -> dict[str, Picture]:
    caption = say(
        "How often equipment at the limit would do as well as the test. Go on while that is in the white band."
    )
    return {"chart": Picture(partial(chance_chart, plan), caption, height=3.6), **curve_picture(plan)}


@attachments.register
def _trials_sheet(plan: SequentialPlan) -> list[Block]:
    so_far = dict(enumerate(map(str, plan.failures_so_far), 1))
    rows = [[str(trial), so_far.get(trial, ""), *cells] for trial, cells in enumerate(boundary_cells(plan, "-"), 1)]
    headings = [say("Trial"), say("Failures so far"), say("Accept if ≤"), say("Reject if ≥")]
    how = say("After each trial, write the failures so far. Stop as soon as they meet either figure beside them.")
    return _tally_sheet(how, headings, rows)


@attachments.register
def _time_sheet(plan: SequentialTimePlan) -> list[Block]:
    so_far = dict(enumerate((plan.tested and plan.tested.known_failure_times) or (), 1))
    rows = [
        [failure, f"{so_far[at]:,.10g}" if at in so_far else "" if at else "-", reject, accept]
        for at, (failure, accept, reject) in enumerate(time_rows(plan))
    ]
    headings = [say("Failure"), say("Came at"), say("Reject if ≤"), say("Else accept at")]
    how = say(
        "At each failure, write the total test time of all units. Reject if it is at most the next figure. Otherwise "
        "run on, and accept if the last figure of that row is reached before another failure."
    )
    unit = say("Times are in {unit}.", unit=words_for(plan.study).time_unit())
    return _tally_sheet(sentences([how, unit]), headings, rows)


@attachments.register
def _repairs_sheet(plan: SequentialRepairPlan) -> list[Block]:
    so_far = dict(enumerate(plan.study.data.get("times", ()), 1))
    rows = [
        [repair, f"{so_far[at]:.6g}" if at in so_far else ""] for at, (repair, *_) in enumerate(chance_rows(plan), 1)
    ]
    how = say("Write each repair's time in the order in which they were made, and run plan again after each.")
    return _tally_sheet(how, [say("Repair"), say("Repair time ({unit})", unit=words_for(plan.study).axis_unit())], rows)


def _tally_sheet(how: str, headings: list[str], rows: list[list[str]]) -> list[Block]:
    grids = [Grid(headings, rows[at : at + _TALLY_ROWS], text_columns=0) for at in range(0, len(rows), _TALLY_ROWS)]
    return [Heading(say("Tally sheet")), Paragraph(how), Sheet(grids)]
