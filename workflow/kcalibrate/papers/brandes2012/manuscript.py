"""Methods and findings for a manuscript, as far as their tables and figures could be made."""

from kcalibrate.agreement.results import Results
from kcalibrate.papers.brandes2012 import roles
from kcalibrate.report.exhibits import Exhibits
from kcalibrate.report.manuscript.document import as_paragraphs
from kcalibrate.report.words.specification import FITS
from kcalibrate.words.cells import with_ci
from kcalibrate.words.markup import cite
from kcalibrate.words.names import capitalised, feature_words, joined
from kcalibrate.words.numbers import fixed, interval, span

_WHERE = {"walking": "in walking", "cycling": "in cycling", "stairs": "on stairs"}
_EQUATIONS = {"Henry 2005": "henry2005", "Mifflin 1990": "mifflin1990"}


def write(results: Results, out: Exhibits) -> None:
    ours = roles.comparable(results)
    published = [name for name in results.models.index if name.endswith("_published")]
    out.described = [*ours, *(name for name in published if name not in results.plotted)]
    out.lead_plots = ["fig1", "fig2"]
    out.methods = as_paragraphs(_methods(results, out, ours))
    by_activity = [
        out.refer_to("{} gives AEE in each activity and age group.", "table2"),
        out.refer_to("{} shows its relation to acceleration.", "fig1"),
    ]
    rest = [out.refer_to("{} compares predicted with measured resting expenditure.", "resting")]
    out.findings = as_paragraphs(by_activity, _fits(results, out), _transfer(results, out), rest)
    out.headline = _headline(results, ours)


def _methods(results: Results, out: Exhibits, ours: set[str]) -> list[str]:
    records = [results.fitted.judged[name] for name in results.models.index if name in ours]
    if not records:
        return []
    fits: dict[str, dict[str, None]] = {}
    for record in records:
        fits.setdefault(record.method, {})[_WHERE[record.model.partition("_")[0]]] = None
    acceleration = roles.acceleration(results)
    traits = dict.fromkeys(n for record in records for n in record.predictors if n != acceleration)
    predictors = joined(map(feature_words, [acceleration, *traits]))
    if traits:
        predictors = (
            f"combinations of {predictors}, with and without interactions with acceleration"
        )
    units = joined(dict.fromkeys(results.criterion(record.model).unit for record in records))
    how = ", and ".join(f"{FITS[method]} {joined(where)}" for method, where in fits.items())
    text = [
        f"Separately for each kind of activity, AEE (in {units}) was regressed on "
        f"{predictors}. We used {how}."
    ]
    if "mixed" in fits:
        text.append(
            "For the mixed models, the fit in sample counts each person's own intercept; predictions for "
            "other people used the fixed effects alone."
        )
    if out.mention("transfer"):
        text.append("The walking models were also applied to the other activities.")
    if out.mention("resting"):
        text.append(_rest_method(out))
    return text


def _rest_method(out: Exhibits) -> str:
    table = out.data("resting")
    applied = set() if table is None else set(table["equation"])
    works = [work for label, work in _EQUATIONS.items() if label in applied]
    source = f" {cite(*works)}" if works else ""
    return f"Measured resting expenditure was compared with predictions{source} by paired t tests."


def _fits(results: Results, out: Exhibits) -> list[str]:
    text: list[str] = []
    table = out.data("table3")
    per_kg = [] if table is None else list(table.query("row == 'per_kg'").itertuples())
    for row in per_kg:
        unit, decimals = results.criterion(row.model).unit, results.decimals(row.model)
        own = " with each person's own intercept" if row.fit == "mixed" else " in sample"
        text.append(
            capitalised(
                f"{_WHERE[row.activity]}, acceleration alone gave an r² for AEE per kilogram of "
                f"{fixed(row.r2_in_sample, 2)}{own}, and {fixed(row.r2_held_out, 2)} in people who were "
                "held out, with an RMSE of "
                f"{fixed(row.rmse_held_out, decimals)} {unit}{'' if text else out.see('table3')}."
            )
        )
    if (added := out.data("added_r2")) is not None:
        gains = [
            f"{span(rows['held_out'], 1)} for {term}"
            for term, rows in added.groupby("added", sort=False)
        ]
        text.append(
            "Acceleration was added to a model of mass, and sex or age to one with acceleration. Across the "
            "activities, the change in held-out r², in percentage points, was "
            f"{'; '.join(gains)}{out.see('added_r2')}."
        )
    return [*text, out.refer_to("{} gives the coefficients.", "table4")]


def _transfer(results: Results, out: Exhibits) -> list[str]:
    text: list[str] = []
    for group in ("cycling", "stairs"):
        if (model := f"walking_per_kg_on_{group}") in results.models.index:
            row = results.agreement(model)
            unit, decimals = results.criterion(model).unit, results.decimals(model)
            text.append(
                f"Applied {_WHERE[group]}, the walking model had a bias of "
                f"{with_ci(row, 'bias', decimals, unit)}, "
                f"or {fixed(100 * row['bias'] / row['mean_measured'], 0)}% of the mean, with limits of "
                f"agreement of {interval(row['loa_low'], row['loa_high'], decimals)}"
                f"{'' if text else out.see('transfer', 'fig2')}."
            )
    return text


def _headline(results: Results, ours: set[str]) -> str:
    models = {group: name for group in roles.GROUPS if (name := f"{group}_per_kg") in ours}
    if not models or results.study.validation == "none":
        return ""
    errors = joined(
        f"{fixed(results.agreement(name)['rmse'], results.decimals(name))} {_WHERE[group]}"
        for group, name in models.items()
    )
    unit = results.criterion(next(iter(models.values()))).unit
    text = (
        f"From acceleration, AEE in new people was predicted with an RMSE, in {unit}, of {errors}."
    )
    rows = {g: results.agreement(f"walking_per_kg_on_{g}") for g in ("cycling", "stairs")}
    missed = [
        f"{abs(row['bias'] / row['mean_measured']):.0%} "
        f"too {'high' if row['bias'] > 0 else 'low'} {_WHERE[group]}"
        for group, row in rows.items()
        if row["n"] > 0
    ]
    return f"{text} The walking model read {joined(missed)}." if missed else text
