"""The analyses that the paper reports in its text."""

from typing import Any

import numpy as np
import pandas as pd

from kcalibrate.agreement.results import Results
from kcalibrate.agreement.statistics.intraclass import icc, paired_icc
from kcalibrate.agreement.statistics.patterns import r_within
from kcalibrate.base.arrays import Mask
from kcalibrate.base.errors import UnsupportedError
from kcalibrate.fits.least_squares import least_squares, r_squared
from kcalibrate.fits.stepwise import select
from kcalibrate.models.validation import DEVELOPMENT, VALIDATION
from kcalibrate.papers.weippert2013 import signals
from kcalibrate.quantities.columns import heading_of
from kcalibrate.report.exhibits import Exhibits
from kcalibrate.windows.groups import among
from kcalibrate.words.numbers import fixed, p_value, significant, with_interval
from kcalibrate.words.table import Table

INTERCHANGEABLE_ABOVE = 0.75  # the lower end of the ICC's interval; Nunan et al. 2008
P_ENTER, P_REMOVE = 0.05, 0.10


def _required_lines(results: Results) -> dict[str, str]:
    lines = signals.lines(results)
    if not lines:
        raise UnsupportedError("no model is a line on one measure of acceleration")
    return lines


def added_variance(results: Results, out: Exhibits) -> None:
    """The R² that breathing and heart rate add to acceleration, as they are and above rest."""
    lines, epochs = _required_lines(results), results.in_sample(DEVELOPMENT)
    candidates = _candidates(results, epochs, out)
    rows: list[dict[str, Any]] = []
    for model, feature in lines.items():
        for kind, extras in candidates.items():
            table = pd.DataFrame({"y": epochs[results.study.criterion], "x": epochs[feature]})
            steps = _added_terms(table.assign(**extras).dropna(), list(extras)) if extras else []
            rows += [{"model": model, "kind": kind, **row} for row in steps]
    if not rows:
        return
    if signals.as_in_paper(results, "tav"):
        for row in (row for row in rows if row["model"] == "tav"):
            out.values[f"R² added by {row['term']}, {row['kind']}"] = 100 * row["r2_change"]
    shown = [_added_cells(results, row) for row in rows]
    caption = (
        f"In {signals.fitted_sample(results)}. Acceleration is entered first, then the stronger of the "
        f"others. As in the paper, stepwise is SPSS's (enter at {P_ENTER:g}, remove at {P_REMOVE:g}), "
        "and P treats epochs as independent."
    )
    title = "What breathing and heart rate add"
    out.tables.append(Table("added_r2", title, caption, pd.DataFrame(rows), pd.DataFrame(shown)))


def _candidates(
    results: Results, epochs: pd.DataFrame, out: Exhibits
) -> dict[str, dict[str, pd.Series]]:
    """Breathing and heart rate, as far as the cohort has them."""
    candidates: dict[str, dict[str, pd.Series]] = {"absolute": {}, "above rest": {}}
    for base in (signals.BREATHING, signals.HEART):
        label = heading_of(base).label.lower()
        with out.part(f"R² added by {label}"):
            column = signals.wearable_column(results, base)
            candidates["absolute"][label] = epochs[column]
            with out.part(f"R² added by {label} above rest"):
                rest = epochs["participant"].map(signals.at_rest(results, column))
                candidates["above rest"][label] = epochs[column] - rest
    return candidates


def _added_cells(results: Results, row: dict[str, Any]) -> dict[str, str]:
    return {
        "Added to": results.label(row["model"]),
        "Term": f"{row['term']}, {row['kind']}",
        "Epochs": f"{row['n']:,}",
        "R² before": fixed(row["r2_before"], 3),
        "Adds (% of variance)": fixed(100 * row["r2_change"], 2),
        "P": p_value(row["p"]),
        "Stepwise keeps it": "yes" if row["selected"] else "no",
        "Adds on its own (%)": fixed(100 * row["r2_change_alone"], 2),
    }


def _added_terms(table: pd.DataFrame, extras: list[str]) -> list[dict[str, Any]]:
    x, y = np.column_stack([np.ones(len(table)), table[["x", *extras]]]), table["y"].to_numpy()
    terms = {name: [i] for i, name in enumerate(["x", *extras], start=1)}
    kept = select(x, y, terms, P_ENTER, P_REMOVE, forced=["x"]).terms
    return [
        {
            "term": step.term,
            "n": len(table),
            "r2_before": step.r2 - step.r2_change,
            "r2_change": step.r2_change,
            "p": step.p,
            "selected": step.term in kept,
            "r2_change_alone": _r2(x[:, [0, 1, *terms[step.term]]], y) - _r2(x[:, :2], y),
        }
        for step in select(x, y, terms, np.inf, np.inf, forced=["x"]).steps
    ]


def _r2(x: np.ndarray, y: np.ndarray) -> float:
    return r_squared(y, x @ least_squares(x, y).coefficients)


def quadratic_models(results: Results, out: Exhibits) -> None:
    rows = []
    for model, feature in _required_lines(results).items():
        epochs = results.in_sample(DEVELOPMENT).dropna(subset=[feature, results.study.criterion])
        x = np.vander(epochs[feature].to_numpy(float), 3, increasing=True)
        y = epochs[results.study.criterion].to_numpy(float)
        linear, quadratic = _r2(x[:, :2], y), _r2(x, y)
        rows.append((model, len(y), linear, quadratic, quadratic - linear))
        if signals.as_in_paper(results, model):
            label = signals.PAPER_MODELS[model]
            out.values[f"{label}: R² added by a square"] = 100 * (quadratic - linear)
    shown = [
        (results.label(model), f"{n:,}", fixed(linear, 3), fixed(square, 3), fixed(100 * gain, 2))
        for model, n, linear, square, gain in rows
    ]
    data = pd.DataFrame(rows, columns=["model", "n", "r2_linear", "r2_quadratic", "r2_change"])
    headings = ["Model", "Epochs", "R² linear", "R² quadratic", "Gain (points)"]
    layout = pd.DataFrame(shown, columns=headings)
    caption = f"In {signals.fitted_sample(results)}."
    out.tables.append(Table("quadratic", "Quadratic models", caption, data, layout))


def cutoff_accuracy(results: Results, out: Exhibits) -> None:
    """How well the cut-off tells walking and running from all else."""
    model = results.study.models.get("tav_branch")
    if "tav_branch" not in results.models.index or not model or not model.branch:
        raise UnsupportedError("the branched model could not be run")
    if not model.branch.upper_activities:
        raise UnsupportedError("the branched model names no `upper_activities`")
    by, cutoff = results.models.loc["tav_branch", ["branch_by", "cutoff"]]
    holdout = results.study.validation == "holdout"
    samples = [DEVELOPMENT, VALIDATION] if holdout else ["all"]
    rows = []
    for sample in samples:
        epochs = results.in_sample(sample).dropna(subset=by)
        moving = among(epochs, model.branch.upper_activities)
        rows.append({"sample": sample, **_separation(epochs[by], moving, cutoff)})
    if signals.as_in_paper(results, "tav_branch"):
        for row in rows:
            out.values[f"Cut-off: accuracy, {row['sample']} sample"] = 100 * row["accuracy"]
        out.values["Cut-off"] = cutoff
        out.values["Highest TAV outside locomotion"] = rows[0]["highest_other"]
        out.values["Lowest TAV in locomotion"] = rows[0]["lowest_locomotion"]
    overlap = rows[0]["highest_other"] >= rows[0]["lowest_locomotion"]
    caption = f"{heading_of(by)}; sensitivity is the share of locomotion at or above the cut-off."
    caption += f" Locomotion is {signals.locomotion(results)}."
    if overlap and model.branch.cutoff is None:
        caption += " The two groups overlap, so the cut-off is the one that misplaces the fewest."
    if not holdout and model.branch.cutoff is None:
        caption += " These are the epochs from which the cut-off was learnt."
    data = pd.DataFrame(rows)
    out.tables.append(
        Table("cutoff", "Accuracy of the cut-off", caption, data, _cutoff_layout(data))
    )


def _separation(acceleration: pd.Series, moving: Mask, cutoff: float) -> dict[str, Any]:
    right = (acceleration >= cutoff) == moving
    return {
        "n": len(acceleration),
        "cutoff": cutoff,
        "highest_other": acceleration[~moving].max(),
        "lowest_locomotion": acceleration[moving].min(),
        "accuracy": right.mean(),
        "sensitivity": right[moving].mean(),
        "specificity": right[~moving].mean(),
    }


def _cutoff_layout(data: pd.DataFrame) -> pd.DataFrame:
    shown = pd.DataFrame({"Sample": data["sample"], "Epochs": data["n"].map("{:,}".format)})
    for name in ("cutoff", "highest_other", "lowest_locomotion"):
        shown[name.replace("_", " ").capitalize()] = data[name].map(significant)
    for name in ("accuracy", "sensitivity", "specificity"):
        shown[name.capitalize()] = data[name].map("{:.1%}".format)
    return shown


def breathing_icc(results: Results, out: Exhibits) -> None:
    """Breathing rate, wearable against calorimeter, in all participants."""
    cart = signals.cart_column(results, signals.BREATHING)
    strap = signals.wearable_column(results, signals.BREATHING)
    pairs = results.features.dropna(subset=[strap, cart])
    if len(pairs) < 3:
        raise UnsupportedError("fewer than three epochs have both breathing rates")
    both, form = pairs[[strap, cart]].to_numpy(), results.study.agreement.icc
    paper = icc(both, form)
    sound = paired_icc(both[:, 0], both[:, 1], pd.factorize(pairs["participant"])[0], form)
    within = r_within(pairs["activity"], both[:, 0], both[:, 1])
    out.values["Breathing rate: ICC"] = paper.value
    out.values["Breathing rate: ICC, lower end"] = paper.ci_low
    out.values["Breathing rate: ICC, upper end"] = paper.ci_high
    rows = [
        (way, len(pairs), r.value, r.ci_low, r.ci_high, r.ci_low > INTERCHANGEABLE_ABOVE, r.form)
        for way, r in {"epochs as independent (the paper)": paper, sound.ci_method: sound}.items()
    ]
    columns = ["ci_method", "n", "icc", "ci_low", "ci_high", "interchangeable", "form"]
    shown = [
        (way, f"{n:,}", with_interval(value, low, high, 3), "yes" if passes else "no")
        for way, n, value, low, high, passes, _ in rows
    ]
    out.tables.append(
        Table(
            "breathing_icc",
            "Breathing rate: wearable against calorimeter",
            f"{strap} against {cart}. {paper.form}. The paper calls two methods interchangeable "
            f"if the interval lies above {INTERCHANGEABLE_ABOVE}. That ICC pools all activities, and "
            f"is high if they lie far apart; within activities, r is {fixed(within, 2)}.",
            pd.DataFrame(rows, columns=columns),
            pd.DataFrame(shown, columns=["Interval", "Epochs", "ICC (95% CI)", "Interchangeable"]),
        )
    )
