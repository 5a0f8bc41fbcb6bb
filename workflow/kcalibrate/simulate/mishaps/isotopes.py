"""Slips in the sheet of doubly labelled water."""

import pandas as pd

from kcalibrate.base.errors import UnsupportedError
from kcalibrate.simulate.mishaps.edits import later
from kcalibrate.simulate.mishaps.subject import Planted, Subject

_DELTAS = ["d_permil", "o_permil"]


def dlw_dose_tenfold(subject: Subject) -> Planted:
    dose = _dlw_rows(subject).query("kind == 'dose'")
    typed = f"{10 * float(dose['dose_o_g'].iloc[0]):g}"
    return subject.retype(
        "dlw", dose.assign(dose_o_g=typed), f"dose_o_g is ten times too large: {typed}."
    )


def dlw_dates_year_off(subject: Subject) -> Planted:
    rows = _dlw_rows(subject)
    early = rows.assign(time=later(rows["time"], pd.DateOffset(years=-1)))
    return subject.retype("dlw", early, "The dose and the samples are dated a year early.")


def dlw_sample_off(subject: Subject) -> Planted:
    last = _dlw_rows(subject).query("kind == 'sample'").tail(1)
    high = last.assign(o_permil=f"{float(last['o_permil'].iloc[0]) + 3:.2f}")
    return subject.retype("dlw", high, "The last sample's o_permil is 3 too high.")


def dlw_samples_swapped(subject: Subject) -> Planted:
    ends = _dlw_rows(subject).query("kind == 'sample'").iloc[[0, -1]][_DELTAS]
    swapped = ends.set_axis(ends.index[::-1])
    return subject.retype("dlw", swapped, "The first and the last sample have each other's values.")


def dlw_isotopes_swapped(subject: Subject) -> Planted:
    swapped = _dlw_rows(subject)[_DELTAS].set_axis(_DELTAS[::-1], axis=1)
    return subject.retype("dlw", swapped, "d_permil and o_permil are in each other's column.")


def _dlw_rows(subject: Subject) -> pd.DataFrame:
    rows = subject.rows("dlw")
    if rows.empty:
        raise UnsupportedError("doubly labelled water")
    return rows
