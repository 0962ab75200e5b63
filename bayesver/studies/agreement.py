"""The fingerprint that fixes an agreed plan. Saved studies depend on it, so what goes into it must never change."""

import hashlib
import json
from collections.abc import Mapping
from typing import Any

from bayesver.core.errors import InputError, shown
from bayesver.core.forms import Form

_DIGITS = 16
_DECIDED_WITH_SOURCES = "confidence"
"""The one criterion that can be agreed while its rule still uses the prior."""


def fingerprint(
    requirement: Form, unit: str | None, plan: Mapping[str, Any], settings: Mapping[str, Any], prior: object
) -> str:
    """`settings` are those of the test, and `prior` is the sources and their fusion."""
    terms = {
        "requirement": {key: value for key, value in requirement if key in requirement.model_fields_set},
        "unit": unit,
        "plan": {key: value for key, value in plan.items() if key != "agreed"},
        **settings,
        "prior": prior if plan["criterion"] == _DECIDED_WITH_SOURCES else None,
    }
    return hashlib.sha256(json.dumps(_canonical(terms), sort_keys=True).encode()).hexdigest()[:_DIGITS]


def check_agreed(stated: str, found: str) -> None:
    if stated.lower() != found:
        raise InputError(
            f"plan.agreed is {shown(stated)}, but the requirement or the plan has changed since it was agreed. Restore "
            "the agreed file. To agree on another plan before testing, remove plan.agreed and run plan --save."
        )


def _canonical(value: Any) -> Any:
    """Without what is not given, and with 280 and 280.0 alike."""
    if isinstance(value, Form):
        value = {key: item for key, item in value if key in value.model_fields_set}
    if isinstance(value, Mapping):
        return {key: _canonical(item) for key, item in value.items() if item not in (None, (), [])}
    if isinstance(value, list | tuple):
        return [_canonical(item) for item in value]
    return float(value) if isinstance(value, int | float) else value
