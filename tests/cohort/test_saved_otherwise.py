"""A lab's own files give one result in every encoding, separator and spelling of dates."""

from datetime import datetime, timedelta

import pytest

from tests.cohort.files import describe
from tests.lab import run

START = datetime(2024, 3, 14, 10)
FORMS = [
    ("utf-8", ",", ".", "%Y-%m-%d %H:%M:%S"),
    ("utf-8-sig", ";", ",", "%d.%m.%Y %H:%M:%S"),
    ("utf-16", "\t", ".", "%m/%d/%Y %I:%M:%S %p"),
    ("cp1252", ";", ",", "%d %b %Y %H:%M:%S"),
    ("cp1252", "|", ".", "%d/%m/%y %H:%M:%S"),
]
ABOUT = """
participants:
  path: Größen.csv
  columns: {participant: Name, mass_kg: {column: Körpergewicht, unit: g}}
recordings: alle*.csv
layouts:
  cart:
    participant_column: Name
    activity_column: Tätigkeit
    time: Zeit
    channels: {vo2: {column: VO2, unit: L/min}}
"""
BOUTS_SHEET = """
bouts:
  path: Ablauf.csv
  wide: "{activity} {column}"
  columns: {participant: Name, start: von, end: bis}
"""


def save(path, rows, encoding, separator, mark, dates):
    def cell(value):
        if isinstance(value, datetime):
            return value.strftime(dates)
        return str(value).replace(".", mark)

    lines = (separator.join(map(cell, row)) + "\r\n" for row in rows)
    path.write_bytes("".join(lines).encode(encoding))


@pytest.mark.parametrize("bouts", ["", BOUTS_SHEET], ids=["column", "sheet"])
@pytest.mark.parametrize("form", FORMS, ids=lambda form: " ".join(form))
def test_sheets_patterns_and_bouts(tmp_path, form, bouts):
    times = [START + timedelta(minutes=n) for n in range(5)]
    stages = [("Ruhe", 0.25), ("Ruhe", 0.35), ("Übung", 1.25), ("Übung", 1.75)]
    rows = [["Jörg", time, *stage] for time, stage in zip(times, stages, strict=False)]
    save(tmp_path / "alle ü.csv", [["Name", "Zeit", "Tätigkeit", "VO2"], *rows], *form)
    save(tmp_path / "Größen.csv", [["Name", "Körpergewicht"], ["JÖRG", 62500.0]], *form)
    names = ["Name", "Ruhe von", "Ruhe bis", "Übung von", "Übung bis"]
    save(tmp_path / "Ablauf.csv", [names, ["Jörg", *(times[n] for n in (0, 2, 2, 4))]], *form)
    features = run(describe(tmp_path, ABOUT + bouts), criterion="vo2_ml_min_kg")["features"]
    assert features[["activity", "end_s"]].values.tolist() == [["Ruhe", 120], ["Übung", 240]]
    assert features["vo2_ml_min_kg"].tolist() == pytest.approx([4.8, 24])


@pytest.mark.parametrize("form", FORMS, ids=lambda form: " ".join(form))
def test_a_wide_ready_table(tmp_path, form):
    rows = [
        ["Nr", "Ruhe", "", "Übung", ""],
        ["", *["Spiro", "Uhr"] * 2],
        [1, 1.5, 1.25, 8.5, -99.0],
    ]
    save(tmp_path / "t.csv", rows, *form)
    columns = {"participant": "Nr", "ee_kj_min": {"column": "Spiro", "unit": "kcal/min"}}
    settings = {"wide": "{activity}_{column}", "columns": columns, "missing": [-99]}
    features = run(tmp_path / "t.csv", criterion="ee_kj_min", ready_table=settings)["features"]
    assert features["activity"].tolist() == ["Ruhe", "Übung"]
    assert features["ee_kj_min"].tolist() == pytest.approx([6.276, 35.564])
