"""The checks of recordings that need the sheets or the whole cohort."""

import itertools
from collections.abc import Collection, Iterator

import numpy as np
import pandas as pd

from kcalibrate.base.errors import listing
from kcalibrate.base.store import stack
from kcalibrate.cohort.records import Cohort
from kcalibrate.quality.bouts import BOUT, Series, contradicted, measure_of
from kcalibrate.quality.copies import copied_files, copied_signals
from kcalibrate.quality.flags import Flag, flag_table
from kcalibrate.quality.intake import Ingested
from kcalibrate.quality.intensity import as_uptake_per_kg, for_a_usual_body, implausible_steps
from kcalibrate.quality.levels import LONGEST_VISIT_S, SESSION, WHO, in_bouts
from kcalibrate.quality.names import near_names
from kcalibrate.quality.onsets import offset_from_bouts
from kcalibrate.quality.people import masses_in_files, numeric_traits, people_flags
from kcalibrate.quality.series import ENERGY, UPTAKE
from kcalibrate.quantities.registry import QUANTITIES

_SETTLING_S = 120  # a bout's level is that after this, or of its second half


def review(
    cohort: Cohort,
    people: pd.DataFrame,
    ingested: Ingested,
    bouts: pd.DataFrame,
    criterion_devices: Collection[str],
) -> pd.DataFrame:
    """The flags of ingestion, with those that only the whole cohort shows."""
    traits = numeric_traits(people)
    unsure = ingested.flags.query("check == 'units'")[WHO].drop_duplicates()
    steps = _of_instruments(ingested.levels, criterion_devices)
    steps = in_bouts(steps.merge(unsure, how="left_anti", on=WHO), bouts)
    is_gas = steps["signal"].isin([*UPTAKE, *ENERGY])
    flags = [
        *people_flags(traits, ingested.hearts.groupby("participant")["lowest_bpm"].min()),
        *masses_in_files(ingested.masses, traits["mass_kg"]),
        *_copies(cohort, ingested, bouts),
        *_onsets(ingested.onsets, bouts, cohort.description.clocks.tolerance_s),
        *_overlaps(bouts),
        *near_names(bouts, "activity"),
        *near_names(ingested.traces, "session"),
    ]
    series = [
        _series(device, QUANTITIES[name].label, name, rows)
        for (device, name), rows in steps[~is_gas].groupby(["device", "signal"])
    ]
    for (device, name), rows in steps[is_gas].groupby(["device", "signal"]):
        per_kg = as_uptake_per_kg(rows["value"], name, traits.loc[rows["participant"]])
        label = QUANTITIES[name].label
        flags += implausible_steps(rows.assign(value=per_kg).dropna(subset="value"), label)
        if per_kg.notna().any():
            gas = _series(device, f"{label} per kilogram", name, rows.assign(value=per_kg))
            series.insert(0, gas._replace(bouts=for_a_usual_body(gas.bouts, traits)))
        else:
            series.insert(0, _series(device, label, name, rows))
    flags += contradicted(series)
    return _within_bouts(stack([ingested.flags, flag_table(flags)]), bouts)


def _copies(cohort: Cohort, ingested: Ingested, bouts: pd.DataFrame) -> list[Flag]:
    """Where a whole file is the same, that says more than its signals do."""
    days = ingested.traces.query(f"end_s - start_s > {LONGEST_VISIT_S}")[SESSION]
    cut_from_days = set(days.merge(bouts[SESSION].astype("str")).itertuples(index=False, name=None))
    cut_from_days |= {(s.participant, s.session) for s in cohort.sources if s.runs_on}
    files = list(copied_files(cohort, ingested.checksums))
    told = {(flag.participant, flag.session, flag.device) for flag in files}
    signals = copied_signals(ingested.fingerprints, cut_from_days)
    return files + [f for f in signals if (f.participant, f.session, f.device) not in told]


def _of_instruments(levels: pd.DataFrame, criterion_devices: Collection[str]) -> pd.DataFrame:
    """Without the devices that estimate energy. Their errors are a study's result, not a mishap."""
    estimating = set(levels.loc[levels["signal"].isin(ENERGY), "device"]) - set(criterion_devices)
    return levels[~levels["device"].isin(estimating)]


def _series(device: str, label: str, name: str, steps: pd.DataFrame) -> Series:
    first_s, last_s = steps["bout_start_s"], steps["bout_end_s"]
    settled = steps[steps["end_s"] > first_s + np.minimum(_SETTLING_S, (last_s - first_s) / 2)]
    bouts = settled.assign(start_s=settled["bout_start_s"], end_s=settled["bout_end_s"])
    by_bout = bouts.groupby(BOUT)["value"].mean().reset_index()
    return Series(device, label, measure_of(QUANTITIES[name]), by_bout)


def _within_bouts(flags: pd.DataFrame, bouts: pd.DataFrame) -> pd.DataFrame:
    """Each stretch gets its activities. What befell a sensor between the bouts does not matter."""
    rows, kept = bouts.groupby(SESSION).indices, pd.Series(True, flags.index)
    for flag in flags[flags["start_s"].notna() & (flags["activity"] == "")].itertuples():
        listed = bouts.iloc[rows.get((flag.participant, flag.session), [])]
        met = listed[(listed["start_s"] < flag.end_s) & (listed["end_s"] > flag.start_s)]
        flags.loc[flag.Index, "activity"] = listing(met["activity"].unique(), 4) if len(met) else ""
        kept[flag.Index] = len(met) > 0 or listed.empty or flag.severity == "remark"
    return flags[kept]


def _overlaps(bouts: pd.DataFrame) -> Iterator[Flag]:
    in_order = bouts.sort_values([*SESSION, "start_s"]).itertuples(index=False)
    for earlier, later in itertools.pairwise(in_order):
        if earlier[:2] == later[:2] and (shared_s := earlier.end_s - later.start_s) > 1:
            text = f"{earlier.activity} and {later.activity} overlap in time."
            end_s = min(earlier.end_s, later.end_s)
            yield Flag(
                later.participant,
                later.session,
                "",
                "overlap",
                text,
                shared_s,
                later.start_s,
                end_s,
            )


def _onsets(onsets: pd.DataFrame, bouts: pd.DataFrame, tolerance_s: float) -> Iterator[Flag]:
    edges_s, rows = bouts[["start_s", "end_s"]].to_numpy(), bouts.groupby(SESSION).indices
    who: tuple[str, str, str]
    for who, times_s in onsets.groupby(WHO)["time_s"]:
        listed_s = edges_s[rows.get(who[:2], [])].ravel().astype(float)
        if add_s := offset_from_bouts(times_s.to_numpy(), listed_s, tolerance_s):
            text = (
                f"Movement starts and stops {abs(add_s):g} s {'before' if add_s > 0 else 'after'} "
                f"the bouts do. If their times are right, add {add_s:+g} to the offset_s of {who[2]}."
            )
            yield Flag(*who, "clock", text, add_s)
