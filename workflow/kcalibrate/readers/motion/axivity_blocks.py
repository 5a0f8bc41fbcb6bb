"""The 512-byte blocks of a cwa file, as Open Movement's ax3-technical.md and cwa.h lay them out.

actfast gives the same values and times, and is the tests' oracle. It reads only whole files, and
takes twice as long, since it stamps every sample.
"""

import numpy as np

from kcalibrate.base.arrays import Floats, Ints, Mask

BLOCK = np.dtype(
    {
        "names": ["mark", "fraction", "stamp", "scale", "rate", "form", "offset", "count", "data"],
        "formats": ["S2", "<u2", "<u4", "<u2", "u1", "u1", "<i2", "<u2", "(480,)u1"],
        "offsets": [0, 4, 14, 18, 24, 25, 26, 28, 30],
        "itemsize": 512,
    }
)
_PACKED = 0x30
# By `form`: how many samples a block holds at most. 0x62 has a gyroscope, 0x92 a magnetometer too.
CAPACITY = {_PACKED: 120, 0x32: 80, 0x62: 40, 0x92: 26}
_NS = 10**9


def step_ns(rate_code: int) -> int:
    """Return the step at the nominal rate, which is 3200 Hz halved 0 to 15 times."""
    return _NS // 3200 << 15 - (rate_code & 15)


def range_g(rate_code: int) -> float:
    return float(16 >> (rate_code >> 6))


def sound_blocks(content: bytes) -> tuple[np.ndarray, Ints]:
    """Return the blocks whose mark, checksum and date are in order, and their stamps in s since 1970."""
    blocks = np.frombuffer(content, BLOCK, len(content) // BLOCK.itemsize)
    sums = np.frombuffer(content, "<u2", 256 * len(blocks)).reshape(-1, 256).sum(1, dtype=np.uint16)
    seconds, sound = _seconds(blocks["stamp"].astype(np.int64))
    sound &= (blocks["mark"] == b"AX") & (sums == 0)
    return (blocks, seconds) if sound.all() else (blocks[sound], seconds[sound])


def _seconds(stamps: Ints) -> tuple[Ints, Mask]:
    """Return the times in the bits YYYYYYMM MMDDDDDh hhhhmmmm mmssssss, and which of them are dates."""
    month, day = stamps >> 22 & 15, stamps >> 17 & 31
    hour, minute, second = stamps >> 12 & 31, stamps >> 6 & 63, stamps & 63
    months = np.datetime64("2000-01") + (12 * (stamps >> 26) + month - 1).astype("timedelta64[M]")
    dates = months.astype("datetime64[D]") + (day - 1).astype("timedelta64[D]")
    valid = (month >= 1) & (month <= 12) & (dates.astype("datetime64[M]") == months)
    valid &= (hour < 24) & (minute < 60) & (second < 60)
    return 86_400 * dates.astype(np.int64) + 3600 * hour + 60 * minute + second, valid


def starts_ns(blocks: np.ndarray, seconds: Ints, step: int) -> Ints:
    """Return when each block's first sample was taken.

    A stamp holds for the sample at `offset`. Where it has a fraction of a second, the device has
    taken that fraction's whole samples off the offset, for readers that know no fractions.
    """
    stated = blocks["fraction"].astype(np.int64)
    fraction = np.where(stated >> 15, (stated & 0x7FFF) << 1, 0)  # in 65,536ths
    stamped = blocks["offset"] + (fraction * (_NS // step) >> 16)
    return seconds * _NS + (fraction * _NS >> 16) - stamped * step


def sample_counts(blocks: np.ndarray, form: int) -> Ints:
    return np.minimum(blocks["count"], CAPACITY[form]).astype(np.int64)


def unpack_acceleration(blocks: np.ndarray, form: int, acc_g: Floats) -> None:
    """Fill `acc_g` with the samples of blocks of one form."""
    most, unit_g = CAPACITY[form], 0.5 ** (8.0 + (blocks["scale"] >> 13))[:, None]
    if form == _PACKED:  # eezzzzzz zzzzyyyy yyyyyyxx xxxxxxxx, each shifted left by e
        words = np.ascontiguousarray(blocks["data"]).view("<i4")
        exponents = words >> 30 & 3
        numbers = (words << 22 - 10 * axis >> 22 << exponents for axis in range(3))
    else:
        axes = form >> 4
        samples = blocks["data"].view("<i2")[:, : most * axes].reshape(len(blocks), most, axes)
        numbers = (samples[..., axis + 3 * (axes > 3)] for axis in range(3))
    are_alike = len(acc_g) == most * len(blocks) and (unit_g == unit_g[0]).all()
    for column, of_axis in zip(acc_g.T, numbers, strict=True):
        if are_alike:
            np.multiply(of_axis.ravel(), unit_g[0, 0], out=column)
        else:
            column[:] = (of_axis * unit_g)[np.arange(most) < sample_counts(blocks, form)[:, None]]
