"""Tables as people save them give what the clean one gives."""

import gzip
import io
from contextlib import suppress

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from kcalibrate.base.errors import InputError
from kcalibrate.tables.cells import read_numbers
from kcalibrate.tables.clock import read_clocks
from kcalibrate.tables.columns import read_columns
from kcalibrate.tables.grid import find_header, read_grid
from tests.lab import refusal

CLEAN = "id,t,vo2\nZoë,0,1.5\n007,1,\n007,2,1234.25\n"
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")


def workbook(rows):
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.create_sheet("notes", 0).append(["nothing here"])
    for row in rows:
        book.worksheets[1].append(row)
    book.save(data)
    return data.getvalue()


SAVED = {
    "clean": CLEAN,
    "gzip": gzip.compress(CLEAN.encode()),
    "bom": CLEAN.encode("utf-8-sig"),
    "utf16": CLEAN.replace(",", "\t").encode("utf-16"),
    "windows": CLEAN.replace("\n", "\r\n").encode("cp1252") + b"\x1a",
    "old mac": CLEAN.replace("\n", "\r"),
    "semicolons": SEMICOLONS,
    "sep line": f"sep=;\n{SEMICOLONS}",
    "thousands": SEMICOLONS.replace("1234", "1.234"),
    "quoted commas": CLEAN.replace("1.5", '"1,5"').replace("1234.25", '"1234,25"'),
    "title": f"Export of 3 March, lab 2\n\n{CLEAN}",
    "units": CLEAN.replace("vo2\n", "vo2\n,s,mL/min\n"),
    "blank rows": CLEAN.replace("\n007", "\n\n,,\n007") + "\n\n",
    "case and spaces": CLEAN.replace("id,t,vo2", " ID , T ,VO2\xa0").replace(",1", ", 1"),
    "trailing commas": CLEAN.replace("\n", ",,\n"),
    "header again": CLEAN.replace("\n007,2", "\nid,t,vo2\n007,2"),
    "missing word": CLEAN.replace("1,\n", "1,n/a\n"),
    "xlsx": workbook(
        [["Title"], [], ["id", "t", "vo2"], ["Zoë", 0, 1.5], ["007", 1], ["007", 2, 1234.25]]
    ),
}


def columns_of(path, numeric, textual):
    return read_columns(find_header(path, [*numeric, *textual]), numeric, textual)


def saved(folder, content):
    path = folder / "table.csv"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


@pytest.mark.parametrize("way", SAVED)
def test_every_way_of_saving_reads_alike(tmp_path, way):
    columns = columns_of(saved(tmp_path, SAVED[way]), ["t", "vo2"], ["id"])
    assert columns.cells("id") == ["Zoë", "007", "007"]
    np.testing.assert_array_equal(columns.numbers["t"], [0, 1, 2])
    np.testing.assert_array_equal(columns.numbers["vo2"], [1.5, np.nan, 1234.25])


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("t,v02\n0,1\n", ["line 1", "no column 'vo2'", "mean 'v02'"]),
        ("t,vo2,vo2\n0,1,2\n", ["two columns"]),
        ("t,vo2\n0,1\n\n1,l2\n", ["line 4, column 'vo2'", "'l2' is not a number"]),
        ("t,vo2\n0,1\n1,inf\n", ["line 3", "'inf' is not a number"]),
        ("t,vo2\n0,1,5\n", ["line 2", "3 cells", "decimal comma"]),
        ("t\tvo2\n0\t1,234\n", ["line 2", "could be 1234 or 1.234"]),
        ('t,vo2,note\n0,1,"open\n1,2,x\n', ["line 2", "never closed"]),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-9], ["cut short"]),
        (b"PK\x03\x04junk", ["not a readable workbook"]),
        (bytes(range(256)), ["not text"]),
        (CLEAN.encode("utf-16-le"), ["lacks its byte-order mark", "save it as UTF-8"]),
        (CLEAN.encode("utf-16")[:-1], ["cut within a character"]),
        ("", ["empty"]),
    ],
)
def test_a_fault_is_named_with_its_place(tmp_path, content, words):
    message = refusal(columns_of, saved(tmp_path, content), ["t", "vo2"], [])
    assert "table.csv" in message and all(word in message for word in words), message


def test_a_decimal_comma_is_found_after_many_whole_zeros(tmp_path):
    path = saved(tmp_path, "t;vo2\n" + "0;0\n" * 30_000 + "1;1,234\n")
    assert columns_of(path, ["vo2"], []).numbers["vo2"][-1] == 1.234


@pytest.mark.parametrize(
    "text",
    [
        "t,x\ns,g\n0,0\n1,0.125\n",
        "t;x\n0;0\n1;0,125\n",
        "t,x\n" + "0,0\n" * 900 + '1,"0,125"\n',
    ],
)
def test_units_and_decimal_commas_do_not_send_a_file_the_slow_way(tmp_path, monkeypatch, text):
    monkeypatch.setattr("kcalibrate.tables.columns.read_grid", None)
    assert columns_of(saved(tmp_path, text), ["t", "x"], []).numbers["x"][-1] == 0.125


def test_a_comma_after_many_whole_numbers_is_not_guessed(tmp_path):
    path = saved(tmp_path, "t\tx\n" + "0\t0\n" * 900 + "1\t1,234\n")
    assert "could be 1234 or 1.234" in refusal(columns_of, path, ["x"], [])


@given(st.lists(st.floats(-1e9, 1e9), min_size=1), st.sampled_from(".,"))
def test_numbers_survive_either_decimal_mark(values, mark):
    assert read_numbers([repr(v).replace(".", mark) for v in values], str, mark) == values


@given(st.lists(st.tuples(st.integers(0, 60), st.sampled_from('0.,;"\n -ex\t')), max_size=3))
def test_the_fast_and_the_careful_reader_agree_on_damaged_files(tmp_path_factory, edits):
    text = "t,vo2\n0,1.5\n1,2.125\n2,\n3,1234.25\n"
    for at, character in edits:
        text = text[: 6 + at % 30] + character + text[7 + at % 30 :]
    path = saved(tmp_path_factory.mktemp("fuzz"), text)
    fast = careful = "refused"
    with suppress(InputError):
        fast = str(columns_of(path, ["vo2"], []).numbers["vo2"].tolist())
    with suppress(InputError):
        careful = str(read_grid(find_header(path, ["vo2"]), ["vo2"]).numbers("vo2"))
    assert fast == careful


@pytest.mark.parametrize(
    ("cells", "order"),
    [
        (["2024-04-03 14:05:00"], None),
        (["2024-04-03T14:05"], None),
        (["2024/4/3 14:05"], None),
        (["3 Apr 2024 14:05"], None),
        (["April 3, 2024, 2:05 PM"], None),
        (["03-APR-24 14:05:00"], None),
        (["03.04.2024 14:05:00,0"], None),
        (["3/4/24 14:05", "13/4/24 9:00"], None),
        (["4/3/2024 2:05 PM", "4/13/2024 9:00 am"], None),
        (["04/03/2024 14:05"], "month_first"),
    ],
)
def test_clock_times(cells, order):
    assert str(read_clocks(cells, str, order)[0]) == "2024-04-03 14:05:00"


def test_day_and_month_are_never_guessed():
    assert "date_order" in refusal(read_clocks, ["03/04/2024 10:00"], str, None)
    assert "not a clock time" in refusal(read_clocks, ["13/4/2024", "4/13/2024"], str, None)
