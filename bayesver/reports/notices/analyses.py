"""What there is to say about fused evidence and a life estimate."""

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
    "sources_silent": later("The averaging rules leave out what says nothing: {sources:quoted_list}."),
    "sources_still_count": later(
        "This rule lets what says nothing change the answer: {sources:quoted_list}. Leave it out."
    ),
    "sources_dilute": later(
        "The averaging rules give full weight to what says next to nothing: {sources:quoted_list}. That makes the "
        'answer vaguer than the other sources alone. Leave it out, or use the rule "dempster".'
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
        'Use "pooled" only to reproduce the paper. It piles belief on the commonest grade, which pulls the life '
        "towards "
        'it and makes the interval too narrow. The converted failure times average {mean:.4g}. Use "grouped".'
    ),
    "grades_too_coarse": later(
        "The life differs by {off:+.0%} from the converted failure times' mean of {mean:.4g}. Combining beliefs "
        "favours "
        "the commonest grade, and more so between coarse grades. Use closer grades that span all the times."
    ),
    "training_missed": later("Training could not reach the known life within the parameters' limits."),
}
