"""Axivity's cwa (AX3, AX6), through actfast. A gyroscope's channels are passed over."""

import tempfile
from collections.abc import Iterator
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import numpy as np

from kcalibrate.arrays import Floats, Ints
from kcalibrate.chunks import Collector
from kcalibrate.errors import UnsupportedError
from kcalibrate.readers import limits
from kcalibrate.readers.recording import Recording, Sampling
from kcalibrate.readers.signal import ACCELERATION
from kcalibrate.readers.text import opened
from kcalibrate.readers.vendors.export import Export
from kcalibrate.readers.vendors.stamps import between_blocks

BLOCKS_AT_ONCE = 1024
_BLOCK_BYTES, _MOST_PER_BLOCK = 512, 120
_RATE_SLACK = 0.1  # the true rate is within a few percent of the nominal


def recognises(file: Export) -> bool:
    return file.head.startswith(b"MD\xfc\x03")


def read(file: Export) -> list[Recording]:
    acc_g, firsts_ns, sizes = Collector(columns=3), [], []
    step_ns = damaged = 0
    for content in _parts(file):
        damaged += len(content["warnings"])
        samples = content["timeseries"].get("high_frequency")
        if not samples or len(stamps_ns := samples["datetime"]) < 2:
            continue
        # actfast spaces a block's samples at the nominal rate, so the step changes between blocks.
        steps_ns = np.diff(stamps_ns)
        step_ns = step_ns or round(float(np.median(steps_ns[:1000])))
        if step_ns <= 0:
            raise file.fault("the cwa file has no sample rate")
        firsts = np.append(0, np.flatnonzero(steps_ns != step_ns) + 1)
        firsts_ns.append(stamps_ns[firsts])
        sizes.append(np.diff(firsts, append=len(stamps_ns)))
        acc_g.add(samples["acceleration"])
        range_g = float(content["metadata"]["configuration"]["accelerometer_range_g"])
    if damaged:
        file.warnings.append(f"Damaged blocks were left out: {damaged}.")
    if not sizes:
        raise UnsupportedError("the file holds no acceleration")
    starts_ns, counts = np.concatenate(firsts_ns), np.concatenate(sizes)
    # A run of blocks that the end of a part cut in two is one run.
    begins = np.append(0, np.flatnonzero(np.diff(starts_ns) != counts[:-1] * step_ns) + 1)
    time_s, rate_hz = _times(starts_ns[begins], np.add.reduceat(counts, begins), step_ns / 1e9)
    clock = datetime(1970, 1, 1) + timedelta(microseconds=int(starts_ns[0]) // 1000)
    channels = {ACCELERATION: acc_g.array()}
    return [Recording(time_s, channels, clock, Sampling(rate_hz), range_g=range_g)]


def _parts(file: Export) -> Iterator[Any]:
    """actfast reads only whole files, so it is given the header with some blocks at a time."""
    import actfast

    limit = limits.unpacked_limit(file.path.stat().st_size)
    with opened(file.path) as raw, tempfile.TemporaryDirectory() as folder:
        header, part = raw.read(2 * _BLOCK_BYTES), Path(folder, "part.cwa")
        while blocks := raw.read(BLOCKS_AT_ONCE * _BLOCK_BYTES):
            limits.refuse_larger(raw.tell(), limit, file.path, "unpacked, the file")
            limits.refuse_more_samples(raw.tell() // _BLOCK_BYTES * 40, file.path)
            part.write_bytes(header + blocks)
            try:
                content = actfast.read(part, lenient=True)
            except (KeyboardInterrupt, SystemExit):
                raise
            except BaseException:  # a panic of the library's Rust is no Exception
                raise file.fault("the cwa file is damaged") from None
            part.unlink()
            yield content


def _times(starts_ns: Ints, sizes: Ints, step_s: float) -> tuple[Floats, float]:
    """Of each sample, and the true rate."""
    starts_s, slack_s = (starts_ns - starts_ns[0]) / 1e9, _RATE_SLACK * _MOST_PER_BLOCK * step_s
    follows = np.abs(np.diff(starts_s) - sizes[:-1] * step_s) <= slack_s
    lasts_s = np.diff(starts_s)[follows].sum()
    rate_hz = float(sizes[:-1][follows].sum() / lasts_s) if lasts_s > 0 else 1 / step_s
    return between_blocks(starts_s, sizes, step_s, slack_s), rate_hz
