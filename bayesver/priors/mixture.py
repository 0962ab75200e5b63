"""A weighted mixture of named distributions: the type of both prior and posterior."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from bayesver.core.arguments import Seed, check_argument, generator
from bayesver.core.arraylike import Converter, numbers_in
from bayesver.core.arrays import Array, Values
from bayesver.core.errors import InputError, shown
from bayesver.core.forms import fraction, inner_fraction, not_negative, whole
from bayesver.core.presenting import presenter
from bayesver.core.results import frame
from bayesver.core.units import same_unit
from bayesver.families.beliefs import Belief, Updatable
from bayesver.families.family import Family
from bayesver.families.mixtures import BeliefMixture, ConjugateMixture
from bayesver.families.sources import UsableAsSource

MOST_DRAWS = 10**8


@dataclass(frozen=True, repr=False, eq=False)
class Mixture(UsableAsSource):
    """What is believed about the metric: one distribution per source, each with a weight.

    It has the methods of a frozen SciPy distribution, and they take a number or an array.

    Examples
    --------
    >>> posterior = bayesver.verify("pump-mtbf.toml").posterior
    >>> posterior.names
    ('field history', 'bench test', 'designer', 'vague')
    """

    family: Family
    unit: str | None
    names: tuple[str, ...]
    _belief: BeliefMixture[Belief]

    @property
    def weights(self) -> dict[str, float]:
        """Each component's weight, by name."""
        return dict(zip(self.names, self._belief.weights.tolist(), strict=True))

    @property
    def parameters(self) -> dict[str, dict[str, float]]:
        """Each component's parameters, by name. One that was sampled, or is a mixture itself, has none."""
        return {name: part.parameters() for name, part in zip(self.names, self._belief.parts, strict=True)}

    @property
    def proper(self) -> bool:
        """False for a flat prior that has not yet had enough data to give probabilities."""
        return self._belief.proper

    def component(self, name: str) -> Self:
        """One component, as a mixture of its own.

        Parameters
        ----------
        name : str
            One of `names`.

        Examples
        --------
        >>> bayesver.verify("pump-mtbf.toml").prior.component("bench test").parameters
        {'bench test': {'shape': 3.0, 'rate': 900.0}}
        """
        if not isinstance(name, str) or name not in self.names:
            raise InputError(f"there is no component {shown(name)}. Choose from {shown(self.names)}.")
        part = self._belief.parts[self.names.index(name)]
        return replace(self, names=(name,), _belief=BeliefMixture((part,), np.zeros(1)))

    def pdf(self, value: ArrayLike) -> Values:
        """The probability density of the metric. For a sampled posterior it is smoothed.

        Parameters
        ----------
        value : float or array-like
            The density is 0 outside the metric's range, and at its very ends.

        Examples
        --------
        >>> bayesver.verify("turbo-generator.toml").prior.component("vague").pdf([0.2, 0.7, 3]).round(6).tolist()
        [1.0, 1.0, 0.0]
        """
        metric, values = self.family.metric, self._values(value)
        inside = (values > 0) & (values < metric.largest)
        values = np.where(inside, values, 0.5)
        return np.where(inside, self._proper().density(metric.to_axis(values)) / metric.axis_step(values), 0.0)[()]

    def cdf(self, value: ArrayLike) -> Values:
        """The probability that the metric is at most `value`.

        Parameters
        ----------
        value : float or array-like

        Examples
        --------
        >>> bayesver.verify("pump-mtbf.toml").posterior.cdf([500, 1000]).round(2).tolist()
        [0.04, 0.6]
        """
        return self._proper().tails(self.family.metric.to_axis(self._values(value)))[0][()]

    def sf(self, value: ArrayLike) -> Values:
        """The probability that the metric is above `value`. It keeps its digits where 1 - `cdf` would not.

        Parameters
        ----------
        value : float or array-like

        Examples
        --------
        >>> print(bayesver.verify("pump-mtbf.toml").posterior.sf(500).round(3))
        0.958
        """
        return self._proper().tails(self.family.metric.to_axis(self._values(value)))[1][()]

    def probability_of_meeting(self, limit: ArrayLike) -> Values:
        """The probability that the metric is at least as good as `limit`.

        Parameters
        ----------
        limit : float or array-like
            A value that the metric can have. For 90%, write 0.9.

        Examples
        --------
        >>> round(bayesver.verify("pump-mtbf.toml").posterior.probability_of_meeting(500), 3)
        0.958
        """
        metric = self.family.metric
        limits = self._each(limit, "limit", fraction if metric.is_fraction else not_negative)
        return _number_or_array(self._proper().met_and_failed(metric, limits)[0])

    def quantile(self, level: ArrayLike) -> Values:
        """The value that the metric stays below with probability `level`. A very long tail may give infinity.

        Parameters
        ----------
        level : float or array-like
            Above 0 and below 1.

        Examples
        --------
        >>> round(bayesver.verify("pump-mtbf.toml").posterior.quantile(0.5))
        910
        """
        return self._quantiles(self._each(level, "level", inner_fraction))

    def ppf(self, q: ArrayLike) -> Values:
        """`quantile` by SciPy's name.

        Parameters
        ----------
        q : float or array-like
            From 0 to 1. The two ends give the ends of the metric's range.

        Examples
        --------
        >>> bayesver.verify("turbo-generator.toml").prior.component("vague").ppf([0, 0.25, 1]).round(6).tolist()
        [0.0, 0.25, 1.0]
        """
        return self._quantiles(self._each(q, "q", fraction))

    def interval(self, confidence: ArrayLike = 0.9) -> tuple[Values, Values]:
        """The ends of the central interval that holds the metric with this probability.

        Parameters
        ----------
        confidence : float or array-like

        Examples
        --------
        >>> [round(end, 3) for end in bayesver.verify("turbo-generator.toml").posterior.interval(0.9)]
        [0.919, 0.99]
        """
        inside = self._each(confidence, "confidence", fraction)
        return self._quantiles((1 - inside) / 2), self._quantiles((1 + inside) / 2)

    def median(self) -> float:
        """The middle value. Unlike the mean, it is always finite."""
        return float(self.quantile(0.5))

    def mean(self) -> float:
        """The mean. It is infinite for repair times of unknown spread, and for an MTBF with a shape of 1 or less."""
        return self._proper().moment(self.family.metric, 1)

    def var(self) -> float:
        """The variance, which may be infinite."""
        return self._proper().variance(self.family.metric)

    def std(self) -> float:
        """The standard deviation, which may be infinite."""
        return math.sqrt(self.var())

    def sample(self, size: int | tuple[int, ...], seed: Seed = 0) -> Array:
        """Random values of the metric.

        Parameters
        ----------
        size : int or tuple of int
        seed : int or numpy.random.Generator

        Examples
        --------
        >>> bayesver.verify("pump-mtbf.toml").posterior.sample((2, 3), seed=1).shape
        (2, 3)
        """
        lengths = size if isinstance(size, tuple | list) else [size]
        shape = [check_argument("size", length, whole(0, MOST_DRAWS)) for length in lengths]
        count = check_argument("size", math.prod(shape), whole(0, MOST_DRAWS))
        return self.family.metric.from_axis(self._proper().draw(generator(seed), count)).reshape(shape)

    def rvs(self, size: int | tuple[int, ...] | None = None, random_state: Seed | None = None) -> Values:
        """`sample` by SciPy's name.

        Parameters
        ----------
        size : int or tuple of int, optional
            By default, one number.
        random_state : int or numpy.random.Generator, optional
            Without it, each call draws afresh.

        Examples
        --------
        >>> bayesver.verify("pump-mtbf.toml").posterior.rvs(5, random_state=1).shape
        (5,)
        """
        seed = np.random.default_rng() if random_state is None else random_state
        return _number_or_array(self.sample(() if size is None else size, seed))

    def update(self, **data: Any) -> Self:
        """The mixture after more tests, by Bayes' rule alone.

        Parameters
        ----------
        **data
            The keys of a `[data]` table, other than `file`.

        Examples
        --------
        >>> bayesver.verify("pump-mtbf.toml").prior.update(time=100, failures=1).parameters["bench test"]
        {'shape': 4.0, 'rate': 1000.0}
        """
        record = self.family.further_test(Converter(self.unit).value(data, "data"))
        if record.censored:
            raise InputError("stopped repairs have no closed form. Add them with the result's update() instead.")
        return replace(self, _belief=self._in_closed_form().update(record))

    def plot(self, ax: Any = None) -> Any:
        """Draw the density, with each component's share of it, and return the axes.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, in a new figure.

        Examples
        --------
        >>> bayesver.verify("pump-mtbf.toml").posterior.plot().get_xlabel()
        'MTBF (h)'
        """
        self._proper()
        return presenter().plot(self, ax, None)

    def to_frame(self) -> Any:
        """A row per component, with its weight and parameters."""
        weights = self.weights
        return frame([{"name": name, "weight": weights[name], **own} for name, own in self.parameters.items()], "name")

    def to_pymc(self, name: str) -> Any:
        """Add this mixture to the enclosing `pymc.Model`, and return the metric as a variable.

        The model also gains `NAME_rate` for a failure rate, and `NAME_log_mean` and `NAME_log_sd` for repair times.

        Warning: NUTS does not cross between separated modes. If the sources are far apart, each chain stays with the
        source that it started near, and the posterior is wrong, sometimes with a good R-hat. Use `pymc.sample_smc`
        then, or sample `component(name)` for each source and weight the runs by their marginal likelihoods.

        Parameters
        ----------
        name : str
            The variable's name.

        Examples
        --------
        >>> import pymc
        >>> with pymc.Model():
        ...     bayesver.verify("turbo-generator.toml").prior.to_pymc("fdr").name
        'fdr'
        """
        if not isinstance(name, str) or not name:
            raise InputError(f"name is {shown(name)}, but must be text. Name the variable.")
        self._proper()
        from bayesver.sampling.models import declare_mixture

        return declare_mixture(name, self._in_closed_form().components)

    def as_source(self, family: Family, unit: str | None) -> dict[str, Any]:
        if not family.shares_distributions_with(self.family):
            raise InputError(
                f"it describes the {self.family.metric.label}, but the study is of the {family.metric.label}. "
                "Use a posterior of the same metric."
            )
        if unit and self.unit and not same_unit(unit, self.unit) and family.is_timed:
            raise InputError(f"its times are in {self.unit}, but the study's are in {unit}. Use one unit in both.")
        self._proper()
        parts = self._in_closed_form().components
        components = [(weight, family.restated(each, self.family)) for weight, each in parts if weight > 0]
        if len(components) == 1:
            return components[0][1]
        return {"components": [{"weight": weight, **keys} for weight, keys in components]}

    def __repr__(self) -> str:
        return presenter().text(self)

    def _values(self, value: ArrayLike) -> Array:
        values = numbers_in(value, "value", self.unit)
        if np.isnan(values).any():
            raise InputError("value has a missing number (NaN). Fill it in, or leave it out.")
        return values

    def _each(self, given: ArrayLike, name: str, check: Callable[[object], float]) -> Array:
        if isinstance(given, str):
            return np.asarray(check_argument(name, given, check))
        values = numbers_in(given, name, self.unit if name == "limit" else None)
        return np.reshape([check_argument(name, value, check) for value in values.ravel().tolist()], values.shape)

    def _quantiles(self, levels: Array) -> Values:
        belief, metric = self._proper(), self.family.metric
        ends = {0.0: 0.0, 1.0: metric.largest}
        values = [ends[level] if level in ends else belief.quantile(metric, level) for level in levels.ravel().tolist()]
        return _number_or_array(np.reshape(values, levels.shape))

    def _proper(self) -> BeliefMixture[Belief]:
        if not self.proper:
            raise InputError("a flat prior gives no probabilities. Add a source, or update it with enough test data.")
        return self._belief

    def _in_closed_form(self) -> ConjugateMixture:
        parts = tuple(part for part in self._belief.parts if isinstance(part, Updatable))
        if len(parts) < len(self._belief.parts):
            raise InputError(
                "this posterior was sampled, so it has no closed form. Use the result's update() or prior."
            )
        return ConjugateMixture(parts, self._belief.log_weights)


def _number_or_array(values: Array) -> Values:
    return values if values.ndim else float(values)
