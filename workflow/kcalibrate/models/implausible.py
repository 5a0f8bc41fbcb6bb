"""Estimates that no body could give, or that are not on the criterion's scale."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from kcalibrate.base.names import key
from kcalibrate.models.outcome import Outcome
from kcalibrate.quality.people.intensity import HIGHEST, as_uptake_per_kg
from kcalibrate.quality.tables.cells import row_flags
from kcalibrate.quantities.columns import base_name
from kcalibrate.quantities.conversion import INTENSITIES
from kcalibrate.quantities.named_units import is_gross
from kcalibrate.quantities.units import KJ_MIN_PER_W, KJ_PER_KCAL, ML_MIN_KG_PER_MET
from kcalibrate.record.flags import Flag
from kcalibrate.record.of_models import Impossible, Raised

_OFF_SCALE_RATIO, _SLIP_RATIO, _FAR_SD = 2.8, 6, 5
_MOST_SLIPS = 0.15
# PAEE is what remains of a day beyond rest. Johansson et al. 2006 (Table 4) print a method that
# finds a third of it, and in one person a twentieth.
_PAEE, _OFF_SCALE_PAEE_RATIO = ("paee_kj_kg_d", "paee_kcal_kg_d"), 3.5
_UNITS_BY_FACTOR = {
    KJ_PER_KCAL: ("kJ", "kcal"),
    ML_MIN_KG_PER_MET: ("mL/min/kg", "MET"),
    1 / KJ_MIN_PER_W: ("W", "kJ/min"),
    60: ("units an hour", "units a minute"),
    1000: ("mL", "L"),
}


def raise_negative_totals(outcome: Outcome) -> None:
    """Raise to zero any negative estimate of oxygen uptake or total energy, but for a device's own."""
    record, pairs = outcome.record, outcome.predictions
    is_reading = record.method == "column" and not record.calibrated_by
    if pairs is None or is_reading or not is_gross(record.criterion):
        return
    # A column that names only its unit is no total if the measurements themselves are negative.
    if (is_negative := pairs["predicted"] < 0).any() and (pairs["measured"] >= 0).all():
        outcome.predictions = pairs.assign(predicted=pairs["predicted"].clip(lower=0))
        people = tuple(pairs.loc[is_negative, "participant"].unique())
        outcome.add(Raised(int(is_negative.sum()), len(pairs), people))


def caution_if_impossible(outcome: Outcome, traits: pd.DataFrame) -> None:
    """Add a caution on impossible estimates. They stay: leaving them out would flatter a model."""
    pairs, unit = outcome.predictions, base_name(key(outcome.record.criterion))
    if pairs is None:
        return
    beyond: dict[float | None, pd.Series] = {}
    if (pairs["measured"] > 0).all():
        beyond[None] = pairs["predicted"] < 0
    if unit in INTENSITIES:
        per_kg = as_uptake_per_kg(pairs["predicted"], unit, traits.loc[pairs["participant"]])
        beyond[HIGHEST] = per_kg > HIGHEST
    for highest, is_impossible in beyond.items():
        if count := int(is_impossible.sum()):
            people = tuple(pairs.loc[is_impossible, "participant"].unique())
            outcome.add(Impossible(count, len(pairs), people, highest))


def scale_flags(outcome: Outcome) -> Iterator[Flag]:
    """Flag a device's positive estimates that are off scale: in everyone, one person or one row."""
    record, pairs = outcome.record, outcome.predictions
    if record.method != "column" or pairs is None:
        return
    pairs = pairs[(pairs["predicted"] > 0) & (pairs["measured"] > 0)]
    if pairs.empty:
        return
    log_ratio = np.log(pairs["predicted"] / pairs["measured"])
    usual, people = log_ratio.median(), log_ratio.groupby(pairs["participant"]).median()

    def describe(ratio: float) -> str:
        return f"{record.specification} is about {ratio:.3g} times {record.criterion}"

    is_paee = base_name(key(record.criterion)) in _PAEE
    if abs(usual) > np.log(_OFF_SCALE_PAEE_RATIO if is_paee else _OFF_SCALE_RATIO):
        ratio = np.exp(usual)
        yield Flag("scale", f"{describe(ratio)}. {_unit_question(ratio)}", ratio)
    is_odd = _is_far(people - usual, _OFF_SCALE_RATIO) & (people.abs() > abs(usual))
    if is_paee:
        is_odd &= people > 0
    for person, ratio in np.exp(people[is_odd]).items():
        text = f"{describe(ratio)}, unlike in the others. {_unit_question(ratio / np.exp(usual))}"
        yield Flag("scale", text, ratio).of(str(person))
    apart = log_ratio - pairs["participant"].map(people)
    is_slip = _is_far(apart, _SLIP_RATIO)
    if (apart[~is_slip].abs() > np.log(_OFF_SCALE_RATIO)).any() or is_slip.mean() > _MOST_SLIPS:
        return  # the device itself errs that much, which is a result
    slips = pairs.assign(ratio=np.exp(log_ratio))[is_slip]
    guess = "unlike in this person's other rows. Is a decimal point misplaced?"
    yield from row_flags(
        slips, "scale", lambda rows: f"{describe(rows['ratio'].iloc[0])}, {guess}", "ratio"
    )


def _is_far(log_ratios: pd.Series, least: float) -> pd.Series:
    sd = 1.4826 * log_ratios.abs().median()
    return log_ratios.abs() > max(np.log(least), _FAR_SD * sd)


def _unit_question(ratio: float) -> str:
    factor = min(_UNITS_BY_FACTOR, key=lambda factor: abs(np.log(max(ratio, 1 / ratio) / factor)))
    if abs(np.log(max(ratio, 1 / ratio) / factor)) > np.log(1.3):
        return "Is it in another unit, or a total over the bout?"
    larger, smaller = _UNITS_BY_FACTOR[factor]
    unit, criterion_unit = (larger, smaller) if ratio > 1 else (smaller, larger)
    return f"Is it in {unit}, and the criterion in {criterion_unit}?"
