"""What there is to say about a system or a fault tree."""

from bayesver.core.errors import shown
from bayesver.reports.language import listing
from bayesver.reports.notices.entries import Wording
from bayesver.reports.numbers import chance, percent, with_unit


def _flat_priors_decide(count: int, optimistic: bool, belief: float) -> str:
    added = "pass" if optimistic else "failure"
    return (
        f"The flat priors decide this result. Each of the {count:,} tested units is credited with one imagined pass "
        "and "
        f"one imagined failure. If they shared a single {added}, the probability would be {percent(belief)}."
    )


def _mission_of_the_studies(time: float, time_unit: str | None, stated: bool) -> str:
    origin = "in the unit of the studies" if stated else "from the studies, since the system states none"
    return f"The mission time is taken as {with_unit(f'{time:,.12g}', time_unit)}, {origin}."


def _study_not_accepted(unit: str, verdict: str, by_a_plan: bool) -> str:
    basis = "by its agreed plan, which the system does not apply" if by_a_plan else "against its own requirement"
    return f'Unit {shown(unit)}: {basis}, its study\'s verdict is "{verdict}". Run `bayesver verify` on it to see why.'


WORDINGS: dict[str, Wording] = {
    "units_unused": "The structure does not name {units:quoted_list}, which had no effect.",
    "mission_time_unused": "Nothing in the model depends on the mission time, so it had no effect.",
    "bounds_loose": "The bounds are guaranteed but loose: the true values may be up to {error:.2g} inside.",
    "few_draws": "The sampled probabilities are good only to ± {error:.2g}. For closer ones, ask for more --draws.",
    "cut_sets_too_many": "The cut sets are left out: their decision diagram passes the limit of {nodes:,} nodes.",
    # Sources of intervals
    "unit_source_ignored": (
        "Unit {unit:quoted}: source {ignored:list} of {sources} agrees with no other, so fusion gave it next to no "
        "weight. The answer does not allow for its being right."
    ),
    "unit_sources_silent": "Unit {unit:quoted}: source {ignored:list} of {sources} says nothing, and was left out.",
    "unit_sources_dilute": (
        "Unit {unit:quoted}: source {ignored:list} of {sources} says next to nothing, yet has a full vote in the "
        'average, which widens the answer. Leave it out, or set rule = "dempster".'
    ),
    "unit_sources_still_count": (
        "Unit {unit:quoted}: source {ignored:list} of {sources} says nothing, yet this rule lets it widen the answer. "
        "Leave it out."
    ),
    "unit_sources_conflict": (
        "Unit {unit:quoted}: its sources are in high conflict ({conflict:.3g}), so the answer depends on the rule."
    ),
    # Studies
    "study_shared": (
        "Unit {unit:quoted} has the same study as {first:quoted}. They are taken to be of one design, with the same "
        "unknown reliability, and to fail independently."
    ),
    "mission_of_the_studies": _mission_of_the_studies,
    "unit_study_untested": "Unit {unit:quoted}: its study has no test, so its sources alone describe it.",
    "unit_study_not_accepted": _study_not_accepted,
    "unit_model_in_doubt": "Unit {unit:quoted}: a test in its study contradicts that study's model, so the system "
    "cannot be accepted.",
    # Verdicts
    "flat_priors_decide": _flat_priors_decide,
    "system_rests_on_sources": lambda units, alone: (
        f"The acceptance rests on the sources in the studies of {listing(map(shown, units))}. On the tests alone, the "
        f"probability is {percent(alone)}."
    ),
    "system_rests_on_assumption": lambda key, multiple, belief: (
        f"The acceptance rests on the {key} that the studies assume: at {multiple:g} times that value, the probability "
        f"is {percent(belief)}."
    ),
    "classical_bound_misses": lambda bound: (
        f"The classical bound of {chance(bound, 'down')} misses the limit, so a classical test would not accept."
    ),
    # Fault trees
    "defined_twice": "There are several definitions of {names:quoted_list}. The last one counts, as the format says.",
    "name_shadowed": (
        "From inside a component, {names:quoted_list} was taken as the private name of a container around it. Other "
        "programs take the public one of that name. Write its full path to be sure."
    ),
    "units_not_converted": (
        "The file states values in {units:quoted_list}. Units are not converted, so every rate and time that meet in "
        "one expression must have the same unit of time."
    ),
    "draws_clipped": (
        "In up to {share:.1%} of the draws, the probability of {events:quoted_list} is outside 0 to 1, and is held at "
        "the nearer end."
    ),
}
