"""The look that all plots share, and their way into a page."""

import io
import re
import unicodedata
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any

import matplotlib
import numpy as np
from matplotlib import font_manager, ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure

from bayesver.core.arrays import Array
from bayesver.core.errors import InputError, shown
from bayesver.reports.blocks import Picture
from bayesver.reports.terminal import printable

# Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
BLUE, ORANGE, GREEN, VERMILION, SKY, PURPLE = "#0072B2", "#E69F00", "#009E73", "#D55E00", "#56B4E9", "#CC79A7"
INK, GREY = "#1b1b1b", "#6b6b6b"
COLOURS = (BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY)
MARKERS = "osD^vP"
_MOST_POINTS = 300

_WIDE_FONTS = (
    "Noto Sans CJK SC",
    "Microsoft YaHei",
    "PingFang SC",
    "SimHei",
    "WenQuanYi Micro Hei",
    "Arial Unicode MS",
)


@cache
def fonts() -> list[str]:
    installed = {font.name for font in font_manager.fontManager.ttflist}
    return ["DejaVu Sans", *(name for name in _WIDE_FONTS if name in installed)]


@contextmanager
def _styled() -> Iterator[None]:
    settings: Any = {
        "font.family": fonts(),
        "font.size": 10,
        "text.parse_math": False,  # a dollar sign in a name is a dollar sign
        "text.usetex": False,
        "legend.frameon": False,
        "axes.formatter.useoffset": False,
        "svg.fonttype": "none",
        "svg.hashsalt": "bayesver",
    }
    with matplotlib.rc_context(settings):
        yield


def draw(picture: Picture, ax: Axes | None) -> Axes:
    if not isinstance(ax, Axes | None):
        raise InputError(f"ax is {shown(ax)}, but must be one of matplotlib's Axes. Pass a picture's name as kind=.")
    with _styled():
        if ax is None:
            from matplotlib import pyplot

            ax = pyplot.subplots(figsize=picture.size, layout="constrained")[1]
        ax.spines[["top", "right"]].set_visible(False)
        for axis in (ax.xaxis, ax.yaxis):
            if isinstance(formatter := axis.get_major_formatter(), ticker.ScalarFormatter):
                formatter.set_useOffset(False)
        picture.draw(ax)
    return ax


def as_svg(picture: Picture, prefix: str) -> str:
    """Text stays text, in the browser's fonts. `prefix` keeps the identifiers of a page's pictures apart."""
    buffer = io.StringIO()
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()  # a report must not depend on its author's own settings
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the browser supplies those
        with _styled():
            figure = Figure(picture.size, layout="constrained")
            draw(picture, figure.subplots())
            figure.savefig(buffer, format="svg", metadata=dict.fromkeys(["Creator", "Date", "Format", "Type"]))
    svg = re.sub(
        r"<style.*?</style>", "", buffer.getvalue()[buffer.getvalue().index("<svg") :], count=1, flags=re.DOTALL
    )

    def own_tag(tag: re.Match[str]) -> str:
        text = re.sub(r' xmlns(:xlink)?="[^"]*"', "", tag[0]).replace("xlink:href", "href")
        text = re.sub(r"font-family: [^;\"]*;?", "", text)
        return re.sub(r'( id="|href="#|url\(#)', rf"\g<1>{prefix}", text)

    return re.sub(r"<[^>]+>", own_tag, svg)


def as_image(picture: Picture) -> bytes:
    """An SVG file that stands alone."""
    own = '<svg xmlns="http://www.w3.org/2000/svg" font-family="system-ui, Segoe UI, Roboto, Arial, sans-serif"'
    return as_svg(picture, "").replace("<svg", own, 1).encode(errors="replace")


def width_of(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in text)


def wrapped(text: str, width: int, most_lines: int = 3) -> str:
    """Users' text, broken at blanks where it can be. If too long it loses its middle: like names differ at the end."""
    lines = [""]
    for word in printable(text).split():
        if lines[-1] and width_of(f"{lines[-1]} {word}") > width:
            lines.append("")
        for letter in f" {word}" if lines[-1] else word:
            if width_of(lines[-1] + letter) > width:
                lines.append("")
            lines[-1] += letter
    if len(lines) <= most_lines:
        return "\n".join(lines)
    whole, room = " ".join(printable(text).split()), width - 1
    start = "" if most_lines > 1 else whole[: room // 2 if whole.isascii() else room // 4]
    end = next(whole[at:] for at in range(len(whole) + 1) if width_of(start + whole[at:]) <= room)
    return "\n".join([*lines[: most_lines - 1], f"{start}…{end}"])


def label_rows(ax: Axes, labels: Sequence[str], width: int = 24, most_lines: int = 2) -> None:
    """Name the rows 0, 1, ... from the top."""
    texts = [wrapped(label, width, most_lines) for label in labels]
    ax.set_yticks(range(len(labels)), texts, parse_math=False, fontfamily=fonts(), fontsize=9)
    ax.set_ylim(len(labels) - 0.5, -0.5)
    ax.tick_params(axis="y", length=0)


def dot_rows(ax: Axes, labels: Sequence[str], series: Mapping[str, Any]) -> None:
    """Probabilities by row, with a marker for each series."""
    handles = []
    for at, (values, colour, marker) in enumerate(zip(series.values(), COLOURS, MARKERS, strict=False)):
        shift = 0.5 * ((at + 0.5) / len(series) - 0.5)  # so that equal values do not hide each other
        handles += ax.plot(values, [row + shift for row in range(len(values))], marker, color=colour, clip_on=False)
    for row in range(0, len(labels), 2):
        ax.axhspan(row - 0.5, row + 0.5, color="#f1f1f1", linewidth=0, zorder=0)
    label_rows(ax, labels)
    ax.set_xlim(0, 1)
    legend_below(ax, handles, [wrapped(name, 16, 2) for name in series], 3)


def label_axes(ax: Axes, across: str, up: str | None = None) -> None:
    ax.set_xlabel(wrapped(across, 52), parse_math=False, fontfamily=fonts())
    if up:
        ax.set_ylabel(wrapped(up, 34), parse_math=False, fontfamily=fonts())


def plain_log_ticks(axis: Axis, ratio: float) -> None:
    """Ordinary numbers on a logarithmic axis that spans this ratio."""
    within_a_decade = (1, 2, 5) if ratio < 30 else (1, 3) if ratio < 300 else (1,)
    axis.set_major_locator(ticker.LogLocator(subs=within_a_decade, numticks=8))
    axis.set_major_formatter(ticker.FuncFormatter(lambda value, _: f"{value:,.6g}"))
    axis.set_minor_formatter(ticker.NullFormatter())


def set_value_axis(ax: Axes, low: float, high: float, logarithmic: bool) -> None:
    if logarithmic:
        ax.set_xscale("log")
        plain_log_ticks(ax.xaxis, high / low)
        if high < 8 * low:
            ax.xaxis.set_major_locator(ticker.MaxNLocator(5))
    else:
        ax.xaxis.set_major_locator(ticker.MaxNLocator(5 if high - low > 0.003 else 3, steps=[1, 2, 2.5, 5, 10]))
    ax.set_xlim(low, high)


def thinned(values: Array) -> Array:
    """No more points than can be told apart."""
    kept = np.linspace(0, len(values) - 1, min(len(values), _MOST_POINTS))
    return np.asarray(values[kept.round().astype(int)])


def legend_below(ax: Axes, handles: Sequence[Any], labels: Sequence[str], columns: int) -> None:
    """Outside the plot, where it cannot cover the data."""
    drop = 34 + 12 * ax.get_xlabel().count("\n")
    offset = matplotlib.transforms.offset_copy(ax.transAxes, ax.get_figure(root=True), y=-drop, units="points")
    ax.legend(
        handles, labels, loc="upper center", bbox_to_anchor=(0.5, 0), bbox_transform=offset, ncols=columns, fontsize=9
    )
