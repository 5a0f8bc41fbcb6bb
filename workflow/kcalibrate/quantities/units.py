"""Reading a unit however it is written, and converting between units.

A unit is one word above the line and any number below it. `mL/kg/min`, `mL/(kg·min)`,
`ml.kg⁻¹.min⁻¹`, `ml_kg_min` and `millilitres per kg per minute` are the same unit. Letter case
never counts, since the names of columns lose it.
"""

import itertools
import re
import unicodedata
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

KJ_PER_KCAL = 4.184
KCAL_PER_L_O2, KCAL_PER_L_CO2 = 3.941, 1.106  # Weir 1949, without the protein term
ML_MIN_KG_PER_MET = 3.5
AEE_J_MIN_KG_PER_MET = 71.225  # White et al. 2016
STANDARD_GRAVITY_M_S2 = 9.80665
KJ_MIN_PER_W = 0.06
KG_PER_LB, CM_PER_INCH = 0.45359237, 2.54
MINUTES_A_DAY = 1440
SECONDS_PER = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "min": 60.0, "h": 3600.0}


class Dimension(NamedTuple):
    """What stands above and below the line. Nothing cancels: mg/kg is no percentage."""

    above: tuple[str, ...]
    below: tuple[str, ...] = ()


class Unit(NamedTuple):
    symbol: str  # our own spelling, such as mL/min/kg
    dimension: Dimension
    size: Fraction  # in joules, litres, grams, metres, seconds and volts


_ENERGY, _VOLUME, _MASS, _LENGTH, _TIME = (
    Dimension((name,)) for name in ("energy", "volume", "mass", "length", "time")
)
_NUMBER = Dimension(())
_DAY_S, _LB_G, _INCH_M = 86_400, Fraction(str(KG_PER_LB)) * 1000, Fraction(str(CM_PER_INCH)) / 100

# Each with its size, the prefixes that it takes, and its other names. Any name may end in s.
# fmt: off
_SIMPLE_UNITS: tuple[tuple[str, Dimension, Fraction | float, str, str], ...] = (
    ("J", _ENERGY, 1, "kM", "joule"),
    ("kcal", _ENERGY, 1000 * KJ_PER_KCAL, "", "kilocalorie kilocal kilokalorien cal calorie kalorien"),
    ("W", Dimension(("energy",), ("time",)), 1, "km", "watt"),
    ("MET", Dimension(("volume",), ("mass", "time")), Fraction(ML_MIN_KG_PER_MET) / 60_000_000, "", ""),
    ("L", _VOLUME, 1, "dmu", "litre liter"),
    ("g", _MASS, 1, "kmu", "gram gramme"),
    ("lb", _MASS, _LB_G, "", "pound"),
    ("st", _MASS, 14 * _LB_G, "", "stone"),
    ("m", _LENGTH, 1, "kcm", "metre meter"),
    ("in", _LENGTH, _INCH_M, "", "inch inches"),
    ("ft", _LENGTH, 12 * _INCH_M, "", "foot feet"),
    ("mi", _LENGTH, 63_360 * _INCH_M, "", "mile"),
    ("s", _TIME, 1, "mun", "sec second sek sekunden"),
    ("min", _TIME, 60, "", "minute mn minuten"),
    ("h", _TIME, 3600, "", "hr hour std"),
    ("day", _TIME, _DAY_S, "", "d dag tag jour die"),
    ("weeks", _TIME, 7 * _DAY_S, "", "week wk"),
    ("months", _TIME, 365.25 * _DAY_S / 12, "", "month mo"),
    ("y", _TIME, 365.25 * _DAY_S, "", "yr year yo jahre"),
    ("Hz", Dimension((), ("time",)), 1, "k", "hertz"),
    ("V", Dimension(("voltage",)), 1, "mu", "volt"),
    ("%", Dimension(("share",)), 1, "", "percent pct"),
    ("°", Dimension(("angle",)), 1, "", "deg degree"),
    ("°C", Dimension(("temperature",)), 1, "", "degc"),
    ("1", _NUMBER, 1, "", "beat b breath br"),
    ("counts", _NUMBER, 1, "", "count"),
    ("steps", _NUMBER, 1, "", "step"),
    ("rev", _NUMBER, 1, "", "revolution"),
)
_PREFIXES = {
    "M": (6, "mega"), "k": (3, "kilo"), "d": (-1, "deci"), "c": (-2, "centi"),
    "m": (-3, "milli"), "u": (-6, "micro"), "n": (-9, "nano"),
}
_ABBREVIATIONS = {
    "bpm": "beats/min", "spm": "steps/min", "rpm": "rev/min", "cpm": "counts/min", "lpm": "l/min",
    "mph": "mi/h", "kph": "km/h", "kmh": "km/h", "kmph": "km/h", "mps": "m/s",
    "kilo": "kg", "kilos": "kg", "mcg": "ug", "millis": "ms",
}
# fmt: on
_FOOD_CALORIE = re.compile(r"\b[ck]al(orie[ns]?|s)?\b")
_REWRITINGS = (
    (r"[\u2010-\u2015\u2212]", "-"),
    (r"[_·⋅•∙*\u00d7]|\.(?!\d)|(?<!\d)\.", " "),
    (r"[\u2044\u2215]|\bper\b", "/"),
    (r"[\[{]", "("),
    (r"[\]}]", ")"),
    (r"\^\s*\((-?\d)\)", r"\1"),
    (r"\^\s*", ""),
    ("μ", "u"),
    # Words that say what is measured, and change no size.
    (r",?\s*\(?(stpd|btps|atps)\)?", " "),
    (r"(l|litres?|liters?)\s*(of\s+)?(c?o2|oxygen)\b", r"\1 "),
    (r"(?<=[a-z] )(burned|burnt|expended)\b", " "),
    (r"(?<=kg)\s*(of\s+)?(bw|bm|body\s*(mass|weight))\b", " "),
    # Words that were parted, or run together.
    (r"\b(milli|micro)[ -]|\b(deg|°) (?=c\b)", r"\1\2"),
    (r"\bm l\b", "ml"),
    (r"(?<=[lj])(?=(min|kg)-1)", " "),
    (r"\bkm[ /]t\b", "km/h"),
    (r"^([\s(]*)1(?=\s*/|\s+[a-z])", r"\1beats"),
)
_TOKEN = re.compile(
    r"(?P<word>[^\W\d]+|%|°c?)(?P<power>[23](?!\d))?|(?P<minus>-[123](?!\d))"
    r"|(?P<number>\d{1,4}(?:\.\d+)?)|(?P<slash>/(?=[\s(]*\w))"
    r"|(?P<bracket>[()])|(?P<gap>[\s-])|(?P<junk>.)"
)
_LONGEST = 80  # characters


def _units_by_word() -> dict[str, Unit]:
    units, plurals = {}, {}
    for symbol, dimension, size, prefixes, others in _SIMPLE_UNITS:
        for prefix in ("", *prefixes):
            exponent, long_prefix = _PREFIXES.get(prefix, (0, ""))
            unit = Unit(prefix + symbol, dimension, Fraction(size) * Fraction(10) ** exponent)
            starts, names = (prefix, long_prefix), (symbol, *others.split())
            for word in map("".join, itertools.product(starts, names)):
                units[word.casefold()] = unit
                if len(word) > 1:
                    plurals[f"{word.casefold()}s"] = unit
    return plurals | units


_UNITS = _units_by_word()
_ACCELERATION = Dimension(("length",), ("time", "time"))
_GRAVITIES = {
    symbol: Unit(symbol, _ACCELERATION, Fraction(str(STANDARD_GRAVITY_M_S2)) * _UNITS[symbol].size)
    for symbol in ("g", "mg", "ug")
}


@dataclass
class _Term:
    """One word of a unit, such as the `30 s` of kcal/30 s."""

    word: str
    multiple: str = ""
    power: int = 1
    is_below: bool = False


def parse_unit(text: str, like: Unit | None = None) -> Unit | None:
    """Return the unit that the whole text spells, or None if any of it is not understood.

    With `like`, only a unit of that dimension is returned. This settles whether g is a gram or
    gravity, and whether the m of L/m is a metre or a minute. Without it they are the former.
    """
    fitting = (unit for unit in _readings(text) if not like or unit.dimension == like.dimension)
    return next(fitting, None)


def factor(given: str, wanted: str | Unit) -> float | None:
    """Return what a number in `given` is multiplied by to be in `wanted`.

    None if either is no unit, or their dimensions differ. `factor("min", "s")` is 60.
    """
    target = parse_unit(wanted) if isinstance(wanted, str) else wanted
    source = parse_unit(given, like=target)
    return float(source.size / target.size) if source and target else None


@lru_cache(maxsize=2**14)
def _readings(text: str) -> tuple[Unit, ...]:
    """Every unit that the text can mean, the usual one first."""
    plain = _plain(text) if len(text) <= _LONGEST else ""
    terms = _terms(plain)
    if not terms:
        return ()
    if not any(term.is_below for term in terms):  # as in ml_kg_min
        for term in terms[1:]:
            term.is_below = True
    above = [term for term in terms if not term.is_below] or [_Term("1")]
    below = [term for term in terms if term.is_below]
    if len(above) > 1 or above[0].multiple or (above[0].word == "in" and below):
        return ()
    is_per_mass = any(_UNITS[term.word].dimension == _MASS for term in below)
    if is_per_mass and _FOOD_CALORIE.search(plain):  # cal/kg/min is as often the small calorie
        return ()
    meanings = [_meanings(term, is_per_mass=is_per_mass) for term in (*above, *below)]
    return tuple(_composed([*above, *below], units) for units in itertools.product(*meanings))


def _plain(text: str) -> str:
    """Lower-case text with one sign for each of minus, times, per and the brackets."""
    plain = unicodedata.normalize("NFKC", text).casefold()
    for pattern, replacement in _REWRITINGS:
        plain = re.sub(pattern, replacement, plain)
    return re.sub("[a-z]+", lambda word: _ABBREVIATIONS.get(word[0], word[0]), plain).strip()


def _terms(plain: str) -> list[_Term]:
    """The words of a unit, with their exponents and their side of the line. Empty for junk."""
    terms: list[_Term] = []
    opened: list[int] = []  # for each open bracket, how many terms came before it
    last: list[_Term] = []  # what an exponent would apply to
    multiple, is_below, slash_depth = "", False, 0
    for token in _TOKEN.finditer(plain):
        if token["word"] in _UNITS:
            last = [_Term(token["word"], multiple, int(token["power"] or 1), is_below)]
            terms, multiple = terms + last, ""
        elif token["number"] and not multiple and float(token["number"]):
            multiple = token["number"]
        elif token["minus"] and last:
            for term in last:
                term.power, term.is_below = term.power * -int(token["minus"]), True
            last = []
        elif token["slash"] and not multiple and not (is_below and len(opened) > slash_depth):
            is_below, slash_depth, last = True, len(opened), []
        elif token["bracket"] == "(":
            opened.append(len(terms))
        elif token["bracket"] == ")" and opened:
            last = terms[opened.pop() :]
        elif not token["gap"]:
            return []
    if multiple in ("1", "2") and len(terms) > 1:  # an exponent that lost its sign, as in m_s_2
        terms[-1].power, multiple = int(multiple), ""
    return [] if multiple or opened else terms


def _meanings(term: _Term, *, is_per_mass: bool) -> list[Unit]:
    """What a word can stand for in its place. J/kg/m is a cost of transport, and so no rate."""
    unit = _UNITS[term.word]
    if not term.is_below:
        return [unit, _GRAVITIES[term.word]] if term.word in _GRAVITIES else [unit]
    if term.word == "j":  # French: par jour
        return [_UNITS["day"]]
    if term.word == "m" and term.power == 1 and not is_per_mass:
        return [unit, _UNITS["min"]]
    return [unit] if unit.dimension in (_TIME, _MASS, _LENGTH, _VOLUME) else []


def _composed(terms: list[_Term], units: tuple[Unit, ...]) -> Unit:
    """The first over all the others. Its symbol has time first, as mL/min/kg has."""
    (top, unit), *others = zip(terms, units, strict=True)
    above, below = (side * top.power for side in unit.dimension)
    symbol, size = _symbol(top, unit), unit.size**top.power
    for term, unit in sorted(others, key=lambda pair: pair[1].dimension != _TIME):
        symbol += f"/{_symbol(term, unit)}"
        below += unit.dimension.above * term.power
        size /= Fraction(term.multiple or 1) * unit.size**term.power
    return Unit(symbol, Dimension(above, tuple(sorted(below))), size)


def _symbol(term: _Term, unit: Unit) -> str:
    multiple = "" if term.multiple == "1" else term.multiple
    return f"{multiple}{unit.symbol}{term.power if term.power > 1 else ''}"
