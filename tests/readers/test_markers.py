"""The phases and markers in carts' files."""

from datetime import time

import pytest

from tests import devices as d
from tests.command import convert
from tests.lab import shared
from tests.readers.opened import recordings
from tests.readers.samples import BREATHS

BINS = [(30 * i, 1000.0, 900.0, 100) for i in range(1, 7)]


def cosmed_with(phases, markers=("",) * 6):
    rows = d.cosmed(BINS)
    added = [("Phase", "Marker"), ("---", "---"), (), *zip(phases, markers, strict=True)]
    return [[*row, *more] for row, more in zip(rows, added, strict=True)]


@pytest.mark.parametrize("save", [d.xlsx, d.text, d.excel_xml])
def test_a_phase_holds_the_rows_that_name_it(tmp_path, save):
    phases = ["REST", "REST", "EXERCISE", "NONE", "EXERCISE", "EXERCISE"]
    content = save(cosmed_with(phases, ["", "walk  4", "NONE", 0, "---", "walk 4"]))
    (cart,) = recordings(tmp_path, content)
    assert cart.phases == [(0, "REST"), (60, "EXERCISE"), (90, ""), (120, "EXERCISE")]
    assert cart.markers == [(60, "walk 4"), (180, "walk 4")]
    said = convert(tmp_path, content).err
    assert "Phases: 3\nMarkers: 2" in said and "walk" not in said


def test_a_phase_that_is_named_once_holds_until_the_next(tmp_path):
    (cart,) = recordings(tmp_path, d.xlsx(cosmed_with(["", "sit", "", "", "walk", ""])))
    assert cart.phases == [(30, "sit"), (120, "walk")]


def test_a_phase_may_have_a_row_of_its_own(tmp_path):
    rows = d.vyntus(BINS)
    rows.insert(-2, ["Effort"])
    (cart,) = recordings(tmp_path, d.text(rows, "\t"))
    assert cart.phases == [(0, "Repos"), (120, "Effort")]


@pytest.mark.parametrize(
    ("save", "stamp"),
    [
        (d.text, lambda t: t / 60),
        (lambda rows: d.text(rows, ";", mark=","), lambda t: t / 60),
        (d.text, lambda t: d.hms(t, "{mm}:{s:02}")),
        (d.xlsx, lambda t: time(t // 60, t % 60)),
    ],
)
def test_parvos_events_are_timed_as_its_rows(tmp_path, save, stamp):
    rows = [*d.parvo(BREATHS, stamp)[:-1], [stamp(90), "Stop"], [stamp(30), "Walk, 4 km/h"]]
    (cart,) = recordings(tmp_path, save([*rows, [], ["Summary"], [1, "no event"]]))
    assert cart.markers == [(30, "Walk, 4 km/h"), (90, "Stop")] and not cart.phases


@pytest.mark.parametrize(
    ("starts", "phases"),
    [
        ((0, 20, 40, 90), [(0, "Rest"), (20, "Warmup"), (40, "Load"), (90, "Recovery")]),
        ((0, 0, 40, 0), [(0, "Warmup"), (40, "Load")]),
        ((0, 0, 0, 0), []),
    ],
)
def test_zans_phases(tmp_path, starts, phases):
    lines = "\r\nRest={}\r\nWarmup={}\r\nLoad={}\r\nRecovery={}".format(*starts)
    assert recordings(tmp_path, d.zan(BREATHS) + lines.encode())[0].phases == phases


@pytest.mark.parametrize(
    ("name", "phases"),
    [
        ("cortex/cortex.xml", [(0, "Ruhe"), (53, "Erwärmung")]),
        ("zan/01", [(0, "Rest"), (57, "Warmup"), (180, "Load"), (567, "Recovery")]),
        ("cosmed/example_cosmed.xlsx", []),
        ("vyntus/vyntus.txt", []),
    ],
)
def test_the_phases_of_real_files(name, phases):
    (cart,) = recordings(shared(f"formats/gas/{name}"))
    assert cart.phases == phases and not cart.markers


def test_the_events_of_a_real_file():
    (cart,) = recordings(shared("formats/gas/parvo/parvo_bxb.CSV"))
    assert cart.markers[:3] == [(240, "Start Exercise"), (240, "UP1 265W"), (540, "Stop Exercise")]
    assert len(cart.markers) == 23
