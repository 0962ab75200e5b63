"""Whose report it is, and who signs it."""

from bayesver.reports.blocks import Block, Fields, Signatures
from bayesver.reports.language import say
from bayesver.studies.forms import ReportForm


def details(report: ReportForm | None) -> list[Block]:
    report = report or ReportForm()
    labelled = [
        (say("Number"), report.number),
        (say("Dates"), report.dates),
        (say("Customer"), report.customer),
        (say("Supplier"), report.supplier),
        (say("Equipment"), report.equipment),
    ]
    given = [(label, value) for label, value in labelled if value]
    return [Fields(given)] if given else []


def signatures(report: ReportForm | None) -> Signatures:
    if report and report.signatures is not None:
        return Signatures(report.signatures)
    return Signatures((say("Prepared by"), say("Checked by")))


def language(report: ReportForm | None) -> str:
    return (report and report.language) or "en"
