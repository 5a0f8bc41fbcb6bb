"""A clean cohort beside its copy with mishaps, read without the simulator's help."""

import gzip
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from kcalibrate.papers.folders import code_of, protocol_of
from kcalibrate.simulate.folder import write_cohort


def simulate(folder, paper, count, seed, *, flawless):
    protocol = protocol_of(paper).model_copy(update={"flawless": flawless})
    (code_of(paper).simulate or write_cohort)(folder, protocol, count, seed)
    return folder


def sheet(folder, name):
    return pd.read_csv(folder / f"{name}.csv", keep_default_na=False, na_values=[""])


def contents(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*.*")}


@dataclass
class Pair:
    clean: Path
    spoilt: Path

    @property
    def record(self):
        return pd.read_csv(self.spoilt / "planted_mishaps.csv", keep_default_na=False)

    def rows(self, name, who="SIM002"):
        """Before and after."""
        tables = (sheet(folder, name) for folder in (self.clean, self.spoilt))
        return [table[table["participant"] == who].reset_index(drop=True) for table in tables]

    def texts(self, file, who="SIM002"):
        paths = [next(folder.glob(f"raw/{who}_{file}.*")) for folder in (self.clean, self.spoilt)]
        return [gzip.open(p).read() if p.suffix == ".gz" else p.read_bytes() for p in paths]

    def tables(self, file):
        return [
            pd.read_csv(next(f.glob(f"raw/SIM002_{file}.*"))) for f in (self.clean, self.spoilt)
        ]

    def changed_rows(self, file):
        before, after = self.tables(file)
        changed = (before.fillna(-5) != after.fillna(-5)).any(axis=1)
        return before[changed], after[changed]
