"""The checks that need the sheets or the whole cohort."""

from collections.abc import Collection, Iterator

import numpy as np
import pandas as pd

from kcalibrate.base.chunks import pieces
from kcalibrate.base.errors import listing
from kcalibrate.base.findings import Note
from kcalibrate.base.names import natural_order
from kcalibrate.base.store import stack
from kcalibrate.quality.flags import TITLES, Flag, flag_table
from kcalibrate.quality.intake import Ingested
from kcalibrate.quality.onsets import offset_from_bouts
from kcalibrate.quality.plausibility import doubtful_unit
from kcalibrate.quantities.columns import base_name
from kcalibrate.quantities.registry import QUANTITIES

_SESSION = ["participant", "session"]
_WHO = [*_SESSION, "device"]
_UPTAKE_ML_MIN_KG = QUANTITIES["vo2_ml_min_kg"].plausible
_SLEEP_AFTER_MINUTES = 240  # in a longer recording, a large person asleep may reach the floor
_LIKE_THE_OTHERS = (0.55, 1.8)
_FEWEST_OTHERS = 5
_MOST_MASS_DIFFERENCE = 0.05
_BMI_KG_M2 = QUANTITIES["bmi_kg_m2"].plausible


def review(
    people: pd.DataFrame, ingested: Ingested, bouts: pd.DataFrame, tolerance_s: float
) -> pd.DataFrame:
    """The flags of ingestion, with those that only the whole cohort shows."""
    mass_kg = people.set_index("participant").reindex(columns=["mass_kg"])["mass_kg"].astype(float)
    unsure = ingested.flags.query("check == 'units'")[_WHO]
    uptake = ingested.uptake.merge(unsure.drop_duplicates(), how="left_anti", on=_WHO)
    flags = [
        *_uptake(uptake, bouts, mass_kg),
        *_onsets(ingested.onsets, bouts, tolerance_s),
        *_masses(ingested.masses, mass_kg),
        *_bodies(people),
    ]
    return _in_order(stack([ingested.flags, flag_table(flags)]))


def review_table(people: pd.DataFrame, table: pd.DataFrame) -> pd.DataFrame:
    """Of a ready table, only the units and the body sizes can be judged."""
    flags = [
        Flag(str(person), "", "", *finding)
        for name in table.select_dtypes("number")
        if base_name(name)
        for person, values in table[name].dropna().groupby(table["participant"])
        for finding in doubtful_unit(name, values.to_numpy())
    ]
    return _in_order(flag_table([*flags, *_bodies(people)]))


def quality_notes(quality: pd.DataFrame, excluded: Collection[str]) -> list[Note]:
    """One for each kind of flag, naming the people."""
    notes = []
    kept = quality[~quality["participant"].isin(excluded)]
    for check, title in TITLES.items():
        if len(people := kept.loc[kept["check"] == check, "participant"].unique()):
            text = f"{listing(people, 12)}. See Quality in the report, or quality.csv."
            notes.append(Note("assumption" if check == "correction" else "caution", title, text))
    return notes


def _in_order(quality: pd.DataFrame) -> pd.DataFrame:
    people = sorted(set(quality["participant"]), key=natural_order)
    ranks = {"participant": people, "check": list(TITLES)}
    return quality.sort_values(
        ["participant", "session", "check", "device", "text"],
        key=lambda column: (
            column.map({n: i for i, n in enumerate(ranks[column.name])})
            if column.name in ranks
            else column
        ),
        ignore_index=True,
    )


def _uptake(minutes: pd.DataFrame, bouts: pd.DataFrame, mass_kg: pd.Series) -> Iterator[Flag]:
    """Per kilogram: against what a body can do, and against the others in the same activities."""
    if minutes.empty:
        return
    per = minutes["participant"].map(mass_kg).where(minutes["signal"] == "vo2_ml_min", 1)
    minutes = minutes.assign(value=minutes["value"] / per).dropna(subset="value")
    who: tuple[str, str, str]
    for who, values in minutes.groupby(_WHO)["value"]:
        low, high = values.quantile([0.1, 0.9])
        if low < _UPTAKE_ML_MIN_KG[0] and 5 <= len(values) < _SLEEP_AFTER_MINUTES:
            text = f"VO₂ is implausibly low: a tenth of its minutes are under {low:.2g} mL/min/kg. "
            yield Flag(*who, "values", f"{text}Did the mask leak?", low)
        elif high > _UPTAKE_ML_MIN_KG[1]:
            yield Flag(*who, "values", f"VO₂ is implausibly high, at {high:.0f} mL/min/kg.", high)
    if bouts.empty:
        return
    inside = stack(  # each minute meets each bout of its session
        minutes.iloc[rows].merge(bouts, on=_SESSION).query("start_s + 30 <= time_s <= end_s - 30")
        for rows in pieces(max(1, len(minutes)), 10_000)
    )
    levels = inside.groupby([*_WHO, "activity"])["value"].mean()
    others = levels.groupby(["device", "activity"])
    ratios = (levels / others.transform("median"))[others.transform("size") > _FEWEST_OTHERS]
    for who, values in ratios.groupby(_WHO):
        ratio = float(values.median())
        if len(values) > 1 and not _LIKE_THE_OTHERS[0] <= ratio <= _LIKE_THE_OTHERS[1]:
            text = f"VO₂ per kilogram is {ratio:.0%} of the cohort's median in the same activities."
            yield Flag(*who, "values", text, ratio)


def _onsets(onsets: pd.DataFrame, bouts: pd.DataFrame, tolerance_s: float) -> Iterator[Flag]:
    edges_s, rows = bouts[["start_s", "end_s"]].to_numpy(), bouts.groupby(_SESSION).indices
    who: tuple[str, str, str]
    for who, times_s in onsets.groupby(_WHO)["time_s"]:
        listed_s = edges_s[rows.get(who[:2], [])].ravel().astype(float)
        if add_s := offset_from_bouts(times_s.to_numpy(), listed_s, tolerance_s):
            text = (
                f"Movement starts and stops {abs(add_s):g} s {'before' if add_s > 0 else 'after'} "
                f"the bouts do. If their times are right, add {add_s:+g} to the offset_s of {who[2]}."
            )
            yield Flag(*who, "clock", text, add_s)


def _masses(masses: pd.DataFrame, mass_kg: pd.Series) -> Iterator[Flag]:
    for person, session, device, file, stated_kg in masses.itertuples(index=False):
        if abs(stated_kg / mass_kg[person] - 1) > _MOST_MASS_DIFFERENCE:
            text = (
                f"{file} has a body mass of {stated_kg:.1f} kg, and the participants sheet "
                f"{mass_kg[person]:g} kg. The sheet's is used. Is this the right person's file?"
            )
            yield Flag(person, session, device, "body", text, stated_kg)


def _bodies(people: pd.DataFrame) -> Iterator[Flag]:
    sizes = people.set_index("participant").reindex(columns=["mass_kg", "height_cm"]).astype(float)
    for person, bmi in (sizes["mass_kg"] / np.square(sizes["height_cm"] / 100)).items():
        if bmi < _BMI_KG_M2[0] or bmi > _BMI_KG_M2[1]:
            text = f"Mass and height give a BMI of {bmi:.0f}. Are they in kg and cm?"
            yield Flag(str(person), "", "", "body", text, bmi)
