"""Dempster's rule against evidencelib, and its growth with the sources."""

import functools

import evidencelib
import numpy as np
from measure import report, seconds

import bayesver

FRAME = ["A", "B", "C", "D"]
SETS = [*FRAME, "A|B", "B|C|D", "A|B|C|D"]


def ours(rows):
    sources = [{"name": f"m{at}", "mass": row} for at, row in enumerate(rows)]
    evidence = bayesver.MassFunctions(frame=FRAME, sources=sources)
    return seconds(lambda: bayesver.fuse(evidence, "dempster"))


def run():
    rows = [dict(zip(SETS, row, strict=True)) for row in np.random.default_rng(0).dirichlet(np.ones(7), 2000).tolist()]
    frame = evidencelib.Frame.dst(FRAME)
    masses = [frame.mass(row) for row in rows[:200]]
    theirs = seconds(lambda: functools.reduce(lambda one, other: one.dempster(other), masses))
    yield report("Dempster on 200 sources, speed over evidencelib pairwise", theirs / ours(rows[:200]), at_least=1)
    yield report("Dempster on 2,000 sources, over 200", ours(rows) / ours(rows[:200]), at_most=12)
