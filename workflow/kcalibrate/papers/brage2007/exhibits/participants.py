"""Table 1, and what the text reports of the calibration tests."""

import numpy as np
import pandas as pd

from kcalibrate.agreement.results import Results
from kcalibrate.base.errors import UnsupportedError
from kcalibrate.papers.brage2007 import roles
from kcalibrate.papers.brage2007.analysis.calibration import as_measured
from kcalibrate.papers.brage2007.exhibits.in_text import measured_rest
from kcalibrate.papers.brage2007.options import Options
from kcalibrate.quantities.columns import Heading, base_name, heading_of
from kcalibrate.report.exhibits import Exhibits
from kcalibrate.report.tables.descriptive import body_mass_index, described, t_test_p, trait
from kcalibrate.windows.groups import among
from kcalibrate.words.numbers import p_value, significant
from kcalibrate.words.table import Table


def feature_column(results: Results, base: str) -> str | None:
    return next((name for name in results.features if base_name(name) == base), None)


def estimated_vo2max(results: Results) -> pd.Series:
    """Each person's line of VO2 on heart rate, at Tanaka's 208 - 0.7 x age."""
    hr, vo2 = feature_column(results, "hr_bpm"), feature_column(results, "vo2_ml_min_kg")
    vo2max = {}
    if hr and vo2 and "age_y" in results.people:
        exercise = results.features[among(results.features, list(roles.PHASES))]
        for name, epochs in exercise.dropna(subset=[hr, vo2]).groupby("participant"):
            if epochs[hr].nunique() > 3:
                line = np.polynomial.Polynomial.fit(epochs[hr], epochs[vo2], 1)
                vo2max[name] = line(208 - 0.7 * results.people.at[name, "age_y"])
    return pd.Series(vo2max, results.people.index, dtype=float)


def _characteristics(results: Results) -> dict[Heading, pd.Series]:
    people, haemoglobin = results.people, Options(**results.study.options).haemoglobin
    return {
        **{heading_of(name): trait(people, name) for name in ("age_y", "mass_kg", "height_cm")},
        heading_of("bmi_kg_m2"): body_mass_index(people),
        Heading("Body fat", "%"): trait(people, "body_fat_percent"),
        heading_of("shr_bpm"): trait(people, "shr_bpm"),
        Heading("Resting heart rate", "beats/min"): trait(people, "rest_hr_bpm"),
        Heading("Haemoglobin", "g/dL"): trait(people, haemoglobin),
        Heading("RMR", "J/min/kg"): 1000 * measured_rest(people) / trait(people, "mass_kg"),
        Heading("Estimated VO₂max", "mL/min/kg"): estimated_vo2max(results),
    }


def table1(results: Results, out: Exhibits) -> None:
    rows = _characteristics(results)
    sex = results.people.get("sex", pd.Series("", results.people.index))
    groups = {"women": sex == "female", "men": sex == "male"}
    data, shown = described(rows, groups, out, "Table 1")
    p = {
        what.label: t_test_p(*(values[of_sex].dropna() for of_sex in groups.values()), paired=False)
        for what, values in rows.items()
        if values.notna().any()
    }
    data["p"], shown["P"] = data["characteristic"].map(p), list(map(p_value, p.values()))
    out.values |= {what.label: values.mean() for what, values in rows.items()}
    out.values |= {f"{label}: P between the sexes": value for label, value in p.items()}
    out.values["Participants"] = len(results.people)
    caption = "Mean (SD); range. P is that of a t test between the sexes."
    if "Estimated VO₂max" in p:
        caption += (
            " VO₂max is each person's line of VO₂ on heart rate, at 208 − 0.7 × age beats/min."
        )
    out.tables.append(Table("table1", "Table 1. Participants", caption, data, shown))


def calibration(results: Results, out: Exhibits) -> None:
    """Add the table of individual parameters: each person's in the file, and their quartiles on the page."""
    if "calibration" not in results.fitted.paper_tables:
        raise UnsupportedError("no level could be fitted")
    tested = [name for name in results.people if name.startswith(("step_", "walk_", "beats"))]
    data = results.fitted.paper_tables["calibration"]
    data = data.join(as_measured(results.people)[tested], on="participant")
    data = data.dropna(axis=1, how="all")
    numbers = data.drop(columns="participant")
    if numbers.columns.empty:
        raise UnsupportedError("the cohort has no calibration test")
    shown = pd.DataFrame(
        {"Parameter": name, "People": str(values.count())}
        | {label: significant(values.quantile(q)) for label, q in _QUARTILES.items()}
        for name, values in numbers.items()
    )
    out.values |= {f"Median {name}": values.median() for name, values in numbers.items()}
    out.values |= {f"Mean {name}": values.mean() for name, values in numbers.items()}
    caption = (
        "Slopes, intercepts and ratios give PAI in J/min/kg from acceleration in m/s² or heart rate "
        "above sleep. Without calorimetry, the others' mean PAI stands in for the person's own."
    )
    out.tables.append(
        Table("calibration", "Individual parameters", caption, data, shown, folded=True)
    )


_QUARTILES = {"Lower quartile": 0.25, "Median": 0.5, "Upper quartile": 0.75}
