"""A weighted mixture of named distributions: the type of both prior and posterior."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from bayesver.arrays import Array, Values, frozen, log_shares
from bayesver.errors import InputError, shown
from bayesver.families.base import Belief, Conjugate, Family, Metric, Record
from bayesver.forms import check_argument, check_seed, inner_fraction, whole
from bayesver.roots import root_of_increasing


def met_and_failed(metric: Metric, belief: Belief, limit: float) -> tuple[Array, Array]:
    """The probabilities that the metric is on the good and on the bad side of `limit`."""
    below, above = belief.tails(metric.to_axis(limit))
    return (above, below) if metric.higher_is_better else (below, above)


def log_evidences(distributions: Sequence[Conjugate], record: Record) -> Array:
    """Each distribution's log marginal likelihood, on the last axis."""
    if len(distributions) == 1:  # it may be improper, and has no rival
        return np.zeros(1)
    return np.stack(np.broadcast_arrays(*(each.log_evidence(record) for each in distributions)), axis=-1)


def flat_posterior(family: Family, record: Record) -> "Mixture":
    """The posterior under the flat prior."""
    return Mixture(family, ("test",), (family.flat().update(record),), np.zeros(1))


@dataclass(frozen=True, repr=False, eq=False)
class Mixture:
    """What is believed about the metric: one distribution per source, each with a weight."""

    _family: Family
    names: tuple[str, ...]
    _beliefs: tuple[Belief, ...]
    _log_weights: Array

    @property
    def weights(self) -> dict[str, float]:
        """Each component's weight, by name."""
        return dict(zip(self.names, np.exp(self._log_weights).tolist(), strict=True))

    @property
    def parameters(self) -> dict[str, dict[str, float]]:
        """Each component's parameters, by name. Sampled components have none."""
        return {name: belief.parameters() for name, belief in zip(self.names, self._beliefs, strict=True)}

    @property
    def proper(self) -> bool:
        """False for a flat prior that has not yet had enough data to give probabilities."""
        return all(belief.proper for belief in self._beliefs)

    def component(self, name: str) -> Self:
        """One component, as a mixture of its own."""
        if name not in self.names:
            raise InputError(f"there is no component {shown(name)}. Choose from {shown(self.names)}.")
        return replace(self, names=(name,), _beliefs=(self._beliefs[self.names.index(name)],), _log_weights=frozen([0]))

    def cdf(self, value: ArrayLike) -> Values:
        """The probability that the metric is at most `value`, which may be an array."""
        return self._tails(self._family.metric.to_axis(value))[0][()]

    def probability_of_meeting(self, limit: float) -> float:
        """The probability that the metric is at least as good as `limit`."""
        below, above = self._tails(self._family.metric.to_axis(limit))
        return float(above if self._family.metric.higher_is_better else below)

    def quantile(self, level: float) -> float:
        """The value that the metric stays below with probability `level`. A very long tail may give infinity."""
        level = check_argument("level", level, inner_fraction)

        def excess(position: float) -> float:
            below, above = self._tails(position)
            return float(below - level if level <= 0.5 else 1 - level - above)

        return float(self._family.metric.from_axis(root_of_increasing(excess)))

    def sample(self, size: int, seed: int = 0) -> Array:
        """Random values of the metric."""
        self._require_proper()
        size, rng = check_argument("size", size, whole(0, 10**8)), np.random.default_rng(check_seed(seed))
        counts = rng.multinomial(size, np.exp(self._log_weights))
        draws = [belief.draw(rng, count) for belief, count in zip(self._beliefs, counts, strict=True)]
        return self._family.metric.from_axis(rng.permutation(np.concatenate(draws)))

    def update(self, **data: Any) -> Self:
        """The mixture after more tests, given with the keys of a `[data]` table: `update(trials=20, failures=1)`."""
        record = self._family.further_test(data)
        if record.censored:
            raise InputError("stopped repairs have no closed form. Add them with the result's update() instead.")
        distributions = self._conjugates()
        log_weights = log_shares(self._log_weights + log_evidences(distributions, record))
        return replace(self, _beliefs=tuple(each.update(record) for each in distributions), _log_weights=log_weights)

    def to_pymc(self, name: str) -> Any:
        """Add this mixture to the enclosing `pymc.Model`, and return the metric as a variable called `name`.

        The model also gains `NAME_rate` for an MTBF, and `NAME_log_mean` and `NAME_log_sd` for repair times.

        Warning: NUTS does not cross between separated modes. If the sources are far apart, each chain stays with the
        source that it started near, and the posterior is wrong, sometimes with a good R-hat. Use `pymc.sample_smc`
        then, or sample `component(name)` for each source and weight the runs by their marginal likelihoods.
        """
        from bayesver.sampling.models import declare_mixture

        self._require_proper()
        return declare_mixture(name, self._conjugates(), np.exp(self._log_weights))

    def __repr__(self) -> str:
        rows = [
            f"  {weight:6.4f}  {name!r}  " + ", ".join(f"{key}={value:.6g}" for key, value in parameters.items())
            for (name, weight), parameters in zip(self.weights.items(), self.parameters.values(), strict=True)
        ]
        summary = "flat"
        if self.proper:
            low, median, high = map(self.quantile, (0.05, 0.5, 0.95))
            summary = f"median {median:.6g}, 90% between {low:.6g} and {high:.6g}"
        return "\n".join([f"Mixture for the {self._family.metric.label}: {summary}", *map(str.rstrip, rows)])

    def _conjugates(self) -> list[Conjugate]:
        distributions = [belief for belief in self._beliefs if isinstance(belief, Conjugate)]
        if len(distributions) < len(self._beliefs):
            raise InputError(
                "this posterior was sampled, so it has no closed form. Use the result's update() or prior."
            )
        return distributions

    def _tails(self, position: Values) -> tuple[Array, Array]:
        self._require_proper()
        tails = np.array([belief.tails(position) for belief in self._beliefs])
        below, above = np.clip(np.tensordot(np.exp(self._log_weights), tails, axes=1), 0, 1)
        return np.asarray(below), np.asarray(above)

    def _require_proper(self) -> None:
        if not self.proper:
            raise InputError("a flat prior gives no probabilities. Add a source, or update it with enough test data.")
