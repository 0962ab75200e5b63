"""Where a test stands under its plan."""

from dataclasses import replace

import numpy as np

from bayesver.errors import counted
from bayesver.families.base import Record
from bayesver.families.pass_fail.model import Trials
from bayesver.families.repair_time.record import Repairs
from bayesver.planning.repairs import RepairPlanner
from bayesver.planning.result import Plan

_UNORDERED = "The status takes it that the test met no boundary earlier. A log with a row per trial would show that."
_PRINTED_TIME = 1e-3
"""A time is printed rounded up, so a test that runs this share longer has still ended as planned."""


def with_count_status(plan: Plan, record: Record) -> Plan:
    failures, log = record.to_dict()["failures"], record.failed_trials if isinstance(record, Trials) else None
    if plan.accept and plan.reject and log is not None:
        return _replayed(plan, np.searchsorted(log, np.arange(1, min(record.size, plan.size) + 1), side="right"))
    if plan.accept:
        plan = replace(plan, warnings=(*plan.warnings, *[_UNORDERED] * (record.size > 1)))
    if plan.accept and plan.reject and record.size <= plan.size:
        row = int(record.size) - 1
        return _settled(
            plan, "accept" if failures <= plan.accept[row] else "reject" if failures >= plan.reject[row] else "continue"
        )
    allowed, extra = plan.accepted_failures or 0, record.size - plan.size
    if not isinstance(record, Trials) and 0 < extra < _PRINTED_TIME * plan.size:
        extra = 0
    if log is not None:
        failures, extra = int(np.searchsorted(log, plan.size, side="right")), min(extra, 0)
    if failures <= allowed:
        return _settled(plan, "accept" if extra >= 0 else "continue")
    if extra <= 0 or (isinstance(record, Trials) and failures - extra > allowed):
        return _settled(plan, "reject")
    return _settled(
        plan,
        "continue",
        "The test has run past the plan's end, and its totals do not show how many failures came before that. "
        "Enter the data as they stood at the end.",
    )


def with_repair_status(plan: Plan, record: Repairs, planner: RepairPlanner) -> Plan:
    if record.stopped:
        return _settled(
            plan, "continue", "The plan is for finished repairs, but some were stopped. Use verify to judge them."
        )
    if record.count < plan.size:
        return _settled(plan, "continue")
    beyond = f"The status uses all {counted(record.count, 'repair')}, but the risks are those of {plan.size}."
    warning = beyond if record.count > plan.size else None
    if plan.threshold is None:
        return _settled(plan, "accept" if planner.procedure.accepts_one(record) else "reject", warning)
    if (estimate := planner.estimate(record)) is None:
        return _settled(plan, "continue", "This plan judges the mean of the times, which a summary does not give.")
    return _settled(plan, "accept" if estimate <= plan.threshold else "reject", warning)


def _replayed(plan: Plan, path: np.ndarray) -> Plan:
    """The first boundary that the test met decides."""
    accepted, rejected = path <= np.array(plan.accept)[: len(path)], path >= np.array(plan.reject)[: len(path)]
    if not (accepted | rejected).any():
        return _settled(plan, "continue")
    row = int(np.argmax(accepted | rejected))
    return replace(plan, status="accept" if accepted[row] else "reject", decided_at=row + 1)


def _settled(plan: Plan, status: str, warning: str | None = None) -> Plan:
    return replace(plan, status=status, warnings=(*plan.warnings, *filter(None, [warning])))
