"""One list of spellings gives the same number wherever a unit can be written."""

from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest

from kcalibrate.api import analyse
from tests.draft.folders import analysed, answer, checked, drafted
from tests.lab import SECONDS, Lab, refusal, run_table
from tests.readers.opened import recordings


class Kind(NamedTuple):
    signal: str  # as a layout, and a column's title, call it
    ours: str  # a name of this dimension
    feature: str  # what is compared
    value: float  # of that feature
    numbers: dict[str, float]  # by spelling: the number that is worth this value


def spelt(*rows):
    return {spelling: number for number, *spellings in rows for spelling in spellings}


# A person of 80 kg spends 5 kcal/min, takes up 1400 mL of oxygen a minute, and has a pulse of 120.
MASS_KG = 80
# fmt: off
KINDS = [
    Kind("ee", "ee_kj_min", "ee_kj_min", 20.92, spelt(
        (20.92, "kJ/min", "KJ/MIN", "kJ·min-1", "kJ min⁻¹", "kilojoules per minute"),
        (5, "kcal/min", "kcals per minute", "Kcal.min^-1", "kcal_min", "Cal/min"),
        (1255.2, "kJ/h", "kJ/hr", "kJ·h\u22121"),
        (300, "kcal/hour", "calories per hour"),
        (7200, "kcal/day", "kcal/d", "kcal/24h"),
        (30124.8, "kJ/24 h"),
        (30.1248, "MJ/day", "mj·d-1"),
        (2.5, "kcal/30s"),
        (20920 / 60, "W", "Watts", "J/s"),
    )),
    Kind("ee", "ee_kj_min_kg", "ee_kj_min", 20.92, spelt(
        (3.75, "kcal/kg/h", "kcal·kg⁻¹·h⁻¹"),
        (261.5, "J/min/kg", "J/(kg·min)"),
        (261.5 / 60, "W/kg", "W·kg-1"),
    )),
    Kind("vo2", "vo2_ml_min", "vo2_ml_min", 1400, spelt(
        (1400, "mL/min", "ml.min-1", "mL O2/min", "ML / MIN", "M L/Min"),
        (1.4, "L/min", "l·min⁻¹", "litres per minute", "L/min STPD"),
        (84, "L/h"),
        (1400 / 60, "mL/s"),
    )),
    Kind("vo2", "vo2_ml_min_kg", "vo2_ml_min", 1400, spelt(
        (17.5, "mL/kg/min", "mL/min/kg", "mL/(kg·min)", "mL·kg-1·min-1", "ml.kg⁻¹.min⁻¹"),
        (17.5, "mL kg^-1 min^-1", "ml_min_kg", "mL/kg·min", "mLO₂/kg/min", "ml per kg per minute"),
        (5, "MET", "METs"),
    )),
    Kind("hr", "hr_bpm", "hr_bpm", 120, spelt(
        (120, "bpm", "beats/min", "1/min", "min-1", "beats·min⁻¹", "beats per minute"),
        (2, "Hz"),
    )),
]
# fmt: on
CASES = {
    f"watch{at}": case
    for at, case in enumerate((kind, *it) for kind in KINDS for it in kind.numbers.items())
}
FEATURES = {f"{device}_{kind.feature}": kind.value for device, (kind, _, _) in CASES.items()}
TITLES = {device: f"{device} {k.signal.upper()} ({unit})" for device, (k, unit, _) in CASES.items()}
ESTIMATES = [device for device, (kind, _, _) in CASES.items() if kind.signal != "hr"]
EFFORT = np.array([1, 0.5, 1.5, 0.75])
PEOPLE = {"participant": list("AABB"), "activity": ["walk", "sit"] * 2, "mass_kg": MASS_KG}
BY_TITLE = {TITLES[device]: number * EFFORT for device, (_, _, number) in CASES.items()}


def assert_the_same(features):
    first = features.query("participant == 'A' and activity == 'walk'").iloc[0]
    assert first[list(FEATURES)].to_dict() == pytest.approx(FEATURES, rel=1e-9)


def table_features(folder, columns, **study):
    table = PEOPLE | {"y": EFFORT} | columns
    return run_table(folder, table, features=list(FEATURES), **study)["features"]


def test_the_list_is_long():
    assert len({unit for _, unit, _ in CASES.values()}) >= 60


def test_a_layouts_unit(tmp_path):
    lab = Lab(tmp_path)
    lab.person("A", mass_kg=MASS_KG)
    lab.gas("A", np.full(30, 1400))
    for device, (kind, unit, number) in CASES.items():
        layout = {"time": SECONDS, "channels": {kind.signal: {"column": "x", "unit": unit}}}
        lab.record("A", device, {"t": np.arange(30), "x": number}, layout)
    lab.bout("A", "walk", 5, 25)
    assert_the_same(lab.features(*FEATURES, criterion="cart_vo2_ml_min"))


@pytest.mark.slow
def test_a_stated_unit(tmp_path):
    theirs = {device: number * EFFORT for device, (_, _, number) in CASES.items()}
    columns = {
        f"{d}_{kind.ours}": {"column": d, "unit": unit} for d, (kind, unit, _) in CASES.items()
    }
    assert_the_same(table_features(tmp_path, theirs, ready_table={"columns": columns}))


@pytest.mark.slow
def test_a_typed_cell(tmp_path):
    cells = {
        f"{device}_{kind.ours}": [f"{number * effort} {unit}" for effort in EFFORT]
        for device, (kind, unit, number) in CASES.items()
    }
    assert_the_same(table_features(tmp_path, cells))


@pytest.mark.slow
def test_the_name_of_a_column_from_which_another_is_derived(tmp_path):
    assert_the_same(table_features(tmp_path, BY_TITLE))


def assert_estimates_of_5_kcal_min(predictions, devices):
    """By Weir at a quotient of 0.85, 1.4 L of oxygen are 1.4 * (3.941 + 0.85 * 1.106) kcal."""
    first = predictions.query("participant == 'A' and activity == 'walk'").set_index("model")
    expected = {d: 5 if CASES[d][0].signal == "ee" else 6.83354 for d in devices}
    assert first["predicted"].to_dict() == pytest.approx(expected, rel=1e-9)


@pytest.mark.slow
def test_the_name_of_a_models_column(tmp_path):
    table = PEOPLE | {"cart_ee_kcal_min": 5 * EFFORT} | BY_TITLE
    models = {device: {"column": TITLES[device]} for device in ESTIMATES}
    tables = run_table(tmp_path, table, criterion="cart_ee_kcal_min", models=models)
    assert_estimates_of_5_kcal_min(tables["predictions"], ESTIMATES)


@pytest.mark.parametrize("header", ["t (s);V'O2 (mL/min);{} ({})", "t;V'O2;{}\ns;mL/min;{}"])
def test_a_carts_header_or_row_of_units(tmp_path, header):
    for kind, unit, number in CASES.values():
        title = header.format(kind.signal.upper(), unit)
        rows = [f"{t};1;{number}" for t in range(3, 60, 3)]
        if kind.signal == "vo2":
            title = title.replace("V'O2", "V'CO2").replace("VO2", "V'O2")
        (recording,) = recordings(tmp_path, "\n".join([title, *rows, ""]).encode())
        signal = f"vendor_{kind.ours}" if kind.signal == "ee" else kind.ours
        per_person = recording.channels[signal][0] * (MASS_KG if signal.endswith("_kg") else 1)
        assert per_person == pytest.approx(kind.value, rel=1e-9), unit


@pytest.mark.slow
def test_a_draft_of_a_table(tmp_path):
    table = PEOPLE | {"Cart EE (kcal/min)": 5 * EFFORT} | BY_TITLE
    pd.DataFrame(table).to_csv(tmp_path / "t.csv", index=False)
    assert "?" not in drafted(tmp_path, "t.csv")
    tables = analysed(tmp_path)
    assert_estimates_of_5_kcal_min(tables["predictions"], ESTIMATES)
    pulses = tables["features"].query("activity == 'walk'").filter(like="hr_bpm").iloc[0]
    assert pulses.tolist() == pytest.approx([120] * (len(CASES) - len(ESTIMATES)))


@pytest.mark.slow
def test_a_draft_of_recordings(tmp_path):
    (tmp_path / "data").mkdir()
    signals = {TITLES[device]: number for device, (_, _, number) in CASES.items()}
    rows = {"Elapsed (s)": np.arange(120), "Activity": np.repeat(["walk", "sit"], 60)}
    for name in ("P1", "P2"):
        table = pd.DataFrame(rows | {"Cart O2 uptake (mL/min)": 1400} | signals)
        table.to_csv(tmp_path / "data" / f"{name}.csv", index=False)
    pd.DataFrame({"ID": ["P1", "P2"], "mass_kg": MASS_KG}).to_csv(
        tmp_path / "data" / "participants.csv", index=False
    )
    assert "?" not in drafted(tmp_path)
    study = {"cohort": str(next((tmp_path / "study").rglob("cohort.yaml")).parent)}
    study |= {"criterion": "cart_vo2_ml_min", "flagged": "keep"}
    tables = analyse(study | {"features": list(FEATURES)})
    assert_the_same(tables["features"].replace({"participant": {"P1": "A"}}))


@pytest.mark.parametrize(
    "title",
    ["Cart EE (kJ/stride)", "Cart EE kJ·fortnight-1", "cart_ee_kj_shift", "Cart EE (cal/kg/min)"],
)
def test_draft_asks_about_a_unit_that_it_cannot_read(tmp_path, title):
    table = PEOPLE | {title: 1255.2 * EFFORT, "Watch1 EE (kcal/min)": 5 * EFFORT}
    pd.DataFrame(table).to_csv(tmp_path / "t.csv", index=False)
    assert f"In which unit is '{title}'?" in drafted(tmp_path, "t.csv")
    assert "is not known yet" in checked(tmp_path)
    answer(tmp_path, "config/config.yaml", "kJ/h")
    predictions = analysed(tmp_path)["predictions"]
    assert predictions["measured"].tolist() == pytest.approx(predictions["predicted"].tolist())


def test_a_models_column_in_a_unit_that_is_not_read_is_refused(tmp_path):
    table = PEOPLE | {"ee_kj_min": 20 * EFFORT, "Watch (kJ/stride)": EFFORT}
    study = {"criterion": "ee_kj_min", "models": {"watch": {"column": "Watch (kJ/stride)"}}}
    assert "cannot be converted" in refusal(run_table, tmp_path, table, **study)


def test_mets_follow_from_kcal_as_a_watchs_do_and_the_convention_is_named(tmp_path):
    table = PEOPLE | {"cart_ee_kcal_min": 6.83354 * EFFORT, "watch_ee_kcal_min": 6.83354 * EFFORT}
    models = {"watch": {"column": "watch_ee_kcal_min"}}
    tables = run_table(tmp_path, table, criterion="cart_met", models=models)
    for side in ("measured", "predicted"):
        assert sorted(tables["predictions"][side]) == pytest.approx(sorted(5 * EFFORT))
    (note,) = [text for text in tables["notes"]["text"] if "from the column cart_ee" in text]
    assert "assumed respiratory quotient of 0.85" in note and "3.5 mL/min/kg per MET" in note


@pytest.mark.parametrize(("title", "rest"), [("rmr_kcal_day", 1440), ("RMR (kJ/h)", 251.04)])
def test_resting_expenditure_is_supplied_in_any_unit(tmp_path, title, rest):
    table = PEOPLE | {"ee_kcal_min": 5 * EFFORT, title: rest}
    features = run_table(tmp_path, table, criterion="aee_kcal_min")["features"]
    assert sorted(features["aee_kcal_min"]) == pytest.approx(sorted(5 * EFFORT - 1))
