"""Traits that no body has, or that contradict each other or the person's signals."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from kcalibrate.quality.tables.twins import twins
from kcalibrate.quantities.registry import QUANTITIES
from kcalibrate.quantities.resting import henry_kj_min
from kcalibrate.quantities.units import KG_PER_LB, KJ_PER_KCAL
from kcalibrate.record.flags import Flag

MOST_PAL, MOST_PAL_OF_A_DAY = 3, 5  # beyond all but endurance athletes, and beyond them too
_BODY = ["age_y", "mass_kg", "height_cm"]
_TRAITS = [*_BODY, "male", "rmr_kj_min", "shr_bpm"]
# Well beyond the growth charts, at any time in that year of age.
_AGES_Y = (0, 1, 2, 4, 6, 8, 10, 12, 14, 18)
_BOUNDS = {
    "height_cm": (
        (30, 60, 68, 80, 90, 98, 105, 112, 120, 125),
        (90, 102, 112, 128, 144, 160, 178, 198, 215, 230),
    ),
    "mass_kg": (
        (1, 5, 7, 9, 11, 13, 16, 19, 23, 28),
        (16, 21, 27, 42, 62, 88, 120, 160, 220, 300),
    ),
}
_USUAL_BMI = ((8, 20), (16, 24))  # by age
_HEAVY, _FAR_SD, _FEWEST = 1.75, 4.5, 3
_OF_PREDICTED_REST = (0.6, 1.9)  # a seated or standing rest, after a meal, still passes
_ABOVE_WAKING_BPM = 12
_MOST_MASS_DIFFERENCE = 0.05
_SORTED = "Was one of the columns sorted by itself?"
_RISING_TOGETHER = {  # each from the age at which that holds
    ("male", "height_cm"): (
        15,
        "The men are shorter than the women ({}). Are the codes of sex reversed?",
    ),
    ("height_cm", "mass_kg"): (0, f"The taller people are the lighter ones ({{}}). {_SORTED}"),
    ("mass_kg", "rmr_kj_min"): (0, f"The heavier people spend less at rest ({{}}). {_SORTED}"),
}
_FEWEST_FOR_RELATIONS, _REVERSED_R, _BY_CHANCE = 6, -0.4, 0.005


def numeric_traits(people: pd.DataFrame) -> pd.DataFrame:
    """Return the body's traits as numbers, by participant; NaN where the sheet lacks one."""
    traits = people.set_index("participant").reindex(columns=_TRAITS)
    return traits.apply(pd.to_numeric, errors="coerce").astype(float)


def people_flags(traits: pd.DataFrame, lowest_bpm: pd.Series) -> Iterator[Flag]:
    """Flag doubtful traits. `lowest_bpm` is each person's lowest recorded heart rate."""
    doubted = {flag.participant: flag for flag in (*_pound_flags(traits), *_size_flags(traits))}
    yield from doubted.values()
    sound = traits[:0] if "" in doubted else traits.drop(index=list(doubted))
    yield from _reversed_relations(sound)
    yield from _resting_expenditure(sound)
    yield from _sleeping_heart_rate(traits["shr_bpm"], lowest_bpm)
    for names in twins(traits[_BODY].dropna()):
        for name in names:
            others = ", ".join(other for other in names if other != name)
            text = f"Age, mass and height are those of {others}. One person?"
            yield Flag("copy", text).weighing("doubtful").of(name)


def masses_in_files(masses: pd.DataFrame, mass_kg: pd.Series) -> Iterator[Flag]:
    for person, session, device, file, stated_kg in masses.itertuples(index=False):
        if abs(stated_kg / mass_kg[person] - 1) > _MOST_MASS_DIFFERENCE:
            text = (
                f"{file} has a body mass of {stated_kg:.1f} kg, and the participants sheet "
                f"{mass_kg[person]:g} kg. The sheet's is used. Is this the right person's file?"
            )
            yield Flag("body", text, stated_kg).weighing("doubtful").of(person, session, device)


def _bmi(traits: pd.DataFrame) -> pd.Series:
    return traits["mass_kg"] / np.square(traits["height_cm"] / 100)


def _size_flags(traits: pd.DataFrame) -> Iterator[Flag]:
    low, high = QUANTITIES["bmi_kg_m2"].plausible
    for person, bmi in _bmi(traits).items():
        if bmi < low or bmi > high:
            text = f"Mass and height give a BMI of {bmi:.0f}. Are they in kg and cm?"
            yield Flag("body", text, bmi).about("mass_kg", "height_cm").of(person)
    age_y = traits["age_y"]
    for name, bounds in _BOUNDS.items():
        least, most = (np.interp(age_y, _AGES_Y, bound) for bound in bounds)
        for person, size in traits[name][(traits[name] < least) | (traits[name] > most)].items():
            text = (
                f"An age of {age_y[person]:g} years does not fit a {QUANTITIES[name].label.lower()} "
                f"of {size:g} {QUANTITIES[name].unit}. Is one mistyped, or in another unit?"
            )
            yield Flag("body", text, age_y[person]).about(*_BODY).of(person)
    for person, age in age_y[age_y > QUANTITIES["age_y"].plausible[1]].items():
        yield (
            Flag("body", f"The age is {age:g} years. Is it in months?", age)
            .about("age_y")
            .of(person)
        )


def _pound_flags(traits: pd.DataFrame) -> Iterator[Flag]:
    """Flag masses that look like pounds, in all or in one far from the rest; by BMI if known."""
    has_heights = traits["height_cm"].notna().any()
    usual = np.interp(traits["age_y"].fillna(30), *_USUAL_BMI)
    size = (_bmi(traits) if has_heights else traits["mass_kg"] / 1.72**2).dropna()
    heaviness = np.log(size / pd.Series(usual, traits.index)).dropna()
    if len(heaviness) < _FEWEST:
        return
    median = heaviness.median()
    if median > np.log(_HEAVY):
        mass_kg = traits["mass_kg"].median()
        text = f"The cohort's median mass is {mass_kg:.4g} kg"
        text += f", and its BMI {size.median():.0f}. " if has_heights else ". "
        yield (
            Flag("body", f"{text}Are all masses in lb?", mass_kg)
            .about("mass_kg")
            .weighing("question")
        )
        return
    spread = 1.4826 * (heaviness - median).abs().median()
    is_far = heaviness - median > max(np.log(_HEAVY), _FAR_SD * spread)
    for person in heaviness.index[is_far & (heaviness > np.log(_HEAVY))]:
        mass_kg = traits.at[person, "mass_kg"]
        in_kg = f"{mass_kg * KG_PER_LB:.1f}"
        text = f"A mass of {mass_kg:g} kg is far above the others. In lb it would be {in_kg} kg."
        flag = Flag("body", text, mass_kg, columns=("mass_kg",), mend=("mass_kg", in_kg))
        yield flag.weighing("question").of(person)


def _reversed_relations(traits: pd.DataFrame) -> Iterator[Flag]:
    """Flag two traits that rise together in any population, and clearly do the opposite here."""
    for (first, second), (youngest_y, text) in _RISING_TOGETHER.items():
        pairs = traits.loc[~(traits["age_y"] < youngest_y), [first, second]].dropna()
        if len(pairs) < _FEWEST_FOR_RELATIONS or pairs.nunique().min() < 2:
            continue
        r, df = max(pairs[first].corr(pairs[second]), -0.9999), len(pairs) - 2
        if r < _REVERSED_R and _chance_of_less(r, df) < _BY_CHANCE:
            flag = Flag("body", text.format(f"r = {r:.2f} in {len(pairs)} people"), r)
            yield flag.about(first, second).weighing("question")


def _chance_of_less(r: float, df: int) -> float:
    from scipy.special import stdtr

    return float(stdtr(df, r * np.sqrt(df / (1 - r**2))))


def predicted_rest_kj_min(traits: pd.DataFrame) -> pd.Series:
    """Return Henry's (2005) prediction: an adult's without age, both sexes' mean without sex."""

    def predict(mass_kg: float, age_y: float, male: float) -> float:
        sexes = (0, 1) if np.isnan(male) else (male,)
        return float(np.mean([henry_kj_min(mass_kg, age_y, sex) for sex in sexes]))

    ages_y = traits["age_y"].fillna(35).clip(lower=0)
    return pd.Series(map(predict, traits["mass_kg"], ages_y, traits["male"]), traits.index, float)


def activity_level(tee_mj_d: pd.Series, traits: pd.DataFrame) -> pd.Series:
    """Return PAL: TEE over the person's resting expenditure, or else over the predicted one."""
    rest_kj_min = traits["rmr_kj_min"].fillna(predicted_rest_kj_min(traits))
    return tee_mj_d / (rest_kj_min.to_numpy() * 1440 / 1000)


def _resting_expenditure(traits: pd.DataFrame) -> Iterator[Flag]:
    traits = traits.dropna(subset="rmr_kj_min")
    shares, (low, high) = traits["rmr_kj_min"] / predicted_rest_kj_min(traits), _OF_PREDICTED_REST
    for person, share in shares[(shares < low) | (shares > high)].items():
        text = (
            f"Resting expenditure is {traits.at[person, 'rmr_kj_min']:.3g} kJ/min, {share:.0%} of "
            "what mass, age and sex predict. "
        )
        guess = "Is it in kcal/min?" if 0.7 < share * KJ_PER_KCAL < 1.5 else "Was it a true rest?"
        yield Flag("rest", text + guess, share).about("rmr_kj_min").of(person)


def _sleeping_heart_rate(shr_bpm: pd.Series, lowest_bpm: pd.Series) -> Iterator[Flag]:
    low, high = QUANTITIES["shr_bpm"].plausible
    for person, shr in shr_bpm.dropna().items():
        text = f"Sleeping heart rate is {shr:.0f} beats/min"
        if shr > (lowest := lowest_bpm.get(person, np.nan)) + _ABOVE_WAKING_BPM:
            text += f", but the heart is often at {lowest:.0f}."
        elif not low <= shr <= high:
            text += f", which is outside {low} to {high}."
        else:
            continue
        yield Flag("rest", text, shr).about("shr_bpm").of(person)
