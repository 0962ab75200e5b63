"""One what-if: the posteriors at each vertex, their defuzzified mean, and the bounds."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from bayesver.core.arrays import Array
from bayesver.core.errors import InputError
from bayesver.core.frozen import FrozenMap
from bayesver.core.notices import Notice, notice
from bayesver.networks.bounds import Bounds, bound
from bayesver.networks.bounds.ranges import log_chance_of_evidence, order_within_limit, relevant_to, with_evidence
from bayesver.networks.compiled.engine import Engine, Posteriors
from bayesver.networks.model import VERTICES, Model
from bayesver.networks.result import Answer, ErrorProbability, Marginal, near_the_question
from bayesver.networks.scenario import Scenario

VERTEX_WEIGHTS = (1, 2, 1)
_FAR = 1.5
_LOG_UNDERFLOW = -650
"""pgmpy multiplies plain probabilities, which lose their digits below about this logarithm. We then take over."""

ENGINES = ("pgmpy", "compiled")


def answer(compiled: Engine, scenario: Scenario, targets: Sequence[str], alpha: float, engine: str | None) -> Answer:
    model = compiled.model
    engine = engine or ("pgmpy" if model.fuzzy and model.tabular is model and compiled.is_small else "compiled")
    needed = model.with_therp(targets)
    found = _posteriors(compiled, engine, scenario, needed)
    if not found:
        raise InputError(
            f"the evidence {scenario.describe(model)} is impossible in this model: its probability is 0. "
            "Remove one of the observations, or force a state with `do`."
        )
    baseline = _posteriors(compiled, engine, Scenario(), needed) if scenario else None
    marginals = _marginals(model, needed, found, baseline)
    notices = [*model.notices, *_zero_root_notices(model, scenario)]
    limits: dict[str, Bounds] = {}
    if model.fuzzy:
        limits, possible = bounds_of(model, scenario, needed, alpha)
        marginals = {
            name: _with_bounds(each, model.spans[name], found, limits[name]) for name, each in marginals.items()
        }
        notices += _fuzzy_notices(found, {name: marginals[name] for name in targets}, alpha, possible)
        notices += _far_from_the_middle(leading := model.leading_node(targets, scenario.fixed), marginals[leading])
    nearby = {}
    if len(targets) < len(model.nodes):
        others = [name for name in near_the_question(model, scenario, targets) if name not in targets]
        has_them = engine == "compiled" and compiled.is_small
        nearby = _marginals(model, others, found, baseline) if has_them else _nearby(compiled, scenario, others)
    return Answer(
        marginals=FrozenMap(marginals if needed is targets else {name: marginals[name] for name in targets}),
        conditional_hep=_error_probability(model, marginals, limits),
        alpha=alpha,
        engine=engine,
        notices=tuple(notices),
        model=model,
        scenario=scenario,
        nearby=FrozenMap(nearby),
    )


def _nearby(compiled: Engine, scenario: Scenario, names: Sequence[str]) -> dict[str, Marginal]:
    """pgmpy would take a run for each of these nodes, where the compiled engine takes one for all."""
    try:
        found = _posteriors(compiled, "compiled", scenario, names)
        return _marginals(compiled.model, names, found, compiled.baselines(names) if scenario else None)
    except InputError:  # they were not asked about, so a limit that they pass is no error
        return {}


def _fuzzy_notices(
    found: Posteriors, marginals: Mapping[str, Marginal], alpha: float, possible: bool
) -> Iterator[Notice]:
    if missing := [name for vertex, name in enumerate(VERTICES) if vertex not in found]:
        yield notice("impossible_at_vertices", vertices=missing, count=len(missing))
    if not possible:
        yield notice("impossible_within_ranges", alpha=alpha)
    if outside := [name for name, marginal in marginals.items() if _outside_its_bounds(marginal)]:
        yield notice("outside_narrowed_bounds" if alpha else "outside_bounds", nodes=outside)


def _far_from_the_middle(name: str, marginal: Marginal) -> Iterator[Notice]:
    """Triangles of rare events are lopsided, and gates multiply that, so the high vertex can swamp the mean."""
    if len(marginal.states) != 2 or not marginal.vertices or not (middle := marginal.vertices[1]):
        return
    rarer = middle.index(min(middle))
    if middle[rarer] and not 1 / _FAR <= (ratio := marginal.probability[rarer] / middle[rarer]) <= _FAR:
        yield notice("far_from_the_middle", node=name, state=marginal.states[rarer], middle=middle[rarer], ratio=ratio)


def _posteriors(compiled: Engine, engine: str, scenario: Scenario, targets: Sequence[str]) -> Posteriors:
    vertices = compiled.model.vertices
    if engine == "compiled" and not scenario:
        return compiled.baselines(targets)
    if engine == "compiled":
        each = [compiled.posterior(scenario, vertex, targets) for vertex in vertices]
    else:
        each = [_by_pgmpy(compiled, scenario, vertex, targets) for vertex in vertices]
    return {vertex: found for vertex, found in zip(vertices, each, strict=True) if found is not None}


def _by_pgmpy(compiled: Engine, scenario: Scenario, vertex: int, targets: Sequence[str]) -> Array | None:
    from bayesver.networks.pgmpy_adapter import posteriors

    model = compiled.model
    nodes = scenario.apply(model)
    ranged = with_evidence(nodes, scenario, vertex=vertex)
    if (log_chance := log_chance_of_evidence(ranged)) == -np.inf:
        return None
    if log_chance < _LOG_UNDERFLOW:
        return compiled.posterior(scenario, vertex, targets)
    for name in targets:
        order_within_limit(relevant_to(ranged, name), [name])
    found = np.zeros(model.state_count)
    for name, values in posteriors(nodes, scenario, vertex, targets).items():
        found[model.spans[name]] = values
    return found


def bounds_of(model: Model, scenario: Scenario, targets: Sequence[str], alpha: float) -> tuple[dict[str, Bounds], bool]:
    """An entry per state, and one more for THERP's error probability. Also whether the evidence is possible."""
    ranged = with_evidence(scenario.apply(model), scenario, alpha=alpha)
    possible = log_chance_of_evidence(ranged) > -np.inf
    limits = {}
    for name in targets:
        scores = np.eye(len(model.nodes[name].states))
        if model.therp and model.therp.node == name:
            scores = np.vstack([scores, model.therp.error_probabilities])
        if name in scenario.fixed:
            limits[name] = Bounds(scores[:, scenario.fixed[name]], scores[:, scenario.fixed[name]], exact=True)
        else:
            limits[name] = (
                bound(ranged, name, scores) if possible else Bounds(scores.min(1), scores.max(1), exact=False)
            )
    return limits, possible


def _defuzzified(found: Posteriors) -> Array:
    if len(found) == 1:
        return np.minimum(next(iter(found.values())), 1.0)
    mean = np.average(list(found.values()), axis=0, weights=[VERTEX_WEIGHTS[vertex] for vertex in found])
    return np.asarray(np.minimum(mean, 1.0))


def _marginals(
    model: Model, names: Sequence[str], found: Posteriors, baseline: Posteriors | None
) -> dict[str, Marginal]:
    """Slicing whole tuples, since making each node's from an array would take longer than the inference."""
    now, nodes, spans = _defuzzified(found), model.nodes, model.spans
    probability = tuple(now.tolist())
    if baseline is None:
        return {name: Marginal(nodes[name].states, probability[spans[name]]) for name in names}
    then = _defuzzified(baseline)
    before, change = tuple(then.tolist()), tuple((now - then).tolist())
    return {
        name: Marginal(nodes[name].states, probability[span], before[span], change[span])
        for name in names
        for span in [spans[name]]
    }


def _with_bounds(marginal: Marginal, span: slice, found: Posteriors, limits: Bounds) -> Marginal:
    return marginal._replace(
        vertices=tuple(tuple(found[vertex][span].tolist()) if vertex in found else None for vertex in range(3)),
        lower=tuple(limits.lower[: len(marginal.states)].tolist()),
        upper=tuple(limits.upper[: len(marginal.states)].tolist()),
        bounds="exact" if limits.exact else "outer",
    )


def _outside_its_bounds(marginal: Marginal) -> bool:
    rows = zip(marginal.lower or (), marginal.probability, marginal.upper or (), strict=False)
    return any(not lower - 1e-9 <= probability <= upper + 1e-9 for lower, probability, upper in rows)


def _error_probability(
    model: Model, marginals: Mapping[str, Marginal], limits: Mapping[str, Bounds]
) -> ErrorProbability | None:
    if model.therp is None:
        return None
    marginal, by_level = marginals[model.therp.node], model.therp.error_probabilities
    mean = float(by_level @ marginal.probability)
    before = float(by_level @ marginal.baseline) if marginal.baseline else None
    own = limits.get(model.therp.node)
    lower, upper = (float(own.lower[-1]), float(own.upper[-1])) if own else (mean, mean)
    return ErrorProbability(
        mean, lower, upper, marginal.bounds or "exact", before, None if before is None else mean - before
    )


def _zero_root_notices(model: Model, scenario: Scenario) -> Iterator[Notice]:
    for name, state in scenario.given.items():
        if (name, state) in model.zero_roots:
            node = model.nodes[name]
            zero = [each for index, each in enumerate(VERTICES) if node.table(index)[state] == 0]
            code = "zero_root_given" if len(zero) == len(VERTICES) else "zero_root_given_at_vertices"
            yield notice(code, node=name, state=node.states[state], vertices=zero, count=len(zero))
