"""What the paper reports only in its text."""

import pandas as pd

from kcalibrate.agreement.results import Results
from kcalibrate.agreement.statistics.limits import bland_altman
from kcalibrate.base.errors import UnsupportedError
from kcalibrate.dataset.body_water import FAT_END, MASS_END, masses_before_and_after
from kcalibrate.papers.johansson2006.laboratory import calibration_table
from kcalibrate.report.exhibits import Exhibits
from kcalibrate.report.tables.descriptive import trait
from kcalibrate.words.numbers import fixed, interval, p_value, with_interval
from kcalibrate.words.table import Table

_CUTOFFS = {
    "cohr_bpm": ("COHR", "beats/min", 0),
    "cohr_percent_vo2max": ("COHR, of VO₂max", "%", 1),
    "coacc_counts_per_min": ("COACC", "counts/min", 0),
    "coacc_percent_vo2max": ("COACC, of VO₂max", "%", 1),
}


def cutoffs(results: Results, out: Exhibits) -> None:
    people, rows, shown = calibration_table(results), [], []
    for column, (name, unit, decimals) in _CUTOFFS.items():
        values = people[column].dropna().astype(float)
        median, low, high = values.median(), values.min(), values.max()
        rows.append((column, len(values), median, low, high))
        cells = fixed(median, decimals), interval(low, high, decimals)
        shown.append((f"{name} ({unit})", f"{len(values)} of {len(people)}", *cells))
        out.values |= {f"Median {name}": median, f"Lowest {name}": low, f"Highest {name}": high}
    out.values["People with a COACC"] = people["coacc_counts_per_min"].count()
    data = pd.DataFrame(rows, columns=["cutoff", "n", "median", "min", "max"])
    layout = pd.DataFrame(shown, columns=["", "Determined in", "Median", "Range"])
    caption = "VO₂ at a cut-off is read from the person's own line. A share needs a maximal test."
    out.tables.append(Table("cutoffs", "The cut-off points", caption, data, layout))


def before_and_after(results: Results, out: Exhibits) -> None:
    people = results.people
    fat = {"before": trait(people, "body_fat_percent"), "after": trait(people, FAT_END)}
    both = {"Mass (kg)": masses_before_and_after(people), "Body fat (%)": pd.DataFrame(fat)}
    rows, shown = [], []
    for name, pairs in both.items():
        pairs = pairs.apply(pd.to_numeric, errors="coerce").dropna()
        if len(pairs) < 2:
            continue
        change = bland_altman(pairs["after"], pairs["before"])
        ends = change.bias, change.bias_ci_low, change.bias_ci_high
        rows.append((name, len(pairs), *pairs.mean(), *ends, change.p))
        cells = *map(fixed, pairs.mean()), with_interval(*ends, 2), p_value(change.p)
        shown.append((name, len(pairs), *cells))
        out.values[f"{name}, before against after: P"] = change.p
    if not rows:
        raise UnsupportedError(f"fewer than two people have `{MASS_END}` or `{FAT_END}`")
    columns = ["quantity", "n", "before", "after", "change", "ci_low", "ci_high", "p"]
    data = pd.DataFrame(rows, columns=columns)
    layout = pd.DataFrame(shown, columns=["", "n", "Before", "After", "Change (95% CI)", "P"])
    title = "Mass and body fat before and after"
    out.tables.append(Table("before_after", title, "Means, with a paired t test.", data, layout))
