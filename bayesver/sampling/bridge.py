"""Bridge sampling (Meng and Wong 1996): marginal likelihoods, and weights that make every draw count.

A Student's t is fitted to each source's NUTS draws, and cheap independent draws from it join them. The weights that
give the marginal likelihood also give any posterior probability, far more precisely than the chains alone.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special, stats

from bayesver.core.arrays import Array
from bayesver.sampling.density import Density

PROPOSALS = 80_000
_FREEDOM = 4
"""Tails heavier than any of the posteriors', so that no weight can be large."""


@dataclass(frozen=True)
class Bridge:
    """Arrays are (draw, source), with the chains' draws first and the proposals after them."""

    log_evidences: Array
    weights: Array
    """Each column sums to 1."""
    positions: Array
    feedback: Array
    """How much an error in each marginal likelihood feeds on itself through the fixed point."""


def build_bridge(density: Density, draws: Array, rng: np.random.Generator) -> Bridge:
    """`draws` is (draw, source, parameter)."""
    chain_count, sources, dimensions = draws.shape
    points = np.concatenate([draws, np.empty((PROPOSALS, sources, dimensions))])
    log_proposal = np.empty(points.shape[:2])
    for source in range(sources):
        # Standardised, since parameters of very different widths would make the matrix look singular.
        centre, width = draws[:, source].mean(axis=0), np.maximum(draws[:, source].std(axis=0), 1e-12)
        scores = (draws[:, source] - centre) / width
        proposal = stats.multivariate_t(shape=scores.T @ scores / chain_count + 1e-6 * np.eye(dimensions), df=_FREEDOM)
        points[chain_count:, source] = centre + width * proposal.rvs(PROPOSALS, rng).reshape(PROPOSALS, dimensions)
        log_proposal[:, source] = proposal.logpdf((points[:, source] - centre) / width) - np.log(width).sum()
    log_density, positions, _ = density.evaluate(points)
    log_ratio = log_density - log_proposal
    log_evidences = np.median(log_ratio[:chain_count], axis=0)
    for _ in range(100):
        from_chains = special.expit(log_ratio - log_evidences + np.log(chain_count / PROPOSALS))
        correction = np.log(from_chains.sum(axis=0) / chain_count)
        log_evidences = log_evidences + correction
        if np.abs(correction).max() < 1e-8:
            break
    weights = from_chains / from_chains.sum(axis=0)
    return Bridge(log_evidences, weights, np.nan_to_num(positions), 1 / (1 - (weights * from_chains).sum(axis=0)))
