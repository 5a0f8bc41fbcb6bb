"""The checks of recordings that need the sheets or the whole cohort."""

import itertools
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

import pandas as pd

from kcalibrate.base.errors import listing
from kcalibrate.cohort.records import Cohort
from kcalibrate.quality.intake import Ingested
from kcalibrate.quality.people.bout_levels import level_flags
from kcalibrate.quality.people.names import near_names
from kcalibrate.quality.people.traits import masses_in_files, numeric_traits, people_flags
from kcalibrate.quality.signals.clocks import clock_flag
from kcalibrate.quality.signals.copies import copied_files, copied_signals
from kcalibrate.quality.signals.levels import LONGEST_VISIT_S, SESSION, WHO
from kcalibrate.quality.signals.onsets import offset_from_bouts
from kcalibrate.record.decisions import OFFSET, Decision, fits
from kcalibrate.record.flags import Flag
from kcalibrate.signals.signal import ACCELERATION


def review(
    cohort: Cohort,
    people: pd.DataFrame,
    ingested: Ingested,
    bouts: pd.DataFrame,
    criterion_devices: Collection[str],
    decisions: Sequence[Decision],
) -> list[Flag]:
    """Return the flags of ingestion, with those that only the whole cohort shows."""
    traits = numeric_traits(people)
    of_levels, still = level_flags(ingested, bouts, traits, criterion_devices)
    flags = [
        *people_flags(traits, ingested.hearts.groupby("participant")["lowest_bpm"].min()),
        *masses_in_files(ingested.masses, traits["mass_kg"]),
        *_copies(cohort, ingested, bouts, decisions),
        *_clocks_against_bouts(ingested.onsets, bouts, cohort.description.clocks.tolerance_s),
        *_overlaps(bouts),
        *near_names(bouts, "activity"),
        *near_names(ingested.traces, "session"),
        *of_levels,
    ]
    flags = list(_within_bouts(ingested.record.of(Flag) + flags, bouts, still))
    return list(_with_present_offsets(flags, cohort))


def _copies(
    cohort: Cohort, ingested: Ingested, bouts: pd.DataFrame, decisions: Sequence[Decision]
) -> list[Flag]:
    """Return the flags of copied files, and of copied signals where no whole file is a copy.

    A recording that the user has excluded casts no doubt on its twin.
    """
    whole = [
        it
        for it in decisions
        if it.action == "exclude" and it.part in ("participant", "session", "recording")
    ]

    def is_used(person: str, session: str, device: str) -> bool:
        return not any(it.concerns(person, session) and fits(it.device, device) for it in whole)

    days = ingested.traces.query(f"end_s - start_s > {LONGEST_VISIT_S}")[SESSION]
    cut_from_days = set(days.merge(bouts[SESSION].astype("str")).itertuples(index=False, name=None))
    cut_from_days |= {(s.participant, s.session) for s in cohort.sources if s.runs_on}
    sources, prints = cohort.sources, ingested.fingerprints
    if whole:
        sources = [it for it in sources if is_used(it.participant, it.session, it.device)]
        used = [who for who in prints[WHO].drop_duplicates().to_numpy() if is_used(*who)]
        prints = prints.merge(pd.DataFrame(used, columns=WHO, dtype="str"))
    files = list(copied_files(replace(cohort, sources=sources), ingested.checksums))
    told = {(flag.participant, flag.session, flag.device) for flag in files}
    signals = copied_signals(prints, cut_from_days)
    return files + [f for f in signals if (f.participant, f.session, f.device) not in told]


def _within_bouts(
    flags: list[Flag], bouts: pd.DataFrame, still: Collection[tuple[str, str]]
) -> Iterator[Flag]:
    """Add each flag's activities, and drop the faults that befell a sensor between the bouts.

    In the `still` activities a device hardly moves in anyone, so its stillness proves no fault.
    """
    rows = bouts.groupby(SESSION).indices
    for flag in flags:
        if not flag.spans_s or flag.activity:
            yield flag
            continue
        listed = bouts.iloc[rows.get((flag.participant, flag.session), [])]
        met = listed[(listed["start_s"] < flag.end_s) & (listed["end_s"] > flag.start_s)]
        if len(met):
            is_usual = flag.check == "sensor" and flag.columns == (ACCELERATION,)
            is_usual &= all((flag.device, activity) in still for activity in met["activity"])
            yield replace(flag, activity=listing(met["activity"].unique(), 4)).doubted_if(is_usual)
        elif listed.empty or flag.weight == "remark":
            yield flag


def _with_present_offsets(flags: list[Flag], cohort: Cohort) -> Iterator[Flag]:
    """Yield the flags, with a clock's correction as the offset_s that the recording should have."""
    offsets_s = {
        (s.participant, s.session, s.device): s.offset_s for s in cohort.sources if s.offset_s
    }
    for flag in flags:
        offset_s = offsets_s.get((flag.participant, flag.session, flag.device))
        is_moved = offset_s and flag.mend and flag.mend[0] == OFFSET
        yield (
            replace(flag, mend=(OFFSET, f"{flag.value + (offset_s or 0):g}")) if is_moved else flag
        )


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
            yield clock_flag(text, add_s).of(*who)
