"""Ingesting a batch of participants, with the checks that need their signals."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np
import pandas as pd

from kcalibrate.base.arrays import Floats
from kcalibrate.base.chunks import piecewise
from kcalibrate.base.errors import UnsupportedError
from kcalibrate.base.findings import Exclusion, Exclusions, exclusion_table
from kcalibrate.base.stage import Columns, Stage
from kcalibrate.cohort.checksums import Checksums, checksum_table
from kcalibrate.cohort.ingest import ingest
from kcalibrate.cohort.records import Cohort
from kcalibrate.cohort.session import Device, Session
from kcalibrate.quality import gravity
from kcalibrate.quality.clocks import against_uptake, compare_clocks, shifted
from kcalibrate.quality.flags import Flag, Flags, flag_table
from kcalibrate.quality.onsets import find_onsets
from kcalibrate.quality.plausibility import (
    CLIPPED,
    Finding,
    clipped_share,
    device_findings,
    heart_against_effort,
)
from kcalibrate.quality.series import UPTAKE, Summary, grid, means, span_s
from kcalibrate.quality.traces import TRACES, traces
from kcalibrate.signals.signal import ACCELERATION

_WHO = ("participant", "session", "device")
_ONSETS = Columns(*_WHO, "time_s")
_UPTAKE = Columns(*_WHO, "signal", "time_s", "value")
_MASSES = Columns(*_WHO, "file", "mass_kg")
_MOST_REST_ERROR_G, _FEWEST_AT_REST = 0.02, 6
_UPTAKE_STEP_S = 60
_AROUND_S = 3 * 3600


@dataclass(frozen=True)
class Ingested(Stage):
    """All that the checks of the whole cohort need, so that a changed sheet reads no file again."""

    exclusions: Exclusions
    checksums: Checksums
    flags: Flags
    traces: Annotated[pd.DataFrame, TRACES]
    onsets: Annotated[pd.DataFrame, _ONSETS]  # of movement
    uptake: Annotated[pd.DataFrame, _UPTAKE]  # by the minute
    masses: Annotated[pd.DataFrame, _MASSES]  # as the files state them


class Intake:
    """Call `ingested` once `sessions` is exhausted."""

    def __init__(self, cohort: Cohort) -> None:
        self._cohort = cohort
        self._lost: list[Exclusion] = []
        self._flags: list[Flag] = []
        self._rows: dict[Columns, list[tuple[object, ...]]] = defaultdict(list)

    def sessions(self) -> Iterator[Session]:
        for session in ingest(self._cohort, self._lost.append):
            yield self._checked(session) if session.devices else session

    def ingested(self) -> Ingested:
        return Ingested(
            exclusions=exclusion_table(self._lost),
            checksums=checksum_table(source.path for source in self._cohort.sources),
            flags=flag_table(self._flags),
            traces=TRACES.table(self._rows[TRACES]),
            onsets=_ONSETS.table(self._rows[_ONSETS]),
            uptake=_UPTAKE.table(self._rows[_UPTAKE]),
            masses=_MASSES.table(self._rows[_MASSES]),
        )

    def _checked(self, session: Session) -> Session:
        who, summaries = (session.participant, session.name), {}
        for label in session.devices:
            session.devices[label], summaries[label], findings = self._device(session, label)
            self._flags += _flags(session, label, findings)
        flags, add_s, tied = compare_clocks(session, summaries, self._cohort.description.clocks)
        if add_s:
            session = shifted(session, add_s)
            summaries = {label: Summary.of(device) for label, device in session.devices.items()}
        onsets = _onsets(summaries)
        self._flags += flags + against_uptake(session, summaries, onsets, tied)
        for label, summary in summaries.items():
            self._flags += _flags(session, label, _heart(summary, summaries))
            self._rows[_ONSETS] += [(*who, label, s) for s in onsets.get(label, ())]
            if summary.uptake:
                name = next(signal for signal in UPTAKE if signal in session.devices[label])
                edges_s = grid(*span_s(summary.uptake), _UPTAKE_STEP_S)
                minutes = zip(
                    edges_s + _UPTAKE_STEP_S / 2, means(summary.uptake, edges_s), strict=False
                )
                self._rows[_UPTAKE] += [(*who, label, name, s, v) for s, v in minutes if v > 0]
        self._rows[_MASSES] += [
            (*who, f.device, f.name, f.mass_kg) for f in session.files if f.mass_kg
        ]
        self._rows[TRACES] += traces(session, summaries)
        return session

    def _device(self, session: Session, label: str) -> tuple[Device, Summary, list[Finding]]:
        device, summary = dict(session.devices[label]), Summary.of(session.devices[label])
        files = [file for file in session.files if file.device == label]
        findings: list[Finding] = [
            ("file", f"{file.name}: {text}", np.nan) for file in files for text in file.warnings
        ]
        if acc := device.get(ACCELERATION):
            range_g = max(file.range_g or 0 for file in files)
            device.setdefault(CLIPPED, clipped_share(acc, range_g or None))
            asked = self._cohort.description.calibrate_gravity
            calibration, remarks = _calibration(summary, asked=asked)
            findings += remarks
            if calibration:
                gain, offset_g = calibration.gain, calibration.offset_g
                values = piecewise(lambda acc_g: acc_g * gain + offset_g, acc.values)
                device[ACCELERATION] = replace(acc, values=values)
                summary = Summary.of(device)
        return device, summary, [*findings, *device_findings(device, summary, files)]


def _onsets(summaries: dict[str, Summary]) -> dict[str, Floats]:
    """Of a sensor that is worn for days, only those around the visit to the cart."""
    edges_s = [
        s for summary in summaries.values() if summary.uptake for s in span_s(summary.uptake)
    ]
    around_s = (
        (min(edges_s) - _AROUND_S, max(edges_s) + _AROUND_S) if edges_s else (-np.inf, np.inf)
    )
    movements = {
        n: summary.movement.between(*around_s)
        for n, summary in summaries.items()
        if summary.movement
    }
    return {name: find_onsets(movement) for name, movement in movements.items() if movement}


def _flags(session: Session, device: str, findings: Iterable[Finding]) -> list[Flag]:
    return [Flag(session.participant, session.name, device, *finding) for finding in findings]


def _heart(summary: Summary, summaries: dict[str, Summary]) -> Iterator[Finding]:
    """Against the best measure of effort that the session has."""
    kinds = {"uptake": "oxygen uptake", "energy": "energy expenditure", "movement": "movement"}
    efforts = [
        (signal, kind)
        for name, kind in kinds.items()
        for other in summaries.values()
        if (signal := getattr(other, name))
    ]
    if summary.heart_rate and efforts:
        yield from heart_against_effort(summary.heart_rate, *efforts[0])


def _calibration(
    summary: Summary, *, asked: bool
) -> tuple[gravity.Calibration | None, list[Finding]]:
    """The calibration to apply, if any."""
    points = gravity.still_points(summary)
    error_g = gravity.error_g(points) if len(points) else np.nan
    if not asked and (len(points) < _FEWEST_AT_REST or error_g <= _MOST_REST_ERROR_G):
        return None, []
    off = f"At rest the sensor is {1000 * error_g:.0f} mg off 1 g. " if len(points) else ""
    try:
        calibration = gravity.calibrate(points)
    except UnsupportedError as why:
        return None, [("calibration", f"{off}It cannot be calibrated: {why}.", error_g)]
    after = f"{1000 * calibration.error_after_g:.0f} mg"
    if not asked:
        remedy = f"`calibrate_gravity: true` in cohort.yaml would bring that to {after}."
        return None, [("calibration", off + remedy, error_g)]
    gains, offsets = (
        ", ".join(f"{x:.4f}" for x in axes) for axes in (calibration.gain, calibration.offset_g)
    )
    text = f"{off}It was calibrated to {after}, with gains {gains} and offsets {offsets} g."
    return calibration, [("correction", text, error_g)]
