"""The times of a layout's rows."""

from datetime import UTC, datetime, timedelta

import numpy as np
import pandas as pd
import pytest

from kcalibrate.readers.sampling import to_signals
from kcalibrate.tables.clock import read_clocks
from tests.lab import AXES, SECONDS, refusal
from tests.readers.test_layout_columns import read


@pytest.mark.parametrize(
    ("cell", "clock"),
    [
        ("20150828073300-0700", datetime(2015, 8, 28, 14, 33, tzinfo=UTC)),
        ("20150828T073300Z", datetime(2015, 8, 28, 7, 33, tzinfo=UTC)),
        ("20150828_073300.25", datetime(2015, 8, 28, 7, 33, 0, 250_000)),
        ("20150828 07:33:00 +01:00", datetime(2015, 8, 28, 6, 33, tzinfo=UTC)),
        ("20150828073300", datetime(2015, 8, 28, 7, 33)),
    ],
)
def test_stamps_without_separators_need_no_format(cell, clock):
    assert read_clocks([cell], str, None) == [clock]


START = datetime(2024, 3, 7, 23, 59, 30)
MOMENTS = [START + timedelta(seconds=15 * row) for row in range(5)]


def written(form):
    return [moment.strftime(form) for moment in MOMENTS]


def timed(tmp_path, time, columns, **about):
    text = pd.DataFrame(columns).assign(hr=70).to_csv(index=False, sep=";")
    return read(tmp_path, text, {"time": time, "channels": {"hr": "hr"}}, **about)


@pytest.mark.parametrize(
    "form", ["%d%m%y%H%M%S", "%m/%d/%Y %I:%M:%S %p", "%a %b %d %H.%M.%S %Y", "%Y-%d-%m %H:%M:%S"]
)
def test_a_format_says_how_times_are_written(tmp_path, form):
    cells = [cell.lstrip("0") if cell.isdigit() else cell for cell in written(form)]
    recording = timed(tmp_path, {"column": "t", "format": form}, {"t": cells})
    assert (recording.clock, list(recording.time_s)) == (START, [0, 15, 30, 45, 60])


@pytest.mark.parametrize(
    ("time", "cells", "clock"),
    [
        ({"format": "%Hh%Mm%S"}, written("%Hh%Mm%S"), timedelta(seconds=86_370)),
        ({"format": "%d/%m %H:%M:%S"}, written("%d/%m %H:%M:%S"), timedelta(seconds=86_370)),
        ({"format": "%M'%S"}, ["00'00", "00'15", "00'30", "00'45", "01'00"], None),
        ({"format": "%Y%m%d%H%M%S%z"}, written("%Y%m%d%H%M%S+0000"), START.replace(tzinfo=UTC)),
        ({"format": "%d/%m/%Y %H:%M:%S"}, written("%Y-%m-%d %H:%M:%S"), START),
        ({"format": "unix"}, 1709855970 + 15 * np.arange(5), START.replace(tzinfo=UTC)),
        (
            {"format": "unix", "unit": "ms"},
            1709855970_000 + 15_000 * np.arange(5),
            START.replace(tzinfo=UTC),
        ),
        ({"format": "spreadsheet"}, 45359 + (15 * np.arange(5) - 30) / 86_400, START),
        ({"unit": "s", "scale": 1 / 32768}, 15 * 32768 * np.arange(5), None),
    ],
)
def test_other_ways_to_give_times(tmp_path, time, cells, clock):
    recording = timed(tmp_path, {"column": "t"} | time, {"t": cells})
    assert (recording.clock, list(recording.time_s)) == (clock, [0, 15, 30, 45, 60])


def test_a_fraction_of_zero_may_be_left_out(tmp_path):
    time = {"column": "t", "format": "%H.%M.%S,%f"}
    assert list(timed(tmp_path, time, {"t": ["9.00.00", "9.00.00,5"]}).time_s) == [0, 0.5]


@pytest.mark.parametrize(
    "dates",
    [
        written("%d.%m.%Y"),
        written("%d %b %Y"),
        written("%Y%m%d"),
        [45358, 45358, 45359, 45359, 45359],
        written("%Y-%m-%d 00:00:00"),
        ["2024-03-07", "", "2024-03-08", "", ""],
    ],
)
def test_a_date_and_a_time_in_two_columns(tmp_path, dates):
    columns = {"Day": dates, "t": written("%H:%M:%S")}
    recording = timed(tmp_path, {"column": "t", "date": "Day"}, columns)
    assert (recording.clock, list(recording.time_s)) == (START, [0, 15, 30, 45, 60])


@pytest.mark.parametrize(
    ("time", "cells", "words"),
    [
        ({"format": "%H:%M:%S"}, ["10:00:00", "10:00"], "line 3, column 't': '10:00' is not"),
        ({"format": "unix"}, [1709855970_000, 1709855971_000], "such as ms"),
        ({"date": "d"}, ["10:00:00", "10:00:01"], "either number could be the month"),
    ],
)
def test_times_that_do_not_fit_are_refused(tmp_path, time, cells, words):
    columns = {"t": cells, "d": "03/04/2024"}
    assert words in refusal(timed, tmp_path, {"column": "t"} | time, columns)


@pytest.mark.parametrize("late", [True, False])
def test_fast_samples_that_share_a_stamp_are_all_kept(tmp_path, late):
    """A packet's samples may carry the stamp of its first, or of its last."""
    rng, true_ms = np.random.default_rng(0), 20.0 * np.arange(1000)
    stamps_ms, rows = true_ms.copy(), np.arange(5, 990, 8)
    stamps_ms[rows] = true_ms[rows + (1 if late else -1)]
    table = pd.DataFrame(rng.normal(size=(1000, 3)), columns=list("xyz")).assign(t=stamps_ms)
    layout = {"time": {"column": "t", "unit": "ms"}, "channels": AXES}
    recording = read(tmp_path, table.to_csv(index=False), layout)
    signal = to_signals(recording, "file")[0]["acc_g"]
    assert signal.rate_hz == 50 and f"beside it: {len(rows)}." in recording.warnings[0]
    np.testing.assert_allclose(signal.start_s, true_ms / 1000, atol=1e-9)
    np.testing.assert_allclose(signal.values, table[list("xyz")])


def test_samples_stamped_to_a_tenth_of_a_second_are_spread_over_it(tmp_path):
    true_s = np.arange(300) / 50
    table = pd.DataFrame({"t": np.arange(300) // 5 / 10, "x": np.sin(true_s), "y": 0, "z": 1})
    recording = read(tmp_path, table.to_csv(index=False), {"time": SECONDS, "channels": AXES})
    np.testing.assert_allclose(recording.time_s, true_s, atol=1e-9)


@pytest.mark.parametrize(
    ("time_s", "stamped_at", "covered"),
    [
        ([60, 120, 180], None, [(60, 120), (120, 180), (180, 240)]),
        ([60, 120, 180], "end", [(0, 60), (60, 120), (120, 180)]),
        ([1, 3, 8], None, [(1, 3), (3, 8)]),
        ([1, 3, 8], "start", [(1, 3), (3, 8)]),
    ],
)
def test_which_end_of_its_interval_a_row_is_stamped_at(tmp_path, time_s, stamped_at, covered):
    layout = {"time": SECONDS, "stamped_at": stamped_at, "channels": {"hr": "hr"}}
    text = pd.DataFrame({"t": time_s, "hr": [70, 80, 90]}).to_csv(index=False)
    signal = to_signals(read(tmp_path, text, layout), "file")[0]["hr_bpm"]
    assert list(zip(signal.start_s, signal.end_s, strict=True)) == covered
    assert signal.values[0] == (80 if (time_s[0], stamped_at) == (1, None) else 70)


def test_an_interval_that_the_times_contradict(tmp_path):
    layout = {"time": SECONDS, "interval_s": 60, "channels": {"hr": "hr"}}
    assert "usually 10 s apart" in refusal(read, tmp_path, "t,hr\n0,70\n10,71\n20,72\n", layout)
    assert "gaps" in read(tmp_path, "t,hr\n0,70\n300,71\n600,72\n", layout).warnings[0]
