"""Each person's calibration parameters, with and without calorimetry."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from kcalibrate.base.arrays import Floats, Ints, Mask
from kcalibrate.config.stages import ModelSettings
from kcalibrate.papers.brage2007 import roles
from kcalibrate.papers.brage2007.measures import prescribed_rate
from kcalibrate.papers.brage2007.options import Options
from kcalibrate.windows.epochs import ELAPSED, KEYS
from kcalibrate.windows.groups import GROUP

FEWEST_EPOCHS = 4  # for a person's own line
_TRAITS = ("male", "shr_bpm", "step_duration_min", "step_recovery_hras_bpm", "rest_hr_bpm")


@dataclass(frozen=True)
class Epochs:
    """The feature table as arrays. What the cohort lacks is NaN."""

    table: pd.DataFrame
    people: pd.Index
    who: Ints
    pai: Floats
    x: dict[str, Floats]  # acc and hr
    traits: dict[str, Floats]  # by person
    options: Options

    @classmethod
    def of(cls, features: pd.DataFrame, sheet: pd.DataFrame, settings: ModelSettings) -> "Epochs":
        options = Options(**settings.options)
        who, people = pd.factorize(features["participant"])
        sheet = sheet.set_index("participant").reindex(people)

        def column(table: pd.DataFrame, name: str) -> Floats:
            return table[name].to_numpy(float) if name in table else np.full(len(table), np.nan)

        x = {
            kind: column(features, roles.feature(name, settings.substitute))
            for kind, name in {"acc": "acc_m_s2", "hr": "hras_bpm"}.items()
        }
        traits = {name: column(sheet, name) for name in _TRAITS}
        rmssd = column(sheet, "walk_rmssd_ms")
        traits["ln_walk_rmssd"] = np.log(np.where(rmssd > 0, rmssd, np.nan))
        return cls(features, people, who, column(features, settings.criterion), x, traits, options)

    def of_group(self, *groups: str) -> Mask:
        return np.array([group in groups for group in self._groups], bool)[self._group]

    @cached_property
    def _groups(self) -> list[str]:
        return list(self.table[GROUP].unique())

    @cached_property
    def _group(self) -> Ints:
        return pd.Index(self._groups).get_indexer(self.table[GROUP])

    @cached_property
    def keys(self) -> pd.DataFrame:
        """In little memory, since every model's predictions repeat them."""
        return self.table[KEYS].astype(dict.fromkeys(KEYS[:3], "category"))

    @cached_property
    def elapsed_s(self) -> Floats:
        """From the start of each epoch's bout or phase."""
        if ELAPSED in self.table:
            return self.table[ELAPSED].to_numpy(float)
        first_s = self.table.groupby(["participant", "activity"])["start_s"].transform("min")
        return (self.table["start_s"] - first_s).to_numpy(float)

    @cached_property
    def moment(self) -> Ints:
        """Numbers the moments of the protocol: one activity, one time since its start."""
        moments = pd.MultiIndex.from_arrays([self.table["activity"], self.elapsed_s.round()])
        return pd.factorize(moments)[0]

    @cached_property
    def walk_test(self) -> Mask:
        rows = self.of_group(roles.WALK_TEST)
        last_s = self.table["end_s"].where(rows).groupby(self.who).transform("max")
        return rows & (self.table["start_s"] >= last_s - self.options.walk_last_s - 1e-3).to_numpy()

    @cached_property
    def step_rates(self) -> tuple[Floats, Floats]:
        """Observed and prescribed. An epoch whose rate is unknown is taken to be on the beat."""
        middle_s = self.elapsed_s + (self.table["end_s"] - self.table["start_s"]).to_numpy() / 2
        prescribed = prescribed_rate(middle_s, self.options)
        observed = self.table.get(roles.STEP_RATE, np.nan) + np.zeros(len(prescribed))
        return np.where(np.isnan(observed), prescribed, observed), prescribed

    def means(self, values: Floats, rows: Mask) -> Floats:
        """Each person's mean over some rows."""
        rows = rows & np.isfinite(values)
        counts = np.bincount(self.who[rows], minlength=len(self.people))
        sums = np.bincount(self.who[rows], values[rows], len(self.people))
        return sums / np.where(counts, counts, np.nan)


def usual_pai(epochs: Epochs, training: Mask) -> Floats:
    """At each moment of the protocol, the mean PAI of the training people other than oneself."""
    used = training[epochs.who] & np.isfinite(epochs.pai)
    person_moment = pd.factorize(epochs.moment * len(epochs.people) + epochs.who)[0]

    def of_others(values: Floats) -> Floats:
        return (
            np.bincount(epochs.moment, values)[epochs.moment]
            - np.bincount(person_moment, values)[person_moment]
        )

    counts = of_others(used.astype(float))
    return of_others(np.where(used, epochs.pai, 0)) / np.where(counts > 0.5, counts, np.nan)


def own_lines(
    epochs: Epochs, x: Floats, y: Floats, rows: Mask, covariate: Floats | None = None
) -> dict[str, Floats]:
    """Each person's least-squares line of y on x; with a covariate, at a covariate of zero."""
    rows = rows & np.isfinite(x + y)
    enough = np.bincount(epochs.who[rows], minlength=len(epochs.people)) >= FEWEST_EPOCHS
    c = np.zeros(len(x)) if covariate is None else covariate
    means = [epochs.means(values, rows) for values in (x, y, c)]
    dx, dy, dc = (v - mean[epochs.who] for v, mean in zip((x, y, c), means, strict=True))
    xx, xy = epochs.means(dx * dx, rows), epochs.means(dx * dy, rows)
    xx = np.where(enough & (xx > 1e-12 * means[0] ** 2), xx, np.nan)
    adjustment = np.zeros(len(xx))
    slope = xy / xx
    if covariate is not None:
        cc, cx, cy = (epochs.means(dc * other, rows) for other in (dc, dx, dy))
        apart = cc - cx**2 / xx  # the covariate's variance that x leaves open
        usable = apart > 1e-6 * cc + 1e-12
        adjustment = np.where(usable, (cy - cx * slope) / np.where(usable, apart, 1), 0)
        slope = slope - adjustment * cx / xx
    return {"slope": slope, "intercept": means[1] - slope * means[0] - adjustment * means[2]}


def calibrating(epochs: Epochs, segment: str, test: str) -> Mask:
    """The epochs of a level's test from which a person's parameters come."""
    if test == "walk":
        return epochs.walk_test
    if test == "step":
        return epochs.of_group(roles.STEP) & (epochs.elapsed_s >= epochs.options.step_from_s)
    phases = [phase for phase in roles.PHASES if test == "treadmill" or phase != roles.RUN]
    return epochs.of_group(*{"hr": phases, "walk": [roles.WALK], "run": [roles.RUN]}[segment])


def parameters(
    epochs: Epochs, segment: str, test: str, calorimetry: bool, usual: Floats
) -> dict[str, Floats]:
    """By person, for the curve `hr`, or the segment `walk` or `run` of the acceleration curve."""
    x, y = epochs.x["hr" if segment == "hr" else "acc"], epochs.pai if calorimetry else usual
    if test == "none":
        return {}
    rows = calibrating(epochs, segment, test)
    if test == "walk":
        rows = rows & np.isfinite(x + y)
        mean_x = epochs.means(x, rows)
        return {"ratio": epochs.means(y, rows) / np.where(mean_x > 0, mean_x, np.nan)}
    if test == "step":
        observed, prescribed = epochs.step_rates
        adjustment = epochs.options.step_adjustment
        if calorimetry or adjustment == "none":
            return own_lines(epochs, x, y, rows)
        if adjustment == "scale":
            return own_lines(epochs, x, y * observed / prescribed, rows)
        return own_lines(epochs, x, y, rows, observed - prescribed)
    return own_lines(epochs, x, y, rows)
