"""Whatever it is given, `draft` writes files that load, or refuses with a message."""

import numpy as np
import pytest
import yaml

from tests import devices as d
from tests.command import kcalibrate
from tests.draft.folders import PEOPLE, put, results, rows_of, wide

CELLS = [
    "",
    "",
    "x",
    "0",
    "-1",
    "1e400",
    "10:30",
    "03/04/2024",
    "ID",
    "Time",
    "VO2",
    "kcal",
    "{a}",
    "*",
]
NAMES = ["P1", "P02", "3", "cart", "hip", "V1", "2024-03-14", "a b", "ä", "{x}", "[1]", "-", "(2)"]


def signals(rng):
    columns = ["Time", "HR", "VO2", "x", "y", "z", "Calories", "Stage", "ID"]
    rows = [[t, 80, 1.2, 0, 1, 0.1, t / 9, f"s{t // 9}", t // 20] for t in range(40)]
    kept = rng.random(len(columns)) < 0.6
    return [
        [cell for cell, keep in zip(row, kept, strict=True) if keep] for row in [columns, *rows]
    ]


def damaged(rng):
    table = results(3)
    rows = [PEOPLE, rows_of(table), wide(table, "{activity}_{device}"), signals(rng), signals(rng)]
    rows = [list(row) for row in rows[rng.integers(len(rows))]][rng.choice([0, 0, 1]) :]
    rows = [row[: rng.choice([1, 3, 99, 99])] for row in rows] if rng.random() < 0.1 else rows
    for _ in range(rng.choice([0, 3, 30])):
        if row := rows[rng.choice([0, rng.integers(len(rows))])]:
            row[rng.integers(len(row))] = rng.choice(CELLS)
    return d.text(rows[: rng.choice([2, 3, 99, 99, 99])], rng.choice(list(",;\t")))


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.slow
def test_damaged_tables_under_odd_names(tmp_path):
    drafts = 0
    for seed in range(60):
        rng, folder = np.random.default_rng(seed), tmp_path / str(seed)
        for _ in range(rng.integers(1, 7)):
            name = rng.choice(["_", "/", " "]).join(rng.choice(NAMES, rng.integers(1, 4))) + ".csv"
            put(folder / "data", name, damaged(rng))
        data = folder / "data" / (name if seed % 2 else "")
        if kcalibrate("draft", data, folder / "study").status == 0:
            assert all(
                yaml.safe_load(path.read_bytes()) for path in folder.glob("study/co*/*.yaml")
            )
            drafts += 1
    assert drafts > 20
