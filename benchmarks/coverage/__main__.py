"""Prints the figures of docs/verification.md, and fails if a line falls short.

Arguments: the number of studies for each design, and a CSV file for the result of every design.
"""

import multiprocessing
import os
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import pandas as pd

from benchmarks.coverage import real
from benchmarks.coverage.designs import DESIGNS
from benchmarks.coverage.one_design import of_design
from benchmarks.coverage.shares import TABLES

STUDIES = 500
MEAN_COVERAGE, MOST_ALARMS, LEAST_POWER = (92, 98), 8, 80
# The manual says that this falls short, and why.
KNOWN = {"sensitivity"}


def print_table(table: pd.DataFrame, *, worst_is_low: bool) -> None:
    """Print each line's mean and its worst design, among the simulated and among the real."""
    for name, column in table.items():
        cells = []
        for source in ("simulated", "real"):
            shares = column.get(source, pd.Series()).dropna()
            worst = shares.sort_values(ascending=worst_is_low)[:1]
            cells += [f"{shares.mean():.1f} | {v:.1f} ({at})" for at, v in worst.items()] or [
                "– | –"
            ]
        print("|", name, "|", " | ".join(cells), "|")


if __name__ == "__main__":
    studies = int(sys.argv[1]) if sys.argv[1:] else STUDIES
    os.environ["OMP_NUM_THREADS"] = "1"
    has_real = real.COHORTS.is_dir()
    numbers = range(len(DESIGNS) + has_real * len(real.DESIGNS))
    with ProcessPoolExecutor(mp_context=multiprocessing.get_context("spawn")) as pool:
        every = pd.concat(pool.map(partial(of_design, studies=studies), numbers), axis=1).T
    if sys.argv[2:]:
        every.to_csv(sys.argv[2])
    print(f"{len(every)} designs, {studies:,} studies of each.")
    covered, alarms, found = (every[name] for name in TABLES)
    print("\n| Coverage (%) | Simulated | Worst | Real | Worst |")
    print_table(covered, worst_is_low=True)
    print("\n| False alarms (%) | Simulated | Worst | Real | Worst |")
    print_table(alarms, worst_is_low=False)
    people = [int(design.split()[-2]) for _, design in found.index]
    print(
        "\nPower (%), by the number of people\n", found.groupby(people).mean().T.round().to_string()
    )

    coverage, alarm_rates = (
        table.groupby(level=0).mean().stack().dropna() for table in (covered, alarms)
    )
    short = [
        *coverage.index[~coverage.between(*MEAN_COVERAGE)],
        *alarm_rates.index[alarm_rates > MOST_ALARMS],
    ]
    if has_real:
        print(
            "\nMean RMSE (W) of the best of 63 formulas\n",
            real.best_of_many(studies // 5).round().to_string(),
        )
        of_twenty = every[[n == 20 for n in people]]
        short += [("real", real.SLOPE_FOUND)] * int(
            of_twenty["found", real.SLOPE_FOUND].min() < LEAST_POWER
        )
        short += [("real", real.SLOPE_ALARM)] * int(
            of_twenty["alarms", real.SLOPE_ALARM].max() > MOST_ALARMS
        )
    else:
        print(f"\nNo people were drawn from real cohorts: {real.COHORTS} is absent.")
    print(
        "\nShort of their aim:", "; ".join(f"{name} ({source})" for source, name in short) or "none"
    )
    sys.exit(any(name not in KNOWN for _, name in short))
