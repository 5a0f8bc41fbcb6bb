"""One person's calibration: two cut-off points and three lines."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from kcalibrate.base.arrays import Floats
from kcalibrate.base.errors import UnsupportedError
from kcalibrate.papers.johansson2006.options import Options
from kcalibrate.windows.groups import GROUP

SIGNALS = ("ee_kj_min", "vo2_ml_min", "hr_bpm", "counts_per_min")


class Line(NamedTuple):
    """kJ/min from heart rate or counts."""

    slope: float = np.nan
    intercept: float = np.nan

    def at(self, x: Floats) -> Floats:
        return self.intercept + self.slope * x


@dataclass(frozen=True)
class Calibration:
    """What a person's data cannot give is NaN."""

    cohr_bpm: float
    coacc_counts_per_min: float
    hr: Line
    acc1: Line
    acc2: Line


def stage_points(epochs: pd.DataFrame, person: pd.Series) -> pd.DataFrame:
    """A row for each steady stage, each minute of the maximal test, and last its peak."""
    steady = epochs[epochs[GROUP].isin(["seated", "walking", "running"])]
    points = steady.groupby([GROUP, "activity"], as_index=False)[list(SIGNALS)].mean()
    peak = {name: person.get(f"max_{name}", np.nan) for name in SIGNALS}
    ramp = epochs.loc[epochs[GROUP] == "maximal", [GROUP, "activity", *SIGNALS]]
    parts = [points, ramp]
    if pd.notna(peak["vo2_ml_min"]):
        parts.append(pd.DataFrame([peak | {GROUP: "peak", "activity": "VO₂max"}]))
    return pd.concat(parts, ignore_index=True)


def calibrate(points: pd.DataFrame, person: pd.Series, options: Options) -> Calibration:
    """A cut-off that the participants sheet gives wins."""
    seated, walking = (points[points[GROUP] == group] for group in ("seated", "walking"))
    if walking["ee_kj_min"].isna().all():
        raise UnsupportedError("there is no walking stage with energy expenditure")
    slowest = walking.loc[[walking["ee_kj_min"].idxmin()]]
    cohr = person.get("cohr_bpm", np.nan)
    if pd.isna(cohr):
        cohr = (seated["hr_bpm"].max() + slowest["hr_bpm"].iloc[0]) / 2 + options.cohr_margin_bpm
    coacc = person.get("coacc_counts_per_min", np.nan)
    if pd.isna(coacc):
        moving = points[points[GROUP].isin(["walking", "running", "maximal"])]
        moving = moving.dropna(subset=["vo2_ml_min", "counts_per_min"])
        vo2, counts = moving["vo2_ml_min"].to_numpy(), moving["counts_per_min"].to_numpy()
        coacc = plateau(vo2, counts, options.plateau_share)
    working = points[points[GROUP].isin(["walking", "running", "peak"])].dropna(subset="hr_bpm")
    linear = working[working["hr_bpm"] >= cohr]
    running = points[(points[GROUP] == "running") & ~(points["counts_per_min"] >= coacc)]
    return Calibration(
        cohr,
        coacc,
        _line(linear if len(linear) > 1 else working.nlargest(2, "hr_bpm"), "hr_bpm"),
        _line(pd.concat([seated, slowest]), "counts_per_min"),
        _line(pd.concat([walking, running]), "counts_per_min"),
    )


def _line(points: pd.DataFrame, signal: str) -> Line:
    points = points.dropna(subset=[signal, "ee_kj_min"])
    if points[signal].nunique() < 2:
        return Line()
    return Line(*map(float, np.polyfit(points[signal], points["ee_kj_min"], 1)))


def plateau(vo2: Floats, counts: Floats, share: float) -> float:
    """The counts at the joint of the best two-segment line; NaN if they never level off.

    Each segment needs two points besides the joint.
    """
    distinct = np.unique(vo2)
    if len(distinct) < 5:
        return np.nan
    fits = []
    for joint in np.union1d(distinct[2:-2], np.linspace(distinct[1], distinct[-2], 201)[1:-1]):
        x = np.column_stack(
            [np.ones(len(vo2)), np.minimum(vo2 - joint, 0), np.maximum(vo2 - joint, 0)]
        )
        estimate = np.linalg.lstsq(x, counts)[0]
        fits.append((np.sum((counts - x @ estimate) ** 2), *estimate))
    _, level, before, after = min(fits)
    return float(level) if before > 0 and after < share * before else np.nan
