"""Methods and findings for a manuscript, as far as their tables and figures could be made."""

from kcalibrate.agreement.results import Results
from kcalibrate.papers.brandes2012 import roles
from kcalibrate.papers.brandes2012.regression import bias_elsewhere, shown_agreement
from kcalibrate.papers.brandes2012.roles import WHERE
from kcalibrate.report.energy_units import criterion_unit
from kcalibrate.report.exhibits import Exhibits
from kcalibrate.report.manuscript.document import as_paragraphs
from kcalibrate.report.words.specification import FITS
from kcalibrate.words.cells import with_ci
from kcalibrate.words.markup import cite
from kcalibrate.words.names import capitalised, feature_words, joined
from kcalibrate.words.numbers import decimals_for, fixed, interval, signed

_EQUATIONS = {"Henry 2005": "henry2005", "Mifflin 1990": "mifflin1990"}


def write(results: Results, out: Exhibits) -> None:
    ours = roles.comparable(results)
    published = [name for name in results.models.index if name.endswith("_published")]
    out.described = [*ours, *(name for name in published if name not in results.plotted)]
    out.lead_plots = ["fig1", "fig2"]
    out.methods = as_paragraphs(_methods(results, out, ours))
    table2 = out.data("table2")
    by_age = " and age group" if table2 is not None and table2["age_group"].nunique() > 1 else ""
    by_activity = [
        out.refer_to(f"{{}} gives AEE in each activity{by_age}.", "table2"),
        out.refer_to("{} shows its relation to acceleration.", "fig1"),
    ]
    rest = [out.refer_to("{} compares predicted with measured resting expenditure.", "resting")]
    out.findings = as_paragraphs(
        by_activity, _fits(results, out, ours), _transfer(results, out), rest
    )
    out.headline = _headline(results, ours)


def _methods(results: Results, out: Exhibits, ours: set[str]) -> list[str]:
    records = [results.fitted.judged[name] for name in results.models.index if name in ours]
    if not records:
        return []
    fits: dict[str, dict[str, None]] = {}
    for record in records:
        fits.setdefault(record.method, {})[WHERE[record.model.partition("_")[0]]] = None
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
    if out.mention("table3"):
        text.append(
            "In people who were held out, R² was 1 less the ratio of the mean squared error to the "
            "criterion's variance."
        )
    if out.mention("resting"):
        text.append(_rest_method(out))
    return text


def _rest_method(out: Exhibits) -> str:
    table = out.data("resting")
    applied = set() if table is None else set(table["equation"])
    works = [work for label, work in _EQUATIONS.items() if label in applied]
    source = f" {cite(*works)}" if works else ""
    return f"Measured resting expenditure was compared with predictions{source} by paired t tests."


def _fits(results: Results, out: Exhibits, ours: set[str]) -> list[str]:
    text: list[str] = []
    if (table := out.data("table3")) is not None:
        for row in table[(table["row"] == "per_kg") & table["model"].isin(ours)].itertuples():
            own = " with each person's own intercept" if row.fit == "mixed" else " in sample"
            worse = ", which is worse than their mean would give" if row.r2_held_out < 0 else ""
            text.append(
                capitalised(
                    f"{WHERE[row.activity]}, acceleration alone gave an R² for AEE per kilogram of "
                    f"{fixed(row.r2_in_sample, 2)}{own}. In people who were held out, the RMSE was "
                    f"{_rmse(results, row.model)} {criterion_unit(results, row.model).unit} and R² "
                    f"was {fixed(row.r2_held_out, 2)}{worse}."
                )
            )
    text.append(out.refer_to("{} gives the fit of every model.", "table3"))
    added = out.data("added_r2")
    if added is not None and len(rows := added[added["added"] == "acceleration"]):
        gains = joined(
            f"{signed(row.held_out, 1)} {WHERE[row.activity]}" for row in rows.itertuples()
        )
        text.append(
            f"Adding acceleration to a model of mass changed the held-out R², in percentage points, "
            f"by {gains}."
        )
    return [
        *text,
        out.refer_to("{} gives what each term added.", "added_r2"),
        out.refer_to("{} gives the coefficients.", "table4"),
    ]


def _rmse(results: Results, model: str) -> str:
    """Return a model's RMSE as Table 3 shows it."""
    rmse = shown_agreement(results, model)["rmse"]
    return fixed(rmse, decimals_for(rmse))


def _transfer(results: Results, out: Exhibits) -> list[str]:
    text: list[str] = []
    for group in ("cycling", "stairs"):
        if (model := f"walking_per_kg_on_{group}") in results.models.index:
            row, shown = results.agreement(model), shown_agreement(results, model)
            unit, decimals = criterion_unit(results, model).unit, decimals_for(shown["rmse"])
            limits = interval(shown["loa_low"], shown["loa_high"], decimals)
            text.append(
                f"Applied {WHERE[group]}, the walking model had a bias of "
                f"{with_ci(shown, 'bias', decimals, unit)}, "
                f"or {fixed(100 * row['bias'] / row['mean_measured'], 0)}% of the mean"
                + (f", with limits of agreement of {limits}" if row["n"] > 1 else "")
                + f"{'' if text else out.see('transfer', 'fig2')}."
            )
    return text


def _headline(results: Results, ours: set[str]) -> str:
    models = {group: name for group in roles.GROUPS if (name := f"{group}_per_kg") in ours}
    if not models or results.study.validation == "none":
        return ""
    errors = joined(f"{_rmse(results, name)} {WHERE[group]}" for group, name in models.items())
    unit = criterion_unit(results, next(iter(models.values()))).unit
    text = (
        f"From acceleration, AEE in new people was predicted with an RMSE, in {unit}, of {errors}."
    )
    return f"{text} {bias_elsewhere(results)}".strip()
