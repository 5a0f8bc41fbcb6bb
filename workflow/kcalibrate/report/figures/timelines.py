"""Each person's signals over time, with their bouts and what was analysed, for inline SVG."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from kcalibrate.agreement.results import Results
from kcalibrate.base.names import natural_order
from kcalibrate.base.storage.store import stack
from kcalibrate.quality.signals.plausibility import CLIPPED
from kcalibrate.quality.signals.traces import HEIGHT, WIDTH
from kcalibrate.quantities.columns import heading_of
from kcalibrate.readers.recording import IDLE
from kcalibrate.record.flags import TITLES, in_doubt, place_of
from kcalibrate.report.crowd import is_crowd, singled_out
from kcalibrate.signals.signal import ACCELERATION
from kcalibrate.words.names import spaced
from kcalibrate.words.numbers import significant

PLOT_WIDTH, TOP, ROW = 3 * WIDTH, 24, HEIGHT + 10  # in pixels, as in templates/timelines.html
_SESSION = ["participant", "session"]
_MOST_FINDINGS = 12
_MOST_OUTLINE_BYTES = 3e6  # of a crowd's traces
_LABELS = {
    ACCELERATION: "Acceleration, SD each second (g)",
    CLIPPED: "Clipped (share)",
    IDLE: "Idle sleep (share)",
    "ibi_ms": "Beat interval (ms)",
    "ecg_mv": "ECG (mV)",
    "counts": "Counts in each row",
}
_TICKS = {"min": (0.1, 0.5, 1, 2, 5, 10, 30), "h": (1, 3, 6, 12, 24, 48, 240, 2400, np.inf)}
_LETTER_PX = 6.2


@dataclass(frozen=True)
class Timeline:
    """What is drawn of one session. Lengths are in pixels from the plot's left edge."""

    session: str
    traces: list[tuple[str, str, str, str, str]]  # device, signal, least, greatest, path
    bouts: list[tuple[int, int, str, str]]  # x, width, activity, as much of it as fits
    analysed: str  # an SVG path, as are the next two
    excluded: str
    flagged: str
    ticks: list[tuple[int, str]]
    unit: str


@dataclass(frozen=True)
class Person:
    name: str
    flags: list[str]
    findings: list[str]
    timelines: list[Timeline]


def people(results: Results) -> list[Person]:
    """Return the flags and timelines of those who have signals; of a large cohort, the flagged."""
    dataset, exclusions, traces = results.dataset, results.fitted.exclusions, _shown_traces(results)
    if traces.empty:
        return []

    def by_session(table: pd.DataFrame, columns: list[str]) -> dict[tuple[str, str], np.ndarray]:
        table = table[table["participant"].isin(traces["participant"].unique())]
        values = table[columns].to_numpy()
        return {who: values[rows] for who, rows in table.groupby(_SESSION).indices.items()}

    lost = exclusions.query("scope in ('bout', 'day', 'epoch')").dropna(subset="start_s")
    times = ["start_s", "end_s"]
    kept, days = results.analysed, results.daily.days
    if len(days):
        days = days[days["valid"]]
        kept = stack([kept, days.assign(end_s=days["start_s"] + 60 * days["length_min"])])
    bouts = by_session(dataset.bouts, [*times, "activity"])
    analysed, excluded = by_session(kept, times), by_session(lost, times)
    quality = results.fitted.quality
    whole = in_doubt(quality).fillna({"start_s": -np.inf, "end_s": np.inf})
    flagged = by_session(whole, times)
    flagged_in_all_sessions = set(whole.query("session == ''")["participant"])
    columns = [*times, "device", "signal", "low", "high", "path"]
    timelines: dict[str, list[Timeline]] = {}
    for who, rows in sorted(by_session(traces, columns).items()):
        none = np.empty((0, 3))
        if who[0] in flagged_in_all_sessions:
            flagged[who] = flagged[who[0], ""]
        spans = (table.get(who, none) for table in (bouts, analysed, excluded, flagged))
        timelines.setdefault(who[0], []).append(_timeline(who[1], rows, *spans))
    flags = quality.groupby("participant").indices
    return [
        _person(name, quality.iloc[flags.get(name, [])], timelines[name])
        for name in sorted(timelines, key=natural_order)
    ]


def _person(name: str, flags: pd.DataFrame, timelines: list[Timeline]) -> Person:
    findings = [
        ": ".join(filter(None, [place_of(flag), flag.text]))
        for flag in flags.head(_MOST_FINDINGS).itertuples()
    ]
    return Person(name, [TITLES[check] for check in flags["check"].unique()], findings, timelines)


def _shown_traces(results: Results) -> pd.DataFrame:
    traces = results.dataset.traces
    if traces.empty or not is_crowd(results):
        return traces
    sizes = traces["path"].str.len().groupby(traces["participant"]).sum()
    so_far = sizes.reindex(singled_out(results)).dropna().cumsum()
    return traces[traces["participant"].isin(so_far.index[so_far <= _MOST_OUTLINE_BYTES])]


def _timeline(
    session: str,
    traces: np.ndarray,
    bouts: np.ndarray,
    analysed: np.ndarray,
    excluded: np.ndarray,
    flagged: np.ndarray,
) -> Timeline:
    start_s, end_s = traces[0, :2]
    bottom = TOP + ROW * len(traces)

    def pixels(spans: np.ndarray) -> list[list[int]]:
        x = (spans[:, :2].astype(float) - start_s) / (end_s - start_s) * PLOT_WIDTH
        return np.rint(np.clip(x, 0, PLOT_WIDTH)).astype(int).tolist()

    def bands(spans: np.ndarray, to: int = bottom) -> str:
        return "".join(f"M{a} {TOP}H{b}V{to}H{a}z" for a, b in _merged_spans(pixels(spans)))

    boxes = [
        (a, b - a, name, name if len(name) * _LETTER_PX < b - a else _cut_to_width(name, b - a))
        for (a, b), name in zip(pixels(bouts), map(spaced, bouts[:, 2]), strict=True)
        if b > a
    ]
    unit, unit_s = ("h", 3600) if end_s - start_s > 4 * 3600 else ("min", 60)
    first, last = start_s / unit_s, end_s / unit_s
    step = next(step for step in _TICKS[unit] if (last - first) / step <= 14)
    marks = np.arange(np.ceil(first / step), np.floor(last / step) + 1) * step
    ticks = [
        (round((mark - first) / (last - first) * PLOT_WIDTH), f"{mark + 0:g}") for mark in marks
    ]
    rows = [
        (spaced(device), _signal_label(name), _range_label(low), _range_label(high), path)
        for _, _, device, name, low, high, path in traces
    ]
    return Timeline(
        session, rows, boxes, bands(analysed), bands(excluded), bands(flagged, TOP - 4), ticks, unit
    )


def _signal_label(name: str) -> str:
    return (
        _LABELS.get(name)
        or f"{heading_of(name)}{', its own' if name.startswith('vendor_') else ''}"
    )


def _range_label(value: float) -> str:
    return significant(value, 2) if abs(value) >= 1e-4 else "0"


def _cut_to_width(name: str, width: int) -> str:
    letters = int(width / _LETTER_PX) - 1
    return f"{name[:letters]}…" if letters > 1 else ""


def _merged_spans(spans: list[list[int]]) -> list[list[int]]:
    """Return the spans with those that touch joined, and each at least a pixel wide."""
    merged: list[list[int]] = []
    for a, b in sorted(spans):
        if not merged or a > merged[-1][1]:
            merged.append([a, a])
        merged[-1][1] = max(merged[-1][1], b, min(a + 1, PLOT_WIDTH))
    return merged
