"""Tables 4 to 6, and the comparison with doubly labelled water."""

import pandas as pd

from kcalibrate.agreement.analyses.accuracy import error_phrases
from kcalibrate.agreement.results import Results
from kcalibrate.agreement.statistics.moments import ALPHA
from kcalibrate.base.errors import UnsupportedError
from kcalibrate.base.storage.packed import unpack
from kcalibrate.daily.units import PAEE_IN, TEE_IN
from kcalibrate.dataset.days.wear import DAY
from kcalibrate.papers.johansson2006.methods import BRANCHES, LABELS
from kcalibrate.papers.johansson2006.ready_table import OUTCOMES, in_both_units
from kcalibrate.quantities.units import KJ_PER_KCAL
from kcalibrate.report.exhibits import Exhibits
from kcalibrate.words.cells import cells_of, estimate_cell
from kcalibrate.words.names import joined
from kcalibrate.words.numbers import fixed, p_phrase, p_value
from kcalibrate.words.table import Table

BRANCH_LABELS = dict(zip(BRANCHES, ("RMR", "ACC1", "ACC2", "HR"), strict=True))


def judged(results: Results) -> dict[tuple[str, str], str]:
    """Return the name of the judged model for each outcome and method."""
    names = {(outcome, method): f"{method}_{outcome}" for outcome in OUTCOMES for method in LABELS}
    ran = {where: name for where, name in names.items() if name in results.models.index}
    if not ran:
        raise UnsupportedError("no one has both valid days and doubly labelled water")
    return ran


def judged_by_label(results: Results, outcome: str) -> dict[str, str]:
    """Return the judged models of an outcome, `tee` or `paee`, by their methods' labels."""
    names = {label: f"{method}_{outcome}" for method, label in LABELS.items()}
    return {label: name for label, name in names.items() if name in results.models.index}


def _with_summary(
    data: pd.DataFrame, decimals: dict[str, int], headings: dict[str, str]
) -> pd.DataFrame:
    """Return a table for reading, with a row for each person and then their mean and SD."""
    numbers = data.set_index("participant")
    table = pd.concat([numbers, numbers.agg(["mean", "std"]).set_axis(["Mean", "SD"])])
    shown = {
        headings[name]: [fixed(v, decimals.get(name, 1)) for v in table[name]] for name in table
    }
    return pd.DataFrame({"Participant": table.index, **shown})


def table4(results: Results, out: Exhibits) -> None:
    headings = {
        f"{method}_{column}": f"{label}: {outcome.upper()}"
        for method, label in ({"dlw": "DLW"} | LABELS).items()
        for outcome, column in OUTCOMES.items()
    } | {"rmr_mj_d": "RMR"}
    means = results.daily.free_living
    data = in_both_units(results.features)
    if len(means):
        data = means.drop_duplicates("participant")
        for method, estimates in means[means["model"].isin(LABELS)].groupby("model"):
            estimates = estimates.set_index("participant")[list(OUTCOMES.values())]
            data = data.join(estimates.add_prefix(f"{method}_"), on="participant")
    data = data[["participant", *(name for name in headings if name in data)]]
    data = data.dropna(axis=1, how="all")
    if data.shape[1] < 2:
        raise UnsupportedError("no one has a daily estimate")
    out.values |= {f"Mean {headings[name]}": data[name].mean() for name in data.columns[1:]}
    tee, paee = _units(results)
    caption = f"TEE and RMR in {tee}; PAEE, which is (0.9 TEE − RMR) / mass, in {paee}."
    shown, decimals = data.copy(), {}
    for name in data.columns[1:]:
        outcome = "paee" if "paee" in name else "tee"
        shown[name] /= _into_papers_unit(results, outcome)
        decimals[name] = 1 if outcome == "paee" else _tee_decimals(results, 1)
    title = "Table 4. Energy expenditure by each method"
    out.tables.append(
        Table("table4", title, caption, data, _with_summary(shown, decimals, headings))
    )


def _units(results: Results) -> tuple[str, str]:
    return TEE_IN[results.daily.unit].unit, PAEE_IN[results.daily.unit].unit


def _into_papers_unit(results: Results, outcome: str) -> float:
    if results.daily.unit != "kcal":
        return 1
    return KJ_PER_KCAL / 1000 if outcome == "tee" else KJ_PER_KCAL


def _tee_decimals(results: Results, in_mj: int) -> int:
    return 0 if results.daily.unit == "kcal" else in_mj


def agreement(results: Results, out: Exhibits) -> None:
    rows, shown = [], []
    kept = ["n", "bias", "bias_ci_low", "bias_ci_high", "bias_p", "loa_low", "loa_high", "rmse"]
    kept += ["rmse_ci_low", "rmse_ci_high", "heteroscedasticity_r", "heteroscedasticity_p"]
    for (outcome, method), name in judged(results).items():
        row, label = results.agreement(name), results.label(name)
        r, p = row["heteroscedasticity_r"], row["heteroscedasticity_p"]
        errors = dict(row[[*kept, "spread_r", "spread_p"]])
        rows.append({"outcome": outcome, "method": method, **errors})
        shown.append({"Method": label, **_agreement_cells(dict(row), results.decimals(name))})
        rmse, bias = _into_papers_unit(results, outcome) * row[["rmse", "bias"]]
        out.values |= {f"{label}: RMSE": rmse, f"{label}: bias": bias}
        out.values |= {f"{label}: heteroscedasticity r": r, f"{label}: heteroscedasticity P": p}
    caption = (
        f"Estimate minus doubly labelled water, in {' and '.join(_units(results))}. "
        "The paper's check of heteroscedasticity, which it prints for PAEE only, correlates the "
        "absolute difference with the "
        "mean, and so also rises with a bias that grows. Scatter does so with the absolute residuals."
    )
    title = "Agreement with doubly labelled water"
    advice = "The paper's intervals of the RMSE follow no method that we could identify."
    data, layout = pd.DataFrame(rows), pd.DataFrame(shown)
    out.tables.append(Table("against_dlw", title, caption, data, layout, advice=advice))


def _agreement_cells(errors: dict[str, float], decimals: int) -> dict[str, str]:
    def correlation(name: str) -> str:
        return f"{fixed(errors[f'{name}_r'], 3)} ({p_value(errors[f'{name}_p'])})"

    return {
        "n": f"{errors['n']:.0f}",
        "Bias (95% CI)": estimate_cell(errors, "bias", decimals),
        **cells_of(errors, decimals, "Limits", "RMSE (95% CI)"),
        "Original check: r (P)": correlation("heteroscedasticity"),
        "Scatter: r (P)": correlation("spread"),
    }


def words(results: Results, out: Exhibits) -> None:
    names = judged_by_label(results, "tee")
    for label, name in names.items():
        row = results.agreement(name)
        errors = (
            f"In {results.size(row)}, TEE by {label} had {joined(error_phrases(results, name))}."
        )
        out.summary.append(" ".join([errors, *_scatter_words(label, dict(row))]))


def _scatter_words(label: str, row: dict[str, float]) -> list[str]:
    paper, residuals = (
        f"r = {fixed(row[f'{name}_r'], 2)}, {p_phrase(row[f'{name}_p'])}"
        for name in ("heteroscedasticity", "spread")
    )
    if row["spread_p"] < ALPHA:
        return [
            f"The scatter of {label} in TEE {'grows' if row['spread_r'] > 0 else 'shrinks'} with "
            f"expenditure (absolute residuals: {residuals}), so one pair of limits does not fit everyone."
        ]
    if row["heteroscedasticity_p"] < ALPHA:
        return [
            f"For {label}, the paper's check of heteroscedasticity gives {paper} on TEE. That is no "
            f"evidence of uneven scatter: on the residuals it is {residuals}."
        ]
    return []


def table5(results: Results, out: Exhibits) -> None:
    headings = {"dlw_nd_kg": "ND (kg)", "dlw_no_kg": "NO (kg)", "dlw_space_ratio": "ND/NO"}
    if "dlw_nd_kg" not in results.people:
        raise UnsupportedError("the cohort has no isotope samples")
    people = results.people.dropna(subset="dlw_nd_kg").reset_index()
    shown = _with_summary(
        people[["participant", *headings]], dict(zip(headings, (2, 2, 3), strict=True)), headings
    )
    if people["dlw_flags"].fillna("").any():
        shown["Flags"] = [*people["dlw_flags"], "", ""]
    out.values |= {f"Mean {label}": people[name].mean() for name, label in headings.items()}
    caption = "ND and NO are the dilution spaces of deuterium and of oxygen-18."
    data = people[["participant", *(name for name in people if name.startswith("dlw_"))]]
    out.tables.append(Table("table5", "Table 5. Dilution spaces", caption, data, shown))


def hr_acc_days(results: Results) -> pd.DataFrame:
    days = results.daily.days
    if "model" not in days or not (days["model"] == "hr_acc").any():
        raise UnsupportedError("there are no minutes estimated by HR-ACC")
    return days[days["model"] == "hr_acc"]


def table6(results: Results, out: Exhibits) -> None:
    valid = hr_acc_days(results).query("valid")[DAY]
    if valid.empty:
        raise UnsupportedError("no day is valid")
    sums = pd.concat(
        part.merge(valid)
        .groupby(["participant", "hr_acc_branch"])["hr_acc_kj_min"]
        .agg(time="size", energy="sum")
        for part in unpack(results.daily.packed_minutes)
    )
    data = pd.DataFrame(index=pd.Index(valid["participant"].unique(), name="participant"))
    headings = {}
    for branch, label in BRANCH_LABELS.items():
        for what, totals in sums.items():
            shares = 100 * totals / totals.groupby("participant").transform("sum")
            data[f"{branch}_{what}_percent"] = shares.unstack(fill_value=0).get(branch, 0.0)
            headings[f"{branch}_{what}_percent"] = f"{label}: % of {what}"
    out.values |= {label: data[name].mean() for name, label in headings.items()}
    data = data.reset_index()
    title = "Table 6. Each branch's share of time and energy"
    out.tables.append(
        Table("table6", title, "HR-ACC, on valid days.", data, _with_summary(data, {}, headings))
    )
