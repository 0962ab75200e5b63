"""The warnings that stand beside the verdicts: the gravest first, and no more than fit on the page."""

import math
import unicodedata
from collections import defaultdict
from collections.abc import Sequence

from bayesver.core.notices import Notice
from bayesver.core.snapshots import Snapshot
from bayesver.reports.blocks import Block, Caution, Fields, Grid, Headline, Line, Paragraph, Signatures, Title
from bayesver.reports.language import listing, say, say_counted
from bayesver.reports.notices import bears_on_a_verdict, for_the_customer
from bayesver.verification.result import Verification

_LINES_ON_A_PAGE = 60
_LETTERS_IN_A_LINE = 88
_LETTERS_IN_A_CELL = (14, 14, 11)
"""Of the columns that wrap, in the table of verdicts. These suit the widest of the usual fonts."""


def warnings_beside(results: Sequence[Verification], others: Sequence[Block] = ()) -> list[Line]:
    """Each once, with the requirements that it concerns. `others` are the rest of the cover."""
    concerned: dict[str, list[int]] = defaultdict(list)
    for position, notice in sorted(_weighty(results), key=lambda pair: _rank(results[pair[0] - 1], pair[1])):
        concerned[for_the_customer(notice)].append(position)
    shown: list[Line] = [*_about_the_scope(results)]
    room = _LINES_ON_A_PAGE - sum(map(_lines, [*others, *shown])) - 2
    left = dict(concerned)
    for text, positions in concerned.items():
        about = say("Requirement {numbers}: {text}", numbers=listing(sorted(set(positions))), text=text)
        caution = Caution(about if len(results) > 1 else text)
        room -= _lines(caution)
        if shown and room < 0:
            break
        shown.append(caution)
        del left[text]
    if left:
        text = say_counted(
            "There is {count:,} more, on the page of requirement {numbers:list}.",
            "There are {count:,} more, on the pages of requirement {numbers:list}.",
            len(left),
            numbers=sorted({position for positions in left.values() for position in positions}),
        )
        shown.append(Caution(text))
    return shown


def _weighty(results: Sequence[Verification]) -> list[tuple[int, Notice]]:
    return [
        (position, notice)
        for position, each in enumerate(results, 1)
        for notice in each.notices
        if bears_on_a_verdict(notice)
    ]


def _rank(result: Verification, notice: Notice) -> tuple[int, bool, float]:
    """A doubtful acceptance does most harm."""
    by_verdict = ("accept", "reject", "inconclusive").index(result.verdict)
    return by_verdict, notice != result.caveat_notice, -(result.risks.consumer or 0)


def _about_the_scope(results: Sequence[Verification]) -> list[Caution]:
    """A report that carries a file must not pass for the verdict on that file, if it is not."""
    taken: dict[tuple[Snapshot, int], set[int]] = defaultdict(set)
    changed = []
    for position, each in enumerate(results, 1):
        first, *changes = each.study.lineage
        if first.position is not None:
            taken[first.input, first.among].add(first.position + 1)
        if changes and first.input.path:
            changed.append(position)
    cautions = [
        say(
            "This covers only requirement {numbers:list} of the {total:,} in {file}, and is not that contract's "
            "verdict.",
            numbers=sorted(numbers),
            total=total,
            file=file.path.name if file.path else "",
        )
        for (file, total), numbers in taken.items()
        if len(numbers) < total
    ]
    if changed:
        cautions.append(
            say("Requirement {numbers:list} was changed in Python after its file was read.", numbers=changed)
        )
    return [Caution(text) for text in cautions]


def _lines(block: Block) -> float:
    """About how many the block takes on paper, with its margins."""
    match block:
        case Title():
            return 1.5 + 1.5 * _wrapped(block.text, 48)
        case Headline():
            return 2 + 1.1 * _wrapped(block.text, 70)
        case Caution() | Paragraph():
            return 1 + _wrapped(f"Warning: {block.text}", _LETTERS_IN_A_LINE)
        case Fields():
            heights = [_wrapped(value, 32) for _, value in block.pairs]
            return 1 + sum(max(heights[at : at + 2]) for at in range(0, len(heights), 2))
        case Grid():
            return 4 + sum(0.3 + 0.92 * max(2, *map(_wrapped, row, _LETTERS_IN_A_CELL)) for row in block.rows)
        case Signatures():
            return 5 * math.ceil(len(block.roles) / 4)
    return 0


def _wrapped(text: str, letters: int) -> int:
    widths = (sum(1 + (unicodedata.east_asian_width(each) in "WF") for each in line) for line in text.split("\n"))
    return sum(math.ceil(width / letters) for width in widths)
