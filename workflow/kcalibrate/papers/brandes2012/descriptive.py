"""Tables 1 and 2, and resting expenditure as measured and predicted."""

from typing import get_args

import numpy as np
import pandas as pd

from kcalibrate.agreement.results import Results
from kcalibrate.agreement.statistics.limits import bland_altman
from kcalibrate.base.errors import UnsupportedError
from kcalibrate.base.names import key
from kcalibrate.features.context import Person
from kcalibrate.features.rest import PREDICTIONS, RMR
from kcalibrate.papers.brandes2012 import roles
from kcalibrate.papers.brandes2012.options import Activity, Options
from kcalibrate.quantities.columns import Heading, base_name, heading_of
from kcalibrate.record.notes import left_out
from kcalibrate.report.energy_units import ShownUnit, shown_unit
from kcalibrate.report.exhibits import Exhibits
from kcalibrate.report.tables.descriptive import body_mass_index, trait
from kcalibrate.windows.groups import among
from kcalibrate.words.numbers import BLANK, fixed, p_value, with_interval
from kcalibrate.words.table import Table

_ALL = "all"


def _age_groups(results: Results) -> dict[str, pd.Index]:
    people, edges = results.people, sorted(Options(**results.study.options).age_groups_y)
    ages, groups = trait(people, "age_y"), {}
    for low, high in zip([0, *edges], [*edges, np.inf], strict=True):
        name = f"{low} y and over" if high == np.inf else f"{low} to {high - 1} y"
        groups[name] = people.index[(ages >= low) & (ages < high)]
    groups = {name: members for name, members in groups.items() if len(members)}
    return groups | {_ALL: people.index}


def _mean_by_person(epochs: pd.DataFrame, base: str) -> pd.Series:
    columns = [name for name in epochs if base_name(name) == base]
    return epochs.groupby("participant")[columns[0]].mean() if columns else pd.Series(dtype=float)


def _by_age(results: Results, rows: dict[Heading, pd.Series]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Mean and SD of each row in each age group: the data, and their layout."""
    groups, summaries = _age_groups(results), []
    for what, values in rows.items():
        for name, people in groups.items():
            sample = values.reindex(people)
            summaries.append((*what, name, sample.count(), sample.mean(), sample.std()))
    data = pd.DataFrame(summaries, columns=["quantity", "unit", "age_group", "n", "mean", "sd"])
    cells = [
        _mean_and_sd(shown_unit(results, row.unit), row.mean, row.sd) if row.n else BLANK
        for row in data.itertuples()
    ]
    shown = pd.DataFrame(np.reshape(cells, (len(rows), -1)), columns=list(groups))
    shown.insert(0, "", [str(Heading(name, shown_unit(results, unit).unit)) for name, unit in rows])
    return data, shown


def _mean_and_sd(unit: ShownUnit, mean: float, sd: float) -> str:
    return " ± ".join(fixed(unit.factor * value, unit.decimals(1)) for value in (mean, sd))


def table1(results: Results, out: Exhibits) -> None:
    people = results.people.assign(bmi_kg_m2=body_mass_index(results.people))
    names = ("age_y", "mass_kg", "height_cm", "bmi_kg_m2", RMR)
    rows = {heading_of(name): trait(people, name) for name in names}
    for posture in ("sitting", "standing"):
        epochs = results.features[among(results.features, [posture])]
        total = _mean_by_person(epochs, "ee_kj_min")
        rows[Heading(posture.title(), "kJ/min")] = total
        if len(total) and RMR in people:
            out.values[f"{posture.title()} above rest"] = 100 * ((total / people[RMR]).mean() - 1)
    for what in [what for what, values in rows.items() if values.isna().all()]:
        del rows[what]
        out.notes.append(left_out(f"Table 1, {what.label}", "the cohort does not give it"))
    if not rows:
        raise UnsupportedError("the cohort has none of its characteristics")
    data, shown = _by_age(results, rows)
    sizes = ["N (female/male)" if "male" in people else "N"]
    for name, members in _age_groups(results).items():
        sexes = people.loc[members, "male"].value_counts() if "male" in people else None
        split = "" if sexes is None else f" ({sexes.get(0, 0)}/{sexes.get(1, 0)})"
        sizes.append(f"{len(members)}{split}")
        out.values[f"Participants, {name}"] = len(members)
    out.values |= {f"{row.quantity}, {row.age_group}": row.mean for row in data.itertuples()}
    shown = pd.concat([pd.DataFrame([sizes], columns=shown.columns), shown])
    caption = "Mean ± SD. Sitting and standing are total energy expenditure."
    out.tables.append(Table("table1", "Table 1. Participants by age", caption, data, shown))


def table2(results: Results, out: Exhibits) -> None:
    features, rows = results.features, {}
    moving = set(features.loc[among(features, list(roles.GROUPS)), "activity"])
    for name in results.activities:
        aee = _mean_by_person(features[features["activity"] == name], "aee_kj_min")
        if name in moving and len(aee):
            rows[Heading(name, "kJ/min")] = aee
    if not rows:
        raise UnsupportedError("there is no AEE in kJ/min of walking, cycling or stairs")
    data, shown = _by_age(results, rows)
    renamed = Options(**results.study.options).paper_activities
    paper_names = {key(renamed.get(name, name)): name for name in get_args(Activity)}
    for row in data.itertuples():
        if key(row.quantity) in paper_names:
            out.values[f"AEE in {paper_names[key(row.quantity)]}, {row.age_group}"] = row.mean
    title = "Table 2. Activity energy expenditure by activity and age"
    data = data.rename(columns={"quantity": "activity"})
    out.tables.append(Table("table2", title, "Mean ± SD over participants.", data, shown))


def resting(results: Results, out: Exhibits) -> None:
    """Add the table of predicted against measured rest, in those whose rest was measured or supplied."""
    people = results.people
    if "rmr_method" in people:
        people = people[~people["rmr_method"].isin(PREDICTIONS)]
    people = people.dropna(subset=RMR) if RMR in people else people.iloc[:0]
    if len(people) < 2:
        raise UnsupportedError("no resting expenditure was measured")
    rows, shown, (unit, factor) = [], [], shown_unit(results, "kJ/min")
    for label, predict in PREDICTIONS.values():
        predicted, why = pd.Series(np.nan, people.index), None
        for name, traits in people.to_dict("index").items():
            try:
                predicted[name] = predict(Person(traits), results.study.energy.rq)
            except UnsupportedError as fault:
                why = fault
        with out.part(f"Resting expenditure by {label}"):
            if why and predicted.count() < 2:
                raise why
            measured = people[RMR][predicted.notna()]
            limits = bland_altman(predicted.dropna(), measured)
            means = (measured.mean(), predicted.mean())
            bias = (limits.bias, limits.bias_ci_low, limits.bias_ci_high)
            rows.append((label, len(measured), *means, *bias, limits.p))
            difference, low, high = (factor * value for value in bias)
            cells = (
                *(fixed(factor * mean, 2) for mean in means),
                with_interval(difference, low, high, 2),
                p_value(limits.p),
            )
            shown.append((label, len(measured), *cells))
    columns = ["equation", "n", "measured", "predicted", "bias", "ci_low", "ci_high", "p"]
    headings = ["Equation", "n", "Measured", "Predicted", "Difference (95% CI)", "P"]
    title = "Resting expenditure, predicted against measured"
    caption = (
        f"In {unit}; the difference is predicted minus measured, with a paired t test. Mifflin's "
        "equation and 1 MET were made for adults."
    )
    data, layout = pd.DataFrame(rows, columns=columns), pd.DataFrame(shown, columns=headings)
    out.tables.append(Table("resting", title, caption, data, layout))
