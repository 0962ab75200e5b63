"""How a report differs from the one that its inputs give."""

import difflib
import itertools
import math
import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from bayesver.core.errors import shown
from bayesver.reports.outline import Outline

_NUMBER = re.compile(r"-?\d+(?:[.,]\d+)*")
_IDENTIFIER = re.compile(r"p\d+-[a-z][0-9a-f]{10}\b")
_ROUNDING = 1e-5
_SAMPLING = 0.03
"""How far two runs of the sampler may be apart. Another version of PyMC draws other numbers from the same seed."""
_SAMPLED_OR_SEARCHED = ("more_testing", "tipping_point", "p95", "p05")
_CONTEXT = 50
_DRAWN = {"svg", "g", "defs", "path", "use", "text", "tspan", "rect", "clipPath", "pattern"}


def in_results(stated: Any, found: Any, place: str = "", *, sampled: bool = False) -> Iterator[str]:
    """Keys that only one version has are passed over."""
    if isinstance(stated, dict) and isinstance(found, dict):
        sampled = sampled or (found.get("engine") == "pymc" and "verdict" in found)
        for key in stated:
            within_a_sample = sampled or key == "pymc"
            if key in found and not (within_a_sample and key in _SAMPLED_OR_SEARCHED):
                yield from in_results(stated[key], found[key], f"{place}.{key}".lstrip("."), sampled=within_a_sample)
    elif isinstance(stated, list) and isinstance(found, list) and len(stated) == len(found):
        for position, pair in enumerate(zip(stated, found, strict=True), 1):
            yield from in_results(*pair, f"{place} item {position}", sampled=sampled)
    elif not _agree(stated, found, sampled):
        yield f"{place or 'The result'} is recorded as {shown(stated)}, but the inputs give {shown(found)}."


def _agree(stated: Any, found: Any, sampled: bool) -> bool:
    if type(stated) is not float or type(found) is not float:
        return bool(stated == found)
    return math.isclose(
        stated, found, rel_tol=_SAMPLING if sampled else _ROUNDING, abs_tol=_SAMPLING if sampled else 1e-12
    )


def in_text(stated: Outline, found: Outline, *, sampled: bool) -> Iterator[str]:
    """And in the markup. With `sampled`, the figures may differ."""
    blurred = _without_figures if sampled else str
    changes = list(_in_lines(list(map(blurred, stated.lines)), list(map(blurred, found.lines))))
    yield from changes
    if not changes and blurred(stated.markup) != blurred(found.markup):
        yield "The page's markup or style was changed, which can change what it shows."
    if not all(_DRAWN.issuperset(re.findall(r"<([^\s>/]+)", each)) for each in stated.pictures):
        yield "A picture holds more than a drawing, which can change what the page shows."


def in_pictures(stated: Outline, found: Outline) -> Iterator[str]:
    for position, pair in enumerate(itertools.zip_longest(stated.pictures, found.pictures, fillvalue=""), 1):
        if not _same_picture(*pair):
            yield f"Picture {position} is not the one that the inputs give."


def _without_figures(text: str) -> str:
    return _NUMBER.sub("#", text)


def in_verdicts(stated: Outline, found: Outline, words: Sequence[str], *, sampled: bool) -> Iterator[str]:
    """For a report whose wording may be another version's: the verdicts that it shows, and the figures beside them."""
    pattern = re.compile("|".join(map(re.escape, words)))
    shown_there, shown_here = (pattern.findall(" ".join(each.verdicts)) for each in (stated, found))
    if shown_there != shown_here:
        yield f"The report shows the verdicts {shown(shown_there)}, but the inputs give {shown(shown_here)}."
    same_rows = len(stated.verdicts) == len(found.verdicts)
    for position, line in enumerate(() if sampled else stated.verdicts):
        figures = _NUMBER.findall(found.verdicts[position] if same_rows else " ".join(found.verdicts))
        if foreign := [figure for figure in _NUMBER.findall(line) if figure not in figures]:
            yield f"The report shows {foreign[0]} in {shown(line)}, which the inputs do not give."


def _in_lines(stated: list[str], found: list[str]) -> Iterator[str]:
    for kind, start, end, own_start, own_end in difflib.SequenceMatcher(None, stated, found).get_opcodes():
        if kind == "equal":
            continue
        for there, here in itertools.zip_longest(stated[start:end], found[own_start:own_end]):
            if there is None:
                yield f"The report leaves out {shown(here)}."
            elif here is None:
                yield f"The report adds {shown(there)}."
            elif there != here:
                says, gives = _around_change(there, here), _around_change(here, there)
                yield f'The report says "{says}", but the inputs give "{gives}".'


def _around_change(line: str, other: str) -> str:
    at = next((at for at, pair in enumerate(zip(line, other, strict=False)) if pair[0] != pair[1]), len(other))
    start, end = max(at - _CONTEXT, 0), at + _CONTEXT
    return f"{'…' if start else ''}{line[start:end]}{'…' if end < len(line) else ''}"


def _same_picture(stated: str, found: str) -> bool:
    """Another processor may round a coordinate otherwise, and the identifiers are digests of the coordinates."""
    stated, found = (_IDENTIFIER.sub("", each) for each in (stated, found))
    coordinate = re.compile(r"-?\d+\.\d{4,}")
    if coordinate.sub("#", stated) != coordinate.sub("#", found):
        return False
    there, here = (np.array(coordinate.findall(each), dtype=float) for each in (stated, found))
    return bool(np.allclose(there, here, rtol=0, atol=2e-5))
