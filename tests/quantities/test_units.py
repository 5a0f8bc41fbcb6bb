"""The grammar of units. Sizes are from the definitions of the units, in SI."""

import math

import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from kcalibrate.quantities.units import factor, parse_unit

# Each with its SI unit, its size in that, and its spellings.
ABOVE = [
    ("J", 1, ["J", "joules"]),
    ("J", 1e3, ["kJ", "kilojoule", "kilojoules"]),
    ("J", 1e6, ["MJ", "megajoules"]),
    ("J", 4184, ["kcal", "kcals", "kilocalories"]),
    ("L", 1, ["L", "litres", "liter", "L O2"]),
    ("L", 1e-3, ["mL", "millilitres", "mLO₂", "mL of O2"]),
    ("m", 1e3, ["km", "kilometres"]),
]
PER_TIME = [
    ("s", 1, ["s", "sec", "second"]),
    ("s", 60, ["min", "mins", "minute"]),
    ("s", 3600, ["h", "hr", "hour"]),
    ("s", 86400, ["d", "day", "24h", "24 h", "24 hours"]),
    ("s", 30, ["30s", "30 sec"]),
]
PER_MASS = [("kg", 1, ["kg", "kilogram", "kg BW"]), ("kg", 0.45359237, ["lb", "pound"])]
MINUS_ONE = ["-1", "⁻¹", "^-1", "\u22121", "\u20131", "^(-1)", "^{-1}", "**-1", " -1"]
TIMES = ["·", ".", " ", "*", " · ", "⋅", "\u00d7", "\u00a0"]


@st.composite
def written_units(draw):
    """A text, its SI unit, and its size in that."""
    top = draw(st.sampled_from(ABOVE))
    kinds = draw(st.sampled_from([[], [PER_TIME], [PER_MASS], [PER_TIME, PER_MASS]]))
    below = draw(st.permutations([draw(st.sampled_from(kind)) for kind in kinds]))
    first, *others = (draw(st.sampled_from(spellings)) for _, _, spellings in (top, *below))
    times, minus = draw(st.sampled_from(TIMES)), draw(st.sampled_from(MINUS_ONE))
    texts = [joint.join([first, *others]) for joint in ("/", " / ", " per ", "_", "_per_", times)]
    if others:
        texts += [
            times.join([first, *(other + minus for other in others)]),
            f"{first}/({times.join(others)})",
            f"{first}/{times.join(others)}",
            f"{first}{times}({times.join(others)}){minus}",
            "/".join([f"({first}/{others[0]})", *others[1:]]),
        ]
    case = draw(st.sampled_from([str, str.lower, str.upper, str.title]))
    around = draw(st.sampled_from(["{}", "({})", "[{}]", " {} "]))
    si_unit = "/".join(unit for unit, _, _ in (top, *below))
    size = top[1] / math.prod(size for _, size, _ in below)
    return around.format(case(draw(st.sampled_from(texts)))), si_unit, size


@seed(23)
@settings(max_examples=600, deadline=None, database=None)
@given(written_units())
def test_any_way_to_write_a_unit_gives_its_dimension_and_size(written):
    text, si_unit, size = written
    assert factor(text, si_unit) == pytest.approx(size, rel=1e-12)
    assert factor(text, f"{si_unit}/s") is None
    assert parse_unit(parse_unit(text).symbol) == parse_unit(text)


@seed(23)
@settings(max_examples=300, deadline=None, database=None)
@given(written_units(), st.text("qxz?#", min_size=1, max_size=4), st.sampled_from("/ _·"))
def test_what_is_not_understood_is_never_dropped(written, junk, joint):
    assert parse_unit(written[0] + joint + junk) is None
    assert parse_unit(junk + joint + written[0]) is None


@seed(23)
@settings(max_examples=300, deadline=None, database=None)
@given(st.text(max_size=12) | st.text("kgmlsJ/()-^120. ", max_size=12))
def test_any_text_is_a_unit_with_a_size_or_none(text):
    unit = parse_unit(text)
    assert unit is None or unit.size > 0


@pytest.mark.parametrize(
    ("text", "wanted", "expected"),
    [
        ("mg", "kg", 1e-6),
        ("mg", "m/s2", 0.00980665),
        ("G", "m·s⁻²", 9.80665),
        ("m/s/s", "m_s_2", 1),
        ("L/m", "mL/min", 1000),
        ("mj/d", "kJ/day", 1000),
        ("Cal", "kJ", 4.184),
        ("calories per hour", "W", 4184 / 3600),
        ("METs", "mL/kg/min", 3.5),
        ("mlkg-1min-1", "ml_kg_1_min_1", 1),
        ("ml/kg/min-1", "mL/min/kg", 1),
        ("L/min (STPD)", "mL/min", 1000),
        ("min-1", "bpm", 1),
        ("/min", "1/min", 1),
        ("Hz", "breaths/min", 60),
        ("counts/15 s", "cpm", 4),
        ("mph", "km/h", 1.609344),
        ("stones", "lbs", 14),
        ("µs", "msec", 1e-3),
        ("months", "years", 1 / 12),
    ],
)
def test_what_is_wanted_settles_the_meaning(text, wanted, expected):
    assert factor(text, wanted) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    "text",
    [
        *("", "1", "/", "kJ/", "kJ//min", "kJ/(min"),
        *("kJ/stride", "kJ/0s", "kJ/30", "10 kJ", "mm:ss"),
        *("cal/kg/min", "mL/(kg/min)", "mL·kg/min", "mL·kg-1·min", "mL/kg FFM/min", "kg^0.75"),
    ],
)
def test_what_is_no_unit_or_could_be_two_is_not_read(text):
    assert parse_unit(text) is None


@pytest.mark.parametrize(
    ("text", "wanted"),
    [("kJ/h", "kJ"), ("kcal/kg/h", "MET"), ("J/kg/m", "W/kg"), ("m", "min"), ("mg/kg", "%")],
)
def test_units_of_different_dimensions_have_no_factor(text, wanted):
    assert parse_unit(text)
    assert factor(text, wanted) is None
