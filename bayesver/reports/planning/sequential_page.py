"""What a sequential plan adds to its report: the chart and the tally sheet."""

from functools import partial

from bayesver.planning.result import SequentialPlan
from bayesver.reports.blocks import Block, Grid, Heading, Paragraph, Picture, Sheet
from bayesver.reports.language import say
from bayesver.reports.planning.page import attachments, curve_picture
from bayesver.reports.planning.plots import sequential_chart
from bayesver.reports.planning.sequential_words import boundary_cells
from bayesver.reports.subjects import pictures

_TALLY_ROWS = 20


@pictures.register
def _pictures(plan: SequentialPlan) -> dict[str, Picture]:
    caption = say("Go on testing while the count of failures is in the white band.")
    return {"chart": Picture(partial(sequential_chart, plan), caption, height=3.6), **curve_picture(plan)}


@attachments.register
def _tally_sheet(plan: SequentialPlan) -> list[Block]:
    so_far = dict(enumerate(map(str, plan.failures_so_far), 1))
    rows = [[str(trial), so_far.get(trial, ""), *cells] for trial, cells in enumerate(boundary_cells(plan, "-"), 1)]
    headings = [say("Trial"), say("Failures so far"), say("Accept if ≤"), say("Reject if ≥")]
    return [
        Heading(say("Tally sheet")),
        Paragraph(
            say("After each trial, write the failures so far. Stop as soon as they meet either figure beside them.")
        ),
        Sheet([Grid(headings, rows[at : at + _TALLY_ROWS], text_columns=0) for at in range(0, len(rows), _TALLY_ROWS)]),
    ]
