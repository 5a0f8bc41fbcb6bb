"""Simulated days of acceleration at 100 Hz, as the files of three devices."""

import json
import zipfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv

from kcalibrate.base.arrays import Floats
from tests.devices import cwa_block, cwa_header

RATE_HZ, HOUR = 100, 360_000
START = pd.Timestamp("2025-01-06")
LAYOUT = {
    "time": {"column": "t", "unit": "s"},
    "channels": {f"acc_{axis}": {"column": axis, "unit": "g"} for axis in "xyz"},
}


def hours(days: int) -> Iterator[Floats]:
    """Stepping that swells and fades, with noise, in steps of 1/256 g."""
    rng, t = np.random.default_rng(0), np.arange(HOUR)[:, None] / RATE_HZ
    steps = np.sin(np.pi * t / 900) ** 8 * np.sin(2 * np.pi * 1.8 * t + [0, 1, 2]) * [0.2, 0.6, 0.3]
    noise = rng.normal([0, -1, 0], 0.01, (HOUR, 3))
    for _ in range(24 * days):
        yield np.rint(256 * (rng.uniform() * steps + noise))


def write_csv(path: Path, days: int) -> None:
    schema = pa.schema(dict.fromkeys("txyz", pa.float64()))
    with pyarrow.csv.CSVWriter(path, schema) as file:
        for i, hour in enumerate(hours(days)):
            columns = [(i * HOUR + np.arange(HOUR)) / RATE_HZ, *np.round(hour / 256, 3).T]
            file.write_table(pa.table(columns, schema=schema))


def write_gt3x(path: Path, days: int) -> None:
    record = np.dtype(
        [("kind", "<u2"), ("second", "<u4"), ("size", "<u2"), ("xyz", "<i2", 300), ("sum", "u1")]
    )
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("info.txt", "Serial Number: MOS2\r\nSample Rate: 100\r\n")
        with archive.open("log.bin", "w") as log:
            for i, hour in enumerate(hours(days)):
                own = np.zeros(3600, record)
                own["kind"], own["size"], own["xyz"] = 26 << 8 | 0x1E, 600, hour.reshape(3600, -1)
                own["second"] = START.timestamp() + 3600 * i + np.arange(3600)
                own["sum"] = ~np.bitwise_xor.reduce(own.view(np.uint8).reshape(3600, -1), axis=1)
                log.write(own.tobytes())


def write_cwa(path: Path, days: int) -> None:
    """Packed, with 120 samples a block, from a clock that runs 0.3% slow."""
    with path.open("wb") as file:
        file.write(cwa_header())
        for i, hour in enumerate(hours(days)):
            packed = ((hour.astype(int) & 0x3FF) << [0, 10, 20]).sum(axis=1).astype("<u4")
            for number, samples in enumerate(packed.reshape(-1, 120), i * HOUR // 120):
                at = START + pd.Timedelta(seconds=1.2036 * number)
                file.write(cwa_block(at, samples.tobytes(), 120, 0x30))


def cohort(folder: Path, kind: str, days: int) -> Path:
    """A cohort of one person. Returns their file."""
    folder.mkdir(parents=True)
    file = folder / f"wrist.{kind}"
    {"csv": write_csv, "gt3x": write_gt3x, "cwa": write_cwa}[kind](file, days)
    about = {"simulated": True, "layouts": {"own": LAYOUT} if kind == "csv" else {}}
    (folder / "cohort.yaml").write_text(json.dumps(about))
    (folder / "participants.csv").write_text("participant,mass_kg\nP1,70\n")
    (folder / "recordings.csv").write_text(
        f"participant,session,device,path\nP1,week,wrist,{file.name}\n"
    )
    return file
