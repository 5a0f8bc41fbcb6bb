"""A study's results, as the report and the papers see them."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from kcalibrate.agreement.tables import Statistics
from kcalibrate.base.storage.stage import Stage
from kcalibrate.config.schema import Study
from kcalibrate.daily.tables import Daily
from kcalibrate.dataset.tables import Dataset
from kcalibrate.models.record import ModelRecord
from kcalibrate.models.tables import Fitted
from kcalibrate.models.validation import LEFT_OUT
from kcalibrate.quality.people.traits import numeric_traits
from kcalibrate.quantities.columns import Heading, heading_of
from kcalibrate.record.steps import SumsScaled
from kcalibrate.windows.groups import ALL
from kcalibrate.words.cells import size_cell, value_of, with_ci
from kcalibrate.words.names import as_name, in_sentence, joined, spaced
from kcalibrate.words.numbers import count, decimals_for, fixed_with_unit, supported_decimals

MOST_DRAWN, MOST_NAMED = 9, 6  # models in one figure, and with a sentence each
_RANKED_AND_DRAWN = 4  # of the equations that are only there to be ranked
_BODY = ["age_y", "mass_kg", "height_cm", "bmi_kg_m2", "body_fat_percent"]
_HEART = ["rest_hr_bpm", "shr_bpm"]
SIGN_OF_DIFFERENCES = "Differences are estimate minus criterion."
VALIDATIONS = {
    "leave_one_out": "each participant predicted by a fit to the others",
    "leave_cohort_out": "each cohort predicted by a fit to the others",
    "holdout": "validation sample, not used for fitting",
    "none": "in sample: the same data were used for fitting",
    "calibrated": "not independent: calibrated on the epochs that it predicts",
    "individual": "each person calibrated in the lab",
    "external": "nothing was fitted to this cohort",
}


def rows_of(table: pd.DataFrame, model: str) -> pd.DataFrame:
    return table[table["model"] == model]


def overall_of(table: pd.DataFrame) -> pd.DataFrame:
    """Return the rows that are over all activities, by model."""
    return table[table["subset"] == ALL].set_index("model")


def across_activities(record: ModelRecord) -> str:
    """Say where a model was fitted and judged, if those were different activities."""
    extents = filter(None, (record.fitted_on, record.judged_on))
    fitted, judged = (joined(extent.activities, 4) for extent in extents)
    who = "the same people" if record.validation == "none" else "other people"
    return f"fitted on {fitted}, judged on {judged} in {who}"


@dataclass(frozen=True)
class Results:
    name: str
    study: Study
    dataset: Dataset
    fitted: Fitted
    daily: Daily
    statistics: Statistics

    @property
    def stages(self) -> tuple[Stage, ...]:
        return self.dataset, self.fitted, self.daily, self.statistics

    @property
    def features(self) -> pd.DataFrame:
        return self.dataset.features

    @property
    def simulated(self) -> bool:
        return self.dataset.about.simulated

    @property
    def analysed(self) -> pd.DataFrame:
        """The features without the epochs that no model used."""
        return self.features.drop(self.fitted.unused)

    @property
    def left_out(self) -> str:
        """The word for what a cross-validation leaves out in turn: participant or cohort."""
        return LEFT_OUT.get(self.study.validation, "participant")

    @cached_property
    def people(self) -> pd.DataFrame:
        """The participants with usable data, indexed by name."""
        usable = self.dataset.participants["analysed"]
        return self.fitted.participants[usable].set_index("participant")

    @cached_property
    def traits(self) -> pd.DataFrame:
        """The participants whom a model used, with `sex` and, as numbers, the traits that anyone has."""
        people = self.fitted.participants.query("analysed")
        traits = people.set_index("participant").reindex(columns=_BODY + _HEART)
        traits = traits.apply(pd.to_numeric, errors="coerce")
        traits.update(numeric_traits(people))
        from_size = traits["mass_kg"] / (traits["height_cm"] / 100) ** 2
        traits["bmi_kg_m2"] = traits["bmi_kg_m2"].fillna(from_size)
        sex = people.set_index("participant").get("sex", "")
        return traits.dropna(axis=1, how="all").assign(sex=sex)

    @cached_property
    def numbers(self) -> dict[str, str]:
        """What stands for each participant's id in the manuscript: their place in participants.csv."""
        return {
            name: str(n) for n, name in enumerate(self.fitted.participants["participant"], start=1)
        }

    @cached_property
    def judged_epochs(self) -> pd.DataFrame:
        """The features of the epochs on which any model or set of cut-points was judged."""
        is_judged = np.zeros(len(self.features), bool)
        for model, record in self.fitted.judged.items():
            if record.method != "daily":
                is_judged[self.predictions(model)["row"] - 1] = True
        is_judged[self.fitted.classified["row"].to_numpy(int) - 1] = True
        return self.features[is_judged]

    @cached_property
    def models(self) -> pd.DataFrame:
        """The models that were judged against a criterion, by name."""
        models = self.fitted.models.set_index("model")
        return models[models.index.isin(self.fitted.judged)]

    @cached_property
    def standings(self) -> pd.DataFrame:
        """The rows of standings.csv, with the contests for the study's own criterion first."""
        rows = self.statistics.standings
        return rows.sort_values("criterion", key=lambda c: c != self.study.criterion, kind="stable")

    @cached_property
    def plotted(self) -> list[str]:
        """The models that figures and tables show, in the order of their standings."""
        judged, most = self.fitted.judged, _RANKED_AND_DRAWN if self.study.rank_equations else 0
        rows = self.standings.itertuples()
        return [row.model for row in rows if judged[row.model].plotted or row.rank <= most]

    @cached_property
    def activities(self) -> list[str]:
        """The activities, in the protocol's order if there is one session, else from easiest to hardest."""
        features = self.features[self.features["activity"] != ""]
        one_visit = features["session"].nunique() == 1 and features["start_s"].notna().all()
        if one_visit or self.study.criterion not in features:
            starts = features["start_s"]
            order = starts - starts.groupby(features["participant"]).transform("min")
        else:
            order = features[self.study.criterion]
        return list(order.groupby(features["activity"]).mean().sort_values(kind="stable").index)

    @cached_property
    def epoch_s(self) -> float | None:
        """The length that all epochs share, or None if they differ."""
        lengths = (self.features["end_s"] - self.features["start_s"]).round(3).unique()
        return float(lengths[0]) if len(lengths) == 1 and pd.notna(lengths[0]) else None

    @cached_property
    def sums_s(self) -> float | None:
        """The time that a fitted model's sums are taken over."""
        scaled = self.fitted.record.distinct(SumsScaled)
        return scaled[0].epoch_s if scaled else self.epoch_s

    @cached_property
    def labels(self) -> dict[str, str]:
        """Each model's label for readers. A model without one goes by its name."""
        records = self.fitted.records
        return {r.model: as_name(r.label.replace(r.model, spaced(r.model))) for r in records}

    def label(self, model: str) -> str:
        return self.labels[model]

    def named(self, model: str) -> str:
        """Return a label for a sentence, in which "Walking, per kg" would read as two things."""
        name, comma, rest = self.labels.get(model, model).partition(", ")
        return f"{name} ({rest})" if comma and "(" not in name + rest else name + comma + rest

    def names(self, models: Iterable[str], most: int = MOST_NAMED, word: str = "and") -> str:
        return joined(map(self.named, models), most, word)

    @cached_property
    def kind(self) -> str:
        """The word for the plotted models in headings and sentences: Device or Model."""
        records = [self.fitted.judged[model] for model in self.plotted]
        are_devices = all(record.method == "column" for record in records) and not self.study.paper
        return "Device" if records and are_devices else "Model"

    @cached_property
    def leading(self) -> list[str]:
        """The plotted models that have the same criterion as the first."""
        criteria = {model: self.fitted.judged[model].criterion for model in self.plotted}
        return [model for model in criteria if criteria[model] == criteria[self.plotted[0]]]

    def decimals(self, model: str) -> int:
        """Return the decimals of all numbers in a criterion's unit: what their intervals support."""
        return self._decimals[self.fitted.judged[model].criterion]

    @cached_property
    def _decimals(self) -> dict[str, int]:
        found, overall = {}, self.overall.set_index("model")
        for criterion, models in self.models.groupby("criterion"):
            shown = models.index.intersection(self.plotted)
            rows = overall.loc[shown if len(shown) else models.index]
            rmse, bias = (rows[f"{n}_ci_high"] - rows[f"{n}_ci_low"] for n in ("rmse", "bias"))
            width = pd.concat([rmse, bias.mask(rows["bias_is_fitted"].astype(bool))]).min()
            needed = max(supported_decimals(width), decimals_for(10 * rows["rmse"].min()))
            found[str(criterion)] = min(needed, decimals_for(rows["mean_measured"].abs().max()) + 2)
        return found

    def amount(self, model: str, value: float) -> str:
        """Return a value of a model's criterion, with its unit."""
        return fixed_with_unit(value, self.decimals(model), self.criterion(model).unit)

    def with_unit(self, model: str, row: Mapping[str, Any], name: str) -> str:
        """Return a statistic with the criterion's unit, in the digits that it has beside its interval."""
        return f"{value_of(row, name, self.decimals(model))} {self.criterion(model).unit}".rstrip()

    def stated(self, model: str, row: Mapping[str, Any], name: str, *, unit: bool = True) -> str:
        """Return a statistic in the criterion's unit for a sentence, with its interval."""
        return with_ci(row, name, self.decimals(model), self.criterion(model).unit if unit else "")

    def for_each(self, models: Iterable[str], name: str) -> str:
        """Return a ratio of agreement.csv for a sentence: "0.8 (95% CI ...) for A and ... for B"."""
        rows = {self.named(model): self.agreement(model) for model in models}
        known = {label: row for label, row in rows.items() if pd.notna(row[name])}
        return joined(f"{with_ci(row, name, 2)} for {label}" for label, row in known.items())

    def each_plotted(self, table: pd.DataFrame) -> Iterator[tuple[dict[str, str], Any, int]]:
        """Yield a table's rows of the plotted models, each as (the model's cell, row, decimals)."""
        has_one_unit = len({self.criterion(model).unit for model in self.plotted}) == 1
        names, cells = table.columns.tolist(), table.to_numpy(object)  # `to_dict` is slow if wide
        rows = [
            dict(zip(names, row, strict=True)) for row in cells[table["model"].isin(self.plotted)]
        ]
        for model in self.plotted:
            unit = "" if has_one_unit else self.criterion(model).unit
            cell = {self.kind: self.label(model) + (f" ({unit})" if unit else "")}
            for row in (row for row in rows if row["model"] == model):
                yield cell, row, self.decimals(model)

    @property
    def units(self) -> str:
        """A caption's sentence on the unit of the plotted models' values."""
        if len(criteria := set(map(self.criterion, self.plotted))) != 1:
            return "Each is in the unit of its criterion."
        label, unit = criteria.pop()
        return f"Values are {in_sentence(label)}" + (f" in {unit}." if unit else ".")

    def in_protocol_order(self, table: pd.DataFrame) -> pd.DataFrame:
        """Sort rows by `subset`, with the overall row last. With one activity, only that row stays."""
        order = [*self.activities, ALL] if len(self.activities) > 1 else [ALL]
        table = table[table["subset"].isin(order)]
        return table.sort_values("subset", key=lambda names: names.map(order.index), kind="stable")

    def by_activity(self, model: str) -> pd.DataFrame:
        """Return a model's rows of agreement.csv for single activities, in the protocol's order."""
        rows = rows_of(self.statistics.agreement, model).set_index("subset")
        return rows.loc[self.activities_of(model)]

    def activities_of(self, model: str) -> list[str]:
        return [name for name in self.activities if (model, name) in self._agreement_rows]

    @cached_property
    def _has_one_pair_each(self) -> bool:
        rows = [self.agreement(model) for model in self.plotted]
        return all(row["n"] == row["n_participants"] for row in rows)

    def size_cell(self, row: Mapping[str, Any]) -> dict[str, str]:
        if self._has_one_pair_each:
            return {"People": f"{row['n']:,.0f}"}
        return {"Epochs (people)": size_cell(row)}

    def criterion(self, model: str) -> Heading:
        return heading_of(self.fitted.judged[model].criterion)

    def predictions(self, model: str) -> pd.DataFrame:
        return self.fitted.predictions_of(model)

    def coefficients(self, model: str) -> pd.DataFrame:
        return rows_of(self.fitted.coefficients, model)

    @cached_property
    def _agreement_rows(self) -> dict[tuple[str, str], pd.Series]:
        rows = self.statistics.agreement.iterrows()
        return {(row["model"], row["subset"]): row for _, row in rows}

    @property
    def overall(self) -> pd.DataFrame:
        """The rows of agreement.csv that are over all activities."""
        return self.statistics.agreement[self.statistics.agreement["subset"] == ALL]

    def agreement(self, model: str, subset: str = ALL) -> pd.Series:
        """Return a model's row of agreement.csv, which is all NaN if the model has no such subset."""
        row = self._agreement_rows.get((model, subset))
        return pd.Series(float("nan"), self.statistics.agreement.columns) if row is None else row

    def in_sample(self, sample: str) -> pd.DataFrame:
        """Return the epochs of one sample of a hold-out, or all epochs if there is no hold-out."""
        if self.study.validation != "holdout":
            return self.features
        return self.features[self.features["participant"].map(self.people["sample"]) == sample]

    def size(self, row: Mapping[str, Any]) -> str:
        """Return a row's `n` and `n_participants` in words."""
        people = count(row["n_participants"], "participant")
        is_one_each = row["n"] == row["n_participants"]
        return people if is_one_each else f"{count(row['n'], 'epoch')} of {people}"

    def judged_on(self, model: str) -> str:
        """Say in a few words how far a model's predictions are independent of the data."""
        record = self.fitted.judged[model]
        if record.changes_activities:
            return across_activities(record)
        if record.calibrated_by:
            group = (
                "" if record.validation == "individual" else VALIDATIONS[record.validation] + "; "
            )
            return f"{group}each person calibrated on other epochs of their own"
        return VALIDATIONS[record.validation]
