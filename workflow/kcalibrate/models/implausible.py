"""Estimates that no body could give, or that are not on the criterion's scale."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from kcalibrate.base.errors import listing
from kcalibrate.base.names import key
from kcalibrate.models.outcome import Outcome
from kcalibrate.quality.flags import Flag
from kcalibrate.quality.people.intensity import HIGHEST, as_uptake_per_kg
from kcalibrate.quality.tables.cells import row_flags
from kcalibrate.quantities.columns import base_name
from kcalibrate.quantities.conversion import INTENSITIES
from kcalibrate.quantities.units import KJ_MIN_PER_W, KJ_PER_KCAL, ML_MIN_KG_PER_MET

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


def caution_if_impossible(outcome: Outcome, traits: pd.DataFrame) -> None:
    """Add a caution on impossible estimates. They stay: leaving them out would flatter a model."""
    pairs, unit = outcome.predictions, base_name(key(outcome.record.criterion))
    if pairs is None:
        return
    kinds = {}
    if (pairs["measured"] > 0).all():
        kinds["below zero, which no measurement is. `floor: 0` prevents that"] = (
            pairs["predicted"] < 0
        )
    if unit in INTENSITIES:
        per_kg = as_uptake_per_kg(pairs["predicted"], unit, traits.loc[pairs["participant"]])
        kinds[f"above what any body can do ({HIGHEST} mL/min/kg of oxygen)"] = per_kg > HIGHEST
    for what, is_impossible in kinds.items():
        if count := int(is_impossible.sum()):
            who = listing(pairs.loc[is_impossible, "participant"].unique(), 6)
            text = f"Of {len(pairs):,} estimates, {count:,} ({who}) {'is' if count == 1 else 'are'} {what}."
            outcome.note("caution", text)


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
