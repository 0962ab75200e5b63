"""Figures for reading. Rounding never makes one look certain, or equal to a threshold that it misses."""

import decimal
import math
from typing import TYPE_CHECKING, Literal

from bayesver.reports.language import say

if TYPE_CHECKING:  # importing the families takes SciPy, which `query` and `fuse` do without
    from bayesver.families.metric import Metric

Rounding = Literal["near", "down", "up"]


def percent(probability: float, beside: float | None = None) -> str:
    """A probability, with enough digits to tell it from `beside`."""
    decimals = 1
    while (
        beside is not None
        and decimals < 10
        and probability != beside
        and abs(probability - beside) * 100 < 10**-decimals
    ):
        decimals += 1
    step = 10**-decimals
    least, most = f"{step:.{decimals}f}%", f"{100 - step:.{decimals}f}%"
    if probability * 100 > 100 - step:
        return say("over {share}", share=most)
    if probability * 100 < step:
        return say("under {share}", share=least)
    return f"{probability * 100:.{decimals}f}%"


def measured_percent(share: float, beside: float) -> str:
    """A counted share, which can be exactly none or all."""
    decimals = 1
    while decimals < 10 and any(0 < abs(share - other) * 100 < 10**-decimals for other in (0, 1, beside)):
        decimals += 1
    return f"{share:.0%}" if share in (0, 1) else f"{share:.{decimals}%}"


def rough_percent(probability: float) -> str:
    return f"{100 * probability:.2g}%" if probability < 0.995 else say("over {share}", share="99%")


def p_value(chance: float) -> str:
    return "p < 0.001" if chance < 0.001 else f"p = {chance:.2g}"


def stated_percent(probability: float) -> str:
    """A probability that the user chose."""
    return f"{probability * 100:.10g}%"


def figure(value: float, digits: int = 4) -> str:
    if math.isinf(value):
        return say("infinity")
    if 10**digits - 0.5 <= abs(value) < 1e12:
        return f"{value:,.0f}"
    return f"{value:,.{digits}g}"


def fraction(value: float, digits: int = 3) -> str:
    """A number from 0 to 1, with `digits` digits of its distance from the nearer end."""
    distance = min(value, 1 - value)
    if distance <= 0 or value < 1e-6:
        return f"{value:.{digits}g}"
    return f"{value:.{min(max(digits - 1 - math.floor(math.log10(distance)), digits + 1), 15)}f}"


def metric_value(metric: "Metric", value: float, unit: str | None, beside: float | None = None) -> str:
    form, digits = (fraction, 3) if metric.is_fraction else (figure, 4)
    while beside is not None and digits < 12 and form(value, digits) == form(beside, digits) and value != beside:
        digits += 1
    return with_unit(form(value, digits), None if metric.is_fraction or math.isinf(value) else unit)


def stated_value(metric: "Metric", value: float, unit: str | None) -> str:
    return with_unit(f"{value:,.12g}", None if metric.is_fraction else unit)


def with_unit(text: str, unit: str | None) -> str:
    return f"{text} {unit}" if unit else text


def chance(value: float, rounding: Rounding = "near") -> str:
    """A probability to four decimals, or to three digits if it is small. A bound is rounded outwards."""
    if value in (0, 1):
        return f"{value:g}"
    decimals = 4 if value >= 0.01 else 2 - math.floor(math.log10(max(value, 1e-300)))
    while value > 0.5 and decimals < 12 and 1 - value < 10**-decimals:
        decimals += 1
    scaled = round(value * 10.0**decimals, 6)  # so that 0.118 is not taken for 0.11799999
    rounded = {"near": round(scaled), "down": math.floor(scaled), "up": math.ceil(scaled)}[rounding] / 10.0**decimals
    return f"{rounded:.{decimals}f}" if value >= 0.001 else f"{rounded:.2e}".replace("e-0", "e-")


def significant(value: float, digits: int = 4, rounding: Rounding = "near") -> str:
    """A probability to this many digits, however small it is."""
    if value in (0, 1) or value > 0.99:
        return chance(value, rounding)
    mode = {"near": decimal.ROUND_HALF_EVEN, "down": decimal.ROUND_FLOOR, "up": decimal.ROUND_CEILING}[rounding]
    rounded = decimal.Context(digits, mode).create_decimal(f"{value:.11e}")
    return f"{rounded:f}" if rounded.adjusted() >= -3 else f"{rounded:e}"


def signed_chance(change: float, baseline: float) -> str:
    return "0" if abs(change) <= 1e-13 * baseline else ("+" if change > 0 else "-") + chance(abs(change))


def rounded_up(size: float) -> str:
    """A test's size, to five digits. A shorter test might not pass."""
    scale = 10.0 ** (4 - math.floor(math.log10(size)))
    return f"{math.ceil(round(size * scale, 6)) / scale:,.10g}"
