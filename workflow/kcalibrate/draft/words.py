"""What labs call their signals, units, devices and visits, in the names of columns and files."""

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from kcalibrate.base.synonyms import words_of

# By our name: its spellings, with _ between words. The first that fits counts.
_UNITS = {
    "mL/min/kg": "ml_kg_min ml_min_kg ml_kg",
    "mL/min": "ml_min",
    "L/min": "l_min",
    "mL/s": "ml_s",
    "kcal/min": "kcal_min calories_min cal_min kcal_minute calories_minute",
    "kcal/h": "kcal_h kcal_hr kcal_hour",
    "kcal/day": "kcal_d kcal_day kcal_24h",
    "kJ/min": "kj_min",
    "kJ/day": "kj_d kj_day",
    "MJ/day": "mj_d mj_day",
    "W/kg": "w_kg",
    "m/s2": "m_s2 m_s_2 m_sec2",
    "mm:ss": "hh_mm_ss h_mm_ss mm_ss min_sec",
    "hh:mm": "hh_mm",
    "1/min": "1_min beats_min breaths_min bpm",
    "kcal": "kcal kcals calories kalorien cal",
    "kJ": "kj",
    "W": "w watt watts",
    "MET": "met mets",
    "mg": "mg",
    "g": "g",
    "mV": "mv",
    "uV": "uv μv",
    "kg": "kg kgs",
    "lb": "lb lbs pounds",
    "st": "stone",
    "cm": "cm",
    "in": "in inch inches",
    "m": "m",
    "months": "months",
    "y": "years year yrs yr",
    "ns": "ns",
    "us": "us μs",
    "ms": "ms msec millis milliseconds",
    "s": "s sec secs second seconds",
    "min": "min mins minute minutes",
    "h": "h hours",
}
_SIGNALS = {
    "vco2": "vco2 v_co2",
    "vo2": "vo2 v_o2 oxygen_uptake oxygen_consumption o2_uptake",
    "aee": "aee paee active_energy activity_energy active_ee active",
    "ee": "energy_expenditure energy ee eem tee tdee metabolic_rate metabolic_cost metabolics energie",
    "breathing_rate": "breathing_rate breathing_frequency respiratory_rate resp_rate bf rf",
    "hr": "heart_rate heartrate hr pulse puls herzfrequenz hf fc",
    "ibi": "rr_intervals rr_interval rri rr ibi",
    "ventilation": "minute_ventilation ventilation ve",
    "counts": "activity_counts counts cpm axis1 axis_1",
    "enmo": "enmo",
    "mad": "mad",
    "ecg": "ecg",
    "acc": "accelerometer acceleration accel acc",
}
_BY_UNIT = {"MET": "vo2", "1/min": "hr", "mL/min/kg": "vo2"}
_OF_ENERGY = ("kcal", "kJ", "MJ")
_FILLERS = "data value values estimate estimates estimated est avg mean average total raw burned"
_FILLERS += " burnt of the axis stpd btps abs rel absolute relative cumulative"
# Beside one of these, a signal's name means something else.
_OTHER_THINGS = "gyro gryo gyr gyroscope mag magnetometer max peak rest resting basal sleeping"
_OTHER_THINGS += " predicted pred sd ratio error err diff difference bias % percent intake zone kg"
_AXIS = re.compile("(?:accel|acc|a)?([xyz])")

CALORIMETERS = frozenset(
    [
        "cart",
        "ic",
        "cosmed",
        "k4",
        "k4b2",
        "k5",
        "quark",
        "parvo",
        "parvomedics",
        "trueone",
        "cortex",
        "metamax",
        "metalyzer",
        "vyntus",
        "oxycon",
        "jaeger",
        "zan",
        "vo2master",
        "douglas",
        "calorimeter",
        "calorimetry",
        "respirometry",
        "spiro",
        "criterion",
        "reference",
        "ref",
        "gold",
        "goldstandard",
        "measured",
        "chamber",
        "dlw",
        "mask",
        "metabolic",
    ]
)
SITES = frozenset(
    [
        "hip",
        "waist",
        "wrist",
        "ankle",
        "thigh",
        "chest",
        "back",
        "arm",
        "shank",
        "foot",
        "trunk",
        "left",
        "right",
        "dominant",
        "nondominant",
    ]
)
MAKES = frozenset(
    [
        "apple",
        "applewatch",
        "aw",
        "fitbit",
        "garmin",
        "polar",
        "samsung",
        "huawei",
        "xiaomi",
        "amazfit",
        "suunto",
        "coros",
        "whoop",
        "oura",
        "withings",
        "basis",
        "microsoft",
        "actigraph",
        "geneactiv",
        "axivity",
        "activpal",
        "actiheart",
        "sensewear",
        "empatica",
        "watch",
        "smartwatch",
        "ring",
        "band",
        "tracker",
        "device",
        "phone",
        "strap",
    ]
)
ACTIVITIES = re.compile(
    r"rest|sit|stand|ly(ing)?\b|lie\b|supine|walk|jog|run|cycl|bik|stair|step|row|treadmill|stage|ruhe|geh|lauf"
)
VISIT = re.compile(
    r"(visit|v|session|ses|day|d|week|wk|t|time|test|trial|besuch)[\W_]*\d+|pre|post|baseline"
    r"|follow[\W_]*up|(re)?test",
    re.IGNORECASE,
)


class Meaning(NamedTuple):
    """What a column's name says. Each is empty where it does not."""

    signal: str
    unit: str
    others: tuple[str, ...]  # the words that are left, which may name a device


def words_in(name: str) -> list[str]:
    """V'O2 is one word, and the exponents of mL·min-1 are none."""
    bare = re.sub(r"(?<=[a-zA-Z])\^?[-−⁻][1¹](?!\d)", " ", re.sub("['’′`]", "", name))  # noqa: RUF001
    return [word for word in words_of(bare.replace("%", " % ")) if word and word != "per"]


def unit_in(name: str) -> str:
    return _taken(words_in(name), _UNITS)[0]


def meaning_of(name: str) -> Meaning:
    """A name with two signals in it, as VO2/HR has, means neither."""
    words = words_in(name)
    if "vo2" in words and words[-1] == "kg" and "ml" not in words:
        words = [*words[:-1], "ml", "kg", "min"]
    unit, words = _taken(words, _UNITS)
    again, rest = _taken(words, _UNITS)
    if again and unit.startswith(again):  # as in Calories (kcal/min)
        words = rest
    signal, words = _taken(words, _SIGNALS)
    if signal == "aee":
        words = _taken(words, {"ee": _SIGNALS["ee"]})[1]
    axes = [match[1] for word in words if (match := _AXIS.fullmatch(word))]
    if signal in ("acc", "") and len(axes) == 1:
        signal, words = f"acc_{axes[0]}", [word for word in words if not _AXIS.fullmatch(word)]
    others = tuple(word for word in words if word not in _FILLERS.split())
    is_energy = unit.startswith(_OF_ENERGY) or (unit in ("W", "W/kg") and names_a_device(others))
    signal = signal or _BY_UNIT.get(unit, "ee" * is_energy)
    if signal == "ee" and unit in ("MET", "mL/min/kg"):
        signal = "vo2"
    is_another = _taken(words, _SIGNALS)[0] or set(others) & set(_OTHER_THINGS.split())
    if is_another or (unit == "MET" and signal != "vo2"):
        return Meaning("other", "", others)
    return Meaning(signal, unit, others)


def names_a_device(words: Iterable[str]) -> bool:
    return any(word.rstrip("0123456789") in MAKES or word in CALORIMETERS for word in words)


def _taken(words: list[str], spellings: Mapping[str, str]) -> tuple[str, list[str]]:
    """The first of these things that the words name, and the words without it."""
    for name, spelt in spellings.items():
        for phrase in (spelling.split("_") for spelling in spelt.split()):
            for at in reversed(range(len(words))):
                if words[at : at + len(phrase)] == phrase:
                    return name, words[:at] + words[at + len(phrase) :]
    return "", words
