"""A plan's risks hold only for a log in the order in which things happened."""

import math
from collections.abc import Sequence

from bayesver.core.notices import Notice, notice
from bayesver.decisions.rule import Decision

IN_DOUBT = Decision("inconclusive", notices=(notice("order_in_doubt"),))
"""For an acceptance that needs some failures to have come after a fixed plan's end."""
_BY_CHANCE = 1e-3


def doubt_results(failed_trials: Sequence[int], trials: int) -> list[Notice]:
    """All the failures first, or all of them last."""
    failures = len(failed_trials)
    together = failures and (failed_trials[-1] == failures or failed_trials[0] == trials - failures + 1)
    log_orders = math.lgamma(trials + 1) - math.lgamma(failures + 1) - math.lgamma(trials - failures + 1)
    return [notice("log_looks_sorted")] if together and _is_unlikely(log_orders) else []


def doubt_times(times: Sequence[float]) -> list[Notice]:
    in_order = list(times) in (sorted(times), sorted(times, reverse=True))
    return [notice("log_looks_sorted")] if in_order and _is_unlikely(math.lgamma(len(set(times)) + 1)) else []


def ran_on(size: float, decided_at: float) -> list[Notice]:
    return [notice("ran_past_the_boundary", size=size, decided_at=decided_at)] if size > decided_at else []


def _is_unlikely(log_orders: float) -> bool:
    return math.log(2) - log_orders < math.log(_BY_CHANCE)
