"""Tables 2 and 3, the joints of the curves, and the added terms that the text reports."""

import numpy as np
import pandas as pd

from kcalibrate.base.errors import UnsupportedError
from kcalibrate.config.stages import ModelSettings
from kcalibrate.fits import gls
from kcalibrate.papers.brage2007.calibration import Epochs
from kcalibrate.papers.brage2007.curves import Curves
from kcalibrate.papers.brage2007.levels import KINDS, LEVELS, Level, model_name
from kcalibrate.papers.brage2007.participants import column
from kcalibrate.report.exhibits import Exhibits, Table
from kcalibrate.report.numbers import fixed, p_value, significant
from kcalibrate.report.results import Results

_FIT = {
    "r2_within": "R² within",
    "r2_between": "R² between",
    "r2_overall": "R² overall",
    "see": "SEE",
}


def levels_of(results: Results, kind: str) -> dict[str, Level]:
    """The levels that ran, by their models' names."""
    ran = {n: level for level in LEVELS if (n := model_name(kind, level)) in results.models.index}
    if not ran:
        raise UnsupportedError(f"no {KINDS[kind]} level could be fitted")
    return ran


def _written(coefficients: pd.DataFrame) -> dict[str, str]:
    """Each segment's equation, its constant last."""
    texts: dict[str, list[str]] = {}
    for row in coefficients.itertuples():
        term, _, segment = row.term.removesuffix(")").partition(" (")
        factor = "" if term == "Intercept" else " " + term.replace(":", " × ")
        size = significant(abs(row.estimate)) if abs(row.estimate) > 1e-6 else "0"
        texts.setdefault(segment, []).append(
            f"{'−' if row.estimate < -1e-6 else '+'} {size}{factor}"
        )
    return {
        name: " ".join([*terms[1:], terms[0]]).removeprefix("+ ") for name, terms in texts.items()
    }


def _equations(results: Results, out: Exhibits, kind: str, number: int, caption: str) -> None:
    rows, shown = [], []
    all_phases = results.fitted.paper_tables["acc_all_phases"] if kind == "acc" else pd.DataFrame()
    for name, level in levels_of(results, kind).items():
        fit = results.models.loc[name, list(_FIT)].astype(float)
        whole = None
        if len(all_phases):
            whole = all_phases.set_index("level").loc[level.name, list(_FIT)]
        out.values |= {f"{name}: {label}": fit[key] for key, label in _FIT.items()}
        coefficients = results.coefficients(name)
        extra = {} if whole is None else dict(whole.add_suffix("_all_phases"))
        rows.append(coefficients[["model", "term", "estimate", "se", "p"]].assign(**fit, **extra))
        for i, (segment, text) in enumerate(_written(coefficients).items()):
            equation = f"{segment}: {text}" if segment else text
            cells = {"Level": "" if i else level.label, "PAI": equation}
            for key, label in _FIT.items():
                decimals = 0 if key == "see" else 3
                both = "" if whole is None else f" ({fixed(whole[key], decimals)})"
                cells[label] = "" if i else fixed(fit[key], decimals) + both
            shown.append(cells)
    title = f"Table {number}. {KINDS[kind]} equations at each level"
    caption = (
        f"PAI in J/min/kg, by random-effects GLS; the three R² are Stata's, in sample. {caption} "
        "`slope` and `intercept` are the person's own line in the level's test, and `ratio` their "
        "PAI over the signal in the walk test."
    )
    out.tables.append(Table(f"table{number}", title, caption, pd.concat(rows), pd.DataFrame(shown)))


def table2(results: Results, out: Exhibits) -> None:
    _equations(results, out, "acc", 2, "They are for the flat phases; in parentheses, for all.")
    if "acc_level7" in results.models.index:
        terms = results.coefficients("acc_level7")
        out.values |= {f"acc_level7: {row.term}": row.estimate for row in terms.itertuples()}


def table3(results: Results, out: Exhibits) -> None:
    _equations(results, out, "hr", 3, "Men are coded 1.")
    if "hr_level7" in results.models.index:
        terms = results.coefficients("hr_level7")
        out.values |= {f"hr_level7: {row.term}": row.estimate for row in terms.itertuples()}


def joints(results: Results, out: Exhibits) -> None:
    data = results.fitted.paper_tables.get("thresholds", pd.DataFrame())
    if data.empty:
        raise UnsupportedError("no level could be fitted")
    data = data[np.isfinite(data["constant"])]
    for row in data[data["source"] == "learnt"].itertuples():
        out.values[f"{row.point}: constant"] = row.constant
        out.values[f"{row.point}: slope on SHR"] = row.per_shr
    shown = data.assign(
        per_shr=data["per_shr"].map(significant), constant=data["constant"].map(significant)
    )
    caption = (
        "In m/s², or beats/min above sleep. These are of the final fit; each fold learns its own."
    )
    shown = shown.set_axis(["Point", "Slope on sleeping HR", "Constant", "Source"], axis=1)
    out.tables.append(Table("thresholds", "Flex and transition points", caption, data, shown))


def _final(results: Results) -> Curves:
    epochs = Epochs.of(
        results.features, results.fitted.participants, ModelSettings.of(results.study)
    )
    training = results.in_sample("development")["participant"].unique()
    return Curves(epochs, epochs.people.isin(training))


def haemoglobin(results: Results, out: Exhibits) -> None:
    curves, rows = _final(results), []
    name = curves.epochs.options.haemoglobin
    if name not in results.people or not pd.api.types.is_numeric_dtype(results.people[name]):
        raise UnsupportedError(f"the participants sheet has no numbers under {name}")
    values = results.people[name].reindex(curves.epochs.people).to_numpy(float)
    same_people = Curves(curves.epochs, curves.training & np.isfinite(values))
    for level in levels_of(results, "hr").values():
        with_hb = same_people.with_term(level, "hb", values).fit
        term = with_hb.coefficients().set_index("term").reindex(["hb"]).iloc[0]
        before = same_people.equation(level, "hr").fit.statistics.r2_between
        after = with_hb.statistics.r2_between
        rows.append((level.label, term["estimate"], term["p"], after - before))
    data = pd.DataFrame(rows, columns=["level", "estimate", "p", "r2_between_change"])
    out.values |= {f"Haemoglobin at level {row[0]}": row[1] for row in rows}
    shown = pd.DataFrame(
        [(level, significant(b), p_value(p), fixed(100 * gain, 2)) for level, b, p, gain in rows],
        columns=["Level", "J/min/kg for each g/dL", "P", "Adds to R² between (points)"],
    )
    out.tables.append(Table("haemoglobin", "Haemoglobin as an added term", "", data, shown))


def absolute_hr(results: Results, out: Exhibits) -> None:
    """Heart rate with no calibration at all, not even for sleep."""
    curves, hr = _final(results), column(results, "hr_bpm")
    epochs = curves.epochs
    if not hr or not (used := curves.rows("hr") & curves.training[epochs.who]).any():
        raise UnsupportedError("there is no heart rate in exercise")
    x = np.column_stack([np.ones(used.sum()), epochs.table.loc[used, hr]])
    y, groups = epochs.pai[used], pd.factorize(epochs.who[used])[0]
    fitted = x @ gls.solve(x, y, groups).estimate
    r2 = gls.three_r2(y, fitted, groups)
    row = {"r2_within": r2.r2_within, "r2_between": r2.r2_between, "r2_overall": r2.r2_overall}
    row["see"] = np.sqrt(np.sum((y - fitted) ** 2) / (len(y) - 2))
    out.values |= {f"Absolute heart rate: {_FIT[key]}": value for key, value in row.items()}
    shown = pd.DataFrame([{_FIT[key]: significant(value) for key, value in row.items()}])
    out.tables.append(
        Table("absolute_hr", "Absolute heart rate alone", "In sample.", pd.DataFrame([row]), shown)
    )
