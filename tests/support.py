"""Studies and shorthands that several test modules use."""

from pathlib import Path

import bayesver

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "examples"

TURBO_SOURCES = [
    {
        "groups": [[107, 4], [105, 4], [95, 5], [100, 3], [44, 0], [66, 3], [112, 5], [80, 3], [121, 5], [152, 5]],
        "scores": [8, 7, 9],
    },
    {"interval": [0.9, 0.95], "confidence": 0.9, "scores": [5, 6, 4]},
    {"estimate": 0.95, "scores": [3, 4, 3]},
]
REPAIR_SOURCES = [
    {"times": [31, 44, 25, 52, 38, 29, 61, 35, 27, 40, 33, 47], "weight": 0.6},
    {"summary": {"count": 30, "log_mean": 4.2, "log_sd": 0.3}, "weight": 0.4},
]
REPAIR_TIMES = [42, 58, 30, 66, 49, 37]
FAR_APART = [{"beta": [900, 20], "weight": 0.5}, {"beta": [700, 120], "weight": 0.5}]
PROGRAMMES = [[120, 4], [60, 7], [200, 9], [35, 0], [80, 2]]
# Gaver and O'Muircheartaigh (1987)
PUMPS = [
    [94320, 5],
    [15720, 1],
    [62880, 5],
    [125760, 14],
    [5240, 3],
    [31440, 19],
    [1048, 1],
    [1048, 1],
    [2096, 4],
    [10480, 22],
]
RATE_SOURCES = [{"gamma": [8, 6000], "weight": 0.6}, {"time": 900, "failures": 2, "weight": 0.4}]


def study(
    metric,
    limit,
    data=None,
    sources=(),
    *,
    confidence=0.9,
    target=None,
    percentile=None,
    plan=None,
    consumer_risk=None,
    settings=None,
    **fusion,
):
    """Sources are named s1, s2, ...; those with weights get the method "given"."""
    requirement = {
        "metric": metric,
        "limit": limit,
        "confidence": confidence,
        "target": target,
        "consumer_risk": consumer_risk,
        **(settings or {}),
    }
    if percentile:
        requirement["percentile"] = percentile
    if any("weight" in source for source in sources):
        fusion.setdefault("method", "given")
    named = [{"name": f"s{index}", **source} for index, source in enumerate(sources, 1)]
    return bayesver.Study(requirement=requirement, data=data, sources=named, fusion=fusion, plan=plan)


def verify(*arguments, engine="auto", seed=0, **keywords):
    return bayesver.verify(study(*arguments, **keywords), engine=engine, seed=seed)


def fitted(metric, limit, source, data=None, **keywords):
    """What one source becomes."""
    return verify(metric, limit, data, [source], **keywords).sources[0]
