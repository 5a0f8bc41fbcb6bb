"""The checks stop no study: whatever the input holds, it is analysed or refused with a message."""

import contextlib

import numpy as np
import pandas as pd
import pytest

from kcalibrate.api import InputError
from tests.lab import AXES, SECONDS, VO2, Lab, run_table
from tests.quality.planted_studies import typed_table

FORMULAS = ["hr_bpm", "enmo_mg + activity", "participant", "sex", "session", "mass_kg", "start_s"]


def unkind(table, rng):
    """A few rows and columns, some of them empty, constant, zero or negative."""
    table = table.assign(session=rng.choice(["a", "b"], len(table)), start_s=table.index * 60)
    table = table.sample(rng.choice([1, 2, 5, 20, len(table)]), random_state=rng)
    for name in table.columns.drop("participant"):
        fate = rng.integers(14)
        if fate == 0 and name not in ("ee_kj_min", "watch"):
            table = table.drop(columns=name)
        elif fate == 1:
            table[name] = table[name].iloc[0]
        elif fate == 2:
            table[name] = table[name].mask(rng.random(len(table)) < rng.choice([0.3, 1]))
        elif fate == 3 and name in ("ee_kj_min", "watch", "hr_bpm", "enmo_mg"):
            table[name] *= rng.choice([0, -1, 1e9])
    return pd.concat([table] * rng.choice([1, 1, 2]))


@pytest.mark.slow
@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_no_table_breaks_a_check(tmp_path):
    analysed = 0
    for seed in range(40):
        rng = np.random.default_rng(seed)
        fitted = {"formula": str(rng.choice(FORMULAS)), "optional": True}
        models = {"watch": {"column": "watch"}, "fitted": fitted}
        table = unkind(typed_table(seed, people=6), rng)
        for flagged in ("exclude", "keep"):
            study = {"criterion": "ee_kj_min", "models": models, "flagged": flagged}
            with contextlib.suppress(InputError):
                tables = run_table(tmp_path, table, **study)
                assert set(tables["quality"]["participant"]) <= {"", *table["participant"]}
                analysed += 1
                break
    assert analysed > 15


def odd_signal(rng, length, usual):
    shapes = [
        rng.normal(usual, usual / 10, length),
        np.full(length, usual),
        np.zeros(length),
        usual * np.repeat(rng.uniform(0.5, 4, length // 50 + 1), 50)[:length],
        np.where(rng.random(length) < 0.9, np.nan, usual),
        np.where(rng.random(length) < 0.5, -999, usual),
        rng.normal(0, usual, length),
    ]
    return shapes[rng.choice(len(shapes), p=[0.3, 0.1, 0.1, 0.2, 0.1, 0.1, 0.1])]


@pytest.mark.slow
@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_no_recording_breaks_a_check(tmp_path):
    cart = VO2 | {"vco2": {"column": "vco2", "unit": "mL/min"}, "hr": "hr", "breathing_rate": "f"}
    devices = {
        "cart": (cart, {"vo2": 800, "vco2": 700, "hr": 90, "f": 20}),
        "hip": (AXES, {"x": 0.1, "y": 1, "z": 0.2}),
        "belt": ({"counts": "c", "hr": "hr"}, {"c": 40, "hr": 90}),
        "watch": ({"ee": {"column": "ee", "unit": "W"}}, {"ee": 300}),
    }
    analysed = 0
    for seed in range(25):
        rng, lab = np.random.default_rng(seed), Lab(tmp_path / str(seed))
        for name in "ABCDE"[: rng.choice([1, 5])]:
            for device, (channels, levels) in devices.items():
                length, step_s = rng.choice([3, 40, 2000]), rng.choice([0.1, 1, 60])
                data = {"t": np.arange(length) * step_s + rng.choice([0, 0, 500])}
                data |= {column: odd_signal(rng, length, x) for column, x in levels.items()}
                if device == "cart" or rng.random() < 0.5:
                    lab.record(name, device, data, {"time": SECONDS, "channels": channels})
            for activity, start_s in {"sit": 0, "walk": 100, "run": 600}.items():
                lab.bout(name, activity, start_s, start_s + 100)
        with contextlib.suppress(InputError):
            tables = lab.run(windows={"outside_recording": "exclude"})
            assert set(tables["quality"]["participant"]) <= {"", *lab.people}
            analysed += 1
    assert analysed > 8
