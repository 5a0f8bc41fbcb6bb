"""Readings that a device cannot have shown as they stand: a date, a running sum, another unit."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from kcalibrate.base.names import key
from kcalibrate.quality.people.intensity import as_uptake_per_kg
from kcalibrate.quality.tables.cells import cell_flags, row_flags
from kcalibrate.quantities.columns import base_name, quantity_of
from kcalibrate.quantities.conversion import INTENSITIES
from kcalibrate.quantities.named_units import is_gross, named_in
from kcalibrate.quantities.units import KJ_MIN_PER_W, KJ_PER_KCAL, ML_MIN_KG_PER_MET
from kcalibrate.record.flags import Flag

_BEYOND_ALL = 5  # times the highest criterion value
_OFF_SCALE, _SLIP, _FAR_SD = 2.8, 6, 5
# PAEE is what remains of a day beyond rest. Johansson et al. 2006 (Table 4) print a method that
# finds a third of it, and in one person a twentieth.
_PAEE, _OFF_SCALE_PAEE = ("paee_kj_kg_d", "paee_kcal_kg_d"), 3.5
_IN_PROPORTION = 0.85  # the least r of a person's estimates in another unit, with the criterion
_RESTING_ML_MIN_KG, _USUAL_MASS_KG, _FAR_UNDER_REST, _FEWEST_RESTING = 7, 70, 0.35, 2
_FAR_BETTER, _FEWEST_STEPS = 0.2, 9
_OXYGEN_UNITS = {ML_MIN_KG_PER_MET: ("mL/min/kg", "MET"), 1000: ("mL", "L")}
_ENERGY_UNITS = {
    KJ_PER_KCAL: ("kJ", "kcal"),
    1 / KJ_MIN_PER_W: ("W", "kJ/min"),
    60: ("units an hour", "units a minute"),
    1000: ("calories", "kilocalories"),
}


@dataclass(frozen=True)
class Readings:
    """A device's column beside its criterion. `pairs` has both, and `estimate` in the latter's unit."""

    pairs: pd.DataFrame
    column: str
    criterion: str
    traits: pd.DataFrame  # by participant
    is_typed: bool  # in a sheet, and not read from the device's own file

    def flags(self) -> Iterator[Flag]:
        for flag in self._of_all() or self._of_some():
            yield flag.about(self.column)

    def _of_all(self) -> list[Flag]:
        """Return the one flag that puts the whole column in question, if there is any."""
        if self._is_a_running_sum():
            text = (
                f"{self.column} never falls within a session, and its steps fit {self.criterion}."
            )
            return [Flag("scale", f"{text} Is it a running sum?")]
        ratio = np.exp(self._log_ratios(self.pairs).median())
        if abs(np.log(ratio)) > np.log(_OFF_SCALE_PAEE if self._is_paee else _OFF_SCALE):
            return [Flag("scale", f"{self._times(ratio)}. {self._unit_question(ratio)}", ratio)]
        if (share := self._share_at_rest()) < _FAR_UNDER_REST:
            text = (
                f"At rest, {self.column} is {max(share, 0):.0%} of {self.criterion}, which no total "
                "is. Is it active energy? If so, give it a name such as watch_aee_kcal_min under "
                "`columns`, read it as the channel `aee`, or list the device under `active_energy` in "
                "cohort.yaml."
            )
            return [Flag("scale", text, share)]
        return []

    def _of_some(self) -> Iterator[Flag]:
        rescaled = list(self._people_in_another_unit())
        yield from rescaled
        pairs = self.pairs[~self.pairs["participant"].isin([it.participant for it in rescaled])]
        quantity = quantity_of(key(self.criterion))
        most = quantity.plausible[1] if quantity and np.isfinite(quantity.plausible[1]) else 0
        is_unshowable = pairs["estimate"].abs() > max(
            _BEYOND_ALL * pairs[self.criterion].max(), most
        )
        is_code = pairs[self.column].isin([-1, -9]) & self.is_typed
        if is_code.sum() == (pairs[self.column] < 0).sum():
            is_unshowable |= is_code
        why = "which no device shows. Is it a date, a slip, or a code for a missing value?"
        yield from cell_flags(pairs[is_unshowable], self.column, "values", why)
        if self.is_typed:
            yield from self._zeros(pairs[~is_unshowable])
            yield from self._large_errors(pairs[~is_unshowable])

    @property
    def _is_paee(self) -> bool:
        return base_name(key(self.criterion)) in _PAEE

    def _log_ratios(self, pairs: pd.DataFrame) -> pd.Series:
        positive = pairs[(pairs["estimate"] > 0) & (pairs[self.criterion] > 0)]
        return np.log(positive["estimate"] / positive[self.criterion])

    def _times(self, ratio: float) -> str:
        return f"{self.column} is about {ratio:.3g} times {self.criterion}"

    def _is_a_running_sum(self) -> bool:
        pairs = self.pairs.sort_values("start_s", kind="stable")
        sessions = pairs.groupby(["participant", "session"])["estimate"]
        steps, measured = sessions.diff(), pairs[self.criterion]
        if steps.count() < _FEWEST_STEPS or (steps < 0).any():
            return False
        steps = steps.fillna(pairs["estimate"])
        errors = [np.square(values - measured).mean() for values in (steps, pairs["estimate"])]
        return bool(errors[0] < _FAR_BETTER * errors[1] and steps.corr(measured) > 0.7)

    def _share_at_rest(self) -> float:
        """Return the estimate's usual share of a total that is measured at rest; NaN without rest."""
        name = base_name(key(self.criterion))
        if name not in INTENSITIES or not is_gross(self.criterion):
            return np.nan
        traits = self.traits.loc[self.pairs["participant"]].fillna({"mass_kg": _USUAL_MASS_KG})
        per_kg = as_uptake_per_kg(self.pairs[self.criterion], name, traits)
        resting = self.pairs[per_kg < _RESTING_ML_MIN_KG]
        shares = (resting["estimate"] / resting[self.criterion]).groupby(resting["participant"])
        return float(shares.median().median()) if shares.ngroups >= _FEWEST_RESTING else np.nan

    def _people_in_another_unit(self) -> Iterator[Flag]:
        """Flag people whose estimates are all off by one factor. A device that fails is not so neat."""
        log_ratios = self._log_ratios(self.pairs)
        people = log_ratios.groupby(self.pairs["participant"]).median()
        usual = people[people.abs() <= np.log(_OFF_SCALE)].median()
        is_far = ((people - usual).abs() > np.log(_OFF_SCALE)) & (people.abs() > abs(usual))
        ratios, throughout, in_a_unit = np.exp(people[is_far]), [], []
        for person, ratio in ratios.items():
            theirs = self.pairs[self.pairs["participant"] == person]
            if ((self._log_ratios(theirs) - usual) * np.sign(np.log(ratio))).min() > np.log(2):
                throughout.append(person)
                if self._suggests_a_unit(theirs, ratio / np.exp(usual)):
                    in_a_unit.append(person)
        for person, ratio in ratios.items():
            text = f"{self._times(ratio)}, unlike in the others."
            # Whoever is off the same way as one in another unit is asked about too.
            if person in throughout and (ratio > 1) in set(ratios[in_a_unit] > 1):
                text += f" {self._unit_question(ratio / np.exp(usual))}"
                yield Flag("scale", text, ratio).of(str(person))
            elif ratio > 1 or not self._is_paee:
                yield Flag("large_error", text, ratio).doubted_if(ratio > 1).of(str(person))

    def _suggests_a_unit(self, theirs: pd.DataFrame, ratio: float) -> bool:
        """Whether a person's factor is a unit's. A failing device reads low, but not in proportion."""
        if not self._units_apart(ratio):
            return ratio > _SLIP
        r = theirs["estimate"].corr(theirs[self.criterion]) if len(theirs) > 2 else 0
        return bool(ratio > 1 or r > _IN_PROPORTION)

    def _zeros(self, pairs: pd.DataFrame) -> Iterator[Flag]:
        """Flag zeros in activities in which the device's other readings are all far from zero."""
        read = pairs[self.column].where(pairs[self.column] != 0).groupby(pairs["activity"])
        is_apart = read.transform("min") > read.transform("median") / 4
        is_rare = read.transform("count") > read.transform("size") / 2
        why = "though its other readings of that activity are far from it. Was the cell left blank?"
        odd = pairs[(pairs[self.column] == 0) & is_apart & is_rare]
        return cell_flags(odd, self.column, "zeros", why)

    def _large_errors(self, pairs: pd.DataFrame) -> Iterator[Flag]:
        """Flag single rows that are off by a factor that the device never nears elsewhere.

        A failing device reads low. A row that is so much too high may rather be mistyped.
        """
        log_ratios = self._log_ratios(pairs)
        apart = (log_ratios - log_ratios.groupby(pairs["participant"]).transform("median")).abs()
        is_slip = apart > max(np.log(_SLIP), _FAR_SD * 1.4826 * apart.median())
        if not (apart[~is_slip] > np.log(_OFF_SCALE)).any():
            slips = pairs.loc[apart.index[is_slip]].assign(ratio=np.exp(log_ratios))
            flags = row_flags(
                slips,
                "large_error",
                lambda rows: f"{self._times(rows['ratio'].iloc[0])}, unlike in their other rows.",
                "ratio",
            )
            yield from (flag.doubted_if(flag.value > 1) for flag in flags)

    def _units_apart(self, ratio: float) -> tuple[str, str] | None:
        """Return two units that the criterion could have, and that differ by about this factor."""
        named, size = named_in(self.criterion), abs(np.log(ratio))
        units = _ENERGY_UNITS | _OXYGEN_UNITS
        if named:
            units = _OXYGEN_UNITS if named.scale.is_oxygen else _ENERGY_UNITS
        factor = min(units, key=lambda factor: abs(size - np.log(factor)))
        if abs(size - np.log(factor)) > np.log(1.35):
            return None
        larger, smaller = units[factor]
        return (larger, smaller) if ratio > 1 else (smaller, larger)

    def _unit_question(self, ratio: float) -> str:
        if units := self._units_apart(ratio):
            return "Is it in {}, and the criterion in {}?".format(*units)
        return "Is it in another unit, a total over the bout, or a running sum?"
