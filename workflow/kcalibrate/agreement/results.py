"""A study's results, as the report and the papers see them."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from kcalibrate.agreement.tables import Statistics
from kcalibrate.base.errors import listing
from kcalibrate.base.storage.stage import Stage
from kcalibrate.config.schema import Study
from kcalibrate.daily.tables import Daily
from kcalibrate.dataset.tables import Dataset
from kcalibrate.models.tables import Fitted
from kcalibrate.quantities.columns import Heading, heading_of
from kcalibrate.windows.groups import ALL
from kcalibrate.words.cells import size_cell
from kcalibrate.words.names import spaced
from kcalibrate.words.numbers import count, decimals_for

_VALIDATIONS = {
    "leave_one_out": "each participant predicted by a fit to the others",
    "holdout": "validation sample, not used for fitting",
    "none": "in sample: the same data were used for fitting",
    "calibrated": "not independent: calibrated on the epochs that it predicts",
    "individual": "each person calibrated in the lab",
    "external": "nothing was fitted to this cohort",
}


def rows_of(table: pd.DataFrame, model: str) -> pd.DataFrame:
    return table[table["model"] == model]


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

    @cached_property
    def people(self) -> pd.DataFrame:
        """The participants with usable data, indexed by name."""
        return self.fitted.participants[self.dataset.participants["analysed"]].set_index(
            "participant"
        )

    @cached_property
    def judged_epochs(self) -> pd.DataFrame:
        """The features of the epochs on which any model was judged."""
        is_judged = np.zeros(len(self.features), bool)
        for model, record in self.fitted.judged.items():
            if record.method != "daily":
                is_judged[self.predictions(model)["row"] - 1] = True
        return self.features[is_judged]

    @cached_property
    def models(self) -> pd.DataFrame:
        """The models that were judged against a criterion, by name."""
        models = self.fitted.models.set_index("model")
        return models[models.index.isin(self.fitted.judged)]

    @cached_property
    def plotted(self) -> list[str]:
        return list(self.models.index[self.models["plotted"].astype(bool)])

    @cached_property
    def activities(self) -> list[str]:
        """The activities, in the protocol's order if there is one session, else from easiest to hardest."""
        features = self.features[self.features["activity"] != ""]
        one_visit = features["session"].nunique() == 1 and features["start_s"].notna().all()
        if one_visit or self.study.criterion not in features:
            order = features["start_s"] - features.groupby("participant")["start_s"].transform(
                "min"
            )
        else:
            order = features[self.study.criterion]
        return list(order.groupby(features["activity"]).mean().sort_values(kind="stable").index)

    @cached_property
    def epoch_s(self) -> float | None:
        """The length that all epochs share, or None if they differ."""
        lengths = (self.features["end_s"] - self.features["start_s"]).round(3).unique()
        return float(lengths[0]) if len(lengths) == 1 and pd.notna(lengths[0]) else None

    @cached_property
    def labels(self) -> dict[str, str]:
        """Each model's label for readers. A model without one goes by its name."""
        return {r.model: r.label.replace(r.model, spaced(r.model)) for r in self.fitted.records}

    def label(self, model: str) -> str:
        return self.labels[model]

    def named(self, model: str) -> str:
        """Return a model's label for use in a sentence: in quotes, unless it reads as a name."""
        label = self.label(model)
        return label if label[:1].isupper() and "," not in label else f"“{label}”"

    @cached_property
    def kind(self) -> str:
        """The word for the plotted models in headings and sentences: Device or Model."""
        records = [self.fitted.judged[model] for model in self.plotted]
        are_devices = all(record.method == "column" for record in records) and not self.study.paper
        return "Device" if records and are_devices else "Model"

    @cached_property
    def leading(self) -> list[str]:
        """The plotted models that have the study's criterion, or else that of the first plotted model."""
        criteria = {model: self.fitted.judged[model].criterion for model in self.plotted}
        main = self.study.criterion if self.study.criterion in criteria.values() else None
        return [m for m in criteria if criteria[m] == (main or criteria[self.plotted[0]])]

    def decimals(self, model: str) -> int:
        """Return a criterion's decimals, for three digits of its mean and two of any model's RMSE."""
        criterion = self.fitted.judged[model].criterion
        alike = [m for m in (*self.plotted, model) if self.fitted.judged[m].criterion == criterion]
        rows = list(map(self.agreement, alike))
        mean, rmse = abs(rows[0]["mean_measured"]), min(row["rmse"] for row in rows)
        return min(max(decimals_for(mean), decimals_for(10 * rmse)), decimals_for(mean) + 2)

    def activities_of(self, model: str) -> list[str]:
        return [name for name in self.activities if (model, name) in self._agreement_rows]

    @cached_property
    def _has_one_pair_each(self) -> bool:
        rows = [self.agreement(model) for model in self.plotted]
        return all(row["n"] == row["n_participants"] for row in rows)

    @property
    def size_heading(self) -> str:
        return "People" if self._has_one_pair_each else "Epochs (people)"

    def size_cell(self, row: Mapping[str, Any]) -> str:
        return f"{row['n']:,.0f}" if self._has_one_pair_each else size_cell(row)

    @property
    def equivalence_bound(self) -> str:
        """The study's bound of equivalence in words, or "" if it has none."""
        settings = self.study.agreement
        if settings.equivalence_percent:
            return f"±{settings.equivalence_percent:g}% of the criterion's mean"
        unit = heading_of(self.study.criterion).unit
        return (
            f"±{settings.equivalence_bound:g} {unit}".rstrip() if settings.equivalence_bound else ""
        )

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

    def size(self, model: str, row: Mapping[str, Any]) -> str:
        """Return a row's `n` and `n_participants` in words. A daily result has people, and no epochs."""
        people = count(row["n_participants"], "participant")
        is_daily = self.fitted.judged[model].method == "daily"
        if is_daily or (
            row["n"] == row["n_participants"] and self.features["start_s"].isna().all()
        ):
            return people
        return f"{count(row['n'], 'epoch')} of {people}"

    def judged_on(self, model: str) -> str:
        """Say in a few words how far a model's predictions are independent of the data."""
        record = self.fitted.judged[model]
        if record.fitted_on and record.judged_on and record.changes_activities:
            fitted, judged = (
                listing(e.activities, 4) for e in (record.fitted_on, record.judged_on)
            )
            who = "the same people" if record.validation == "none" else "other people"
            return f"fitted on {fitted}, judged on {judged} in {who}"
        if record.calibrated_by:
            group = (
                f"{_VALIDATIONS[record.validation]}; " if record.validation != "individual" else ""
            )
            return f"{group}each person calibrated on other epochs of their own"
        return _VALIDATIONS[record.validation]
