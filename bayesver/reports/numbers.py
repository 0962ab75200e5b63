"""Figures for reading. Rounding never makes one look certain, or equal to a threshold that it misses."""

import math

from bayesver.families.base import Metric


def percent(chance: float, beside: float | None = None) -> str:
    """A probability, with enough digits to tell it from `beside`."""
    decimals = 1
    while beside is not None and decimals < 10 and chance != beside and abs(chance - beside) * 100 < 10**-decimals:
        decimals += 1
    step = 10**-decimals
    if chance * 100 > 100 - step:
        return f"over {100 - step:.{decimals}f}%"
    return f"under {step:.{decimals}f}%" if chance * 100 < step else f"{chance * 100:.{decimals}f}%"


def stated_percent(chance: float) -> str:
    """A probability that the user chose."""
    return f"{chance * 100:.10g}%"


def figure(value: float, digits: int = 4) -> str:
    if math.isinf(value):
        return "infinity"
    if 10**digits <= abs(value) < 1e12:
        return f"{value:,.0f}"
    return f"{value:,.{digits}g}"


def fraction(value: float, digits: int = 3) -> str:
    """A number from 0 to 1, with `digits` digits of its distance from the nearer end."""
    distance = min(value, 1 - value)
    if distance <= 0 or value < 1e-6:
        return f"{value:.{digits}g}"
    return f"{value:.{min(max(digits - 1 - math.floor(math.log10(distance)), digits + 1), 15)}f}"


def metric_value(metric: Metric, value: float, unit: str | None, beside: float | None = None) -> str:
    form, digits = (fraction, 3) if metric.is_fraction else (figure, 4)
    while beside is not None and digits < 12 and form(value, digits) == form(beside, digits) and value != beside:
        digits += 1
    return with_unit(form(value, digits), None if metric.is_fraction or math.isinf(value) else unit)


def stated_value(metric: Metric, value: float, unit: str | None) -> str:
    return with_unit(f"{value:,.12g}", None if metric.is_fraction else unit)


def with_unit(text: str, unit: str | None) -> str:
    return f"{text} {unit}" if unit else text
