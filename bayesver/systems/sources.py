"""A unit's sources of intervals, fused into one."""

import itertools
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bayesver.core.arrays import Array
from bayesver.core.notices import Notice, notice
from bayesver.evidence.conjunction import conjoin
from bayesver.evidence.mass import Combination, Evidence, membership
from bayesver.evidence.mutual import HIGH_CONFLICT
from bayesver.evidence.rules import AVERAGING_RULES, RULES
from bayesver.evidence.silence import diluting, silent, still_counting


class Fused(NamedTuple):
    intervals: Array
    weights: tuple[float, ...] | None
    notices: list[Notice]


def fuse_intervals(sources: Sequence[Array], rule: str) -> Fused:
    """The line from 0 to 1 is cut at every end, into pieces that act as hypotheses."""
    every = np.concatenate(sources)
    spans = list(itertools.pairwise(np.union1d(every[:, :2], [0, 1])))
    points = [(low, low) for low in np.unique(every[every[:, 0] == every[:, 1], 0])]
    starts, ends = np.array([*spans, *points]).T

    def focal_set(low: float, high: float) -> int:
        # An interval does not hold a point at its very end: the two only touch.
        inside = (starts == low) & (ends == high) | (low <= starts) & (ends <= high) & (starts < high) & (ends > low)
        return sum(1 << int(piece) for piece in np.flatnonzero(inside | (high - low == 1)))

    masses: list[dict[int, float]] = [defaultdict(float) for _ in sources]
    for source, by_set in zip(sources, masses, strict=True):
        for low, high, mass in source:
            by_set[focal_set(low, high)] += mass
    evidence = replace(Evidence.from_mappings(len(starts), masses), extents=np.maximum(ends - starts, 1e-200))
    fused = RULES[rule](evidence)
    pieces = membership(fused.sets, len(starts)) > 0
    rows = [
        (starts[held].min(), ends[held].max(), mass) for held, mass in zip(pieces, fused.mass, strict=True) if mass > 0
    ]
    weights = None if fused.weights is None else tuple(fused.weights.tolist())
    return Fused(np.array(sorted(rows)), weights, list(_notices(evidence, rule, fused)))


def _notices(evidence: Evidence, rule: str, fused: Combination) -> Iterator[Notice]:
    if rule in AVERAGING_RULES and fused.weights is not None:
        left_out = silent(evidence)
        found = {
            "unit_sources_silent": left_out,
            "unit_sources_dilute": diluting(evidence, RULES[rule], fused),
            "unit_source_ignored": ~left_out & (fused.weights < 0.1 / (~left_out).sum()),
        }
    else:
        found = {"unit_sources_still_count": still_counting(evidence, RULES[rule], fused)}
        if (
            conflict := float(conjoin(evidence).conflict if fused.conflict is None else fused.conflict)
        ) >= HIGH_CONFLICT:
            yield notice("unit_sources_conflict", conflict=conflict)
    for code, which in found.items():
        if which.any():
            yield notice(code, ignored=(np.flatnonzero(which) + 1).tolist(), sources=evidence.sources)
