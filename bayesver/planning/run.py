"""`plan`, and the operating curves of many test sizes."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

from bayesver.arrays import Array
from bayesver.errors import InputError, listed, shown, within
from bayesver.families.counting import CountingFamily
from bayesver.families.repair_time import RepairTime
from bayesver.families.repair_time.record import Repairs
from bayesver.forms import check_argument, check_seed, fraction, positive, require_unique, whole
from bayesver.holders import FilePath
from bayesver.planning.counts import CountPlanner
from bayesver.planning.repairs import RepairPlanner
from bayesver.planning.result import Plan, Share
from bayesver.planning.sequential import sequential
from bayesver.planning.status import with_count_status, with_repair_status
from bayesver.progress import Progress, progress_bar
from bayesver.verification.inputs import Inputs
from bayesver.verification.prior import Prior
from bayesver.verification.procedure import Procedure
from bayesver.verification.risks import count_curves
from bayesver.verification.scrutiny import WELL_ABOVE
from bayesver.verification.study import Study, inputs_of
from bayesver.verification.tables import PlanForm, Stratum

_BOTH_RISKS = ("producer_risk", "consumer_risk")
_KEYS: dict[str, dict[str, tuple[tuple[str, ...], tuple[str, ...]]]] = {
    "trials": {
        "confidence": ((), ("max_failures",)),
        "posterior": (_BOTH_RISKS, ()),
        "classical": (_BOTH_RISKS, ()),
        "sequential": (_BOTH_RISKS, ("max_trials",)),
        "fixed": (("trials", "max_failures"), ()),
    },
    "time": {
        "confidence": ((), ("max_failures",)),
        "posterior": (_BOTH_RISKS, ()),
        "classical": (_BOTH_RISKS, ()),
        "fixed": (("time", "max_failures"), ()),
    },
    "repairs": {
        "confidence": (("assumed",), ("log_sd",)),
        "classical": (_BOTH_RISKS, ("log_sd",)),
    },
}
"""By what a test's size is counted in, and by criterion: the keys that a plan needs, and those that it may have."""


def plan(study: Study | FilePath, *, seed: int = 0, progress: bool = False) -> Plan:
    """Find or judge the test that a study's `[plan]` asks for. With data, also say where the test stands."""
    inputs, seed = inputs_of(study), check_seed(seed)
    with within(inputs.path), progress_bar(progress) as report:
        form, procedure = _checked_form(inputs), Procedure(Prior.of(inputs, seed))
        found = _find(form, procedure, seed, report)
        allocation = allocate(math.ceil(found.size), form.stratum)
        warnings = [
            *(warning for reading in inputs.readings for warning in reading.warnings),
            *procedure.prior.warnings,
            *procedure.prior.weighting(None).warnings,
            *found.warnings,
            *_cautions(found, form, allocation),
        ]
    return replace(found, allocation=allocation, seed=seed, warnings=tuple(warnings))


def operating_curves(study: Study | FilePath, sizes: ArrayLike, values: ArrayLike, *, seed: int = 0) -> Array:
    """The chance that `verify` accepts, with a row per test size (trials or time) and a column per true value."""
    inputs = inputs_of(study)
    family = inputs.family
    if not isinstance(family, CountingFamily):
        raise InputError(
            "operating_curves is for tests that count failures. A repair study's result has its own curve."
        )
    check_size, check_value = (whole(1), fraction) if family.sizes_are_whole else (positive, positive)
    lengths = np.array([check_argument("a size", size, check_size) for size in np.ravel(sizes)], dtype=float)
    truths = np.array([check_argument("a value", value, check_value) for value in np.ravel(values)])
    if not len(lengths):
        raise InputError("sizes is empty. Give at least one.")
    with within(inputs.path):
        return count_curves(Procedure(Prior.of(inputs, check_seed(seed))), family, lengths, truths)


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


def _checked_form(inputs: Inputs) -> PlanForm:
    form, criteria, family = inputs.plan, _KEYS[inputs.family.size_key], inputs.family.name
    choices = listed(map(shown, criteria), "or")
    if form is None:
        raise InputError(f"plan is missing. Add a [plan] table with a criterion: {choices}.")
    if form.criterion not in criteria:
        raise InputError(
            f"plan.criterion is {shown(form.criterion)}, which a {family} study cannot use. Choose {choices}."
        )
    needed, optional = criteria[form.criterion]
    kind = f"a {form.criterion} plan for a {family} study"
    given = [key for key, value in form if value not in (None, ())]
    for key in given:
        if key not in ("criterion", "stratum", *needed, *optional):
            raise InputError(
                f"plan.{key} does not go with {kind}, which takes {listed([*needed, *optional])}. Remove it."
            )
    for key in needed:
        if key not in given:
            raise InputError(f"plan.{key} is missing, and {kind} needs it. Add it.")
    if needed == _BOTH_RISKS and inputs.requirement.target is None:
        raise InputError("requirement.target is missing, and the producer's risk is taken there. Add the design goal.")
    return form


def _find(form: PlanForm, procedure: Procedure, seed: int, progress: Progress) -> Plan:
    family, record = procedure.prior.inputs.family, procedure.prior.inputs.record
    if isinstance(family, RepairTime):
        repairs = RepairPlanner(procedure, family, form, seed)
        found: Plan = getattr(repairs, form.criterion)()
        return with_repair_status(found, record, repairs) if isinstance(record, Repairs) else found
    assert isinstance(family, CountingFamily)
    counts = CountPlanner(procedure, family, form)
    found = sequential(counts, progress) if form.criterion == "sequential" else getattr(counts, form.criterion)()
    return with_count_status(found, record) if record else found


def _cautions(found: Plan, form: PlanForm, allocation: Sequence[Share]) -> list[str]:
    cautions, consumer = [], found.risks.consumer or 0
    nominal = form.consumer_risk or 1 - found._inputs.requirement.confidence
    if consumer > WELL_ABOVE * nominal:
        cautions.append(
            f"This plan passes equipment that is exactly at the limit {min(consumer, 0.999):.1%} of the time, not "
            f"{100 * nominal:.6g}%. No fixed test is shorter than the classical one at equal true risks."
        )
    if found.classical is None:
        cautions.append("The classical plan is not shown, because it is beyond the limit of size.")
    if empty := [shown(share.name) for share in allocation if not share.count]:
        cautions.append(f"The allocation leaves {listed(empty)} untested.")
    return cautions
