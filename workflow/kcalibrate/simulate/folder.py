"""Writing a simulated cohort as an ordinary cohort folder."""

import gzip
import io
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv
import yaml

from kcalibrate.simulate.person import draw_person
from kcalibrate.simulate.protocol import Protocol, participant_names
from kcalibrate.simulate.visit import simulate_visit

_FIRST_VISIT = pd.Timestamp("2025-01-06 09:00:00")


def write_cohort(folder: Path, protocol: Protocol, count: int, seed: int) -> None:
    """Also writes what was planted, to planted_people.csv and planted_bouts.csv.

    Each person has a random stream of their own, so a larger cohort begins with the smaller.
    """
    (folder / "raw").mkdir(parents=True, exist_ok=True)
    people, recordings, truths = [], [], []
    for number, name in enumerate(participant_names(count)):
        rng = np.random.default_rng([seed, number])
        person = draw_person(rng, protocol.ages_y[number % len(protocol.ages_y)])
        visit = simulate_visit(rng, person, protocol)
        began = _FIRST_VISIT + pd.Timedelta(days=number)
        clock = began + pd.to_timedelta(visit.vitals.index, unit="s")
        files = {
            ("strap", "acceleration", "csv.gz", began): visit.acceleration,
            ("strap", "vitals", "csv", None): visit.vitals.assign(clock=clock.astype(str)),
            ("cart", "breaths", "csv", began): visit.breaths,
        }
        for (device, layout, suffix, start), table in files.items():
            path = f"raw/{name}_{layout}.{suffix}"
            write_raw(folder / path, table)
            recordings.append((name, "lab", device, path, layout, start))
        people.append({"participant": name, **asdict(person)})
        times = {
            edge: began + pd.to_timedelta(visit.truth[f"{edge}_s"], unit="s")
            for edge in ("start", "end")
        }
        truths.append(visit.truth.assign(participant=name, session="lab", **times))
    planted, bouts = pd.DataFrame(people), pd.concat(truths)
    planted["sex"] = np.where(planted["male"], "M", "F")
    columns = ["participant", "session", "device", "path", "format", "start"]
    sheets = {
        "participants": planted[["participant", "sex", "age_y", "mass_kg", "height_cm"]],
        "recordings": pd.DataFrame(recordings, columns=columns),
        "bouts": bouts[["participant", "session", "activity", "start", "end"]],
        "planted_people": planted,
        "planted_bouts": bouts.drop(columns=["start", "end"]),
    }
    for name, sheet in sheets.items():
        sheet.to_csv(folder / f"{name}.csv", index=False, lineterminator="\n")
    description = yaml.safe_dump(_description(protocol, seed), sort_keys=False)
    (folder / "cohort.yaml").write_text(description, encoding="utf-8")


def write_raw(path: Path, table: pd.DataFrame) -> None:
    """The same table gives the same bytes: the gzip header holds no time."""
    text = io.BytesIO()
    pyarrow.csv.write_csv(pa.Table.from_pandas(table, preserve_index=False), text)
    data = text.getvalue()
    path.write_bytes(gzip.compress(data, 1, mtime=0) if path.suffix == ".gz" else data)


def _description(protocol: Protocol, seed: int) -> dict[str, Any]:
    gases = {gas: {"column": gas, "unit": "mL/min"} for gas in ("vo2", "vco2")}
    breathing = {"breathing_rate": {"column": "breathing"}}
    return {
        "title": f"Simulated cohort (seed {seed})",
        "simulated": True,
        "layouts": {
            "acceleration": {
                "rate_hz": protocol.rate_hz,
                "channels": {f"acc_{axis}": {"column": axis, "unit": "mg"} for axis in "xyz"},
            },
            "vitals": {
                "time": {"column": "clock"},
                "channels": {"hr": {"column": "hr"}, "breathing_rate": {"column": "breathing"}},
            },
            "breaths": {
                "time": {"column": "time", "unit": "s"},
                "channels": gases | (breathing if protocol.cart_gives_breathing else {}),
            },
        },
    }
