"""A test's size, shared among subsystems."""

import math
from collections.abc import Sequence
from fractions import Fraction

from bayesver.core.errors import InputError
from bayesver.core.forms import require_unique
from bayesver.families.plan_form import Stratum
from bayesver.planning.result import Share


def allocate(total: int, strata: Sequence[Stratum]) -> tuple[Share, ...]:
    """In proportion to rate × quantity × duty, by largest remainder. Ties go to the earlier stratum."""
    require_unique([each.name for each in strata], "stratum")
    loads = [math.prod(Fraction(str(factor)) for factor in (each.rate, each.quantity, each.duty)) for each in strata]
    if strata and not any(loads):
        raise InputError("plan.stratum: every rate × quantity × duty is 0. Give at least one above 0.")
    quotas = [Fraction(total * load, sum(loads)) for load in loads]
    counts = [math.floor(quota) for quota in quotas]
    for position in sorted(range(len(counts)), key=lambda at: counts[at] - quotas[at])[: total - sum(counts)]:
        counts[position] += 1
    return tuple(Share(each.name, count) for each, count in zip(strata, counts, strict=True))
