"""A contract's verdicts in the terminal."""

from bayesver.reports import identity
from bayesver.reports.blocks import Line, Paragraph, origin
from bayesver.reports.language import say
from bayesver.reports.speaking import own_language
from bayesver.reports.subjects import summary
from bayesver.reports.verification import cover, words  # noqa: F401  # words registers each study's summary
from bayesver.reports.verification.cover_warnings import warnings_beside
from bayesver.verification.contract import ContractVerification


@summary.register
def _(result: ContractVerification) -> list[Line]:
    contract = result.contract
    lines = [
        cover.overall_verdict(result),
        cover.verdict_table(result.studies),
        cover.overall_risks(result),
        *warnings_beside(result.studies),
        Paragraph("\n".join(origin(say("Contract"), contract.title, contract.path))),
    ]
    for position, each in enumerate(result.studies, 1):
        lines += [Paragraph(f"===== {cover.name_of(each, position)} ====="), *summary(each)]
    return lines


@own_language.register
def _language(result: ContractVerification) -> str:
    return identity.language(result.contract.report)
