"""Every equation of the catalogue on this cohort, best first, and why the others do not apply."""

from collections.abc import Iterator

import pandas as pd

from kcalibrate.base.findings import left_out
from kcalibrate.report.exhibits import Table
from kcalibrate.report.numbers import decimals_for, fixed, interval, with_interval
from kcalibrate.report.results import Results

_ON_ITS_OWN = ["n", "rmse", "rmse_ci_low", "rmse_ci_high", "bias", "loa_low", "loa_high"]
_COLUMNS = ["model", "label", "applies", "site", "wrong_site", *_ON_ITS_OWN, "extrapolated_percent"]
_COLUMNS += ["grade", "reason", "n_shared", "rmse_shared"]


def ranked_labels(results: Results) -> set[str]:
    """The parts of those notes that the ranking shows in their stead."""
    models = results.study.models.items() if results.study.rank_equations else ()
    return {f"Model {m.label or name}" for name, m in models if m.definition and not m.plot}


def ranking(results: Results) -> list[Table]:
    if not results.study.rank_equations:
        return []
    data = pd.DataFrame(_rows(results)).reindex(columns=_COLUMNS)
    data = data.sort_values(["rmse_shared", "rmse"], kind="stable")
    is_ranked = data["rmse_shared"].notna()
    data.insert(0, "rank", is_ranked.cumsum().where(is_ranked).astype("Int64"))
    shown = pd.DataFrame(map(_cells, data[is_ranked].to_dict("records")))
    caption = (
        "In the criterion's unit, to which each equation is converted. The rank is by the RMSE on the "
        "epochs that all models share; whether a difference is clear is under “The models on shared "
        "epochs”. The other figures are on each equation's own epochs. Extrapolated are those outside "
        "the range or the people that it was made on."
    )
    if not results.study.site:
        caption += " Set `site` to have equations for another site flagged."
    others = data[~is_ranked].groupby("reason", sort=False)["model"].agg(", ".join).reset_index()
    others = others.set_axis(["Why not", "Equations"], axis=1)
    return [
        Table("ranking", "Published equations, ranked", caption, data, shown),
        Table("unranked", "Equations that are not ranked", "", None, others, folded=True),
    ]


def _rows(results: Results) -> Iterator[dict[str, object]]:
    study, standings = results.study, results.statistics.standings.set_index("model")
    why = results.fitted.notes.query("kind == 'left_out'").groupby("part")["text"].first()
    for name, model in study.models.items():
        if not (equation := model.definition) or model.criterion or model.activities:
            continue
        label, applies = model.label or name, name in results.fitted.judged
        row = {"model": name, "label": label, "applies": applies, "site": equation.site}
        row |= {"wrong_site": equation.is_elsewhere(study.site), "grade": equation.grade}
        row["reason"] = why.get(f"Model {label}", "")
        if applies:
            standing = standings.loc[name]
            row |= dict(results.agreement(name)[_ON_ITS_OWN])
            row |= {"n_shared": standing["n"], "rmse_shared": standing["rmse"]}
            row["extrapolated_percent"] = 100 * results.predictions(name)["extrapolated"].mean()
            if standing["not_ranked"]:
                row["reason"] = left_out(label, standing["not_ranked"]).text
        yield row


def _cells(row: dict[str, float]) -> dict[str, str]:
    decimals = decimals_for(row["rmse"])
    return {
        "Rank": str(row["rank"]),
        "Equation": str(row["label"]),
        "RMSE on shared epochs (n)": f"{fixed(row['rmse_shared'], decimals)} ({row['n_shared']:,.0f})",
        "Own epochs": f"{row['n']:,.0f}",
        "RMSE (95% CI)": with_interval(
            row["rmse"], row["rmse_ci_low"], row["rmse_ci_high"], decimals
        ),
        "Bias": fixed(row["bias"], decimals),
        "Limits": interval(row["loa_low"], row["loa_high"], decimals),
        "Made for": f"{row['site']} (wrong site)" if row["wrong_site"] else str(row["site"]),
        "Extrapolated (%)": fixed(row["extrapolated_percent"], 0),
    }
