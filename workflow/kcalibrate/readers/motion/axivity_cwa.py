"""Axivity's cwa (AX3, AX6). A gyroscope's channels are passed over."""

import math
from collections.abc import Iterator
from datetime import datetime, timedelta

import numpy as np

from kcalibrate.base import limits
from kcalibrate.base.arrays import Floats, Ints
from kcalibrate.base.errors import InputError, UnsupportedError
from kcalibrate.base.storage.chunks import Collector, compress, in_threads, pieces
from kcalibrate.base.text import opened
from kcalibrate.readers.motion import axivity_blocks as cwa
from kcalibrate.readers.recording import Recording, Sampling
from kcalibrate.readers.vendors.export import Export
from kcalibrate.readers.vendors.stamps import between_blocks
from kcalibrate.readers.vendors.strays import without_strays
from kcalibrate.signals.signal import ACCELERATION

BLOCKS_AT_ONCE = 8192
_BLOCKS_A_PIECE = 512  # whose samples fit the processor's cache
_BLOCK_BYTES, _MOST_PER_BLOCK = cwa.BLOCK.itemsize, max(cwa.CAPACITY.values())
_RATE_SLACK = 0.1  # the true rate is within a few percent of the nominal


def recognises(file: Export) -> bool:
    return file.head.startswith(b"MD\xfc\x03")


def read(file: Export) -> list[Recording]:
    acc_g, firsts_ns, sizes = Collector(columns=3), [], []
    setting: tuple[int, int] | None = None
    for blocks, seconds in _parts(file):
        setting = setting or (int(blocks["form"][0]), int(blocks["rate"][0]))
        _refuse_other_settings(file, blocks, *setting)
        sizes.append(_add_samples(blocks, setting[0], acc_g))
        firsts_ns.append(cwa.starts_ns(blocks, seconds, cwa.step_ns(setting[1])))
    if not setting:
        raise UnsupportedError("the file holds no acceleration")
    starts_ns, counts = np.concatenate(firsts_ns), np.concatenate(sizes)
    step_ns, samples_g = cwa.step_ns(setting[1]), acc_g.array()
    if not (kept := without_strays(file, starts_ns / 1e9, what="Blocks")).all():
        samples_g = compress(samples_g, np.repeat(kept, counts))
        starts_ns, counts = starts_ns[kept], counts[kept]
    # Blocks that follow one another exactly are one run, over which the next jump is spread.
    begins = np.append(0, np.flatnonzero(np.diff(starts_ns) != counts[:-1] * step_ns) + 1)
    time_s, rate_hz = _times(starts_ns[begins], np.add.reduceat(counts, begins), step_ns / 1e9)
    clock = datetime(1970, 1, 1) + timedelta(microseconds=int(starts_ns[0]) // 1000)
    channels, range_g = {ACCELERATION: samples_g}, cwa.range_g(setting[1])
    return [Recording(time_s, channels, clock, Sampling(rate_hz), range_g=range_g)]


def _add_samples(blocks: np.ndarray, form: int, acc_g: Collector) -> Ints:
    """Add the blocks' samples to `acc_g`, and return how many each block holds."""
    counts = cwa.sample_counts(blocks, form)
    edges = np.append(0, np.cumsum(counts))
    with acc_g.room_for(edges[-1]) as room:
        tasks = [
            (blocks[piece], form, room[edges[piece.start] : edges[piece.stop]])
            for piece in pieces(len(blocks), _BLOCKS_A_PIECE)
        ]
        in_threads(cwa.unpack_acceleration, tasks)
    return counts


def _parts(file: Export) -> Iterator[tuple[np.ndarray, Ints]]:
    """Yield the sound blocks that hold samples, some at a time, with their stamps."""
    limit, damaged = limits.unpacked_limit(file.path.stat().st_size), 0
    with opened(file.path) as raw:
        raw.read(2 * _BLOCK_BYTES)  # each block repeats what is needed of the header
        while content := raw.read(BLOCKS_AT_ONCE * _BLOCK_BYTES):
            limits.refuse_larger(raw.tell(), limit, file.path, "unpacked, the file")
            limits.refuse_more_samples(raw.tell() // _BLOCK_BYTES * 40, file.path)
            blocks, seconds = cwa.sound_blocks(content)
            damaged += math.ceil(len(content) / _BLOCK_BYTES) - len(blocks)
            if not (filled := blocks["count"] > 0).all():
                blocks, seconds = blocks[filled], seconds[filled]
            if len(blocks):
                yield blocks, seconds
    if damaged:
        file.warnings.append(f"Damaged blocks were left out: {damaged}.")


def _refuse_other_settings(file: Export, blocks: np.ndarray, form: int, rate_code: int) -> None:
    remedy = "Export it as CSV with Axivity's OmGui."
    if form not in cwa.CAPACITY or not rate_code:
        raise InputError(file.path, "the cwa file's blocks are of an unknown kind", remedy)
    if (blocks["form"] != form).any() or (blocks["rate"] != rate_code).any():
        cause = "the sample rate, range or packing changes within the cwa file"
        raise InputError(file.path, cause, remedy)


def _times(starts_ns: Ints, sizes: Ints, step_s: float) -> tuple[Floats, float]:
    """Return each sample's time, and the true rate."""
    starts_s, slack_s = (starts_ns - starts_ns[0]) / 1e9, _RATE_SLACK * _MOST_PER_BLOCK * step_s
    follows = np.abs(np.diff(starts_s) - sizes[:-1] * step_s) <= slack_s
    lasts_s = np.diff(starts_s)[follows].sum()
    rate_hz = float(sizes[:-1][follows].sum() / lasts_s) if lasts_s > 0 else 1 / step_s
    return between_blocks(starts_s, sizes, step_s, slack_s), rate_hz
