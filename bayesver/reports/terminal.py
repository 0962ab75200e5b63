"""Blocks on a terminal. Users' text is never read as markup or as control codes."""

import io
import operator
import re
from collections.abc import Iterable
from typing import TextIO

from rich import box
from rich.console import Console, RenderableType
from rich.table import Table
from rich.text import Text

from bayesver.reports.blocks import Caution, Grid, Headline, Line, Paragraph
from bayesver.reports.language import say
from bayesver.reports.subjects import summary_of

_STYLES = {"good": "bold green", "bad": "bold red", "unsure": "bold yellow", "plain": "bold"}
_CONTROLS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]")
_WIDTH_WITHOUT_TERMINAL = 120


def printable(text: str) -> str:
    return _CONTROLS.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def show(blocks: Iterable[Line], file: TextIO) -> None:
    width = None if file.isatty() else _WIDTH_WITHOUT_TERMINAL
    console = Console(file=file, width=width, force_jupyter=False, highlight=False, markup=False, emoji=False)
    previous: Line | None = None
    for block in blocks:
        if isinstance(block, Paragraph) and not block.text:
            continue
        follows_on = isinstance(previous, Headline) or (isinstance(previous, Caution) and isinstance(block, Caution))
        if (
            isinstance(block, Grid)
            and not file.isatty()
            and not console.options.ascii_only
            and (lines := _plain_lines(block))
        ):
            file.write("\n".join([*([""] if previous else []), *lines, ""]))
            previous = block
            continue
        if previous is not None and (isinstance(block, Grid) or not follows_on):
            console.print()
        if isinstance(block, Grid) and block.caption:
            console.print(Text(printable(block.caption), style="bold"))
        # In a file or a pipe a sentence stays on one line, where it can be searched for.
        console.print(_render(block), soft_wrap=not file.isatty() and not isinstance(block, Grid))
        previous = block


def as_text(subject: object) -> str:
    buffer = io.StringIO()
    show(summary_of(subject), buffer)
    return buffer.getvalue().rstrip()


def _plain_lines(grid: Grid) -> list[str] | None:
    """What Rich would print for a simple table. It takes a second for the thousand tables of a large network."""
    rows = [grid.headings, *grid.rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=False)]
    text, width = (
        "".join([grid.caption or "", *(cell for row in rows for cell in row)]),
        sum(widths) + 3 * len(widths) - 3,
    )
    is_simple = text.isascii() and text.isprintable() and 0 < len(widths) <= 6 and all(widths)
    if not is_simple or max(width, len(grid.caption or "")) > _WIDTH_WITHOUT_TERMINAL:
        return None
    aligned = [str.ljust if at < grid.text_columns else str.rjust for at in range(len(widths))]
    heading, *others = ("   ".join(map(operator.call, aligned, row, widths)) for row in rows)
    return [*filter(None, [grid.caption]), heading, "─" * width, *others]


def _render(block: Line) -> RenderableType:
    if isinstance(block, Grid):
        table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=len(block.headings) > 6)
        for index, heading in enumerate(block.headings):
            table.add_column(
                Text(printable(heading)), justify="left" if index < block.text_columns else "right", overflow="fold"
            )
        for row in block.rows:
            table.add_row(*(Text(printable(cell)) for cell in row))
        return table
    if isinstance(block, Caution):
        return Text.assemble((say("Warning: "), _STYLES["unsure"]), printable(block.text))
    return Text(printable(block.text), style=_STYLES[block.tone] if isinstance(block, Headline) else "")
