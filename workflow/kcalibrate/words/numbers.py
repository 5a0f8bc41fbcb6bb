"""Rounding for display. Files keep full precision."""

import math
from collections.abc import Iterable

import pandas as pd

BLANK = "–"
_ROUNDING_ERROR = 1e-12


def fixed(value: float, decimals: int = 1) -> str:
    if pd.isna(value):
        return BLANK
    return f"{round(value, decimals) + 0.0:.{decimals}f}".replace("-", "−")


def fixed_with_unit(value: float, decimals: int, unit: str) -> str:
    return f"{fixed(value, decimals)} {unit}".rstrip()


def signed(value: float, decimals: int) -> str:
    text = fixed(value, decimals)
    return f"+{text}" if round(value, decimals) > 0 else text


def significant(value: float, digits: int = 3) -> str:
    """Return a number to so many significant digits, but with all digits before the decimal point."""
    if pd.isna(value) or not value or math.isinf(value):
        return fixed(value, 0)
    if abs(value) < _ROUNDING_ERROR:
        return "0"
    magnitude = math.floor(math.log10(abs(float(f"{value:.{digits - 1}e}"))))  # 0.9999 reads 1.00
    if magnitude < -6:
        return f"{value:.{digits - 1}e}".replace("-", "−")
    return fixed(value, max(0, digits - 1 - magnitude))


def decimals_for(scale: float) -> int:
    """Return the decimals that show a quantity of this size to three digits."""
    return min(6, max(0, 2 - math.floor(math.log10(scale)))) if scale > 0 else 2


def supported_decimals(width: float) -> int:
    """Return the decimals that an interval so wide supports: it spans six to sixty last digits."""
    return max(0, math.ceil(math.log10(6 / width))) if 0 < width < math.inf else 0


def interval(low: float, high: float, decimals: int) -> str:
    return BLANK if pd.isna(low) else f"{fixed(low, decimals)} to {fixed(high, decimals)}"


def span(values: Iterable[float], decimals: int) -> str:
    """Return "least to greatest" of the values, or one number if the two read alike."""
    known = pd.Series(list(values), dtype=float)
    return " to ".join(dict.fromkeys(fixed(end, decimals) for end in (known.min(), known.max())))


def with_interval(value: float, low: float, high: float, decimals: int) -> str:
    ends = "" if pd.isna(low) else f" ({interval(low, high, decimals)})"
    return fixed(value, decimals) + ends


def p_value(p: float) -> str:
    return "<0.001" if p < 0.001 else fixed(p, 3)


def p_phrase(p: float) -> str:
    return "P < 0.001" if p < 0.001 else f"P = {fixed(p, 3)}"


def count(number: int, noun: str) -> str:
    plural = f"{noun[:-1]}ies" if noun.endswith("ty") else f"{noun}s"
    plural = "stretches" if noun == "stretch" else plural
    return f"{int(number):,} {noun if number == 1 else plural}"


def size_of(epochs: pd.DataFrame) -> str:
    people = epochs["participant"].nunique()
    return f"{count(len(epochs), 'epoch')} of {count(people, 'participant')}"
