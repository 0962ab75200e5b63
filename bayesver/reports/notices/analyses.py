"""What there is to say about fused evidence, a system's bounds and a life estimate."""

from bayesver.reports.language import later
from bayesver.reports.notices.entries import Wording

WORDINGS: dict[str, Wording] = {
    # Fusion
    "weights_need_er": later(
        'The sources\' `weight` counts only under the rule "er". `reliability` counts under every rule.'
    ),
    "high_conflict": later(
        "The sources are in high conflict, so the answer may depend on the rule. Compare the rules."
    ),
    # Systems
    "units_unused": later("The structure does not name {units:quoted_list}, which had no effect."),
    "bounds_loose": later("The bounds are guaranteed but loose: the true values may be up to {error:.2g} inside."),
    "bounds_loose_and_sampled": later(
        "The bounds are guaranteed but loose: the true values may be up to {error:.2g} inside. Sampling puts them at "
        "{belief:.3f} and {plausibility:.3f}, ± {sampling_error:.3f}."
    ),
    "reliability_near_one": later(
        "The reliability is within 1e-10 of 1, where rounding can swamp the ranking and a limit so high."
    ),
    "unit_source_ignored": later(
        "Unit {unit:quoted}: source {ignored:list} of {sources} agrees with no other, so fusion gave it next to no "
        "weight. The answer does not allow for its being right."
    ),
    # Life
    "beyond_references": later(
        "Environment {environment:quoted}: {times:quoted} lies beyond the references ({low:g} to {high:g}), and was "
        "clamped to the nearest."
    ),
    "beyond_grades": later(
        "Environment {environment:quoted}: {times:quoted} lies beyond the grades ({low:g} to {high:g}), and was "
        "clamped to the nearest."
    ),
    "belief_piles_up": later(
        "The converted failure times average {mean:.4g}. Combining them piles belief on the commonest grade, which "
        'pulls the life towards it and makes the interval too narrow. Use closer grades, or try "grouped".'
    ),
    "training_missed": later("Training could not reach the known life within the parameters' limits."),
}
