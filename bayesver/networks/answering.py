"""One what-if: the posteriors at each vertex, their defuzzified mean, and the bounds."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from bayesver.arrays import Array
from bayesver.errors import InputError, listed, shown
from bayesver.networks.bounds import Bounds, bound
from bayesver.networks.bounds.ranges import log_chance_of_evidence, with_evidence
from bayesver.networks.model import VERTICES, Model
from bayesver.networks.result import Answer, ErrorProbability, Marginal
from bayesver.networks.scenario import Scenario
from bayesver.results import FrozenMap

VERTEX_WEIGHTS = (1, 2, 1)
_LOG_UNDERFLOW = -650
"""pgmpy multiplies plain probabilities, which lose their digits below about this logarithm."""

Posteriors = dict[int, dict[str, Array]]
"""By vertex, for those at which the evidence is possible."""


def answer(model: Model, scenario: Scenario, targets: Sequence[str], alpha: float) -> Answer:
    needed = list(dict.fromkeys([*targets, *([model.therp.node] if model.therp else [])]))
    found = _posteriors(model, scenario, needed)
    if not found:
        raise InputError(
            f"the evidence {scenario.describe(model)} is impossible in this model: its probability is 0. "
            "Remove one of the observations, or force a state with `do`."
        )
    baseline = _posteriors(model, Scenario(), needed) if scenario else None
    warnings = [*model.warnings, *_zero_root_warnings(model, scenario)]
    limits: dict[str, Bounds] = {}
    if model.fuzzy:
        if missing := [name for vertex, name in enumerate(VERTICES) if vertex not in found]:
            warnings.append(f"The evidence is impossible at the {_vertex_names(missing)}, so the answer uses the rest.")
        limits = _bounds(model, scenario, needed, alpha, warnings)
    marginals = {name: _marginal(model, name, found, baseline, limits.get(name)) for name in needed}
    if outside := [name for name in targets if _outside_its_bounds(marginals[name])]:
        cause = (
            "alpha narrows only the bounds" if alpha else "normalising a vertex's rows took them out of their ranges"
        )
        warnings.append(f"The probability of {listed(map(shown, outside))} lies outside its bounds, because {cause}.")
    return Answer(
        marginals=FrozenMap({name: marginals[name] for name in targets}),
        conditional_hep=_error_probability(model, marginals, limits),
        alpha=alpha,
        engine="pgmpy",
        warnings=tuple(warnings),
        _inputs=model,
        _scenario=scenario,
    )


def _posteriors(model: Model, scenario: Scenario, targets: Sequence[str]) -> Posteriors:
    from bayesver.networks.pgmpy_adapter import posteriors

    nodes, found = scenario.apply(model), {}
    for vertex in range(3) if model.fuzzy else [1]:
        log_chance = log_chance_of_evidence(with_evidence(nodes, scenario, vertex=vertex))
        if log_chance > _LOG_UNDERFLOW:
            found[vertex] = posteriors(nodes, scenario, vertex, targets)
        elif log_chance > -np.inf:
            raise InputError("the evidence is too improbable for pgmpy's arithmetic. Give fewer observations.")
    return found


def _bounds(
    model: Model, scenario: Scenario, targets: Sequence[str], alpha: float, warnings: list[str]
) -> dict[str, Bounds]:
    """An entry per state; THERP's node has one more, for the error probability."""
    ranged = with_evidence(scenario.apply(model), scenario, alpha=alpha)
    possible = log_chance_of_evidence(ranged) > -np.inf
    if not possible:
        warnings.append(f"At alpha {alpha:g} the evidence is impossible within the ranges, so the bounds say nothing.")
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
    return limits


def _defuzzified(found: Posteriors, name: str) -> Array:
    rows = [posterior[name] for posterior in found.values()]
    return np.asarray(np.average(rows, axis=0, weights=[VERTEX_WEIGHTS[vertex] for vertex in found]))


def _marginal(
    model: Model, name: str, found: Posteriors, baseline: Posteriors | None, limits: Bounds | None
) -> Marginal:
    states, probability = model.nodes[name].states, _defuzzified(found, name)
    marginal = Marginal(states, tuple(probability.tolist()))
    if baseline:
        before = _defuzzified(baseline, name)
        marginal = replace(marginal, baseline=tuple(before.tolist()), change=tuple((probability - before).tolist()))
    if limits:
        marginal = replace(
            marginal,
            vertices=tuple(tuple(found[vertex][name].tolist()) if vertex in found else None for vertex in range(3)),
            lower=tuple(limits.lower[: len(states)].tolist()),
            upper=tuple(limits.upper[: len(states)].tolist()),
            bounds="exact" if limits.exact else "outer",
        )
    return marginal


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


def _zero_root_warnings(model: Model, scenario: Scenario) -> list[str]:
    warnings = []
    for name, state in scenario.given.items():
        node = model.nodes[name]
        if not node.parents and (
            zero := [each for index, each in enumerate(VERTICES) if node.table(index)[state] == 0]
        ):
            where = f" at the {_vertex_names(zero)}" if len(zero) < 3 else ""
            warnings.append(
                f"The model gives state {shown(node.states[state])} of {shown(name)} probability zero{where}. "
                "The node was fixed there anyway, as a what-if."
            )
    return warnings


def _vertex_names(names: Sequence[str]) -> str:
    return f"{listed(names)} {'vertex' if len(names) == 1 else 'vertices'}"
