"""What computing code has to tell the reader: a code and its values. `reports.notices` has the sentences."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from bayesver.core.frozen import FrozenMap


@dataclass(frozen=True)
class Notice:
    code: str
    values: Mapping[str, Any]

    def about(self, **subject: Any) -> "Notice":
        """The same notice, with the source or file that it concerns."""
        return notice(self.code, **subject, **self.values)


def notice(code: str, /, **values: Any) -> Notice:
    fixed = {name: tuple(value) if isinstance(value, list) else value for name, value in values.items()}
    return Notice(code, FrozenMap(fixed))
