"""One person's calibration: two cut-off points and three lines."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from kcalibrate.base.arrays import Floats, Mask
from kcalibrate.base.errors import UnsupportedError
from kcalibrate.fits.own_line import own_line
from kcalibrate.papers.johansson2006.options import Options
from kcalibrate.windows.groups import GROUP

SIGNALS = ("ee_kj_min", "vo2_ml_min", "hr_bpm", "counts_per_min")
_STEADY = ("seated", "walking", "running")
LEAST_SPAN_BPM = 10
_BORROWED_HEART_RATE = (
    "a stage that COHR needs has no heart rate, so it was read off the person's other stages"
)
_EARLIER_UPPER_LINE = (
    "carried on to {:g} counts a minute, the lower count line would cost more than the next walk, "
    "so the upper line takes over earlier"
)
_NO_MAXIMUM = "the maximal test cost less than a steady stage, so its peak is no VO₂max"


class Line(NamedTuple):
    """A person's line that gives kJ/min from heart rate or counts."""

    slope: float = np.nan
    intercept: float = np.nan
    lowest: float = np.nan  # of the points that it was fitted to
    highest: float = np.nan

    def is_beyond(self, x: Floats, reach: float) -> Mask:
        """Tell which values lie outside the fitted points by more than `reach` times their span."""
        margin = reach * (self.highest - self.lowest)
        return (x < self.lowest - margin) | (x > self.highest + margin)

    def at(self, x: Floats) -> Floats:
        return self.intercept + self.slope * x


@dataclass(frozen=True)
class Calibration:
    """One person's cut-offs and lines. What their data cannot give is NaN."""

    cohr_bpm: float
    coacc_counts_per_min: float
    hr: Line
    acc1: Line
    acc2: Line
    low_counts: float  # up to which the lower count line holds
    peak_kj_min: float
    remarks: tuple[str, ...]  # where it departs from the paper
    cohr_is_bridged: bool = False  # a heart rate that it needs was read off the other stages


def stage_points(epochs: pd.DataFrame, person: pd.Series) -> pd.DataFrame:
    """A row for each steady stage, each minute of the maximal test, and last its peak."""
    steady = epochs[epochs[GROUP].isin(_STEADY)]
    points = steady.groupby([GROUP, "activity"], as_index=False)[list(SIGNALS)].mean()
    peak = {name: person.get(f"max_{name}", np.nan) for name in SIGNALS}
    ramp = epochs.loc[epochs[GROUP] == "maximal", [GROUP, "activity", *SIGNALS]]
    parts = [points, ramp]
    if pd.notna(peak["vo2_ml_min"]):
        parts.append(pd.DataFrame([peak | {GROUP: "peak", "activity": "VO₂max"}]))
    return pd.concat(parts, ignore_index=True)


def calibrate(points: pd.DataFrame, person: pd.Series, options: Options) -> Calibration:
    """Return a person's calibration from their stages. A cut-off in the participants sheet wins."""
    seated, walking = (points[points[GROUP] == group] for group in ("seated", "walking"))
    if walking["ee_kj_min"].isna().all():
        raise UnsupportedError("there is no walking stage with energy expenditure")
    slowest = walking.loc[[walking["ee_kj_min"].idxmin()]]
    cohr, coacc = person.get("cohr_bpm", np.nan), person.get("coacc_counts_per_min", np.nan)
    remarks, is_bridged = [], False
    if pd.isna(cohr):
        sides = seated.dropna(subset="hr_bpm") if seated["hr_bpm"].count() else seated
        resting, walk = (_heart_rates(stages, points).max() for stages in (sides, slowest))
        cohr = (resting + walk) / 2 + options.cohr_margin_bpm
        is_bridged = bool(pd.notna(cohr) and pd.concat([sides, slowest])["hr_bpm"].isna().any())
        if is_bridged:
            remarks.append(_BORROWED_HEART_RATE)
    if pd.isna(coacc):
        coacc = _coacc(points, options.plateau_share)
    acc1 = _line(pd.concat([seated, slowest]), "counts_per_min")
    acc2 = _line(_upper_points(points, coacc), "counts_per_min")
    low_counts = options.low_counts
    faster = walking[walking["counts_per_min"] > max(low_counts, acc1.highest)]
    reached = acc1.highest + options.reach * (acc1.highest - acc1.lowest)
    if low_counts > reached and acc1.at(np.array(low_counts)) > faster["ee_kj_min"].min():
        low_counts = reached
        remarks.append(_EARLIER_UPPER_LINE.format(options.low_counts))
    peak = person.get("max_ee_kj_min", np.nan)
    if peak < points.loc[points[GROUP].isin(_STEADY), "ee_kj_min"].max():
        peak = np.nan
        remarks.append(_NO_MAXIMUM)
    hr = _line(_heart_points(points, cohr), "hr_bpm")
    return Calibration(cohr, coacc, hr, acc1, acc2, low_counts, peak, tuple(remarks), is_bridged)


def _coacc(points: pd.DataFrame, share: float) -> float:
    moving = points[points[GROUP].isin(["walking", "running", "maximal"])]
    moving = moving.dropna(subset=["vo2_ml_min", "counts_per_min"])
    return plateau(moving["vo2_ml_min"].to_numpy(), moving["counts_per_min"].to_numpy(), share)


def vo2_at_cutoffs(points: pd.DataFrame, cohr: float, coacc: float) -> tuple[float, float]:
    """Return VO2 at COHR and COACC, by lines through the stages of the heart-rate and upper count lines."""
    heart = _line(_heart_points(points, cohr), "hr_bpm", "vo2_ml_min")
    counts = _line(_upper_points(points, coacc), "counts_per_min", "vo2_ml_min")
    return heart.intercept + heart.slope * cohr, counts.intercept + counts.slope * coacc


def _upper_points(points: pd.DataFrame, coacc: float) -> pd.DataFrame:
    running = (points[GROUP] == "running") & ~(points["counts_per_min"] >= coacc)
    return points[(points[GROUP] == "walking") | running]


def _heart_rates(stages: pd.DataFrame, points: pd.DataFrame) -> pd.Series:
    """Return the stages' heart rates, with gaps filled from the person's line on expenditure."""
    steady = points[points[GROUP].isin(_STEADY)].dropna(subset=["hr_bpm", "ee_kj_min"])
    if steady["ee_kj_min"].nunique() < 2:
        return stages["hr_bpm"]
    slope, intercept = np.polyfit(steady["ee_kj_min"], steady["hr_bpm"], 1)
    return stages["hr_bpm"].fillna(intercept + slope * stages["ee_kj_min"])


def _heart_points(points: pd.DataFrame, cohr: float) -> pd.DataFrame:
    """The stages from COHR up, and as many below as a slope needs."""
    working = points[points[GROUP].isin(["walking", "running", "peak"])]
    working = working.dropna(subset=["hr_bpm", "ee_kj_min"])
    hr = working["hr_bpm"]
    far_enough = hr[hr <= hr.max() - LEAST_SPAN_BPM]
    lowest = min(cohr, far_enough.max()) if len(far_enough) else hr.min()
    return working[hr >= lowest]


def _line(points: pd.DataFrame, signal: str, cost: str = "ee_kj_min") -> Line:
    """Return the line of `cost` on `signal`, which is all NaN unless the cost rises with the signal."""
    points = points.dropna(subset=[signal, cost])
    try:
        line = own_line(points[signal].to_numpy(float), points[cost].to_numpy(float), fewest=2)
    except UnsupportedError:
        return Line()
    return Line(line.slope, line.intercept, line.low, line.high)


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
