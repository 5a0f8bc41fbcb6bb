"""The checks of recordings that need the sheets or the whole cohort."""

import itertools
from collections.abc import Collection, Iterator
from dataclasses import replace

import pandas as pd

from kcalibrate.base.errors import listing
from kcalibrate.cohort.records import Cohort
from kcalibrate.quality.intake import Ingested
from kcalibrate.quality.people.bout_levels import level_flags
from kcalibrate.quality.people.names import near_names
from kcalibrate.quality.people.traits import masses_in_files, numeric_traits, people_flags
from kcalibrate.quality.signals.copies import copied_files, copied_signals
from kcalibrate.quality.signals.levels import LONGEST_VISIT_S, SESSION, WHO
from kcalibrate.quality.signals.onsets import offset_from_bouts
from kcalibrate.record.flags import CHECKS, Flag


def review(
    cohort: Cohort,
    people: pd.DataFrame,
    ingested: Ingested,
    bouts: pd.DataFrame,
    criterion_devices: Collection[str],
) -> list[Flag]:
    """Return the flags of ingestion, with those that only the whole cohort shows."""
    traits = numeric_traits(people)
    flags = [
        *people_flags(traits, ingested.hearts.groupby("participant")["lowest_bpm"].min()),
        *masses_in_files(ingested.masses, traits["mass_kg"]),
        *_copies(cohort, ingested, bouts),
        *_clocks_against_bouts(ingested.onsets, bouts, cohort.description.clocks.tolerance_s),
        *_overlaps(bouts),
        *near_names(bouts, "activity"),
        *near_names(ingested.traces, "session"),
        *level_flags(ingested, bouts, traits, criterion_devices),
    ]
    return list(_within_bouts(ingested.record.of(Flag) + flags, bouts))


def _copies(cohort: Cohort, ingested: Ingested, bouts: pd.DataFrame) -> list[Flag]:
    """Return the flags of copied files, and of copied signals where no whole file is a copy."""
    days = ingested.traces.query(f"end_s - start_s > {LONGEST_VISIT_S}")[SESSION]
    cut_from_days = set(days.merge(bouts[SESSION].astype("str")).itertuples(index=False, name=None))
    cut_from_days |= {(s.participant, s.session) for s in cohort.sources if s.runs_on}
    files = list(copied_files(cohort, ingested.checksums))
    told = {(flag.participant, flag.session, flag.device) for flag in files}
    signals = copied_signals(ingested.fingerprints, cut_from_days)
    return files + [f for f in signals if (f.participant, f.session, f.device) not in told]


def _within_bouts(flags: list[Flag], bouts: pd.DataFrame) -> Iterator[Flag]:
    """Add each flag's activities, and drop the faults that befell a sensor between the bouts."""
    rows = bouts.groupby(SESSION).indices
    for flag in flags:
        if pd.isna(flag.start_s) or flag.activity:
            yield flag
            continue
        listed = bouts.iloc[rows.get((flag.participant, flag.session), [])]
        met = listed[(listed["start_s"] < flag.end_s) & (listed["end_s"] > flag.start_s)]
        if len(met):
            yield replace(flag, activity=listing(met["activity"].unique(), 4))
        elif listed.empty or CHECKS[flag.check].severity == "remark":
            yield flag


def _overlaps(bouts: pd.DataFrame) -> Iterator[Flag]:
    in_order = bouts.sort_values([*SESSION, "start_s"]).itertuples(index=False)
    for earlier, later in itertools.pairwise(in_order):
        if earlier[:2] == later[:2] and (shared_s := earlier.end_s - later.start_s) > 1:
            text = f"{earlier.activity} and {later.activity} overlap in time."
            end_s = min(earlier.end_s, later.end_s)
            who = (later.participant, later.session, "")
            yield Flag("overlap", text, shared_s).during(later.start_s, end_s).of(*who)


def _clocks_against_bouts(
    onsets: pd.DataFrame, bouts: pd.DataFrame, tolerance_s: float
) -> Iterator[Flag]:
    edges_s, rows = bouts[["start_s", "end_s"]].to_numpy(), bouts.groupby(SESSION).indices
    who: tuple[str, str, str]
    for who, times_s in onsets.groupby(WHO)["time_s"]:
        listed_s = edges_s[rows.get(who[:2], [])].ravel().astype(float)
        if add_s := offset_from_bouts(times_s.to_numpy(), listed_s, tolerance_s):
            text = (
                f"Movement starts and stops {abs(add_s):g} s {'before' if add_s > 0 else 'after'} "
                f"the bouts do. If their times are right, add {add_s:+g} to the offset_s of {who[2]}."
            )
            yield Flag("clock", text, add_s).of(*who)
