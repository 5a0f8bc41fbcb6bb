"""Each person's calibration parameters, with and without calorimetry."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from kcalibrate.base.arrays import Floats, Ints, Mask
from kcalibrate.config.stages import ModelSettings
from kcalibrate.papers.brage2007 import roles
from kcalibrate.papers.brage2007.analysis.levels import VARIABILITY
from kcalibrate.papers.brage2007.analysis.measures import prescribed_rate
from kcalibrate.papers.brage2007.analysis.term_names import ASSUMED, OF_THE_HEART, people_with
from kcalibrate.papers.brage2007.options import Options
from kcalibrate.quantities.columns import base_name
from kcalibrate.quantities.units import STANDARD_GRAVITY_M_S2
from kcalibrate.windows.epochs import ELAPSED, KEYS
from kcalibrate.windows.groups import GROUP

_T = TypeVar("_T")
FEWEST_EPOCHS = 4  # for a person's own line
_FEWEST_MEASURED = 3  # people, for the usual course of PAI in a test
_TRAITS = (
    *("male", "age_y", "height_cm", "mass_kg", "shr_bpm", "rest_hr_bpm"),
    *("step_duration_min", "step_recovery_hras_bpm", "step_height_cm"),
)


def column_of(table: pd.DataFrame, name: str) -> Floats:
    if name not in table:
        return np.full(len(table), np.nan)
    return pd.to_numeric(table[name], errors="coerce").to_numpy(float)


def as_measured(people: pd.DataFrame) -> pd.DataFrame:
    """Return the people with NaN for the paper's medians, which stand in only in its published equations."""
    people = people.copy()
    for name in OF_THE_HEART:
        if len(assumed := people_with(people, ASSUMED, name)):
            people.loc[assumed, name] = np.nan
    return people


@dataclass(frozen=True)
class Epochs:
    """The feature table as arrays. What the cohort lacks is NaN."""

    table: pd.DataFrame
    people: pd.Index  # some may have no epoch
    who: Ints
    pai: Floats
    is_in_papers_unit: bool
    x: dict[str, Floats]  # acc and hr
    traits: dict[str, Floats]  # by person
    options: Options
    _same_in_all_folds: dict[tuple[object, ...], Any] = field(default_factory=dict)

    @classmethod
    def of(
        cls,
        features: pd.DataFrame,
        sheet: pd.DataFrame,
        settings: ModelSettings,
        others: Iterable[str] = (),
    ) -> "Epochs":
        options = Options(**settings.options)
        return cls.from_tables(
            features, sheet, options, settings.criterion, settings.substitute, others
        )

    @classmethod
    def from_tables(
        cls,
        features: pd.DataFrame,
        sheet: pd.DataFrame,
        options: Options,
        criterion: str,
        substitute: Mapping[str, str],
        others: Iterable[str] = (),
    ) -> "Epochs":
        """Return a feature table's epochs. `others` are people who count even without an epoch."""
        people = pd.Index(list(dict.fromkeys([*features["participant"].unique(), *others])))
        sheet = as_measured(sheet.set_index("participant").reindex(people))
        traits = {name: column_of(sheet, name) for name in _TRAITS}
        traits["hb"] = column_of(sheet, options.haemoglobin)
        for test, (name, feature) in product(("step", "walk"), VARIABILITY.items()):
            values = column_of(sheet, f"{test}_{feature}")
            traits[f"ln_{test}_{name}"] = np.log(np.where(values > 0, values, np.nan))
        return cls(
            table=features,
            people=people,
            who=people.get_indexer(features["participant"]),
            pai=column_of(features, criterion),
            is_in_papers_unit=base_name(criterion) in (None, roles.PAI),
            x={
                kind: column_of(features, roles.feature(name, substitute))
                for kind, name in roles.SIGNALS.items()
            },
            traits=traits,
            options=options,
        )

    def once(self, key: tuple[object, ...], compute: Callable[[], _T]) -> _T:
        """Return the result of `compute`, which is called once for each `key` and kept for all folds."""
        if key not in self._same_in_all_folds:
            self._same_in_all_folds[key] = compute()
        result: _T = self._same_in_all_folds[key]
        return result

    def signal(self, segment: str) -> Floats:
        return self.x["hr" if segment == "hr" else "acc"]

    @cached_property
    def is_measured(self) -> Mask:
        """For each person, whether any of their epochs has a measured PAI."""
        return np.isfinite(self.means(self.pai, np.isfinite(self.pai)))

    def ends(self, kind: str, *groups: str, inward: int = 1) -> tuple[Floats, Floats]:
        """Return each person's lowest and highest signal, past `inward` epochs so that none decides."""

        def compute() -> tuple[Floats, Floats]:
            rows = self.of_group(*groups) & np.isfinite(self.x[kind])
            ends = np.full((2, len(self.people)), np.nan)
            for person, values in pd.Series(self.x[kind][rows]).groupby(self.who[rows]):
                skipped = inward if len(values) >= FEWEST_EPOCHS else 0
                ends[:, person] = np.sort(values)[[skipped, -1 - skipped]]
            return ends[0], ends[1]

        return self.once(("ends", kind, inward, *groups), compute)

    def of_group(self, *groups: str) -> Mask:
        numbers, names = self.once(
            ("groups",), lambda: pd.factorize(self.table[GROUP], use_na_sentinel=False)
        )
        return np.array([name in groups for name in names], bool)[numbers]

    @cached_property
    def keys(self) -> pd.DataFrame:
        """The epochs' key columns, as categories to save memory: every model's predictions repeat them."""
        return self.table[KEYS].astype(dict.fromkeys(KEYS[:3], "category"))

    @cached_property
    def elapsed_s(self) -> Floats:
        """The seconds from the start of each epoch's bout or phase to the start of the epoch."""
        if ELAPSED in self.table:
            return self.table[ELAPSED].to_numpy(float)
        first_s = self.table.groupby(["participant", "activity"])["start_s"].transform("min")
        return (self.table["start_s"] - first_s).to_numpy(float)

    @cached_property
    def middle_s(self) -> Floats:
        """The seconds from the start of each epoch's bout or phase to the middle of the epoch."""
        return self.elapsed_s + (self.table["end_s"] - self.table["start_s"]).to_numpy(float) / 2

    @cached_property
    def moment(self) -> Ints:
        """The number of each epoch's moment in the protocol: one activity, and one time since its start."""
        moments = self.table.groupby(["activity", self.elapsed_s.round()], sort=False, dropna=False)
        return moments.ngroup().to_numpy(int)

    @cached_property
    def walk_test(self) -> Mask:
        rows = self.of_group(roles.WALK_TEST)
        last_s = self.table["end_s"].where(rows).groupby(self.who).transform("max")
        return rows & (self.table["start_s"] >= last_s - self.options.walk_last_s - 1e-3).to_numpy()

    @cached_property
    def step_rates(self) -> tuple[Floats, Floats]:
        """Each epoch's observed step rate (the prescribed one if unknown), and the prescribed."""
        prescribed = prescribed_rate(self.middle_s, self.options)
        observed = self.table.get(roles.STEP_RATE, np.nan) + np.zeros(len(prescribed))
        return np.where(np.isnan(observed), prescribed, observed), prescribed

    def means(self, values: Floats, rows: Mask) -> Floats:
        """Each person's mean over some rows."""
        rows = rows & np.isfinite(values)
        counts = np.bincount(self.who[rows], minlength=len(self.people))
        sums = np.bincount(self.who[rows], values[rows], len(self.people))
        return sums / np.where(counts, counts, np.nan)


def lift_work_j_min_kg(epochs: Epochs) -> Floats:
    """Return each epoch's work of lifting the body onto the step at the prescribed rate."""
    own_cm = epochs.traits["step_height_cm"]
    height_m = np.where(np.isnan(own_cm), epochs.options.step_height_cm, own_cm) / 100
    return STANDARD_GRAVITY_M_S2 * height_m[epochs.who] * epochs.step_rates[1]


def published_pai(epochs: Epochs) -> Floats:
    """Return the PAI that the paper found, for each epoch of the step and walk tests; NaN for others."""
    options = epochs.options
    stepping = options.pai_per_lift_work * lift_work_j_min_kg(epochs)
    tests = [epochs.of_group(roles.STEP), epochs.of_group(roles.WALK_TEST)]
    return np.select(tests, [stepping, options.walk_pai], np.nan)


def unmeasured_tests(epochs: Epochs, training: Mask) -> list[str]:
    """Return those of `step` and `walk` that were done, but by too few people with calorimetry."""

    def by_person(test: str) -> tuple[bool, Mask]:
        rows = epochs.of_group(roles.GROUPS_OF[test][0])
        return bool(rows.any()), np.isfinite(epochs.means(epochs.pai, rows))

    tests = epochs.once(("tests",), lambda: {test: by_person(test) for test in ("step", "walk")})
    few = [
        test
        for test, (was_done, is_measured) in tests.items()
        if was_done and (training & is_measured).sum() < _FEWEST_MEASURED
    ]
    return few if epochs.is_in_papers_unit else []


def usual_pai(epochs: Epochs, training: Mask) -> Floats:
    """Return the others' mean PAI at each epoch's moment, or the paper's in a test with too few measured."""
    groups = [roles.GROUPS_OF[test][0] for test in unmeasured_tests(epochs, training)]
    of_others = _mean_of_others(epochs, training)
    if not groups:
        return of_others
    published = epochs.once(("published",), lambda: published_pai(epochs))
    return np.where(epochs.of_group(*groups), published, of_others)


def _mean_of_others(epochs: Epochs, training: Mask) -> Floats:
    """At each moment of the protocol, the mean PAI of the training people other than oneself."""

    def own_parts() -> list[tuple[Floats, Floats]]:
        """Return, for the count and then the sum, each epoch's part and its person's at that moment."""
        person_moment = pd.factorize(epochs.moment * len(epochs.people) + epochs.who)[0]
        is_known = np.isfinite(epochs.pai)
        parts = (is_known.astype(float), np.where(is_known, epochs.pai, 0))
        return [(part, np.bincount(person_moment, part)[person_moment]) for part in parts]

    is_used = training[epochs.who].astype(float)
    counts, sums = (
        np.bincount(epochs.moment, part * is_used)[epochs.moment] - own * is_used
        for part, own in epochs.once(("moments",), own_parts)
    )
    return sums / np.where(counts > 0.5, counts, np.nan)


class OwnLines:
    """Each person's least-squares line on x; with a covariate, at a covariate of zero.

    It is a weighted sum of the response, and the weights are the same in every fold.
    """

    def __init__(self, epochs: Epochs, x: Floats, rows: Ints, covariate: Floats | None) -> None:
        self._who, self._people = epochs.who[rows], len(epochs.people)
        who, counts = self._who, np.bincount(self._who, minlength=self._people)
        self._counts = np.where(counts, counts, np.nan)
        c = np.zeros(len(rows)) if covariate is None else covariate[rows]
        self.mean_x, mean_c = self.means(x[rows]), self.means(c)
        dx, dc = x[rows] - self.mean_x[who], c - mean_c[who]
        xx, cc, cx = self.means(dx * dx), self.means(dc * dc), self.means(dc * dx)
        xx = np.where((counts >= FEWEST_EPOCHS) & (xx > 1e-12 * self.mean_x**2), xx, np.nan)
        apart = cc - cx**2 / xx  # the covariate's variance that x leaves open
        adjustment = (dc - (cx / xx)[who] * dx) / np.where(
            apart > 1e-6 * cc + 1e-12, apart, np.inf
        )[who]
        self._slope = (dx - adjustment * cx[who]) / xx[who]
        self._intercept = 1 - self._slope * self.mean_x[who] - adjustment * mean_c[who]

    def means(self, values: Floats) -> Floats:
        return np.bincount(self._who, values, self._people) / self._counts

    def through(self, y: Floats) -> dict[str, Floats]:
        """Return each person's slope, intercept and centre, given a value of `y` for each of the rows."""
        slope, intercept = self.means(self._slope * y), self.means(self._intercept * y)
        return {"slope": slope, "intercept": intercept, "centre": self.mean_x}


def calibration_rows(epochs: Epochs, segment: str, test: str) -> Mask:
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
    """Return each person's line or ratio in a test, for `hr` or for acceleration's `walk` or `run`."""
    if test == "none":
        return {}
    if calorimetry:
        return epochs.once(
            (segment, test), lambda: _own_parameters(epochs.pai, epochs, segment, test)
        )
    return _own_parameters(usual, epochs, segment, test, epochs.options.step_adjustment)


def _own_parameters(
    y: Floats, epochs: Epochs, segment: str, test: str, adjustment: str = "none"
) -> dict[str, Floats]:
    x = epochs.signal(segment)
    rows = epochs.once(
        ("calibrating", segment, test),
        lambda: np.flatnonzero(calibration_rows(epochs, segment, test) & np.isfinite(x)),
    )
    y, covariate = y[rows], None
    if test == "step" and adjustment != "none":
        observed, prescribed = epochs.step_rates
        if adjustment == "scale":
            y = y * observed[rows] / prescribed[rows]
        else:
            covariate = observed - prescribed
    is_known = np.isfinite(y)
    if not is_known.all():
        rows, y = rows[is_known], y[is_known]
    key = ("lines", segment, test, covariate is None, np.packbits(is_known).tobytes())
    lines = epochs.once(key, lambda: OwnLines(epochs, x, rows, covariate))
    if test == "walk":
        return {"ratio": lines.means(y) / np.where(lines.mean_x > 0, lines.mean_x, np.nan)}
    return lines.through(y)
