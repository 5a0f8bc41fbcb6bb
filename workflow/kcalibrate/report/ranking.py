"""Every equation of the catalogue on this cohort, best first, and why the others do not apply."""

import pandas as pd

from kcalibrate.report.exhibits import Table
from kcalibrate.report.numbers import decimals_for, fixed, interval, with_interval
from kcalibrate.report.results import Results


def ranked_labels(results: Results) -> set[str]:
    """The parts of those notes that the ranking shows in their stead."""
    models = results.study.models.items() if results.study.rank_equations else ()
    return {f"Model {m.label or name}" for name, m in models if m.definition and not m.plot}


def ranking(results: Results) -> list[Table]:
    study, rows = results.study, []
    if not study.rank_equations:
        return []
    why = results.fitted.notes.query("kind == 'left_out'").groupby("part")["text"].first()
    for name, model in study.models.items():
        if not (equation := model.definition) or model.criterion or model.activities:
            continue
        row = {"model": name, "label": model.label or name, "applies": name in results.models.index}
        row |= {"site": equation.site, "wrong_site": equation.is_elsewhere(study.site)}
        if row["applies"]:
            overall = results.agreement(name)
            row |= dict(
                overall[["n", "rmse", "rmse_ci_low", "rmse_ci_high", "bias", "loa_low", "loa_high"]]
            )
            row["extrapolated_percent"] = 100 * results.predictions(name)["extrapolated"].mean()
        rows.append(row | {"grade": equation.grade, "reason": why.get(f"Model {row['label']}", "")})
    data = pd.DataFrame(rows)
    data = data.sort_values("rmse", kind="stable") if "rmse" in data else data
    data.insert(0, "rank", data["applies"].cumsum().where(data["applies"]).astype("Int64"))
    shown = pd.DataFrame(map(_cells, data[data["applies"]].to_dict("records")))
    caption = (
        "In the criterion's unit, to which each equation is converted. Epochs can differ between "
        "equations. Extrapolated are those outside the range or the people that it was made on."
    )
    if not study.site:
        caption += " Set `site` to have equations for another site flagged."
    others = (
        data[~data["applies"]].groupby("reason", sort=False)["model"].agg(", ".join).reset_index()
    )
    others = others.set_axis(["Why not", "Equations"], axis=1)
    return [
        Table("ranking", "Published equations, ranked", caption, data, shown),
        Table("unranked", "Equations that do not apply", "", None, others, folded=True),
    ]


def _cells(row: dict[str, float]) -> dict[str, str]:
    decimals = decimals_for(row["rmse"])
    return {
        "Rank": str(row["rank"]),
        "Equation": str(row["label"]),
        "Epochs": f"{row['n']:,.0f}",
        "RMSE (95% CI)": with_interval(
            row["rmse"], row["rmse_ci_low"], row["rmse_ci_high"], decimals
        ),
        "Bias": fixed(row["bias"], decimals),
        "Limits": interval(row["loa_low"], row["loa_high"], decimals),
        "Made for": f"{row['site']} (wrong site)" if row["wrong_site"] else str(row["site"]),
        "Extrapolated (%)": fixed(row["extrapolated_percent"], 0),
    }
