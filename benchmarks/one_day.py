"""A day at 100 Hz, from its file to features, without the quality checks that peers lack."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import cache
from pathlib import Path

import numpy as np
import pyarrow.csv

from benchmarks import long_files
from benchmarks.timing import Line, in_turns, median_seconds
from kcalibrate.base.arrays import Floats
from kcalibrate.cohort.folder import read_cohort
from kcalibrate.cohort.sessions.ingest import ingest
from kcalibrate.config.stages import FeatureSettings, WindowSettings
from kcalibrate.run.plan import resolve_studies
from kcalibrate.run.stages.features import compute_features
from kcalibrate.run.stages.windows import cut_windows
from kcalibrate.signals.counts import activity_counts

STUDY = {"windows": {"epoch_s": 30}, "features": ["enmo_mg", "mad_mg", "bfen_g"]}
_PEERS = ("scikit-digital-health==0.17.18", "agcounts==0.2.6")
_ENVIRONMENT = Path(__file__).parent.parent / ".venv" / "peers"


def run() -> Iterator[Line]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        file = long_files.cohort(folder / "cwa", "cwa", 1)

        def ours_s() -> float:
            return median_seconds(lambda: features(file.parent), 5)

        cwa = in_turns(ours_s, lambda: _peer("skdh", file), 5)
        yield Line(
            "A day, cwa to ENMO, MAD and band-pass magnitude",
            f"{cwa.ours:.2f} s",
            f"scikit-digital-health: {cwa.peer:.2f} s",
            cwa.times_faster(),
            "4, and 3 in every round",
            cwa.ratio <= 1 / 4 and max(cwa.ratios) <= 1 / 3,
        )

        file = long_files.cohort(folder / "csv", "csv", 1)
        text = in_turns(ours_s, lambda: median_seconds(lambda: pyarrow.csv.read_csv(file), 5), 5)
        times = f"{text.ours:.2f} s", f"parsing alone, pyarrow: {text.peer:.2f} s"
        yield Line("The same from CSV", *times, text.times(), "2.5", text.ratio <= 2.5)

        acc_g = np.concatenate(list(long_files.hours(1))) / 256
        np.save(folder / "day.npy", acc_g)
        ours, peer = (
            median_seconds(lambda: _counts(acc_g), 3),
            _peer("agcounts", folder / "day.npy"),
        )
        equal = np.array_equal(_counts(acc_g), np.load(folder / "day.npy.counts.npy"))
        result = f"{peer / ours:.0f} times faster; counts {'equal' if equal else 'differ'}"
        work = "A day's ActiGraph counts, three axes"
        yield Line(
            work,
            f"{ours:.2f} s",
            f"agcounts: {peer:.1f} s",
            result,
            "20",
            equal and peer / ours >= 20,
        )


def features(folder: Path) -> None:
    study = resolve_studies({"studies": {"s": STUDY | {"cohort": str(folder)}}}).studies["s"]
    cohort = read_cohort(folder)
    people = cut_windows(cohort, ingest(cohort, print), WindowSettings.of(study))
    values = compute_features(cohort, people, FeatureSettings.of(study), None).epochs
    assert len(values[STUDY["features"]].dropna()) >= 2880


def _counts(acc_g: Floats) -> Floats:
    return np.column_stack(
        [activity_counts(axis_g, 100).reshape(-1, 600).sum(axis=1) for axis_g in acc_g.T]
    )


def _peer(name: str, file: Path) -> float:
    printed = subprocess.check_output(
        [_python_of_peers(), Path(__file__).with_name("peers.py"), name, file]
    )
    return float(printed.split()[-1])


@cache
def _python_of_peers() -> Path:
    python = _ENVIRONMENT / "bin" / "python"
    if not python.exists():
        subprocess.run([sys.executable, "-m", "venv", _ENVIRONMENT], check=True)
    subprocess.run([python, "-m", "pip", "install", "--quiet", *_PEERS], check=True)
    return python
