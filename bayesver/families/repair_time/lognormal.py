"""What a study settles about its lognormal model."""

from dataclasses import dataclass

from bayesver.families.beliefs import Conjugate
from bayesver.families.repair_time.model import KnownSpread, UnknownSpread
from bayesver.families.repair_time.statistic import Statistic


@dataclass(frozen=True)
class Lognormal:
    statistic: Statistic
    known_log_sd: float | None
    percentile: float | None
    """The share of repairs that the metric covers. None for the mean."""

    def flat_prior(self) -> Conjugate:
        """Flat on μ, and 1/σ² on σ²."""
        return self.distribution(0.0, count=0.0, shape=-0.5, scale=0.0)

    def distribution(self, mean: float, count: float, shape: float, scale: float) -> Conjugate:
        """`shape` and `scale` count only if the spread is not known."""
        if self.known_log_sd:
            return KnownSpread(mean, count, self.known_log_sd, self.statistic)
        return UnknownSpread(mean, count, shape, scale, self.statistic)
