"""What there is to say about a plan, and about where a test stands under it."""

import math

from bayesver.reports.language import later, say
from bayesver.reports.notices.entries import Wording, by_count
from bayesver.reports.numbers import percent


def _risk_high(risk: float, nominal: float) -> str:
    return say(
        "This plan passes equipment that is exactly at the limit {risk:.1%} of the time, not {nominal:stated_percent}. "
        "No fixed test is shorter than the classical one at equal true risks. To hold the risk, add "
        "consumer_risk = {nominal:.6g} to [requirement].",
        risk=min(risk, 0.999),
        nominal=nominal,
    )


def _status_risk_not_held(chance: float, risk: float) -> str:
    return say(
        "The test passes the plan, but equipment at the limit would do as well {chance} of the time, and the "
        "requirement allows {risk:stated_percent}. It is not accepted.",
        chance=say("an unknown share") if math.isnan(chance) else percent(chance, risk),
        risk=risk,
    )


WORDINGS: dict[str, Wording] = {
    "test_unlike_the_plan": later(
        "The units did not run as the plan says. Their wear is counted all the same, but that relies more on the "
        "assumed shape than the plan's risks show."
    ),
    "failures_after_the_end": by_count(
        "{count:,} failure came after the plan's end, and does not count against it.",
        "{count:,} failures came after the plan's end, and do not count against it.",
    ),
    "order_in_doubt": later(
        "To accept, some failures must have come after the plan's end. The data do not show that: they look sorted, "
        "run backwards, or have more units than the plan. Enter them as they stood at the end."
    ),
    "whole_units_raise_risk": later(
        "Rounding up to {units:,} whole units raises the producer's risk to {risk:.1%}, above the "
        "{allowed:stated_percent} asked for. State plan.units instead, for a time that holds both risks."
    ),
    "plan_risk_high": _risk_high,
    "plan_breaks_required_risk": later(
        "This plan passes equipment that is exactly at the limit {risk:.1%} of the time, but the requirement allows "
        "{required:stated_percent}. Lengthen the test, or allow fewer failures."
    ),
    "plan_risk_tightened": later(
        "plan.consumer_risk is {asked:g}, but the requirement allows only {required:g}, so the plan was made for that."
    ),
    "status_risk_not_held": _status_risk_not_held,
    "status_without_spread": later(
        "The status is inconclusive: the times are all the same, so they show no spread to judge them by. Enter them "
        "as they were measured, without rounding."
    ),
    "status_withheld": later(
        "The status is inconclusive: the times do not fit the plan's model, and a test that does without that model "
        "does not support the plan's answer. Check the times, or use verify to see both."
    ),
    "wider_than_planned": later(
        "The times have a log spread of {log_sd:.3g}, wider than the planned {planned:g}, so the handbook's threshold "
        "would not hold its risk. The exact test at a consumer's risk of {risk:stated_percent} decides instead, and "
        "the risks are that test's, at the spread seen."
    ),
    "plan_cannot_fail": later("The prior is so strong that no result of this test could fail it."),
    "classical_plan_too_large": later("The classical plan is not shown, because it is beyond the limit of size."),
    "strata_untested": later("The allocation leaves {strata:quoted_list} untested."),
    "handbook_consumer_risk": later(
        "The handbook's formula is approximate: the true consumer's risk is {risk:.3f}, not {asked:g}."
    ),
    "handbook_producer_risk": later(
        "The handbook's formula is approximate: the true producer's risk is {risk:.3f}, not {asked:g}."
    ),
    "order_unknown": later(
        "The status takes it that the test met no boundary earlier. A log with a row per trial would show that."
    ),
    "sequential_saves_nothing": later("The exact fixed test is so short that this plan saves nothing."),
    "log_runs_backwards": later(
        "Column {column:quoted} shows that the log has its newest row first, and a sequential plan goes by the order. "
        "Put the oldest first."
    ),
    "status_too_coarse": later(
        "The times are rounded too coarsely to show their spread, so they are not accepted. Enter them as measured."
    ),
    "log_looks_sorted": later(
        "The log looks sorted by result, and not in the order of the test. A sequential plan's status and risks hold "
        "only for the true order: restore it."
    ),
    "ran_past_the_boundary": later(
        "The log runs on to {size:,.10g}, past the boundary that it met at {decided_at:,.10g}. What came after does "
        "not "
        "change the decision, but is part of the measured result."
    ),
    "order_makes_no_difference": later(
        "The data are totals, with no failure_times. Here no order of the failures would give another status."
    ),
    "status_needs_failure_times": later(
        "Totals do not show the order of events, and the status depends on it. Give failure_times, the total test "
        "time at each failure, or a log with a row per failure."
    ),
    "status_needs_the_times": later("The plan needs each repair's time in order, which a summary does not give."),
    "status_plan_too_risky": later(
        "The test met the plan's accept boundary, but the plan does not hold the requirement's consumer_risk. It is "
        "not "
        "accepted."
    ),
    "plan_not_agreed": later(
        "The study has a sequential plan that is not agreed, so the test was judged as one of fixed size. If it "
        "stopped "
        "at a boundary, the risks given here do not hold: verify the file that plan --save writes."
    ),
    "plan_against_measured": later(
        "The measured {measured:,.6g} is on the other side of the limit of {limit:,.6g} from the plan's decision."
    ),
    "decided_by_the_plan": later(
        "The agreed plan decided, and the true risks are the plan's. The estimate, the probability and the test on its "
        "own have no say in the verdict, and the last does not allow for stopping early."
    ),
    "ran_past_the_plan": later(
        "The test has run past the plan's end, and its totals do not show how many failures came before that. "
        "Enter the data as they stood at the end."
    ),
    "longer_than_planned": later(
        "The status uses all {size:,} observations, but the risks are those of the {planned:,} that were planned."
    ),
    "plan_cannot_judge_stops": later(
        "The plan is for finished repairs, but some were stopped. Use verify to judge them."
    ),
    "plan_needs_the_times": later("This plan judges the mean of the times, which a summary does not give."),
    "stage_laying_out": later("Laying out the outcomes"),
    "stage_tuning": later("Tuning the boundaries"),
}
