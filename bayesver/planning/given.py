"""What plans whose boundaries were given share."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

from bayesver.core.errors import InputError
from bayesver.families.family import Family
from bayesver.planning.registry import PlanRequest
from bayesver.planning.result import Plan

FamilyT = TypeVar("FamilyT", bound=Family)
_COMPARED_RISKS = (0.002, 0.5)


def same_length(most: int, **lists: Sequence[float]) -> None:
    (first, one), (second, other) = lists.items()
    if len(one) != len(other):
        raise InputError(
            f"plan.{first} has {len(one):,} items, and plan.{second} has {len(other):,}. Give both one for each row."
        )
    if len(one) > most:
        raise InputError(f"plan.{first} has {len(one):,} items, more than the limit of {most:,}. Use a shorter plan.")


def at_its_own_risks(request: PlanRequest[FamilyT], given: Plan) -> PlanRequest[FamilyT] | None:
    """The request for a plan with the same true risks. None if none is wanted, or those risks make no plan."""
    consumer, producer = given.risks.consumer, given.risks.producer
    low, high = _COMPARED_RISKS
    if not request.compare or not all(risk and low < risk < high for risk in (consumer, producer)):
        return None
    assert consumer
    assert producer
    risks = {"consumer_risk": consumer * (1 + 1e-9), "producer_risk": producer * (1 + 1e-9)}
    return replace(request, form=request.form.model_copy(update=risks))
