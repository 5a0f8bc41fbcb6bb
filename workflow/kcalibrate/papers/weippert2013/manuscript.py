"""Methods and findings for a manuscript, as far as their tables and figures could be made."""

import pandas as pd

from kcalibrate.agreement.results import Results
from kcalibrate.papers.weippert2013 import in_text, signals
from kcalibrate.quantities.columns import heading_of
from kcalibrate.report.exhibits import Exhibits
from kcalibrate.report.manuscript.document import as_paragraphs
from kcalibrate.words.names import feature_words, joined
from kcalibrate.words.numbers import fixed, significant


def write(results: Results, out: Exhibits) -> None:
    out.methods = as_paragraphs(_methods(results, out))
    out.findings = as_paragraphs(
        _lines(results, out), _validation(results, out), _in_text(results, out)
    )


def _methods(results: Results, out: Exhibits) -> list[str]:
    text = []
    if (samples := out.data("table1")) is not None and samples["p_mann_whitney"].count():
        text.append("The development and validation samples were compared by Mann-Whitney tests.")
    if "tav_branch" in results.models.index and (
        branch := results.study.models["tav_branch"].branch
    ):
        place = (
            "was set beforehand"
            if branch.cutoff is not None
            else (
                f"lay midway between locomotion ({signals.locomotion(results)}) and the other activities "
                "in the fitted data or, where these overlapped, misplaced the fewest epochs"
            )
        )
        upper = "all epochs" if branch.upper_fit == "all" else "the epochs from there upwards"
        text.append(
            f"The branched model had one line below a cut-off, and above it the line fitted to {upper}. "
            f"The cut-off {place}."
        )
    each = " for each activity" if len(results.activities) > 1 else ""
    parts = {
        "table2": (
            f"Bias and limits of agreement were calculated{each}. As in the original study, "
            "each bias was tested by a paired t test that treats epochs as independent."
        ),
        "table3": "Estimate and criterion were correlated within each participant.",
        "added_r2": _added_terms(results, out.data("added_r2")),
        "quadratic": f"A squared term was added to each line in {signals.fitted_sample(results)}.",
        "breathing_icc": (
            "The wearable's breathing rate was compared with the calorimeter's by the intraclass "
            "correlation (ICC) in all participants, and called interchangeable if its interval, which took "
            f"participants as the units, lay above {in_text.INTERCHANGEABLE_ABOVE}."
        ),
    }
    return text + [sentence for name, sentence in parts.items() if out.mention(name)]


def _added_terms(results: Results, added: pd.DataFrame | None) -> str:
    if added is None:
        return ""
    terms = joined(
        f"{term} ({joined(rows['kind'].unique(), word='or')})"
        for term, rows in added.groupby("term", sort=False)
    )
    return (
        f"In {signals.fitted_sample(results)}, we added {terms} to each line by stepwise regression. As "
        "in the original study, its tests treat epochs as independent; terms entered at "
        f"P < {in_text.P_ENTER:g} and left at P > {in_text.P_REMOVE:g}."
    )


def _lines(results: Results, out: Exhibits) -> list[str]:
    text, explained = [], []
    for model, feature in signals.lines(results).items():
        if model in results.plotted:
            intercept, slope = results.coefficients(model)["estimate"]
            sign, x = "−" if slope < 0 else "+", feature_words(feature, with_unit=True)
            line = f"{significant(intercept)} {sign} {significant(abs(slope))} × {x}"
            explained.append(f"{line}, with R² = {fixed(results.models.at[model, 'r2'], 3)}")
    if explained:
        text.append(
            f"In {signals.fitted_sample(results)}, {heading_of(results.study.criterion)} was fitted by "
            f"{'; by '.join(explained)}{out.see('fig2', 'fig3', 'fig4')}."
        )
    sentence = "Acceleration in each activity is shown in {}."
    text.append(out.refer_to(sentence, "fig5", "fig6", "fig7"))
    if (cutoff := out.data("cutoff")) is not None:
        row = cutoff.iloc[-1]
        is_held_out = results.study.validation == "holdout"
        whose = " of the validation sample" if is_held_out else ", in sample"
        by = feature_words(results.models.at["tav_branch", "branch_by"], with_unit=True)
        text.append(
            f"A cut-off of {significant(row['cutoff'])} in {by} told locomotion from the other "
            f"activities in {fixed(100 * row['accuracy'])}% of the epochs{whose}."
        )
    return text


def _validation(results: Results, out: Exhibits) -> list[str]:
    by_activity = " by activity" if len(results.activities) > 1 else ""
    sentence = f"Measured and modelled values are compared{by_activity} in {{}}."
    text = [out.refer_to(sentence, "table2", "table2_published", "fig8")]
    if (people := out.data("table3")) is None:
        return text
    mean_r = people.set_index("model")["r_mean"].dropna()
    models = [name for name in mean_r.index if results.fitted.judged[name].fitted_on]
    if each := _for_each(results, mean_r[models or mean_r.index], 3):
        text.append(
            f"Within participants, the mean correlation with the criterion was {each}{out.see('table3')}."
        )
    within = results.overall.set_index("model")["r_within_activities"][models or mean_r.index]
    if by_activity and (each := _for_each(results, within.dropna(), 2)):
        text.append(
            "That includes any differences between a person's activities. With each activity's mean "
            f"removed, and participants pooled, the correlation was {each}."
        )
    return text


def _for_each(results: Results, by_model: pd.Series, decimals: int) -> str:
    return joined(f"{fixed(r, decimals)} for {results.named(str(m))}" for m, r in by_model.items())


def _gain(changes: pd.Series) -> str:
    return ("at most " if len(changes) > 1 else "") + fixed(100 * changes.max(), 2)


def _in_text(results: Results, out: Exhibits) -> list[str]:
    text, gains = [], []
    if (added := out.data("added_r2")) is not None:
        by_term = added.groupby("term", sort=False)["r2_change_alone"]
        gains += [f"{_gain(changes)} for {term}" for term, changes in by_term]
    if (quadratic := out.data("quadratic")) is not None:
        gains.append(f"{_gain(quadratic['r2_change'])} for a squared term")
    if gains:
        text.append(
            "With one term added to a line, the gain in explained variance, in sample and in "
            f"percentage points, was {joined(gains)}{out.see('added_r2')}."
        )
    if (breathing := out.data("breathing_icc")) is not None:
        row = breathing.iloc[-1]  # the interval over participants
        verdict = "met" if row["interchangeable"] else "did not meet"
        text.append(
            f"For breathing rate the ICC over all activities was {fixed(row['icc'], 2)} (95% CI "
            f"{fixed(row['ci_low'], 2)} to {fixed(row['ci_high'], 2)}), which {verdict} the criterion for "
            "interchangeability."
        )
    return text
