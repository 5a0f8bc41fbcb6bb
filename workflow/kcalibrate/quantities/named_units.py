"""What a column's name says of its unit, and of its energy or oxygen."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from kcalibrate.base.names import key
from kcalibrate.quantities.conversion import CONVERTIBLE, Scale, scale_of
from kcalibrate.quantities.registry import PER_KG, QUANTITIES
from kcalibrate.quantities.units import Unit, factor, parse_unit

_PER = r"(?:/|(?<![a-z])per(?![a-z]))"
_PER_ROW = re.compile(rf"{_PER}[\s_]*(bout|epoch|stage|row|activity|trial|task)(?![a-z])", re.I)
_PER_BEFORE_UNIT = re.compile(rf"({_PER}[\w ]+?)[\s_(\[]+(kj|mj|kcals?)[\s)\]]*$", re.I)
_START = re.compile(r"(?<![^\W_])[^\W_]|[(\[%°]")
_END = re.compile(r"[^\W_](?![^\W_])|[)\]}%°]")
_MOST_CHARACTERS = 60

# Quantities whose names may end in any unit that fits, by the word before the unit.
_STEMS = ("vo2", "vco2", "ee", "aee", "tee", "paee", "rmr", "ventilation", "hr", "enmo", "mad")
# One for each dimension that an estimate may have.
_BY_DIMENSION = ("vo2_ml_min_kg", "vo2_ml_min", "ee_kj_min_kg", "ee_kj_min", "ee_kj")
_ACTIVE, _TOTAL = {"aee", "paee", "active", "net"}, {"ee", "tee", "total", "gross"}
_ANY_RQ = 0.85


class Mention(NamedTuple):
    """A stretch of a name that spells a unit, and what stands around it."""

    before: str
    text: str
    after: str

    def unit(self, like: Unit | None = None) -> Unit | None:
        return parse_unit(self.text, like)

    @property
    def ends_the_name(self) -> bool:
        return not re.search(r"[^\W_]", self.after)

    @property
    def follows_per(self) -> bool:
        return bool(re.search(rf"{_PER}[\s_(\[]*$", self.before, re.I))

    @property
    def precedes_per(self) -> bool:
        """Or a word with a negative exponent, as in kJ·stride-1."""
        return bool(re.match(rf"[\s_)\]]*{_PER}|[\s·.*]\w+\^?[-\u2212]1", self.after, re.I))


class Spelt(NamedTuple):
    """What a column's name holds. Its numbers times `factor` are in the quantity's unit."""

    device: str  # may be empty
    quantity: str
    factor: float = 1


class Named(NamedTuple):
    unit: str
    scale: Scale
    is_ours: bool  # the name of a quantity, and not only of a unit
    says_kind: bool  # whether it is active or total energy

    @property
    def kind(self) -> str:
        if self.scale.is_oxygen:
            return "oxygen uptake"
        return "active energy" if self.scale.is_net else "total energy"


@lru_cache(maxsize=2**12)
def mentions_in(name: str) -> tuple[Mention, ...]:
    """Every stretch of whole words that spells a unit: the last first, and of those the longest.

    "Energy per hour (kJ)" is in kJ/h, and "kcal per bout" in kcal.
    """
    text = re.sub("(?<=[a-z]{2})(?=[A-Z])", " ", unicodedata.normalize("NFKC", name))
    text = _PER_ROW.sub(" ", text)
    if (parted := _PER_BEFORE_UNIT.search(text)) and factor(parted[1], "Hz"):
        text = f"{text[: parted.start()]} {parted[2]} {parted[1]}"
    starts = [match.start() for match in _START.finditer(text)]
    return tuple(
        Mention(text[:start], text[start:end], text[end:])
        for end in reversed([match.end() for match in _END.finditer(text)])
        for start in starts
        if 0 < end - start <= _MOST_CHARACTERS and parse_unit(text[start:end])
    )


def endings_of(name: str) -> list[Mention]:
    """The units with which a name ends, the longest first."""
    return [it for it in mentions_in(name) if it.ends_the_name and not it.follows_per]


@lru_cache(maxsize=2**12)
def spelt_in(column: str) -> Spelt | None:
    """The device and the quantity in a name such as `cart_ee_kcal_min` or `Cart EE (kJ/h)`."""
    words = f"_{key(column)}"
    names = [name for name, q in QUANTITIES.items() if q.in_names or name in PER_KG]
    if name := max((name for name in names if words.endswith(f"_{name}")), key=len, default=None):
        is_vo2_met = words.endswith("_vo2_met")
        return Spelt(words.removesuffix("vo2_met" if is_vo2_met else name).strip("_"), name)
    for ending in endings_of(column):
        device, _, stem = key(ending.before).rpartition("_")
        if key(ending.text) == "mets":
            return Spelt(device if stem == "vo2" else key(ending.before), "met")
        family = [name for name in names if stem in _STEMS and name.startswith(f"{stem}_")]
        if fit := best_fit(family, ending.text):
            return Spelt(device, *fit)
    return None


def best_fit(quantities: Iterable[str], unit: str) -> tuple[str, float] | None:
    """The quantity that is in this unit, or else the first that it converts to; and the factor."""
    factors = ((name, QUANTITIES[name].factor_from(unit)) for name in quantities)
    fits = [(name, factor) for name, factor in factors if factor]
    return min(fits, key=lambda fit: fit[1] != 1, default=None)


def split_device(column: str) -> tuple[str, str] | None:
    """The device, which may be none, and the quantity that a column's name ends with."""
    spelt = spelt_in(column)
    return (spelt.device, spelt.quantity) if spelt else None


def named_in(column: str, rq: float = _ANY_RQ) -> Named | None:
    """Return the energy or oxygen in a column: by our name for it, or by the unit at its end."""
    _, name, size = spelt_in(column) or ("", "", 1)
    if name in CONVERTIBLE and size == 1 and not key(column).endswith("mets"):
        return Named(QUANTITIES[name].unit, scale_of(name, rq), True, True)
    words = set(key(column).split("_"))
    for ending in endings_of(column):
        if ending.text.lower() in ("j", "cal") and not words & (_ACTIVE | _TOTAL):
            continue  # as likely a watch's letter, or short for calibrated
        for name in _BY_DIMENSION:
            if unit := ending.unit(like=QUANTITIES[name].parsed_unit):
                return _named_by_unit(unit, name, words, rq)
    return None


def is_gross(column: str) -> bool:
    """Whether a column is of oxygen uptake or of total energy, and so includes rest."""
    named = named_in(column)
    return named is not None and not named.scale.is_net


def _named_by_unit(unit: Unit, quantity: str, words: set[str], rq: float) -> Named:
    scale = scale_of(quantity, rq)
    over = scale.over * (QUANTITIES[quantity].factor_from(unit.symbol) or 1)
    is_net = bool(words & _ACTIVE) and not scale.is_oxygen
    says_kind = scale.is_oxygen or is_net or bool(words & _TOTAL)
    return Named(unit.symbol, scale._replace(over=over, is_net=is_net), False, says_kind)


def has_unread_unit(column: str) -> bool:
    """Whether the name gives energy or oxygen per something that we cannot convert."""
    amounts = [it for it in mentions_in(column) if factor(it.text, "J") or factor(it.text, "L")]
    if not any(it.precedes_per for it in amounts):
        return False
    whole = (it for it in mentions_in(column) if not it.precedes_per)
    return not any(QUANTITIES[name].factor_from(it.text) for it in whole for name in _BY_DIMENSION)


def paired(estimate: str, criterion: str, rq: float = _ANY_RQ) -> tuple[Named, Named] | None:
    """Return what an estimate and its criterion hold, if both are energy or oxygen.

    Energy whose name says neither active nor total is taken for the other's kind.
    """
    given, wanted = named_in(estimate, rq), named_in(criterion, rq)
    if not given or not wanted:
        return None
    if not given.says_kind:
        given = given._replace(scale=given.scale._replace(is_net=wanted.scale.is_net))
    elif not wanted.says_kind:
        wanted = wanted._replace(scale=wanted.scale._replace(is_net=given.scale.is_net))
    return given, wanted


def is_in_kcal(column: str) -> bool:
    named = named_in(column)
    return named is not None and "cal" in named.unit


def is_total(column: str) -> bool:
    named = named_in(column)
    return named is not None and named.scale.is_total
