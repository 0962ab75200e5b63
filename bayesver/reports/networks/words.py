"""A network's answer in words."""

from collections.abc import Sequence

from bayesver.networks.model import VERTICES, Model, Node
from bayesver.networks.result import Answer, Marginal
from bayesver.reports.blocks import Grid, Headline, Line, Paragraph, origin
from bayesver.reports.notices import cautions
from bayesver.reports.numbers import chance, signed_chance
from bayesver.reports.subjects import summary

MOST_EFFECTS = 10


@summary.register
def _summary(result: Answer) -> list[Line]:
    tables = [block for name in shown_nodes(result) for block in node_table(result, name)]
    return [
        *opening(result),
        *moved(result),
        *tables,
        *notes(result),
        *sensitivity(result),
        *experts(result.model),
        *cautions(result.notices),
    ]


def focus(result: Answer) -> str:
    return result.model.leading_node(list(result.marginals), result.scenario.fixed)


def shown_nodes(result: Answer) -> list[str]:
    first = focus(result)
    return [first, *(name for name in result.marginals if name != first and name not in result.scenario.fixed)]


def node_name(node: Node) -> str:
    return f"{node.title} ({node.name})" if node.title and node.title != node.name else node.name


def state_name(node: Node, state: int) -> str:
    return f"{node.states[state]} ({node.anchors[state]})" if node.anchors else node.states[state]


def opening(result: Answer) -> list[Line]:
    model, scenario = result.model, result.scenario
    node, marginal = model.nodes[focus(result)], result.marginals[focus(result)]
    top = result.leading_state(node.name)
    bounds = (marginal.lower[top], marginal.upper[top]) if marginal.lower and marginal.upper else None
    stated = _stated(marginal.probability[top], bounds, marginal.baseline[top] if marginal.baseline else None)
    lines = []
    if hep := result.conditional_hep:
        stated_hep = _stated(hep.probability, (hep.lower, hep.upper) if model.fuzzy else None, hep.baseline)
        lines.append(f"The conditional error probability is {stated_hep}.")
    for word, settings in (("Given", scenario.given), ("Forced", scenario.do)):
        lines += [f"{word}: {name} = {state_name(model.nodes[name], state)}" for name, state in settings.items()]
    for name, weights in scenario.likelihood.items():
        lines.append(f"Likelihood on {name}: {' : '.join(f'{weight:.4g}' for weight in weights)}")
    lines += origin("Model", model.title, model.path)
    headline = f"{node_name(node)} is most likely {state_name(node, top)}, with probability {stated}."
    if len(node.states) == 2:
        headline = f"The probability of {node_name(node)} = {state_name(node, top)} is {stated}."
    return [Headline(headline), *([Paragraph("\n".join(lines))] if lines else [])]


def _stated(value: float, bounds: tuple[float, float] | None, baseline: float | None) -> str:
    details = [f"bounds {chance(bounds[0], 'down')} to {chance(bounds[1], 'up')}"] if bounds else []
    details += [f"baseline {chance(baseline)}"] if baseline is not None else []
    return f"{chance(value)} ({'; '.join(details)})" if details else chance(value)


def moved(result: Answer) -> list[Line]:
    """Only where there are too many nodes to see it at a glance."""
    moves = result.moved_most() if len(result.marginals) > MOST_EFFECTS else []
    rows = [[each.node, each.state, chance(each.baseline), chance(each.probability)] for each in moves]
    return [Grid(["Node", "State", "Baseline", "Probability"], rows, 2, "What the what-if moved most")] if rows else []


def node_table(result: Answer, name: str, *, vertices: bool = True) -> list[Line]:
    node, marginal = result.model.nodes[name], result.marginals[name]
    columns = _columns(marginal) | (_vertex_columns(marginal) if vertices else {})
    rows = list(zip(marginal.states, *columns.values(), strict=True))
    caption = node_name(node) + (f", {marginal.bounds} bounds" if marginal.bounds else "")
    return [Grid(["State", *columns], rows, caption=caption)]


def _columns(marginal: Marginal) -> dict[str, Sequence[str]]:
    columns = {"Probability": [chance(value) for value in marginal.probability]}
    if marginal.lower and marginal.upper:
        columns["Lower"] = [chance(value, "down") for value in marginal.lower]
        columns["Upper"] = [chance(value, "up") for value in marginal.upper]
    if marginal.baseline and marginal.change:
        columns["Baseline"] = [chance(value) for value in marginal.baseline]
        columns["Change"] = list(map(signed_chance, marginal.change, marginal.baseline))
    return dict(columns)


def vertex_table(result: Answer, name: str) -> list[Line]:
    marginal, columns = result.marginals[name], _vertex_columns(result.marginals[name])
    rows = list(zip(marginal.states, *columns.values(), strict=True))
    return [Grid(["State", *columns], rows, caption=f"{name} at the three vertices")] if columns else []


def _vertex_columns(marginal: Marginal) -> dict[str, Sequence[str]]:
    columns = {}
    for name, row in zip(VERTICES, marginal.vertices or (), strict=False):
        columns[f"At\n{name}"] = [chance(value) for value in row] if row else ["none"] * len(marginal.states)
    return dict(columns)


def notes(result: Answer) -> list[Line]:
    if not result.model.fuzzy:
        return []
    level = f" at alpha {result.alpha:g}" if result.alpha else ""
    text = (
        f"Lower and Upper hold for every network within the input ranges{level}. "
        "The three vertex results (at low, middle and high) are only scenarios, not bounds; Probability is their "
        "weighted mean."
    )
    if any(marginal.bounds == "outer" for marginal in result.marginals.values()):
        text += " Outer bounds are guaranteed, but may be wider than the true extremes."
    return [Paragraph(text)]


def sensitivity(result: Answer) -> list[Line]:
    if (found := result.sensitivity) is None:
        return []
    observations = [
        [each.node, f"{chance(each.low)} if {each.low_state}", f"{chance(each.high)} if {each.high_state}"]
        for each in found.observations[:MOST_EFFECTS]
    ]
    entries = [
        [each.entry, *map(chance, (each.value, each.when_lowered, each.when_raised))]
        for each in found.entries[:MOST_EFFECTS]
    ]
    where = " at the middle values" if result.model.fuzzy else ""
    moved = "These move it most" if observations or entries else "No observation or table entry moves it"
    grids = [
        Grid(["Observing", "Lowest", "Highest"], observations, text_columns=3),
        Grid(["Table entry", "Value", "Its odds halved", "Its odds doubled"], entries),
    ]
    opening_line = Paragraph(
        f"The probability of {found.node}={found.state} is {chance(found.probability)}{where}. {moved}."
    )
    return [opening_line, *(grid for grid in grids if grid.rows)]


def experts(model: Model) -> list[Line]:
    rows = [
        [
            name,
            *(" / ".join(f"{value:.3f}" for value in values) for values in (node.panel.before, node.panel.after)),
            " / ".join(map(str, node.panel.rounds)),
        ]
        for name, node in model.nodes.items()
        if node.panel
    ]
    caption = "The experts' conflict, at the low / middle / high vertex"
    return [Grid(["Node", "Before", "After", "Rounds"], rows, caption=caption)] if rows else []
