"""A simulated cohort in which everyone has a week of counts and heart rate, a row a minute."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv

MINUTES = 7 * 1440
STUDY = {
    "rest": {"method": "henry"},
    "free_living": {"sessions": "week", "extrapolate": True},  # or Keytel would give no days
    "models": {"counts": {"equation": "freedson1998"}, "heart": {"equation": "keytel2005"}},
}
_LAYOUT = {"time": {"column": "time"}, "channels": {"counts": "counts", "hr": "hr"}}
_NIGHT_MIN = 7 * 60


def write(folder: Path, people: int) -> None:
    """A person's week is the same in a cohort of any size."""
    (folder / "weeks").mkdir(parents=True)
    rows = [_person(folder, number) for number in range(1, people + 1)]
    pd.DataFrame(rows).to_csv(folder / "participants.csv", index=False)
    names = pd.Series([row["participant"] for row in rows])
    files = {"participant": names, "session": "week", "device": "belt"}
    pd.DataFrame(files | {"path": "weeks/" + names + ".csv"}).to_csv(
        folder / "recordings.csv", index=False
    )
    about = {"title": "Simulated weeks", "simulated": True, "layouts": {"minutes": _LAYOUT}}
    (folder / "cohort.yaml").write_text(json.dumps(about))


def _person(folder: Path, number: int) -> dict[str, object]:
    rng, name, minute = np.random.default_rng(number), f"SIM{number:05}", np.arange(MINUTES)
    level = np.repeat(
        rng.choice([0, 60, 500, 2500, 6000], MINUTES // 10, p=[0.2, 0.5, 0.24, 0.05, 0.01]), 10
    )
    counts = np.rint(level * rng.lognormal(0, 0.25, MINUTES) * (minute % 1440 >= _NIGHT_MIN))
    hr = rng.normal(66, 5) + 0.011 * counts + rng.normal(0, 3, MINUTES)
    is_off = np.abs(minute - rng.integers(MINUTES)) < rng.integers(30, 200)
    first = np.datetime64("2025-01-06", "s") + np.timedelta64(number % 300, "D")
    week = {
        "time": first + np.timedelta64(60, "s") * minute,
        "counts": np.where(is_off, 0, counts),
        "hr": pa.array(np.rint(hr), mask=is_off),
    }
    pyarrow.csv.write_csv(pa.table(week), folder / "weeks" / f"{name}.csv")
    height_cm = rng.normal(171, 8)
    return {
        "participant": name,
        "sex": "MF"[number % 2],
        "age_y": rng.integers(20, 70),
        "mass_kg": round(rng.uniform(20, 30) * (height_cm / 100) ** 2, 1),
        "height_cm": round(height_cm),
    }
