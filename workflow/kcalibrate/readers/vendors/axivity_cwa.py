"""Axivity's cwa (AX3, AX6), through actfast. A gyroscope's channels are passed over."""

import tempfile
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

from kcalibrate.errors import UnsupportedError
from kcalibrate.readers import limits
from kcalibrate.readers.recording import Recording, Sampling
from kcalibrate.readers.signal import ACCELERATION
from kcalibrate.readers.vendors.export import Export
from kcalibrate.readers.vendors.stamps import between_blocks

_BLOCK_BYTES, _MOST_PER_BLOCK = 512, 120
_RATE_SLACK = 0.1  # the true rate is within a few percent of the nominal


def recognises(file: Export) -> bool:
    return file.head.startswith(b"MD\xfc\x03")


def read(file: Export) -> list[Recording]:
    with file.path.open("rb") as raw:
        is_packed = raw.read(2) != b"MD"
    if not is_packed:
        return [_read(file, file.path)]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "copy.cwa").write_bytes(file.data)
        return [_read(file, Path(folder, "copy.cwa"))]


def _read(file: Export, path: Path) -> Recording:
    import actfast

    limits.refuse_more_samples(path.stat().st_size // _BLOCK_BYTES * 40, file.path)
    try:
        content = actfast.read(path, lenient=True)
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # a panic of the library's Rust is no Exception
        raise file.fault("the cwa file is damaged") from None
    if content["warnings"]:
        file.warnings.append(f"Damaged blocks were left out: {len(content['warnings'])}.")
    samples = content["timeseries"].get("high_frequency")
    if not samples or len(stamps_ns := samples["datetime"]) < 2:
        raise UnsupportedError("the file holds no acceleration")
    # actfast spaces a block's samples at the nominal rate, so the step changes between blocks.
    steps_ns = np.diff(stamps_ns)
    step_s = float(np.median(steps_ns[:1000])) / 1e9
    if step_s <= 0:
        raise file.fault("the cwa file has no sample rate")
    firsts = np.append(0, np.flatnonzero(steps_ns != round(step_s * 1e9)) + 1)
    sizes = np.diff(firsts, append=len(stamps_ns))
    starts_s = (stamps_ns[firsts] - stamps_ns[0]) / 1e9
    slack_s = _RATE_SLACK * _MOST_PER_BLOCK * step_s
    time_s = between_blocks(starts_s, sizes, step_s, slack_s)
    follows = np.abs(np.diff(starts_s) - sizes[:-1] * step_s) <= slack_s
    lasts_s = np.diff(starts_s)[follows].sum()
    return Recording(
        time_s,
        {ACCELERATION: samples["acceleration"].astype(float)},
        datetime(1970, 1, 1) + timedelta(microseconds=int(stamps_ns[0]) // 1000),
        Sampling(float(sizes[:-1][follows].sum() / lasts_s) if lasts_s > 0 else 1 / step_s),
        range_g=float(content["metadata"]["configuration"]["accelerometer_range_g"]),
    )
