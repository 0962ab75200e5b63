"""The acceptance report: a cover to sign, a page for each requirement, and an appendix."""

from collections.abc import Sequence

from bayesver.reports import identity
from bayesver.reports.blocks import Block, Cover, Title
from bayesver.reports.language import say
from bayesver.reports.provenance import RunRecord
from bayesver.reports.recipes import Recipe, recipe
from bayesver.reports.subjects import page, pictures
from bayesver.reports.verification import cover
from bayesver.reports.verification.appendix import appendix
from bayesver.reports.verification.cover_warnings import warnings_beside
from bayesver.reports.verification.reasons import headline
from bayesver.reports.verification.requirement import requirement_page
from bayesver.verification.contract import ContractVerification
from bayesver.verification.result import Verification

_MOST_BESIDE_A_PICTURE = 6


@page.register
def _one(result: Verification, run: RunRecord) -> list[Block]:
    """One requirement does not fill a cover, so its page follows on."""
    report = result.study.report
    opening: list[Block] = [
        Title(cover.name_of(result), say("Acceptance report")),
        *identity.details(report),
        headline(result),
        cover.verdict_table([result]),
        cover.key_to_the_table(),
    ]
    signatures = identity.signatures(report)
    opening += [*warnings_beside([result], [*opening, signatures]), signatures]
    return [*opening, *requirement_page(result, say("The evidence"), already_said=opening), *appendix([result], run)]


@page.register
def _several(result: ContractVerification, run: RunRecord) -> list[Block]:
    contract, results = result.contract, result.studies
    opening: list[Block] = [
        Title(contract.title or say("Requirements and verdicts"), say("Acceptance report")),
        *identity.details(contract.report),
        cover.overall_verdict(result),
        cover.verdict_table(results),
        cover.key_to_the_table(),
        cover.overall_risks(result),
    ]
    signatures = identity.signatures(contract.report)
    opening += warnings_beside(results, [*opening, signatures])
    margins = pictures(result).get("margins") if len(results) <= _MOST_BESIDE_A_PICTURE else None
    pages = [requirement_page(each, cover.name_of(each, at), number=at) for at, each in enumerate(results, 1)]
    return [
        Cover(opening, margins, signatures),
        *(block for blocks in pages for block in blocks),
        *appendix(results, run),
    ]


@recipe.register
def _recipe_of_one(result: Verification) -> Recipe:
    return Recipe("verify", [result.study.lineage], *_settings([result]))


@recipe.register
def _recipe_of_several(result: ContractVerification) -> Recipe:
    return Recipe(
        "verify" if result.contract.path else "verify_all", result.contract.lineages, *_settings(result.studies)
    )


def _settings(results: Sequence[Verification]) -> tuple[dict[str, object], list[str]]:
    libraries = ["pymc", "pytensor", "arviz"] if any(each.diagnostics for each in results) else []
    return {"engine": results[0].engine_asked, "seed": results[0].seed}, libraries
