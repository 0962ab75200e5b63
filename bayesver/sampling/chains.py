"""Running NUTS, with its draws in the same form under PyMC 5 and 6."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pymc as pm

from bayesver.core.arrays import Array
from bayesver.core.progress import Progress

CHAINS = 4
_STATISTICS = {"diverging": "diverging", "energy": "energy", "depth": "tree_depth", "step_size": "step_size"}
"""NUTS's names, and ArviZ's."""


class Attempt(NamedTuple):
    tune: int
    draws: int
    target_accept: float


@dataclass(frozen=True, eq=False)
class Batch:
    """What one PyMC model found of some of the prior's components. The last axis of an array runs over those."""

    series: Array
    """Every sampled parameter, as (chain, draw, parameter)."""
    statistics: Mapping[str, Array]
    variables: Mapping[str, Array]
    """Draws of the metric and the family's parameters, as (chain, draw, component)."""
    log_evidences: Array
    positions: Array
    """As (row, point, component). There is a row for each draw of the chains, and then for any independent ones."""
    weights: Array
    """Of the positions. Each component's sum to 1."""
    feedback: Array
    """How much an error in each marginal likelihood feeds on itself."""
    hyperparameters: Mapping[str, Array]


def run_chains(
    starts: Sequence[Mapping[str, Any]], step: Any, attempt: Attempt, rng: np.random.Generator, progress: Progress
) -> tuple[dict[str, Array], dict[str, Array]]:
    """The unconstrained draws of the enclosing model, and NUTS's statistics, each as (chain, draw, ...)."""
    names, length = list(starts[0]), attempt.tune + attempt.draws
    steps: list[Any] = []

    def keep(draw: Any, **_: Any) -> None:
        # The callback gives unconstrained draws in the same form in PyMC 5 and 6; their returned traces differ.
        steps.append([*(draw.point[name].copy() for name in names), *(draw.stats[0][key] for key in _STATISTICS)])
        progress("sampling", len(steps), CHAINS * length)

    try:
        pm.sample(
            draws=attempt.draws,
            tune=attempt.tune,
            chains=CHAINS,
            cores=1,  # a few seconds' work: more processes would cost more than they save
            step=step,
            initvals=starts,
            random_seed=int(rng.integers(2**31)),
            progressbar=False,
            callback=keep,
            compute_convergence_checks=False,
        )
    except ValueError as error:
        if "Not enough samples" not in str(error):
            raise
    if len(steps) < CHAINS * length:
        raise KeyboardInterrupt  # PyMC swallows Ctrl-C, and returns the draws that it has or complains of too few
    columns = [np.array(column) for column in zip(*steps, strict=True)]
    kept = [column.reshape(CHAINS, length, *column.shape[1:])[:, attempt.tune :] for column in columns]
    return dict(zip(names, kept, strict=False)), dict(zip(_STATISTICS.values(), kept[len(names) :], strict=True))
