"""Sheets with a lab's own paths, names, units and codes."""

import math
from datetime import time

import pytest
import yaml

from kcalibrate.cli.checking import examine
from tests.cohort.files import cohort, describe, faults_in, gas, remarks, workbook, write
from tests.lab import refusal, run

FILES = [{"path": "raw/{participant}.csv", "device": "cart"}]
DESIGN = """
participants:
  path: Info\\People.xlsx
  sheet: baseline
  columns:
    participant: ID
    mass_kg: {column: Weight, unit: lb}
    sex: {column: Gender, codes: {1: M, 2: F}}
"""


@pytest.fixture
def folder(tmp_path):
    for name in ("A", "B"):
        write(tmp_path, f"raw/{name}.csv", gas([700] * 60 + [1400] * 60))
    return tmp_path


def person(folder, text, **columns):
    write(folder, "p.csv", text)
    sheet = {"path": "p.csv", "columns": columns}
    return cohort(folder, participants=sheet, recordings=FILES).participants["A"]


def test_a_workbook_as_it_comes(folder):
    rows = [
        ["Study 12"],
        [],
        ["ID", "Gender", "Weight", "Club"],
        ["A", 1, 154, "x"],
        ["B", 2.0, 110, "y"],
    ]
    workbook(folder / "info/people.xlsx", Follow_up=[rows[2], ["A", 1, 1, "z"]], Baseline=rows)
    features = run(
        describe(folder, DESIGN, recordings=FILES), criterion="vo2_ml_min_kg", flagged="keep"
    )["features"]
    assert features["vo2_ml_min_kg"].tolist() == pytest.approx([1050 / 69.853225, 1050 / 49.895161])
    people = cohort(folder, DESIGN, recordings=FILES).participants.values()
    assert [(traits["male"], traits["Club"]) for traits in people] == [(1, "x"), (0, "y")]


@pytest.mark.parametrize(
    ("ours", "unit", "cell", "value"),
    [
        ("mass_kg", "lbs", "220.462262", 100),
        ("mass_kg", "lb", "220.462262 lb", 100),
        ("mass_kg", "stone", "10", 63.5029318),
        ("mass_kg", "st-lb", "10 st 7", 66.6780784),
        ("mass_kg", "g", "70307", 70.307),
        ("height_cm", "m", "1,75", 175),
        ("height_cm", "inches", "70", 177.8),
        ("height_cm", "ft-in", "5'10", 177.8),
        ("height_cm", "ft-in", "6 ft", 182.88),
        ("age_y", "months", "150", 12.5),
        ("rmr_kj_min", "kcal/day", "1440", 4.184),
        ("rmr_kj_min", "kcal/d", "1440", 4.184),
        ("dlw_tee_mj_d", "kcal/day", "2500", 10.46),
        ("speed_km_h", "mph", "10", 16.09344),
        ("max_met", "mL/kg/min", "35", 10),
    ],
)
def test_units(folder, ours, unit, cell, value):
    text = f"participant;x;other\nA;{cell};1,5\n"
    traits = person(folder, text, **{ours: {"column": "x", "unit": unit}})
    assert traits[ours] == pytest.approx(value) and traits["other"] == 1.5 and "x" not in traits


@pytest.mark.parametrize(
    ("ours", "unit", "cell", "words"),
    [
        ("mass_kg", "cm", "70", "columns.mass_kg.unit: 'cm' cannot be converted"),
        ("club", "kg", "70", "'club' has no unit"),
        ("height_cm", "ft-in", "5.10", "line 2, column 'x': '5.10' is not in ft-in"),
        ("height_cm", "m", "175", "line 2, column 'x': 17500 is outside"),
    ],
)
def test_wrong_units(folder, ours, unit, cell, words):
    columns = {ours: {"column": "x", "unit": unit}}
    assert words in refusal(person, folder, f"participant,x\nA,{cell}\n", **columns)


def test_converted_numbers_do_not_settle_a_doubtful_decimal_mark(folder):
    text, columns = 'participant,x,y\nA,155,"1,234"\n', {"mass_kg": {"column": "x", "unit": "lb"}}
    assert "could be 1234 or 1.234" in refusal(person, folder, text, **columns)


@pytest.mark.parametrize("cell", ["2", "2.0", "02", '"2,0"', " 2 ", "F"])
@pytest.mark.parametrize("code", [2, "2", 2.0])
def test_a_code_in_any_spelling(folder, cell, code):
    sex = {"column": "G", "codes": {1: "M", code: "F"}}
    assert person(folder, f"participant,G\nA,{cell}\n", sex=sex)["sex"] == "female"


def test_codes_stay_as_typed(folder):
    write(folder, "participants.csv", "participant,G,S\nA,010,no\nB,8,yes\n")
    text = "participants: {columns: {G: {codes: {010: a, 8: b}}, S: {codes: {no: 0, yes: 1}}}}"
    people = cohort(folder, text, recordings=FILES).participants
    assert people == {"A": {"G": "a", "S": 0}, "B": {"G": "b", "S": 1}}


def test_each_unmapped_code_is_refused_by_its_worksheet_and_line(folder):
    rows = [
        ["ID", "Gender", "Weight"],
        ["A", 3, 154],
        ["B", 1, 110],
        ["C", 0, 120],
        ["D", None, 99],
    ]
    workbook(folder / "info/people.xlsx", Baseline=rows)
    first, second = faults_in(cohort, folder, DESIGN, recordings=FILES)
    assert "sheet 'baseline', line 2, column 'Gender': '3' is not among the codes 1, 2" in first
    assert "line 4" in second


def test_missing_codes_spare_names_and_other_codes(folder):
    write(folder, "participants.csv", "participant,G,mass_kg,n\n0,0,0,0.0\nA,1,70,2\n")
    sheet = {"missing": 0, "columns": {"sex": {"column": "G", "codes": {0: "F", 1: "M"}}}}
    traits = cohort(folder, participants=sheet, recordings=FILES).participants["0"]
    assert traits["sex"] == "female" and math.isnan(traits["mass_kg"]) and math.isnan(traits["n"])


def test_a_column_that_another_replaces_is_said(folder):
    write(folder, "participants.csv", "participant,mass_kg,after\nA,70,68\nB,60,59\n")
    read = cohort(folder, participants={"columns": {"mass_kg": "after"}}, recordings=FILES)
    assert read.participants["A"] == {"mass_kg": 68} and "'mass_kg' is not read" in remarks(read)


def test_worksheets_that_are_missing_or_alike(folder):
    rows = [["ID", "Gender", "Weight"], ["A", 1, 154]]
    workbook(folder / "info/people.xlsx", Baselin=rows, Jane_Doe=rows, Notes=[["ID"], ["A"]])
    message = refusal(cohort, folder, DESIGN, recordings=FILES)
    assert "Did you mean 'Baselin'" in message and "Jane" not in message
    unnamed = DESIGN.replace("  sheet: baseline\n", "")
    assert "the sheets 1 and 2 both" in refusal(cohort, folder, unnamed, recordings=FILES)
    assert cohort(folder, DESIGN.replace("baseline", "2"), recordings=FILES).participants["A"]


def test_check_asks_for_just_what_is_not_known_yet(folder):
    workbook(folder / "info/people.xlsx", Baseline=[["ID", "Gender", "Weight"], ["A", 1, 154]])
    open_text = DESIGN.replace("lb", '"?"').replace("M,", '"?",').replace("F}", '"?"}')
    describe(folder, open_text, recordings=FILES)
    study = {
        "cohort": str(folder),
        "criterion": "vo2_ml_min_kg",
        "models": {"m": {"formula": "male"}},
    }
    config = write(folder, "study.yaml", yaml.safe_dump({"studies": {"s": study}}))
    unit, codes = map(str, examine(config).faults)
    assert "mass_kg.unit: the unit of the column 'Weight' is not known yet" in unit and "lb" in unit
    assert "the meaning of 1, 2 in the column 'Gender' is not known yet" in codes
    assert refusal(run, folder) == unit


def test_the_data_may_lie_elsewhere(folder, tmp_path_factory):
    write(folder, "people.csv", "Name,kg\nA,70\nB,35\n")
    sheet = {
        "path": str(folder / "people.csv"),
        "columns": {"participant": "Name", "mass_kg": "kg"},
    }
    study = tmp_path_factory.mktemp("study")
    describe(study, participants=sheet, recordings=f"../{folder.name}/raw/{{participant}}.csv")
    for path in (study, study / "cohort.yaml"):
        assert run(path, criterion="vo2_ml_min_kg", flagged="keep")["features"][
            "vo2_ml_min_kg"
        ].tolist() == [
            15,
            30,
        ]


def test_without_a_sheet_the_recordings_name_the_people(folder):
    assert cohort(folder, recordings=FILES).participants == {"A": {}, "B": {}}
    write(folder, "subjects.csv", "ID,kg\nA,70\n")
    assert "`participants: {path: ...}`" in remarks(cohort(folder, recordings=FILES))
    write(folder, "participants.csv.txt", "participant\nA\n")
    assert "would not be read" in refusal(cohort, folder, recordings=FILES)


def bouts_of(folder, **sheet):
    features = run(describe(folder, recordings=FILES, bouts=sheet), flagged="keep")["features"]
    return features[["participant", "activity", "start_s", "end_s", "vo2_ml_min"]].values.tolist()


BOUTS = [["A", "sit", 0, 60, 700], ["A", "walk", 60, 120, 1400], ["B", "walk", 60, 120, 1400]]


def test_a_bouts_sheet_in_minutes_with_codes_and_no_session(folder):
    write(folder, "log.csv", "Who;Stage;From;Lasts\nA;1;0;1\nA;2;1;1\nb;2;1,0;1\nC;1;0;1\n")
    columns = {
        "participant": "Who",
        "activity": {"column": "Stage", "codes": {1: "sit", 2: "walk"}},
        "start": {"column": "From", "unit": "min"},
        "duration_s": {"column": "Lasts", "unit": "min"},
    }
    assert bouts_of(folder, path="log.csv", columns=columns) == BOUTS


def test_a_wide_bouts_sheet(folder):
    top = ["ID", "sit start", "sit end", "walk start", "walk end"]
    minute = [time(0, n) for n in range(3)]
    rows = [top, ["A", minute[0], minute[1], minute[1], minute[2]], ["B", None, None, *minute[1:]]]
    workbook(folder / "log.xlsx", Times=rows)
    keys = {"path": "log.xlsx", "wide": "{activity} {column}", "columns": {"participant": "ID"}}
    assert bouts_of(folder, **keys) == BOUTS


def test_bouts_without_sessions_need_one_where_people_have_two(folder):
    write(folder, "bouts.csv", "participant,activity,start,end\nA,sit,0,60\n")
    write(folder, "again/A.csv", gas([1] * 60))
    files = [*FILES, {"path": "again/{participant}.csv", "session": "retest"}]
    assert "a participant has lab, retest" in refusal(cohort, folder, recordings=files)
    (bout,) = cohort(folder, recordings=files, bouts={"session": "Retest"}).bouts
    assert bout.session == "retest"


def test_summary_rows_can_be_passed_over(folder):
    text = "ID,mass_kg\nA,70\nB,60\n,130\nMean,65\nSD,7\n"
    assert "`participant: {missing: [Mean]}`" in " ".join(
        faults_in(person, folder, text, participant="ID")
    )
    assert person(folder, text, participant={"column": "ID", "missing": ["mean", "SD", ""]}) == {
        "mass_kg": 70
    }


def test_a_column_of_visits_is_not_overlooked(folder):
    write(
        folder, "bouts.csv", "participant,Visit,activity,start,end\nA,1,sit,0,60\nA,2,run,60,99\n"
    )
    assert "but there is 'Visit'" in refusal(cohort, folder, recordings=FILES)
