"""Axivity's cwa, against what was put in and against actfast."""

from datetime import datetime, timedelta
from types import SimpleNamespace

import actfast
import numpy as np
import pytest

from kcalibrate.readers.motion import axivity_blocks as cwa
from tests import devices as d
from tests.command import convert
from tests.lab import shared
from tests.readers.samples import ACC

AXES = ["acc_x_g", "acc_y_g", "acc_z_g"]


def assert_as_actfast(path):
    """Every sample, and the time of each block's first."""
    theirs = actfast.read(path, lenient=True)
    blocks, seconds = cwa.sound_blocks(path.read_bytes()[1024:])
    counts = cwa.sample_counts(blocks, int(blocks["form"][0]))
    cwa.unpack_acceleration(blocks, int(blocks["form"][0]), acc_g := np.empty((counts.sum(), 3)))
    rate_code, samples = int(blocks["rate"][0]), theirs["timeseries"]["high_frequency"]
    np.testing.assert_array_equal(acc_g, samples["acceleration"])
    starts_ns = cwa.starts_ns(blocks, seconds, cwa.step_ns(rate_code))
    np.testing.assert_array_equal(starts_ns, samples["datetime"][np.cumsum(counts) - counts])
    assert cwa.range_g(rate_code) == float(
        theirs["metadata"]["configuration"]["accelerometer_range_g"]
    )
    return len(blocks)


@pytest.mark.parametrize("device", ["ax3", "ax6"])
def test_real_files_equal_actfast(device):
    assert assert_as_actfast(shared(f"formats/acc/axivity/{device}_testfile.cwa")) > 100


@pytest.mark.parametrize("form", cwa.CAPACITY)
@pytest.mark.parametrize("seed", range(8))
def test_random_blocks_equal_actfast(tmp_path, form, seed):
    rng, most = np.random.default_rng([form, seed]), cwa.CAPACITY[form]
    rate = int(rng.integers(4) << 6 | rng.integers(6, 16))
    setting = {"rate": rate, "scale": int(rng.integers(8)), "fractions": bool(seed % 2)}
    blocks = [
        d.cwa_block(
            datetime(2000, 1, 1) + timedelta(days=rng.uniform(0, 23_000)),
            rng.bytes(480),
            most if seed < 4 else rng.integers(1, most + 9),
            form,
            offset=int(rng.integers(-300, 300)),
            **setting,
        )
        for _ in range(50)
    ]
    (tmp_path / "x.cwa").write_bytes(d.cwa_header(rate) + b"".join(blocks))
    assert assert_as_actfast(tmp_path / "x.cwa") == 50


def test_a_packed_sample_by_hand(tmp_path):
    """x = -1, y = 511 and z = -512, shifted left by 2, in 256ths of a g."""
    word = 0b10_1000000000_0111111111_1111111111.to_bytes(4, "little")
    done = convert(tmp_path, d.cwa_header() + d.cwa_block(d.START, word * 120, 3, 0x30))
    assert done.table[AXES].values.tolist() == [[-4 / 256, 2044 / 256, -8]] * 3


def test_axivitys_true_rate_comes_from_its_blocks(tmp_path):
    done = convert(tmp_path, d.cwa(ACC, true_hz=97, skip=[5]))
    assert "at 97 Hz" in done.err and "Gaps: 1" in done.err
    true_s = np.delete(np.arange(1200) / 97, slice(400, 480))
    np.testing.assert_allclose(done.table["time_s"][:320], true_s[:320], atol=1e-4)
    np.testing.assert_allclose(done.table["time_s"], true_s, atol=0.025)


def test_damaged_blocks_of_a_cwa_become_gaps(tmp_path):
    content = bytearray(d.cwa(ACC))
    for block in (0, 6):
        content[1024 + 512 * block + 100] ^= 1
    done = convert(tmp_path, bytes(content))
    rows = np.delete(np.arange(1200), [*range(80), *range(480, 560)])
    np.testing.assert_allclose(done.table["time_s"], (rows - 80) / 100, atol=1e-4)
    np.testing.assert_array_equal(done.table[AXES], ACC[rows])
    assert "blocks were left out: 2" in done.err and "Start: 2024-03-14 09:30:00.79" in done.err


@pytest.mark.parametrize(
    "wrong", [{"month": 0}, {"month": 13}, {"day": 0}, {"day": 30}, {"hour": 24}]
)
def test_a_block_with_no_date_and_one_cut_short_are_damaged(tmp_path, wrong):
    parts = {"year": 2024, "month": 2, "day": 1, "hour": 0, "minute": 0, "second": 0}
    block = d.cwa_block(SimpleNamespace(**parts | wrong, microsecond=0), bytes(480), 80, 0x32)
    empty = d.cwa_block(d.START, bytes(480), 0, 0x32)
    done = convert(tmp_path, d.cwa(ACC) + block + empty + block[:99])
    assert "blocks were left out: 2" in done.err and len(done.table) == len(ACC)


@pytest.mark.parametrize(
    ("before", "block", "words"),
    [
        (d.cwa(ACC), {"form": 0x32, "rate": 0x49}, "changes within"),
        (d.cwa(ACC), {"form": 0x30}, "changes within"),
        (d.cwa_header(), {"form": 0x34}, "unknown kind"),
    ],
    ids=["rate", "packing", "kind"],
)
def test_blocks_that_cannot_be_one_recording_are_refused(tmp_path, before, block, words):
    late = d.START + timedelta(minutes=1)
    done = convert(tmp_path, before + d.cwa_block(late, bytes(480), 80, **block))
    assert done.status and words in done.err
