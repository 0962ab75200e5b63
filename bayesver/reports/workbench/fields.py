"""One question of a form."""

from dataclasses import dataclass
from typing import Any, Literal

from bayesver.reports.language import term

Kind = Literal["number", "numbers", "pairs", "text", "lines", "choice"]


@dataclass(frozen=True)
class Field:
    key: str
    """With a dot before a key, or a position, inside it."""
    label: str
    help: str
    kind: Kind = "number"
    is_optional: bool = False
    options: tuple[tuple[Any, str], ...] = ()
    """A choice's values, each with its label. None leaves the key out."""

    def worded(self) -> dict[str, Any]:
        options = [[value, term(label)] for value, label in self.options]
        return {**vars(self), "label": term(self.label), "help": term(self.help), "options": options}


@dataclass(frozen=True)
class SourceKind:
    mark: str
    """The key by which a source in a file is known to be of this kind."""
    label: str
    fields: tuple[Field, ...]
    may_be_a_table: bool = False

    def worded(self) -> dict[str, Any]:
        return {**vars(self), "label": term(self.label), "fields": [each.worded() for each in self.fields]}
