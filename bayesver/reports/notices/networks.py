"""What there is to say about a network, its files and its answers."""

import re
import shlex
from collections.abc import Mapping, Sequence
from functools import partial

from bayesver.core.errors import shown
from bayesver.reports.language import later, say
from bayesver.reports.notices.entries import Wording, by_count
from bayesver.reports.numbers import chance


def _renamed(limit: str, names: Sequence[str], identifiers: Sequence[str]) -> str:
    changes = [say("{old:quoted} became {new}", old=old, new=new) for old, new in zip(names, identifiers, strict=True)]
    return say("{limit}, so {changes:list}.", limit=limit, changes=changes)


def _saved_findings(given: Mapping[str, str], likelihood: Mapping[str, str], case: str | None) -> str:
    options = {"--given": given, "--likelihood": likelihood}
    flags = " ".join(
        f"{flag} {_for_a_shell(f'{name}={value}')}" for flag, own in options.items() for name, value in own.items()
    )
    saved = "saved findings" if case is None else f"the saved case {shown(case)}"
    return f"The file has {saved}, which the answer uses only if you add: {flags}"


def _for_a_shell(text: str) -> str:
    """Windows knows only double quotes, so they are used wherever they are safe."""
    quoted = shlex.quote(text)
    return f'"{text}"' if quoted != text and not re.search(r'["$`\\!%]', text) else quoted


def _far_from_the_middle(node: str, state: str, middle: float, ratio: float) -> str:
    return (
        f"The probability that {shown(node)} is {shown(state)} is {ratio:.2g} times the {chance(middle)} that the "
        "middle values give, because it is a mean over lopsided triangles. Quote the middle value and the bounds with "
        "it."
    )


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
    "saved_cases_unused": later(
        "The file has further saved cases, which were not applied. Give their evidence in the question."
    ),
    "saved_findings": _saved_findings,
    "empty_rows": later(
        "The tables of {nodes:quoted_list} have rows that are empty or marked impossible. In those rows, all states "
        "were taken as equally likely."
    ),
    "root_without_a_table": later("Node {node:quoted} has no table, so its states were taken as equally likely."),
    "expressions_unused": later(
        "The file gives {nodes:quoted_list} an expression as well as a table. The table was used, and may be out of "
        "date: generate it again from the expression to be sure."
    ),
    "parents_in_agrums_order": later(
        "aGrUM saved this file, and lists parents in the reverse of GeNIe's order. It was read as aGrUM meant it; "
        "GeNIe would read other tables."
    ),
    "xdsl_not_for_pyagrum": later(
        "This file is for GeNIe. pyAgrum takes its parents in reverse and gives wrong answers, so give pyAgrum a BIF."
    ),
    "one_state_not_for_pyagrum": later("pyAgrum will refuse the file, for the single state of {nodes:quoted_list}."),
    "unusable_finding": later("Node {node:quoted} has a saved finding that is none of its states. It was passed over."),
    "blocks_skipped": later("Line {line} has a block that is no network, variable or probability. It was passed over."),
    "gates_written_as_chains": later(
        "The format has no wide gates, so {nodes:quoted_list} became a chain of nodes with two parents each."
    ),
    "xdsl_names_changed": partial(_renamed, "XDSL allows only letters, digits and _ in a name"),
    "bif_names_changed": partial(_renamed, "Other programs read only plain, distinct ASCII words as names in BIF"),
    "far_from_the_middle": _far_from_the_middle,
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
