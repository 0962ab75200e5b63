"""What there is to say about a network, its files and its answers."""

from collections.abc import Sequence

from bayesver.reports.language import later, say
from bayesver.reports.notices.entries import Wording, by_count


def _renamed(names: Sequence[str], identifiers: Sequence[str]) -> str:
    changes = [say("{old:quoted} became {new}", old=old, new=new) for old, new in zip(names, identifiers, strict=True)]
    return say("XDSL allows only letters, digits and _ in a name, so {changes:list}.", changes=changes)


WORDINGS: dict[str, Wording] = {
    "row_rescaled": later("Node {node:quoted}: a row's middle values sum to {total:.4g}, and were rescaled."),
    "ratings_assumed": later("experts.ratings is not given, so each expert was taken to trust the others fully."),
    "utilities_left_out": later("Utility nodes were left out: {nodes:quoted_list}."),
    "rows_taken_as_counts": later(
        "The rows of {nodes:quoted_list} do not sum to 1, so they were taken as counts and normalised."
    ),
    "therp_and_anchors_left_out": later(
        "The format has no place for [therp] or the states' anchors, so they were left out."
    ),
    "saved_cases_unused": later("The file's saved cases were not applied. Give their evidence in the question."),
    "xdsl_names_changed": _renamed,
    "impossible_at_vertices": by_count(
        "The evidence is impossible at the {vertices:term_list} vertex, so the answer uses the rest.",
        "The evidence is impossible at the {vertices:term_list} vertices, so the answer uses the rest.",
    ),
    "impossible_within_ranges": later(
        "At alpha {alpha:g} the evidence is impossible within the ranges, so the bounds say nothing."
    ),
    "outside_narrowed_bounds": later(
        "The probability of {nodes:quoted_list} lies outside its bounds, because alpha narrows only the bounds."
    ),
    "outside_bounds": later(
        "The probability of {nodes:quoted_list} lies outside its bounds, because normalising took a vertex's rows out "
        "of their ranges."
    ),
    "zero_root_given": later(
        "The model gives state {state:quoted} of {node:quoted} probability zero. The node was fixed there anyway, as a "
        "what-if."
    ),
    "zero_root_given_at_vertices": by_count(
        "The model gives state {state:quoted} of {node:quoted} probability zero at the {vertices:term_list} vertex. "
        "The node was fixed there anyway, as a what-if.",
        "The model gives state {state:quoted} of {node:quoted} probability zero at the {vertices:term_list} vertices. "
        "The node was fixed there anyway, as a what-if.",
    ),
    "zero_root_in_scenarios": later(
        "Some scenarios give a root a state of probability zero. It was fixed there anyway, as a what-if."
    ),
    "scenarios_partly_impossible": later(
        "Scenarios that are impossible at some vertices, and use the others: {count:,}."
    ),
    "scenarios_impossible": later(
        "Scenarios that are impossible, and have no probabilities: {count:,} of {scenarios:,}."
    ),
}
