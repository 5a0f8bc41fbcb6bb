"""Tables 4 and 5, the use of the branches, and the check on stepping."""

import numpy as np
import pandas as pd

from kcalibrate.agreement.results import Results
from kcalibrate.agreement.statistics.limits import bland_altman
from kcalibrate.agreement.statistics.moments import ALPHA, pearson_r
from kcalibrate.base.errors import UnsupportedError
from kcalibrate.papers.brage2007 import roles
from kcalibrate.papers.brage2007.analysis.levels import KINDS, LEVELS, MODELS, model_name
from kcalibrate.papers.brage2007.exhibits.fitted_tables import levels_of
from kcalibrate.papers.brage2007.options import Options
from kcalibrate.report.exhibits import Exhibits
from kcalibrate.report.tables.descriptive import t_test_p
from kcalibrate.windows.groups import group_of
from kcalibrate.words.cells import estimate_cell, size_cell
from kcalibrate.words.names import spaced
from kcalibrate.words.numbers import BLANK, fixed, interval
from kcalibrate.words.table import Table

_MARKS = {"p_level1": "†", "p_level7": "‡", "p_acc": "§", "p_hr": "*"}
_LEGEND = (
    "All levels of a kind are on the same people; n is epochs (people), and PAI the mean estimate. "
    "In J/min/kg; errors are estimate minus criterion, and intervals and limits allow for several "
    "epochs a person. RMSE differs (paired t test of each person's on shared epochs, P < 0.05) "
    "from: † level 1, "
    "‡ level 7, § the ACC model, * the HR model. Levels 1 and 2 are judged on the epochs that "
    "calibrate them, so they are not independent validations."
)
_ADVICE = "The rows of the 2005 EJCN equations are left out, since the paper only cites them."


def pairs_by_phase(results: Results, model: str) -> dict[str, pd.DataFrame]:
    """Return a model's pairs and their errors in each phase, indexed by the epoch's `row`."""
    pairs = results.predictions(model).set_index("row")
    phase = group_of(pairs["activity"], results.study.activity_groups)
    pairs = pairs[["participant", "measured", "predicted", "branch"]]
    pairs = pairs.astype({"participant": "category", "branch": "category"})
    return dict(list(pairs.assign(error=pairs["predicted"] - pairs["measured"]).groupby(phase)))


def _paired_p(first: pd.DataFrame, second: pd.DataFrame | None) -> float:
    """Return P of a paired t test (a two-level repeated ANOVA) of people's RMSE on shared epochs."""
    if second is None or second is first:
        return np.nan
    squares = pd.concat([first["error"], second["error"]], axis=1, join="inner") ** 2
    rmse = np.sqrt(squares.groupby(first["participant"], observed=True).mean().to_numpy())
    return t_test_p(*rmse.T, paired=True)


def _error_statistics(pairs: pd.DataFrame) -> dict[str, float]:
    limits = bland_altman(pairs["predicted"], pairs["measured"], pairs["participant"])
    kept = ("bias", "bias_ci_low", "bias_ci_high", "loa_low", "loa_high")
    measured, size = pairs["measured"].to_numpy(), pairs["error"].abs().to_numpy()
    positive = measured > 0
    return {
        "n": len(pairs),
        "pai": pairs["predicted"].mean(),
        "measured": pairs["measured"].mean(),
        **{key: getattr(limits, key) for key in kept},
        "rmse": np.sqrt(np.mean(pairs["error"] ** 2)),
        "r_error_measured": pearson_r(pairs["error"].to_numpy(), measured),
        "n_participants": pairs["participant"].nunique(),
        "r_size_measured": pearson_r(size, measured),
        "r_relative_size_measured": pearson_r(
            size[positive] / measured[positive], measured[positive]
        ),
    }


def _people_in(by_phase: dict[str, pd.DataFrame]) -> set[str]:
    return {name for pairs in by_phase.values() for name in pairs["participant"].unique()}


def _on_the_same_people(results: Results) -> dict[str, dict[str, pd.DataFrame]]:
    """By model and phase, the pairs of the people whom all levels of its kind have."""
    pairs = {name: pairs_by_phase(results, name) for name in results.models.index}
    for kind in KINDS:
        levels = [name for name, (of, _) in MODELS.items() if of == kind and name in pairs]
        people = [_people_in(pairs[name]) for name in levels]
        shared = set.intersection(*people) if people else set()
        if not shared:
            continue
        published = [f"{kind}_level7_published", "keytel" if kind == "hr" else ""]
        for name in (name for name in (*levels, *published) if name in pairs):
            kept = {phase: r[r["participant"].isin(shared)] for phase, r in pairs[name].items()}
            pairs[name] = {phase: rows for phase, rows in kept.items() if len(rows)}
    return pairs


def cross_validation(results: Results) -> pd.DataFrame:
    """Return the errors and paired tests, with a row for each kind of model, level and phase."""
    by_model = _on_the_same_people(results)
    rows = []
    models = [(k, level.label, level.name, level.is_independent) for k in KINDS for level in LEVELS]
    models += [(kind, "7 as published", "7_published", True) for kind in KINDS]
    for kind, label, level, independent in [*models, ("hr", "Keytel", None, True)]:
        name = f"{kind}_level{level}" if level else "keytel"
        pairs = by_model.get(name, {})
        rivals = {"p_level1": f"{kind}_level1", "p_level7": f"{kind}_level7"}
        rivals |= {f"p_{k}": f"{k}_level{level}" for k in list(KINDS)[: list(KINDS).index(kind)]}
        for phase in (phase for phase in roles.PHASES if phase in pairs):
            row: dict[str, object] = {"kind": kind, "model": name, "level": label}
            row |= {"phase": spaced(phase), "independent": independent}
            row |= _error_statistics(pairs[phase]) | dict.fromkeys(_MARKS, np.nan)
            for key, rival in rivals.items():
                row[key] = _paired_p(pairs[phase], by_model.get(rival, {}).get(phase))
            rows.append(row)
    if not rows:
        raise UnsupportedError("no level could be fitted")
    return pd.DataFrame(rows)


def _add_table(data: pd.DataFrame, out: Exhibits, name: str, title: str) -> None:
    if data.empty:
        raise UnsupportedError("none of its models could be fitted")
    shown: dict[tuple[str, str], dict[str, str]] = {}
    for row in data.to_dict("records"):
        level = row["level"] if row["independent"] else f"{row['level']} (not independent)"
        cells = shown.setdefault((level, row["phase"]), {"Level": level, "Phase": row["phase"]})
        kind = "" if row["kind"] == "branched" else f"{KINDS[row['kind']]}: "
        marks = "".join(mark for key, mark in _MARKS.items() if row[key] < ALPHA)
        cells[f"{kind}n"] = size_cell(row)
        cells[f"{kind}PAI"] = fixed(row["pai"], 0)
        cells[f"{kind}Bias (95% CI)"] = estimate_cell(row, "bias", 0)
        cells[f"{kind}Limits"] = interval(row["loa_low"], row["loa_high"], 0)
        cells[f"{kind}RMSE"] = fixed(row["rmse"], 0) + marks
        out.values[f"{row['model']}: bias, {row['phase']}"] = row["bias"]
        out.values[f"{row['model']}: people, {row['phase']}"] = row["n_participants"]
        out.values[f"{row['model']}: RMSE, {row['phase']}"] = row["rmse"]
    layout = pd.DataFrame(shown.values()).fillna(BLANK)
    out.tables.append(Table(name, title, _LEGEND, data, layout, advice=_ADVICE))


def tables_4_and_5(results: Results, out: Exhibits) -> None:
    data = cross_validation(results)
    with out.part("Table 4"):
        title = "Table 4. Cross-validation of the ACC and HR equations"
        _add_table(data[data["kind"] != "branched"], out, "table4", title)
    with out.part("Table 5"):
        title = "Table 5. Cross-validation of the branched equations"
        _add_table(data[data["kind"] == "branched"], out, "table5", title)
    _add_trends_table(data, out)


def _add_trends_table(data: pd.DataFrame, out: Exhibits) -> None:
    columns = {
        "r_error_measured": "Error",
        "r_size_measured": "Its size",
        "r_relative_size_measured": "Its size over PAI",
    }
    shown = data[["kind", "level", "phase"]].rename(columns=str.title).replace({"Kind": KINDS})
    shown = shown.assign(
        **{to: data[name].map(lambda r: fixed(r, 2)) for name, to in columns.items()}
    )
    caption = "Pearson's r with measured PAI, in the epochs of Tables 4 and 5, whose files hold it."
    out.tables.append(Table("trends", "Error against intensity", caption, None, shown, folded=True))


def branch_use(results: Results, out: Exhibits) -> None:
    """Add the table of each branch's share of the epochs. One level serves, since all have the same."""
    pairs = pairs_by_phase(results, list(levels_of(results, "branched"))[-1])
    data = pd.DataFrame(
        {"phase": spaced(phase)}
        | {f"branch_{n}_percent": 100 * (pairs[phase]["branch"] == n).mean() for n in "1234"}
        for phase in roles.PHASES
        if phase in pairs
    )
    for row in data.to_dict("records"):
        out.values |= {f"Branch {n} in {row['phase']}": row[f"branch_{n}_percent"] for n in "12"}
    shown = data.set_index("phase").map(fixed).reset_index()
    shown = shown.set_axis(["Phase", *(f"Branch {n} (%)" for n in "1234")], axis=1)
    caption = (
        "Moving, at or above the transition heart rate (1) or below it (2); "
        "still, at or above flex (3) or below it (4)."
    )
    out.tables.append(Table("branches", "Use of each branch", caption, data, shown))


def stepping(results: Results, out: Exhibits) -> None:
    pairs = results.fitted.paper_tables.get("stepping", pd.DataFrame())
    by_model = {
        name: pairs[["participant", "measured"]].assign(predicted=pairs[name]).dropna()
        for name in MODELS
        if name in pairs
    }
    by_model = {name: model_pairs for name, model_pairs in by_model.items() if len(model_pairs)}
    if not by_model:
        raise UnsupportedError("the cohort has no step test")
    rows = []
    for kind in KINDS:
        for level in (level for level in LEVELS if model_name(kind, level) in by_model):
            model_pairs = by_model[model_name(kind, level)]
            limits = bland_altman(
                model_pairs["predicted"], model_pairs["measured"], model_pairs["participant"]
            )
            share = 100 * limits.bias / model_pairs["measured"].mean()
            rows.append((kind, level.label, len(model_pairs), limits.bias, share, limits.p))
    data = pd.DataFrame(rows, columns=["kind", "level", "n", "bias", "bias_percent", "p"])
    for kind, share in data.groupby("kind")["bias_percent"].mean().items():
        out.values[f"{KINDS[kind]} models on stepping"] = share
    cells = data["bias_percent"].map(fixed) + np.where(data["p"] < ALPHA, "*", "")
    shown = data.assign(cell=cells).pivot(index="level", columns="kind", values="cell")
    shown = shown[data["kind"].unique()].rename(columns=KINDS).rename_axis("Level").reset_index()
    from_s = Options(**results.study.options).step_check_from_s
    caption = (
        f"Bias in % of measured PAI, from {from_s:g} s of the step test onwards; * P < 0.05. Levels 3 "
        "and 4 were calibrated on this test."
    )
    out.tables.append(
        Table("stepping", "The treadmill's models on stepping", caption, data, shown.fillna(BLANK))
    )
