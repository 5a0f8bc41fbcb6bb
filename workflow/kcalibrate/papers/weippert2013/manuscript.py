"""Methods and findings for a manuscript, as far as their tables and figures could be made."""

from kcalibrate.agreement.results import Results
from kcalibrate.report.exhibits import Exhibits
from kcalibrate.report.manuscript.document import as_paragraphs
from kcalibrate.words.markup import for_authors
from kcalibrate.words.names import capitalised, feature_words, joined
from kcalibrate.words.numbers import fixed, significant, span


def write(results: Results, out: Exhibits) -> None:
    out.methods = as_paragraphs(_methods(results, out))
    out.findings = as_paragraphs(
        _lines(results, out), _validation(results, out), _in_text(results, out)
    )


def _methods(results: Results, out: Exhibits) -> list[str]:
    text = []
    if results.study.validation == "holdout":
        sizes = results.people["sample"].value_counts()
        text.append(
            f"Participants were divided into a development sample (n = {sizes.get('development', 0)}) "
            f"and a validation sample (n = {sizes.get('validation', 0)})"
            + (", which were compared by Mann-Whitney tests." if out.mention("table1") else ".")
        )
        text.append(_allocation(results))
    if "tav_branch" in results.models.index and (
        branch := results.study.models["tav_branch"].branch
    ):
        place = (
            "was set beforehand"
            if branch.cutoff is not None
            else (
                "lay midway between locomotion and the other activities in the fitted data or, where these "
                "overlapped, misplaced the fewest epochs"
            )
        )
        upper = "all epochs" if branch.upper_fit == "all" else "the epochs from there upwards"
        text.append(
            f"The branched model had one line below a cut-off, and above it the line fitted to {upper}. "
            f"The cut-off {place}."
        )
    parts = {
        "table2": (
            "Bias and limits of agreement were calculated for each activity. As in the original study, "
            "each bias was tested by a paired t test that treats epochs as independent."
        ),
        "table3": "Estimate and criterion were correlated within each participant.",
        "added_r2": (
            "Breathing rate and heart rate, absolute and above rest where rest was measured, were added "
            "to each line to see what further variance they explained."
        ),
        "quadratic": "Quadratic models were compared with the linear ones.",
        "breathing_icc": (
            "The wearable's breathing rate was compared with the calorimeter's by the intraclass "
            "correlation (ICC), and called interchangeable if its interval lay above 0.75."
        ),
    }
    return text + [sentence for name, sentence in parts.items() if out.mention(name)]


def _allocation(results: Results) -> str:
    given = results.dataset.participants.get("sample")
    if given is None or given.isna().all():
        return "They were allocated in the order in which they were listed, not at random."
    return for_authors("say how participants were allocated to the samples")


def _lines(results: Results, out: Exhibits) -> list[str]:
    text, explained = [], []
    for model in results.plotted:
        terms, row = results.coefficients(model), results.models.loc[model]
        if row["method"] == "ols" and len(terms) == 2:
            intercept, slope = terms["estimate"]
            x = feature_words(terms["term"].iloc[1], with_unit=True)
            sign = "−" if slope < 0 else "+"
            line = f"{significant(intercept)} {sign} {significant(abs(slope))} × {x}"
            explained.append(f"{line}, with R² = {fixed(row['r2'], 3)}")
    if explained:
        text.append(
            f"The fitted lines for {results.criterion(results.plotted[0])} were {'; '.join(explained)}"
            f"{out.see('fig2', 'fig3', 'fig4')}."
        )
    sentence = "Acceleration in each activity is shown in {}."
    text.append(out.refer_to(sentence, "fig5", "fig6", "fig7"))
    if (cutoff := out.data("cutoff")) is not None:
        row = cutoff.iloc[-1]
        whose = f" of the {row['sample']} sample" if results.study.validation == "holdout" else ""
        by = feature_words(results.models.at["tav_branch", "branch_by"], with_unit=True)
        text.append(
            f"A cut-off of {significant(row['cutoff'], 4)} in {by} told locomotion from the other "
            f"activities in {fixed(100 * row['accuracy'])}% of the epochs{whose}."
        )
    return text


def _validation(results: Results, out: Exhibits) -> list[str]:
    sentence = "Measured and modelled values are compared by activity in {}."
    text = [out.refer_to(sentence, "table2", "table2_published", "fig8")]
    if (people := out.data("table3")) is not None and people["r_mean"].count():
        text.append(
            f"Within participants, the mean correlation with the criterion was "
            f"{span(people['r_mean'], 2)}{out.see('table3')}."
        )
        within = [results.agreement(model)["r_within_activities"] for model in people["model"]]
        if len(results.activities) > 1:
            text.append(
                "That includes the differences between activities. With each activity's mean removed, "
                f"and participants pooled, the correlation was {span(within, 2)}."
            )
    return text


def _in_text(results: Results, out: Exhibits) -> list[str]:
    text = []
    if (added := out.data("added_r2")) is not None:
        gains = [
            f"{term} added {span(100 * rows['r2_change'], 1)}"
            for term, rows in added.groupby("term", sort=False)
        ]
        text.append(
            capitalised(
                f"{joined(gains)} percentage points of explained variance{out.see('added_r2')}."
            )
        )
    if (quadratic := out.data("quadratic")) is not None:
        text.append(
            f"A quadratic term added {span(100 * quadratic['r2_change'], 1)} percentage points."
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
