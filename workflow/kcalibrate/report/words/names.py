"""Features, formulas and terms in words."""

import re
from collections.abc import Iterable

from kcalibrate.config.formula import Factor, parse_formula
from kcalibrate.quantities.columns import (
    Heading,
    device_in,
    quantity_of,
    split_lag,
    split_rate,
    split_saved,
    split_tau,
    undelayed,
)

# Columns that we name, and that are no quantity of the registry.
OTHER_COLUMNS = {
    "male": Heading("Male sex", ""),
    "activity_group": Heading("Activity group", ""),
    "elapsed_s": Heading("Time into the bout", "s"),
    "epoch_min": Heading("Length of the epoch", "min"),
    "rest_hr_bpm": Heading("Resting heart rate", "beats/min"),
    "step_rate_per_min": Heading("Step rate", "1/min"),
    "speed_km_h": Heading("Speed", "km/h"),
    "body_fat_percent": Heading("Body fat", "%"),
}
_POWERS = {2.0: "²", 3.0: "³"}


def in_sentence(label: str) -> str:
    """With a small first letter, unless it is an abbreviation."""
    return label if label[1:3] != label[1:3].lower() else label[:1].lower() + label[1:]


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def spaced(name: str) -> str:
    return re.sub(r"(?<=[^\W_])_(?=[^\W_])", " ", name)


def joined(names: Iterable[str], most: int = 25, word: str = "and") -> str:
    """As in "a, b and c"."""
    shown = list(names)
    if len(shown) > most:
        shown = [*shown[: most - 1], f"{len(shown) - most + 1} more"]
    return f"{', '.join(shown[:-1])} {word} {shown[-1]}" if len(shown) > 1 else "".join(shown)


def feature_words(column: str, *, with_unit: bool = False) -> str:
    """For use within a sentence. A column of the user's own keeps its name."""
    plain = split_saved(column)[1]
    quantity = quantity_of(plain)
    heading = OTHER_COLUMNS.get(plain) or (quantity and Heading(quantity.label, quantity.unit))
    if not heading:
        return column
    words = in_sentence(heading.label)
    if quantity and plain not in OTHER_COLUMNS:
        words += _whose(device_in(plain)) + _when(plain)
    return f"{words} ({heading.unit})" if with_unit and heading.unit else words


def _whose(device: str) -> str:
    if device == "dlw":
        return " by doubly labelled water"
    return f" from {spaced(device)}" if device else ""


def _when(column: str) -> str:
    prompt, lag = split_lag(column)
    tau_s, rate_hz = split_tau(prompt)[1], split_rate(undelayed(column))[1]
    words = f" at {rate_hz:g} Hz" if rate_hz else ""
    words += f" with a lag of {tau_s:g} s" if tau_s else ""
    return words + (f" {lag} epoch{'s' * (lag > 1)} earlier" if lag else "")


def _factor_words(factor: Factor) -> str:
    words = feature_words(factor.name)
    words = {"log": f"ln({words})", "sqrt": f"√({words})"}.get(factor.function, words)
    if factor.power == 1:
        return words
    return words + _POWERS.get(factor.power, f" to the power of {factor.power:g}")


def formula_terms(formula: str) -> list[str]:
    return [" × ".join(map(_factor_words, term)) for term in parse_formula(formula).terms]


def term_words(term: str) -> str:
    """Of coefficients.csv: `a:b`, `activity[walk]`, `log(a)`, `a^2` or `a (upper)`, with units."""

    def in_words(part: re.Match[str]) -> str:
        if part[0].startswith("["):
            return f": {spaced(part[0][1:-1])}"
        symbols = {":": " × ", "^2": "²", "^3": "³", "log(": "ln(", "sqrt(": "√("}
        return symbols.get(part[0]) or feature_words(part[0], with_unit=True)

    return re.sub(r"\[.*?\](?=:|$| \()|:|\^[23]\b(?!\.)|(?:log|sqrt)\(|\w+", in_words, term)
