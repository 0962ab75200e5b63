"""Which of a node's states is the event, such as a failure, as far as their names tell."""

import re
from collections.abc import Sequence

_SOUNDS_INACTIVE = re.compile(
    r"no|false|0|off|absent|ok|works?|working|normal|good|success|healthy|up|safe|intact|available|operational|否|正常"
)
_SOUNDS_ACTIVE = re.compile(r"yes|true|present|fail.*|fault.*|down|broken|lost|error|occurs|是|故障|失效")


def sounds_backwards(states: Sequence[str]) -> bool:
    """Whether the first is plainly not the active one."""
    first, *others = (state.casefold() for state in states)
    inactive = _SOUNDS_INACTIVE.fullmatch(first) or any(map(_SOUNDS_ACTIVE.fullmatch, others))
    return bool(inactive and not _SOUNDS_ACTIVE.fullmatch(first))


def sounds_active(states: Sequence[str]) -> int | None:
    """For two states."""
    if sounds_backwards(states):
        return 1
    return 0 if sounds_backwards(states[::-1]) else None
