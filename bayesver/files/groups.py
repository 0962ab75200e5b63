"""A source's log whose rows belong to several programmes."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from bayesver.core.errors import InputError, Question, shown
from bayesver.files import cells
from bayesver.files.split_rows import filled_down
from bayesver.files.tables import Table


def refuse_groups(group_column: str | None) -> None:
    if group_column is not None:
        raise InputError("group_column is for a source of past programmes, not for the test. Remove it.")


def group_labels(table: Table, group_column: str) -> list[str]:
    """For each row, in the spelling that its programme first has."""
    column = table.named(group_column, "group_column")
    for at, text in enumerate(texts := table.texts(column)):
        if isinstance(text, cells.Fault) or (not text and (at == 0 or table.options.split_rows != "separate")):
            raise Question(
                f"row {table.rows[at].number}, column {table.label(column)}: the cell names no programme. Fill it "
                'in, or set split_rows = "separate" if each name covers the blank cells below it.',
                "split_rows",
                [{"split_rows": "separate"}],
            )
    spellings: dict[str, str] = {}
    return [spellings.setdefault(cells.folded(text), str(text)) for text in filled_down(texts)]


def as_groups(labels: Sequence[str], sizes: Sequence[float], failures: Sequence[int]) -> dict[str, Any]:
    """The keys of a source, from each row's programme, size and failures."""
    rows = defaultdict(list)
    for label, size, failed in zip(labels, sizes, failures, strict=True):
        rows[label].append((size, failed))
    groups = [[math.fsum(size for size, _ in own), sum(failed for _, failed in own)] for own in rows.values()]
    for label, (size, _) in zip(rows, groups, strict=True):
        if not size:
            raise InputError(f"programme {shown(label)} was not tested at all. Leave its rows out with skip_rows.")
    return {"groups": groups, "group_names": list(rows)}
