"""How many observations a mixture stands for."""

from dataclasses import dataclass

import numpy as np

from bayesver.core.arrays import Array
from bayesver.families.laws import NaturalMixture

_STEPS = np.linspace(-9, 9, 37)
_MOST_PANELS = 600
_AT_ONCE = 2_000_000
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Worth:
    """In trials, time or repairs. The two kinds of ELIR are None if a shape is below 1."""

    elir: float | None
    """The expected local information ratio (Neuenschwander and others, 2020)."""
    moment: float
    """The size of the one conjugate distribution with the same mean and variance."""
    elir_with_clean_runs: float | None
    """ELIR finds almost nothing in a record with no failure, whose shape is exactly 1. This counts it in full."""


def worth_of(mixture: NaturalMixture) -> Worth:
    law, weights, counts, sizes = mixture.law, mixture.weights, mixture.counts, mixture.sizes
    means = counts / sizes
    within, noise = law.moments(counts, sizes)
    between = weights @ (means - weights @ means) ** 2
    moment = float(weights @ noise / (weights @ within + between))

    shapes = law.shapes(counts, sizes)
    if any((shape < 1 - _ROUNDING).any() for shape, _ in shapes):
        return Worth(None, moment, None)
    in_full = float(weights @ sizes) - _lost_to_mixing(mixture)
    overlooked = sum(float(weights @ np.where(shape < 1 + _ROUNDING, part, 0)) for shape, part in shapes)
    return Worth(in_full - overlooked, moment, in_full)


def _lost_to_mixing(mixture: NaturalMixture) -> float:
    """The mean, over one observation's information, of the variance among the components' scores.

    Every component adds its own panels to the quadrature, so that a narrow one is not missed.
    """
    law, counts, sizes = mixture.law, mixture.counts[:, None], mixture.sizes[:, None]
    edges = np.unique(law.peak(counts, sizes) + np.sinh(_STEPS) * law.width(counts, sizes))
    edges = edges[np.unique(np.linspace(0, len(edges) - 1, _MOST_PANELS).round().astype(int))]
    nodes, shares = np.polynomial.legendre.leggauss(6)
    halves = np.diff(edges)[:, None] / 2
    x, lengths = (edges[:-1, None] + halves * (nodes + 1)).ravel(), (halves * shares).ravel()
    pieces = np.array_split(x, 1 + len(x) * len(counts) // _AT_ONCE)
    return float(lengths @ np.concatenate([_variance_of_scores(mixture, piece) for piece in pieces]))


def _variance_of_scores(mixture: NaturalMixture, x: Array) -> Array:
    """Times the density, and over the information."""
    logs = mixture.log_parts(x)
    total = np.logaddexp.reduce(logs)
    members, scale = np.exp(logs - total), np.exp(total - mixture.law.log_information(x))
    scores = mixture.counts[:, None] - mixture.sizes[:, None] * np.where(scale > 0, mixture.law.mean(x), 0)
    return np.asarray(scale * (members * (scores - (members * scores).sum(axis=0)) ** 2).sum(axis=0))
