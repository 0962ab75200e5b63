"""The report of fused evidence."""

from functools import partial

from bayesver.fusion.result import Fusion, RuleComparison
from bayesver.reports.blocks import Block, Heading, Picture, Title
from bayesver.reports.fusion import plots, words
from bayesver.reports.notices import cautions
from bayesver.reports.provenance import RunRecord, repeating
from bayesver.reports.recipes import Recipe, recipe
from bayesver.reports.subjects import page, pictures

_METHOD = (
    "Each source's masses were discounted by its reliability and then combined. A set's belief is the mass that lies "
    "wholly within it, and its plausibility the mass that does not rule it out. The pignistic probability shares each "
    "set's mass equally among its hypotheses."
)


@pictures.register
def _pictures(result: Fusion | RuleComparison) -> dict[str, Picture]:
    if isinstance(result, RuleComparison):
        return {
            "rules": Picture(
                partial(plots.rules_side_by_side, result), "What each rule makes of the same sources.", 4.6
            )
        }
    height = 1.3 + 0.4 * len(plots.hypotheses_drawn(result))
    return {
        "beliefs": Picture(partial(plots.belief_intervals, result), "The support for the leading hypotheses.", height)
    }


@page.register
def _page(result: Fusion | RuleComparison, run: RunRecord) -> list[Block]:
    return [
        Title(result.evidence.title or "Fused evidence", "Evidence fusion"),
        *words.opening(result),
        *cautions(result.notices),
        *_pictures(result).values(),
        Heading("Figures"),
        *words.tables(result),
        *repeating(_METHOD, run, {}),
    ]


@recipe.register
def _recipe(result: Fusion | RuleComparison) -> Recipe | None:
    arguments = {"compare": True} if isinstance(result, RuleComparison) else {"rule": result.rule}
    return Recipe.on_first("fuse", result.snapshots, arguments)
