"""Frozen values that were wrong. `corrected.json` has what they are now, so that they stay guarded."""

CAP = "`max_worth` kept a source's mean"
SPREAD = "The true risks of repairs took the test's own spread"
AGAINST = "A verdict could contradict its own test"
VAGUE = "The vague component could earn an acceptance"
FLOOR = "A sequential pass/fail plan could be far above its floor"
POOLED = "`life` pooled by default"
"""Each is how a row under Upgrading in the manual begins."""

_CAPPED = ("probability", "estimate", "sources", "fusion", "by_rule", "without_source")
_PLAN = ("size", "risks", "to_dict.risks", "to_dict.operating_curve")
_BOUNDARIES = ("accept", "reject", "expected_trials")
_SEQUENTIAL = (*_PLAN, "curve", "to_dict.trials", *_BOUNDARIES, *(f"to_dict.{key}" for key in _BOUNDARIES))
_LIFE = ("life", "life_range", "interval", "belief", "aggregate", "environments")


def _because(reason, prefix, keys):
    return {f"{prefix}{key}": reason for key in keys}


CORRECTED = {
    "pump-mtbf": _because(CAP, "json.", _CAPPED),
    "several-studies": _because(CAP, "json.studies.2.", _CAPPED),
    "both-engines": _because(CAP, "json.", ("estimate", "sources", "pymc")),
    "python-verdicts": {"loaded": CAP},
    "python-draws": {"pymc": CAP},
    "transceiver": _because(SPREAD, "json.", ("risks", "operating_curve")),
    "stopped-repairs": _because(SPREAD, "json.", ("risks", "operating_curve")),
    "aerospace-life": _because(POOLED, "json.", _LIFE),
    "aerospace-life-trained": _because(
        POOLED, "json.", ("interval", "belief", "aggregate", "environments", "training")
    ),
    "python-plans": _because(AGAINST, "fdr confidence.", (*_PLAN, "curve", "to_dict.trials"))
    | _because(VAGUE, "mtbf confidence.", (*_PLAN, "to_dict.time"))
    | _because(FLOOR, "fdr sequential.", _SEQUENTIAL),
}
"""By frozen file: the dotted path of each corrected value, and why."""


def holder_and_key(content, path):
    *steps, key = path.split(".")
    for step in steps:
        content = content[int(step) if isinstance(content, list) else step]
    return content, key
