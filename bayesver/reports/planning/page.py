"""The report of a test plan."""

from dataclasses import replace
from functools import partial, singledispatch

from bayesver.planning.result import Plan
from bayesver.reports import identity
from bayesver.reports.blocks import HALF_PAGE, Block, Heading, Picture, SideBySide, Title
from bayesver.reports.language import capitalised, later, say, term
from bayesver.reports.notices import cautions
from bayesver.reports.planning import words
from bayesver.reports.provenance import RunRecord, repeating
from bayesver.reports.recipes import Recipe, recipe
from bayesver.reports.studies.plots import operating_curve
from bayesver.reports.subjects import page, pictures

METHODS = {
    "sequential": later(
        "Backward induction chose the boundaries that are shortest on average, among those found whose true risks are "
        "within both limits. The risks do not use the prior. They are exact for counts, and simulated for repair times."
    ),
    "given": later("The boundaries were given. Their true risks are exact for counts, and simulated for repair times."),
    "classical": later(
        "This is the shortest fixed test within both risks, with no prior. For repair times it follows MIL-HDBK-470A, "
        "appendix B, and its true risks are simulated."
    ),
    "confidence": later(
        "This is the shortest test that the acceptance procedure, with the sources' prior, would accept with the "
        "planned outcome. The true risks are those of that whole procedure."
    ),
    "posterior": later(
        "This is the shortest fixed test whose posterior risks, averaged over the sources' prior, are within both "
        "limits. They hold only if that prior is right; the true risks hold in any case."
    ),
    "fixed": later(
        "The plan was given. Its true risks are those of its own rule, and any posterior risks use the sources' prior."
    ),
}
_ANY_METHOD = later("The true risks are those of this plan's own rule.")


@pictures.register
def curve_picture(plan: Plan) -> dict[str, Picture]:
    draw = partial(operating_curve, plan.study, plan.operating_curve, plan.risks)
    return {"curve": Picture(draw, say("How often this plan would accept, for each true value."))}


@singledispatch
def attachments(plan: Plan) -> list[Block]:
    """Pages for the crew to fill in."""
    return []


@page.register
def _page(plan: Plan, run: RunRecord) -> list[Block]:
    crew = words.crew_tables(plan)
    kind = capitalised(say("{criterion} test plan", criterion=term(plan.criterion)))
    return [
        Title(plan.study.title or say("Test plan"), kind),
        *identity.details(plan.study.report),
        *words.opening(plan),
        *words.risk_table(plan),
        *cautions(plan.notices),
        identity.signatures(plan.study.report),
        SideBySide([replace(each, width=HALF_PAGE, height=3.4) for each in pictures(plan).values()]),
        *([Heading(say("For the test crew")), *crew] if crew else []),
        *attachments(plan),
        *repeating(say(METHODS.get(plan.criterion, _ANY_METHOD)), run, {say("Seed"): plan.seed}),
    ]


@recipe.register
def _recipe(plan: Plan) -> Recipe:
    return Recipe("plan", [plan.study.lineage], {"seed": plan.seed})
