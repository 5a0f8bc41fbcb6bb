"""Sex, durations and dates as people write them."""

from datetime import timedelta

import pandas as pd
import pytest

from kcalibrate.tables.clock import read_clocks, read_duration
from tests.cohort.files import cohort, gas, workbook, write
from tests.lab import SECONDS, VO2, refusal, run, run_table, walkers


@pytest.mark.parametrize(
    "cell",
    [
        "90 s",
        "90sec",
        "1.5 min",
        "1,5 Minuten",
        "1m30s",
        "1'30\"",
        "0 h 1 min 30 s",
        "PT1M30S",
        "90 Sekunden",
        "0.025 Std.",
    ],
)
def test_durations(cell):
    assert read_duration(cell) == 90


@pytest.mark.parametrize("cell", ["90", "min", "1,500 s", "90 ms", "1:30", "30 s 1 min", ""])
def test_what_is_no_duration(cell):
    assert read_duration(cell) is None


def test_bouts_and_offsets_may_name_their_units(lab):
    walkers(lab).recordings[0]["offset_s"] = -10
    clean = lab.features()
    for bout in lab.bouts:
        bout |= {"start": f"{bout['start']} s", "end": f"{bout['end'] // 60} min"}
    for offset in ("-10 s", "-0:00:10"):
        lab.recordings[0]["offset_s"] = offset
        pd.testing.assert_frame_equal(lab.features(), clean)


def test_a_recordings_start_as_a_day_number_and_its_offset_as_a_negative_time(tmp_path):
    write(tmp_path, "gas.csv", gas([300] * 9))
    write(tmp_path, "participants.csv", "participant\nA\n")
    names = ["participant", "session", "device", "path", "start", "offset_s"]
    row = ["A", "lab", "cart", "gas.csv", 45730.41667, timedelta(seconds=-40)]
    workbook(tmp_path / "recordings.xlsx", Files=[names, row])
    (source,) = cohort(tmp_path).sources
    assert (str(source.start), source.offset_s) == ("2025-03-14 10:00:00", -40)


@pytest.mark.parametrize("cell", ["3. Mai 2024", "3 maj 2024", "03-mag-24", "3 mei 2024"])
def test_months_in_other_languages(cell):
    assert str(read_clocks([cell], str, None)[0]) == "2024-05-03 00:00:00"


def sexes(tmp_path, *words):
    table = {"participant": range(len(words)), "sex": words, "y": 1}
    return run_table(tmp_path, table)["participants"]["male"].tolist()


@pytest.mark.parametrize(
    "words",
    [("männlich", "Weiblich"), ("H", "F"), ("Hombre", "Mujer"), ("M", "K"), ("man", "vrouw")],
)
def test_sex_in_other_languages(tmp_path, words):
    assert sexes(tmp_path, *words) == [1, 0]


def test_m_beside_h_is_not_taken_for_male(tmp_path):
    assert "male or mujer" in refusal(sexes, tmp_path, "H", "M")


def test_a_ready_table_with_clock_times_and_a_code_page(tmp_path):
    text = "participant;start;end;y\nŁ;03/04/2024 23:59:30;04/04/2024 00:00:30;1,5\n"
    (tmp_path / "t.csv").write_bytes(text.encode("cp1250"))
    message = refusal(run, tmp_path / "t.csv", criterion="y")
    assert "line 2, column 'start'" in message and "ready_table: {date_order" in message
    settings = {"date_order": "day_first", "encoding": "cp1250"}
    features = run(tmp_path / "t.csv", criterion="y", ready_table=settings)["features"]
    assert features[["participant", "start_s", "end_s", "y"]].values.tolist() == [["Ł", 0, 60, 1.5]]


def test_a_ready_tables_seconds_may_be_durations(tmp_path):
    table = {
        "participant": ["a", "a"],
        "start_s": ["0:01:00", "2 min"],
        "end_s": [120, 180],
        "y": 1,
    }
    assert run_table(tmp_path, table)["features"]["start_s"].tolist() == [60, 120]
    assert "hours:minutes or" in refusal(
        run_table, tmp_path, table | {"start_s": ["01:00", "02:00"]}
    )


def test_a_doubtful_decimal_mark_is_refused_with_its_setting(lab, tmp_path):
    lab.record("A", "cart", "t\tvo2\n0\t1,250\n1\t1,750\n", {"time": SECONDS, "channels": VO2})
    assert "could be 1250 or 1.25" in (message := refusal(lab.run)) and "decimal_mark" in message
    for mark, mean in {".": 1500, ",": 1.5}.items():
        lab.about["decimal_mark"] = mark
        assert lab.features()["vo2_ml_min"].tolist() == [mean]
    table = {"participant": ["a"], "y": ["1,250"]}
    ready = run_table(tmp_path, table, ready_table={"decimal_mark": ","})
    assert ready["features"]["y"].tolist() == [1.25]
