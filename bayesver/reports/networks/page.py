"""The report of a what-if on a network."""

from functools import partial

from bayesver.networks.result import Answer
from bayesver.reports.blocks import Block, Heading, Picture, Title
from bayesver.reports.networks import plots, words
from bayesver.reports.notices import cautions
from bayesver.reports.provenance import RunRecord, repeating
from bayesver.reports.recipes import Recipe, recipe
from bayesver.reports.subjects import page, pictures

_CRISP = "The probabilities are exact posteriors of the network."
_FUSED = "Experts' opinions were fused by the mutual rule."
_FUZZY = (
    "The low, middle and high values each make an ordinary network, and the probability weights their posteriors "
    "1 : 2 : 1. The bounds cover every network within the input ranges."
)


@pictures.register
def _pictures(result: Answer) -> dict[str, Picture]:
    names, model = result.neighbourhood, result.model
    layout = plots.lay_out(result)
    width, height = plots.size_of(layout)
    caption = "Each bar runs from probability 0 to 1."
    if len(names) < len(model.nodes):
        caption += f" Only the {len(names)} nodes nearest the question are drawn, of {len(model.nodes):,}."
    if not layout.is_saved and all(model.nodes[name].position for name in names) and len(names) > 1:
        caption += " The file's own drawing would not fit the page."
    if model.fuzzy and result.nearby:
        caption += " Bounds are drawn for the nodes that were asked about."
    found = {"network": Picture(partial(plots.network, result, layout), caption, height, width)}
    if effects := result.sensitivity:
        for kind, bars, caption in (
            ("observations", plots.observation_bars(effects), "The observations that would move it most."),
            (
                "entries",
                plots.entry_bars(effects),
                "The table entries that move it most, with their odds halved and doubled.",
            ),
        ):
            if bars:
                found[kind] = Picture(partial(plots.tornado, effects, bars), caption, 1.3 + 0.44 * len(bars))
    return found


@page.register
def _page(result: Answer, run: RunRecord) -> list[Block]:
    model, (main, *tornadoes) = result.model, _pictures(result).values()
    fusion = [_FUSED] if any(node.panel for node in model.nodes.values()) else []
    method = " ".join([*fusion, _FUZZY if model.fuzzy else _CRISP])
    return [
        Title(model.title or "What-if", "Bayesian network"),
        *words.opening(result),
        *cautions(result.notices),
        main,
        *words.moved(result),
        *([Heading("Sensitivity")] if result.sensitivity else []),
        *words.sensitivity(result)[:1],
        *tornadoes,
        *words.sensitivity(result)[1:],
        Heading("Figures"),
        *(block for name in words.shown_nodes(result) for block in words.node_table(result, name, vertices=False)),
        *words.vertex_table(result, words.focus(result)),
        *words.notes(result),
        *words.experts(model),
        *repeating(method, run, {"Engine": result.engine}),
    ]


@recipe.register
def _recipe(result: Answer) -> Recipe | None:
    arguments = {
        **result.scenario.as_arguments(result.model),
        "targets": list(result.marginals),
        "alpha": result.alpha,
        "engine": result.engine,
        "sensitivity": result.sensitivity and [result.sensitivity.node, result.sensitivity.state],
    }
    return Recipe.on_first("query", result.snapshots, arguments, ["pgmpy"] if result.engine == "pgmpy" else [])
