"""The report of a what-if on a network."""

from functools import partial

from bayesver.networks.answering import answer
from bayesver.networks.compiled.engine import Engine
from bayesver.networks.result import Answer
from bayesver.reports import networks as words
from bayesver.reports.blocks import Block, Caution, Heading, Picture, Title
from bayesver.reports.pages.provenance import repeating
from bayesver.reports.plots import networks as plots

MOST_NODES_DRAWN = 20
_CRISP = "The probabilities are exact posteriors of the network."
_FUZZY = (
    "Experts' opinions were fused by the mutual rule. The low, middle and high values each make an ordinary network, "
    "and the probability weights their posteriors 1 : 2 : 1. The bounds cover every network within the input ranges."
)


def pictures(result: Answer) -> dict[str, Picture]:
    names, model = _nodes_to_draw(result), result._inputs
    drawn = answer(Engine(model), result._scenario, names, result.alpha, result.engine)
    width, height = plots.lay_out(drawn).size
    caption = "Each bar runs from probability 0 to 1."
    if len(names) < len(model.nodes):
        caption += f" Only the {len(names)} nodes nearest the question are drawn, of {len(model.nodes):,}."
    found = {"network": Picture(partial(plots.network, drawn), caption, height, width)}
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


def page(result: Answer, command: str | None) -> list[Block]:
    model, (main, *tornadoes) = result._inputs, pictures(result).values()
    libraries = ["pgmpy"] * (result.engine == "pgmpy")
    return [
        Title(model.title or "What-if", "Bayesian network"),
        *words.opening(result),
        *map(Caution, result.warnings),
        main,
        *([Heading("Sensitivity")] if result.sensitivity else []),
        *words.sensitivity(result)[:1],
        *tornadoes,
        *words.sensitivity(result)[1:],
        Heading("Figures"),
        *(block for name in words.shown_nodes(result) for block in words.node_table(result, name, vertices=False)),
        *words.vertex_table(result, words.focus(result)),
        *words.notes(result),
        *words.experts(model),
        *repeating(_FUZZY if model.fuzzy else _CRISP, model.snapshots, command, {"Engine": result.engine}, libraries),
    ]


def _nodes_to_draw(result: Answer) -> list[str]:
    """Outwards from the question, along the links."""
    nodes, scenario = result._inputs.nodes, result._scenario
    if len(nodes) <= MOST_NODES_DRAWN:
        return list(nodes)
    asked = list(result.marginals) if len(result.marginals) < len(nodes) else []
    near = list(dict.fromkeys([words.focus(result), *scenario.fixed, *scenario.likelihood, *asked]))
    for name in near:
        if len(near) < MOST_NODES_DRAWN:
            children = [other for other, node in nodes.items() if name in node.parents]
            near += [other for other in (*nodes[name].parents, *children) if other not in near]
    return [name for name in nodes if name in near[:MOST_NODES_DRAWN]]
