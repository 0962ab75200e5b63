"""Binomial, Poisson and normal observations in one form, so that a method can be written once for all three.

With the natural parameter x, a test of some size with some failures has the log likelihood
`failures × x - size × cumulant(x)`. A conjugate prior has the same form, with a `count` and a `size` of its own.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from scipy import special

from bayesver.core.arrays import Array, Values

_LARGEST_EXPONENT = 300
_STEPS = np.linspace(-3.5, 3.5, 29)


class Law(ABC):
    @abstractmethod
    def cumulant(self, x: Values) -> Array: ...

    @abstractmethod
    def mean(self, x: Values) -> Array:
        """Of one observation."""

    @abstractmethod
    def log_information(self, x: Values) -> Array:
        """Of one observation, which is also its variance."""

    @abstractmethod
    def log_normaliser(self, count: Values, size: Values) -> Array: ...

    @abstractmethod
    def peak(self, count: Values, size: Values) -> Array:
        """The x at which a conjugate density is highest."""

    @abstractmethod
    def moments(self, count: Values, size: Values) -> tuple[Values, Values]:
        """Under a conjugate distribution: the variance of `mean`, and the mean of one observation's variance."""

    @abstractmethod
    def shapes(self, count: Values, size: Values) -> list[tuple[Values, Values]]:
        """Each shape of a conjugate distribution, and the part of `size` that ELIR finds only if it is above 1."""

    def log_likelihood(self, x: Values, count: Values, size: Values) -> Array:
        return np.asarray(count * x - size * self.cumulant(x))

    def width(self, count: Values, size: Values) -> Array:
        """Of a conjugate density, at its peak."""
        return np.asarray((size * np.exp(self.log_information(self.peak(count, size)))) ** -0.5)

    def quadrature(self, count: Values, size: Values) -> tuple[Array, Array]:
        """Points and weights, along a new last axis, for a mean over a conjugate distribution."""
        count, size = np.asarray(count)[..., None], np.asarray(size)[..., None]
        x = self.peak(count, size) + self.width(count, size) * np.sinh(_STEPS)
        return x, special.softmax(self.log_likelihood(x, count, size) + np.log(np.cosh(_STEPS)), axis=-1)

    def log_density(self, x: Values, count: Values, size: Values) -> Array:
        return np.asarray(self.log_likelihood(x, count, size) - self.log_normaliser(count, size))


class CountLaw(Law):
    flat_size: ClassVar[int]
    """What the flat prior adds to a test's size, beside its one failure."""

    def half_a_count(self, failures: Values, size: Values) -> tuple[Array, Array]:
        """The result with half the flat prior added, so that it has a peak."""
        return failures + 0.5, size + self.flat_size / 2

    @abstractmethod
    def log_probability(self, x: Values, failures: int, size: float) -> Array:
        """The log likelihood with its constant."""

    def rough_normal(self, failures: Values, size: Values) -> tuple[Array, Array]:
        """The centre and the precision of a normal curve that is like the likelihood. A one-sided one has none."""
        centre = self.peak(*self.half_a_count(failures, size))
        two_sided = np.min([shape for shape, _ in self.shapes(failures, size)], axis=0) > 0
        return centre, np.where(two_sided, size * np.exp(self.log_information(centre)), 0.0)


@dataclass(frozen=True)
class Binomial(CountLaw):
    """x is the logit of the chance of a failure."""

    flat_size = 2

    def cumulant(self, x: Values) -> Array:
        return np.asarray(np.maximum(x, 0) + np.log1p(np.exp(-np.abs(x))))

    def mean(self, x: Values) -> Array:
        return np.asarray(special.expit(x))

    def log_information(self, x: Values) -> Array:
        return np.asarray(x - 2 * self.cumulant(x))

    def log_normaliser(self, count: Values, size: Values) -> Array:
        return np.asarray(special.betaln(count, size - count))

    def peak(self, count: Values, size: Values) -> Array:
        return np.asarray(np.log(count / (size - count)))

    def shapes(self, count: Values, size: Values) -> list[tuple[Values, Values]]:
        return [(count, size - count), (size - count, count)]

    def moments(self, count: Values, size: Values) -> tuple[Values, Values]:
        variance = count * (size - count) / (size**2 * (size + 1))
        return variance, size * variance

    def log_probability(self, x: Values, failures: int, size: float) -> Array:
        arrangements = -np.log1p(size) - special.betaln(failures + 1, size - failures + 1)
        return np.asarray(self.log_likelihood(x, failures, size) + arrangements)


@dataclass(frozen=True)
class Poisson(CountLaw):
    """x is the logarithm of the failure rate."""

    flat_size = 0

    def cumulant(self, x: Values) -> Array:
        return np.asarray(np.exp(np.minimum(x, _LARGEST_EXPONENT)))

    def mean(self, x: Values) -> Array:
        return self.cumulant(x)

    def log_information(self, x: Values) -> Array:
        return np.asarray(np.minimum(x, _LARGEST_EXPONENT))

    def log_normaliser(self, count: Values, size: Values) -> Array:
        return np.asarray(special.gammaln(count) - count * np.log(size))

    def peak(self, count: Values, size: Values) -> Array:
        return np.asarray(np.log(count / size))

    def shapes(self, count: Values, size: Values) -> list[tuple[Values, Values]]:
        return [(count, size)]

    def moments(self, count: Values, size: Values) -> tuple[Values, Values]:
        return count / size**2, count / size

    def log_probability(self, x: Values, failures: int, size: float) -> Array:
        return np.asarray(self.log_likelihood(x + np.log(size), failures, 1) - special.gammaln(failures + 1))


class Normal(Law):
    """x is the mean, in units of one observation's spread."""

    def cumulant(self, x: Values) -> Array:
        return np.asarray(x**2 / 2)

    def mean(self, x: Values) -> Array:
        return np.asarray(x)

    def log_information(self, x: Values) -> Array:
        return np.zeros(np.shape(x))

    def log_normaliser(self, count: Values, size: Values) -> Array:
        return np.asarray(count**2 / (2 * size) + np.log(2 * np.pi / size) / 2)

    def peak(self, count: Values, size: Values) -> Array:
        return np.asarray(count / size)

    def shapes(self, count: Values, size: Values) -> list[tuple[Values, Values]]:
        return []

    def moments(self, count: Values, size: Values) -> tuple[Values, Values]:
        return 1 / size, np.ones(np.shape(size))


@dataclass(frozen=True, eq=False)
class NaturalMixture:
    """Conjugate distributions of x, with an entry for each in every array."""

    law: Law
    weights: Array
    counts: Array
    sizes: Array

    def log_parts(self, x: Array) -> Array:
        """The weighted densities, as (component, x)."""
        return np.asarray(
            np.log(self.weights)[:, None] + self.law.log_density(x, self.counts[:, None], self.sizes[:, None])
        )

    def log_density(self, x: Array) -> Array:
        return np.asarray(special.logsumexp(self.log_parts(x.ravel()), axis=0)).reshape(x.shape)

    def divergence(self, count: Values, size: Values) -> Array:
        """The mean of the two Kullback-Leibler divergences from each of these conjugate distributions."""
        law, (x, shares) = self.law, self.law.quadrature(self.counts, self.sizes)
        own, mean, cumulant = (
            self.weights @ (shares * each).sum(axis=-1) for each in (self.log_density(x), x, law.cumulant(x))
        )
        from_here = own - (count * mean - size * cumulant - law.log_normaliser(count, size))
        count, size = np.broadcast_arrays(count, size)
        x, shares = law.quadrature(count, size)
        from_there = (shares * (law.log_density(x, count[..., None], size[..., None]) - self.log_density(x))).sum(
            axis=-1
        )
        return np.asarray(np.maximum(from_here + from_there, 0) / 2)
