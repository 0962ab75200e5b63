"""The report of a test plan."""

from functools import partial

from bayesver.families.pass_fail.model import Trials
from bayesver.planning.result import Plan
from bayesver.reports import planning as words
from bayesver.reports.blocks import Block, Caution, Grid, Heading, Paragraph, Picture, Sheet, Signatures, Title
from bayesver.reports.pages.provenance import repeating
from bayesver.reports.plots.planning import sequential_chart
from bayesver.reports.plots.verification import operating_curve

_TALLY_ROWS = 40
_METHODS = {
    "sequential": "Backward induction chose the boundaries that are shortest on average under the sources' prior, "
    "among those found whose true risks are within both limits. The risks are computed exactly, and do not use the "
    "prior.",
    "classical": "This is the shortest fixed test within both risks, with no prior. For repair times it follows "
    "MIL-HDBK-470A, appendix B, and its true risks are simulated.",
    "confidence": "This is the shortest test that the acceptance procedure, with the sources' prior, would accept with "
    "the planned outcome. The true risks are those of that whole procedure.",
    "posterior": "This is the shortest fixed test whose posterior risks, averaged over the sources' prior, are within "
    "both limits. They hold only if that prior is right; the true risks hold in any case.",
    "fixed": "The plan was given. Its true risks are computed exactly, and its posterior risks over the sources' "
    "prior.",
}


def pictures(result: Plan) -> dict[str, Picture]:
    draw = partial(operating_curve, result._inputs, result.operating_curve, result.risks)
    curve = {"curve": Picture(draw, "How often this plan would accept, for each true value.")}
    if not result.accept:
        return curve
    caption = "Go on testing while the count of failures is in the white band."
    return {"chart": Picture(partial(sequential_chart, result), caption, height=3.6), **curve}


def page(result: Plan, command: str | None) -> list[Block]:
    inputs, (main, *others) = result._inputs, pictures(result).values()
    return [
        Title(inputs.title or "Test plan", f"{result.criterion.capitalize()} test plan"),
        *words.opening(result),
        *map(Caution, result.warnings),
        main,
        Heading("Risks"),
        *words.risk_table(result),
        *others,
        *([Heading("For the test crew")] if result.accept or result.allocation else []),
        *words.crew_table(result),
        *words.allocation_table(result),
        Signatures(),
        *repeating(_METHODS[result.criterion], inputs.snapshots, command, {"Seed": result.seed}),
        *(_tally_sheet(result) if result.accept else []),
    ]


def _tally_sheet(result: Plan) -> list[Block]:
    record = result._inputs.record
    failed = record.failed_trials if isinstance(record, Trials) else None
    rows = []
    for trial, (accept, reject) in enumerate(zip(result.accept or (), result.reject or (), strict=True), 1):
        logged = failed is not None and record is not None and trial <= record.size
        so_far = str(sum(each <= trial for each in failed or ())) if logged else ""
        rows.append([str(trial), so_far, str(accept) if accept >= 0 else "-", str(reject) if reject <= trial else "-"])
    headings = ["Trial", "Failures so far", "Accept if ≤", "Reject if ≥"]
    return [
        Heading("Tally sheet", new_page=True),
        Paragraph("After each trial, write the failures so far. Stop as soon as they meet either figure beside them."),
        Sheet([Grid(headings, rows[at : at + _TALLY_ROWS], text_columns=0) for at in range(0, len(rows), _TALLY_ROWS)]),
    ]
