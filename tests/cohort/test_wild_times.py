"""A typing error in a time or a rate meets a limit, with its line."""

import numpy as np
import pytest

from kcalibrate.base import limits
from tests.lab import VO2, refusal, walkers

DAY = "2025-03-14 09:0"


def dated(lab):
    for device in ("cart", "strap"):
        lab.gas("A", [300] * 60, device=device, start=f"{DAY}0:00")
    lab.bout("A", "sit", f"{DAY}0:00", f"{DAY}1:00")
    return {"criterion": "cart_vo2_ml_min", "windows": {"epoch_s": 30}}


@pytest.mark.parametrize(
    ("end", "words"), [("2205-03-14", "lasts 180 years"), ("2025-04-14", "31 days beyond")]
)
def test_a_bout_that_ends_far_off(lab, end, words):
    study = dated(lab)
    lab.bouts[0]["end"] = f"{end} 09:01:00"
    message = refusal(lab.run, **study)
    assert "bouts.csv, line 2" in message and words in message


@pytest.mark.parametrize("slip", [{"start": "1925-03-14 09:00:00"}, {"offset_s": 1e9}])
def test_recordings_of_a_session_that_lie_years_apart(lab, slip):
    study = dated(lab)
    lab.recordings[1] |= slip
    message = refusal(lab.run, **study)
    assert "line 3" in message and "years apart, over the limit of 400 days" in message


@pytest.mark.parametrize(
    ("row", "time_s"), [(59, 3_550_000_000), (30, 3_550_000_000), (59, 5_900_000), (0, -1e7)]
)
def test_one_wild_time(lab, row, time_s):
    t = np.arange(60.0)
    t[row] = time_s
    lab.gas("A", [300] * 60, t)
    assert f"line {row + 2}, column 't': this time lies" in refusal(lab.run)


@pytest.mark.parametrize("year", [2026, 2205, 9999])
def test_a_wild_stamp_in_a_record_of_days(lab, year):
    stamps = [f"2025-03-14 09:{minute:02}:00" for minute in range(30)] + [f"{year}-03-14 09:30:00"]
    layout = {"time": "t", "channels": VO2}
    lab.record("A", "cart", {"t": stamps, "vo2": 300}, layout, session="free")
    lab.about["timezone"] = "Europe/Berlin"
    assert "line 32, column 't': this time lies" in refusal(lab.run, free_living={})


def test_two_visits_in_one_file_may_lie_weeks_apart_but_not_years(lab):
    lab.gas("A", [300] * 60, [*range(30), *range(3_000_000, 3_000_030)])
    lab.bout("A", "sit", 0, 30)
    assert lab.features()["vo2_ml_min"].tolist() == [300]
    lab.gas("B", [300] * 60, [*range(30), *range(300_000_000, 300_000_030)])
    assert "line 32, column 't': the times span 9.51 years" in refusal(lab.run)


def test_a_record_of_days_in_the_year_25(lab):
    lab.gas("A", [300] * 60, session="free", start="0025-03-14 09:00:00")
    assert "begins in the year 25" in refusal(lab.run, free_living={})


@pytest.mark.parametrize(("rate_hz", "words"), [(1e-9, "rate_hz: found"), (1e-4, "400 days")])
def test_too_slow_a_rate(lab, rate_hz, words):
    lab.motion("A", np.ones((4000, 3)), rate_hz)
    assert words in refusal(lab.run)


def test_too_many_epochs(lab, monkeypatch):
    assert "below the limit of 0.01 s" in refusal(walkers(lab, 1).run, windows={"epoch_s": 1e-6})
    monkeypatch.setattr(limits, "EPOCHS", 100)
    assert "120 epochs, over the limit of 100" in refusal(lab.run, windows={"epoch_s": 1})
