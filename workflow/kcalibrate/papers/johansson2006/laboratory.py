"""Tables 1 to 3, and each person's calibration."""

from typing import Any

import pandas as pd

from kcalibrate.agreement.results import Results
from kcalibrate.base.errors import UnsupportedError
from kcalibrate.papers.johansson2006.calibration import vo2_at_cutoffs
from kcalibrate.papers.johansson2006.options import Options
from kcalibrate.quantities.columns import Heading, heading_of
from kcalibrate.report.energy_units import ShownUnit, shown_unit
from kcalibrate.report.exhibits import Exhibits
from kcalibrate.report.tables.descriptive import body_mass_index, described, trait
from kcalibrate.windows.groups import GROUP
from kcalibrate.words.numbers import BLANK, fixed, significant, span
from kcalibrate.words.table import Table


def _add_people_table(people: pd.DataFrame, out: Exhibits, number: int, title: str) -> None:
    rows = {heading_of(name): trait(people, name) for name in ("age_y", "height_cm", "mass_kg")}
    rows[heading_of("bmi_kg_m2")] = body_mass_index(people)
    if number == 2:
        rows[Heading("Body fat", "%")] = trait(people, "body_fat_percent")
    vo2max = trait(people, "max_vo2_ml_min") / trait(people, "mass_kg")
    rows[Heading("VO₂max", "mL/min/kg")] = vo2max
    groups = {"men": trait(people, "sex") == "male", "women": trait(people, "sex") == "female"}
    data, shown = described(rows, groups, out, f"Table {number}")
    out.values[f"Table {number}: participants"] = len(people)
    out.values |= {f"Table {number}: {what.label}": values.mean() for what, values in rows.items()}
    caption = "Mean (SD); range." + "".join(
        f" {what.label} is known for {values.count()} of the {len(people)}."
        for what, values in rows.items()
        if 0 < values.count() < len(people)
    )
    out.tables.append(Table(f"table{number}", f"Table {number}. {title}", caption, data, shown))


def table1(results: Results, out: Exhibits) -> None:
    _add_people_table(results.people, out, 1, "All participants")


def table2(results: Results, out: Exhibits) -> None:
    followed = results.people.index.isin(results.daily.days["participant"])
    if not followed.any():
        raise UnsupportedError("the cohort has no free-living records")
    _add_people_table(results.people[followed], out, 2, "Participants followed in daily life")


def lab_points(results: Results) -> pd.DataFrame:
    points = results.fitted.paper_tables.get("points", pd.DataFrame())
    if points.empty:
        raise UnsupportedError("the cohort has no calibration in the lab")
    return points


def table3(results: Results, out: Exhibits) -> None:
    points = lab_points(results)
    points = points[points[GROUP].isin(["walking", "running", "peak"])]
    rows, shown = [], []
    for activity in points.groupby("activity")["vo2_ml_min"].mean().sort_values().index:
        cells = {"Activity": activity}
        for name in ("vo2_ml_min", "hr_bpm", "counts_per_min"):
            readings = points.loc[points["activity"] == activity, name].dropna()
            summary = (readings.mean(), readings.std(), readings.min(), readings.max())
            rows.append((activity, name, len(readings), *summary))
            mean, sd, low, high = (fixed(number, 0) for number in summary)
            text = f"{mean} ({sd}); {low} to {high}"
            cells[str(heading_of(name))] = text if len(readings) else BLANK
            out.values[f"{heading_of(name).label}, {activity}"] = readings.mean()
        shown.append(cells)
    data = pd.DataFrame(rows, columns=["activity", "feature", "n", "mean", "sd", "min", "max"])
    title = "Table 3. Oxygen uptake, heart rate and counts in the lab"
    caption = f"Mean (SD); range. Participants in each cell: {span(data['n'][data['n'] > 0], 0)}."
    out.tables.append(Table("table3", title, caption, data, pd.DataFrame(shown)))


def calibrations(results: Results, out: Exhibits) -> None:
    data, unit = calibration_table(results), shown_unit(results, "kJ/min")
    shown = pd.DataFrame(_calibration_cells(person, unit) for person in data.to_dict("records"))
    caption = f"Lines give {unit.unit}, as slope; intercept. Without both criteria, VO₂max is only a peak."
    out.tables.append(
        Table("calibration", "Each person's calibration", caption, data, shown, folded=True)
    )


def calibration_table(results: Results) -> pd.DataFrame:
    """Return each person's calibration, with RMR, the maximal test's peaks, and its criteria of a maximum."""
    points, calibration = lab_points(results), results.fitted.paper_tables["calibration"]
    options = Options(**results.study.options)
    columns = ["rmr_kj_min", "max_vo2_ml_min", "max_rer", "max_last_rise_ml_min"]
    data = calibration.join(results.people.reindex(columns=columns), on="participant")
    rise, rer = data["max_last_rise_ml_min"], data["max_rer"]
    data["levelled_off"] = (rise < options.levelling_ml_min).astype("boolean").where(rise.notna())
    data["rer_reached"] = (rer >= options.least_rer).astype("boolean").where(rer.notna())
    vo2 = [
        vo2_at_cutoffs(points[points["participant"] == name], cohr, coacc)
        for name, cohr, coacc in data[["participant", "cohr_bpm", "coacc_counts_per_min"]].values
    ]
    for i, name in enumerate(("cohr", "coacc")):
        data[f"{name}_percent_vo2max"] = [100 * at[i] for at in vo2] / data["max_vo2_ml_min"]
    return data


def _calibration_cells(person: dict[str, Any], unit: ShownUnit) -> dict[str, str]:
    criteria = {"plateau": person["levelled_off"], "RER": person["rer_reached"]}
    reached = [word for word, met in criteria.items() if met is True]
    cells = {
        "Participant": person["participant"],
        f"RMR ({unit.unit})": fixed(unit.factor * person["rmr_kj_min"], 2),
        "VO₂max (mL/min)": fixed(person["max_vo2_ml_min"], 0),
        "Criteria met": " and ".join(reached) or "none",
        "COHR": fixed(person["cohr_bpm"], 0),
        "COHR (% of VO₂max)": fixed(person["cohr_percent_vo2max"], 0),
        "COACC": fixed(person["coacc_counts_per_min"], 0).replace(BLANK, "undetermined"),
        "COACC (% of VO₂max)": fixed(person["coacc_percent_vo2max"], 0),
    }
    for line in ("hr", "acc1", "acc2"):
        slope, intercept = (unit.factor * person[f"{line}_{n}"] for n in ("slope", "intercept"))
        cells[line.upper()] = f"{significant(slope)}; {significant(intercept)}"
    return cells
