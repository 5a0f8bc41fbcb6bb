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
_ABBREVIATIONS = {"acc", "enmo", "gls", "hr", "hrv", "mad", "odba", "ols", "tav"}
_POWERS = {2.0: "²", 3.0: "³"}


def in_sentence(label: str) -> str:
    """Return a label with a small first letter, unless it is an abbreviation."""
    return label if label[1:3] != label[1:3].lower() else label[:1].lower() + label[1:]


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def as_name(label: str) -> str:
    """Return a label so that it reads as a name in a sentence: Fitbit, HR, but activPAL."""
    first = re.match(r"[^\W\d_]*", label)
    word = first[0] if first else ""
    if word in _ABBREVIATIONS:
        return word.upper() + label[len(word) :]
    return capitalised(label) if word.islower() else label


def spaced(name: str) -> str:
    return re.sub(r"(?<=[^\W_])_(?=[^\W_])", " ", name)


def joined(names: Iterable[str], most: int = 25, word: str = "and") -> str:
    """Return the names as "a, b and c". Of more than `most`, the last ones are only counted."""
    shown = list(names)
    if len(shown) > most:
        shown = [*shown[: most - 1], f"{len(shown) - most + 1} more"]
    return f"{', '.join(shown[:-1])} {word} {shown[-1]}" if len(shown) > 1 else "".join(shown)


def feature_words(column: str, *, with_unit: bool = False) -> str:
    """Return a column in words for a sentence, or its name if it is the user's own."""
    plain = split_saved(column)[1]
    quantity = quantity_of(plain)
    if plain in OTHER_COLUMNS:
        label, unit = OTHER_COLUMNS[plain]
        words = in_sentence(label)
    elif quantity:
        unit = quantity.unit
        words = (
            in_sentence(quantity.label)
            + _device_words(device_in(plain))
            + _rate_and_lag_words(plain)
        )
    else:
        return column
    return f"{words} ({unit})" if with_unit and unit else words


def _device_words(device: str) -> str:
    if device == "dlw":
        return " by doubly labelled water"
    return f" from {spaced(device)}" if device else ""


def _rate_and_lag_words(column: str) -> str:
    prompt, lag = split_lag(column)
    tau_s, rate_hz = split_tau(prompt)[1], split_rate(undelayed(column))[1]
    words = f" at {rate_hz:g} Hz" if rate_hz else ""
    if tau_s:
        words += f" with a lag of {tau_s:g} s"
    if lag:
        words += f" {lag} epochs earlier" if lag > 1 else f" {lag} epoch earlier"
    return words


def _factor_words(factor: Factor) -> str:
    words = feature_words(factor.name)
    words = {"log": f"ln({words})", "sqrt": f"√({words})"}.get(factor.function, words)
    if factor.power == 1:
        return words
    return words + _POWERS.get(factor.power, f" to the power of {factor.power:g}")


def formula_terms(formula: str) -> list[str]:
    return [" × ".join(map(_factor_words, term)) for term in parse_formula(formula).terms]


def term_words(term: str) -> str:
    """Put a term such as `a:b`, `activity[walk]`, `log(a)`, `a^2` or `a (upper)` into words."""

    def in_words(part: re.Match[str]) -> str:
        if part[0].startswith("["):
            return f": {spaced(part[0][1:-1])}"
        symbols = {":": " × ", "^2": "²", "^3": "³", "log(": "ln(", "sqrt(": "√("}
        return symbols.get(part[0]) or feature_words(part[0], with_unit=True)

    return re.sub(r"\[.*?\](?=:|$| \()|:|\^[23]\b(?!\.)|(?:log|sqrt)\(|\w+", in_words, term)
