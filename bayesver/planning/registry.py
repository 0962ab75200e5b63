"""Planners, by family and criterion."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from bayesver.core.errors import InputError, listed, shown
from bayesver.core.progress import Progress
from bayesver.families.family import Family
from bayesver.families.plan_form import CRITERIA, PlanForm
from bayesver.planning.result import Plan
from bayesver.priors.prior import Prior
from bayesver.studies.study import Study

BOTH_RISKS = ("producer_risk", "consumer_risk")
SIZE = "size"
"""Among a planner's keys, this stands for the family's own name for it, such as `trials`."""

FamilyT = TypeVar("FamilyT", bound=Family)


@dataclass(frozen=True)
class PlanRequest(Generic[FamilyT]):
    family: FamilyT
    form: PlanForm
    prior: Prior
    progress: Progress
    compare: bool = True
    """Whether to search for the plans that stand beside a given one."""

    @property
    def shortest_at(self) -> str:
        """For a family whose flat prior has no average."""
        if self.form.shortest_at == "prior" and not self.study.sources:
            raise InputError('plan.shortest_at is "prior", but there are no sources. Add one, or write "target".')
        return self.form.shortest_at or ("prior" if self.study.sources else "target")

    @property
    def study(self) -> Study:
        return self.prior.study


Search = Callable[[PlanRequest[Any]], Plan]
SearchT = TypeVar("SearchT", bound=Search)


@dataclass(frozen=True)
class Planner:
    search: Search
    needs: tuple[str, ...]
    takes: tuple[str, ...]


PLANNERS: dict[tuple[type, str], Planner] = {}


def planner(
    family: type, criterion: str, *, needs: tuple[str, ...] = (), takes: tuple[str, ...] = ()
) -> Callable[[SearchT], SearchT]:
    """Register a search for this family and those derived from it, with the `[plan]` keys that it needs or may take."""

    def register(search: SearchT) -> SearchT:
        PLANNERS[family, criterion] = Planner(search, needs, takes)
        if criterion not in CRITERIA:
            CRITERIA.append(criterion)
        return search

    return register


def planner_for(study: Study) -> tuple[Planner, PlanForm]:
    """The planner that the study asks for, once its `[plan]` is seen to suit it.

    A plan's `consumer_risk` is the requirement's, unless it states a smaller one.
    """
    form, family, offered = study.plan, study.family, _offered(study.family)
    if not offered:
        raise InputError(f"a {family.name} study has no plans. Use verify on it.")
    choices = listed(map(shown, offered), "or")
    if form is None:
        raise InputError(f"plan is missing. Add a [plan] table with a criterion: {choices}.")
    if form.criterion not in offered:
        raise InputError(
            f"plan.criterion is {shown(form.criterion)}, which a {family.name} study cannot use. Choose {choices}."
        )
    chosen, required = offered[form.criterion], study.requirement.consumer_risk
    if required and "consumer_risk" in chosen.needs:
        form = form.model_copy(update={"consumer_risk": min(required, form.consumer_risk or required)})
    _check_keys(study, form, chosen)
    return chosen, form


def _offered(family: Family) -> dict[str, Planner]:
    general_first = [(kind, criterion) for criterion in CRITERIA for kind in reversed(type(family).__mro__)]
    return {criterion: PLANNERS[kind, criterion] for kind, criterion in general_first if (kind, criterion) in PLANNERS}


def _check_keys(study: Study, form: PlanForm, chosen: Planner) -> None:
    needed = [study.family.sizes.key if key == SIZE else key for key in chosen.needs]
    allowed = [*needed, *chosen.takes]
    kind = f"a {form.criterion} plan for a {study.family.name} study"
    given = form.keys()
    for key in given:
        if key not in ("criterion", "stratum", "agreed", *allowed):
            raise InputError(f"plan.{key} does not go with {kind}, which takes {listed(allowed)}. Remove it.")
    for key in needed:
        if key not in given:
            raise InputError(f"plan.{key} is missing, and {kind} needs it. Add it.")
    if form.agreed and "producer_risk" in needed:
        raise InputError(f"plan.agreed needs the plan spelled out, but {kind} is searched for. Write it with --save.")
    if "producer_risk" in needed and study.requirement.target is None:
        raise InputError("requirement.target is missing, and the producer's risk is taken there. Add the design goal.")
