"""Methods: the statistical analysis. A method is described only if the Results show it."""

from collections.abc import Container

import kcalibrate
from kcalibrate.agreement.results import Results
from kcalibrate.report.manuscript.document import as_paragraphs
from kcalibrate.words.markup import cite, cite_by_name

_ICCS = {
    "ICC(1,1)": "a one-way model",
    "ICC(A,1)": "absolute agreement",
    "ICC(C,1)": "consistency",
}
_METHOD_OF_TABLE = {
    "between_activities": (
        "Whether the bias differed between activities was tested on each participant's mean difference "
        "in each activity, by a repeated-measures F test with the correction of "
        f"{cite_by_name('greenhouse1959')}, extended to keep participants who lacked an activity."
    ),
    "percent_errors": (
        "We also give the mean and the median absolute percent error, the latter with the interval of "
        f"{cite_by_name('woodruff1952')}, and the share of estimates within 10% of the criterion."
    ),
    "lines": (
        f"The estimate was regressed on the criterion by least products {cite('ludbrook1997')}, by "
        f"Deming's method with equal error variances {cite('linnet1993')} and by the method of "
        f"{cite_by_name('passing1983')}; the calibration line was that of the criterion on the estimate, by "
        "least squares."
    ),
    "mixed_limits": (
        "Limits of agreement were also derived from mixed models with a random effect for participant, "
        f"in which activity was a fixed effect {cite('parker2016')} or, given three or more "
        f"activities, a random one {cite('parker2020')}."
    ),
    "detection": (
        "Sensitivity and specificity were calculated for each class of intensity; near 0 or 100%, "
        f"intervals were binomial on the effective number of pairs {cite('korn1998')}."
    ),
    "reliability": (
        "Test-retest reliability was assessed on each bout's mean at the two sessions, by the "
        f"intraclass correlation for absolute agreement {cite('mcgraw1996')}, the standard error of "
        f"measurement (SEM, the SD of the changes divided by √2) {cite('hopkins2000')}, the SEM as a "
        "percentage of the mean (CV), and the smallest detectable change (1.96 × √2 × SEM) "
        f"{cite('weir2005')}."
    ),
    "coefficients": (
        "Standard errors of coefficients were clustered by participant, with a small-sample correction "
        f"{cite('pustejovsky2018')}."
    ),
    "prediction_intervals": (
        "Prediction intervals were derived from the errors in participants whom a model had not seen."
    ),
}


def statistics_paragraphs(results: Results, tables: Container[str]) -> list[str]:
    software = f"kcalibrate {kcalibrate.__version__}, a workflow for Snakemake {cite('molder2021')}"
    return as_paragraphs(
        _limits_sentences(results, tables),
        _error_sentences(results, tables),
        _further_sentences(results, tables),
        [f"Data were analysed with {software}."],
    )


def unless_marked(results: Results) -> str:
    """Return a caveat if some tests count epochs, as a paper's own and a selection of terms may."""
    by_epoch = results.study.paper or any(r.selects_by_epoch for r in results.fitted.records)
    return ", unless a table says otherwise" if by_epoch else ""


def _limits_sentences(results: Results, tables: Container[str]) -> list[str]:
    if results.models.empty:
        return []
    rows = [results.agreement(model) for model in results.plotted or results.models.index]
    text = [
        "Differences are estimate minus criterion. We report their mean (the bias) and 95% limits of "
        f"agreement, the bias ± 1.96 SD {cite('bland1986')}."
    ]
    methods = " ".join(row["loa_method"] for row in rows)
    phrases = {"varies": "varies", "constant": "is constant"}
    ways = [f"{words} {cite('bland2007')}" for key, words in phrases.items() if key in methods]
    if ways:
        text.append(
            "Because participants gave several pairs, the SD combined variation between and within "
            f"participants, for a true value that {' or that '.join(ways)}. Confidence intervals (CI) "
            f"and tests took participants, not epochs, as the independent units{unless_marked(results)}."
        )
    else:
        text.append("Confidence intervals (CI) are two-sided and 95%.")
    intervals = [row["loa_ci_method"] for row in rows if row["loa_low_ci_low"] < row["loa_low"]]
    kinds = {
        "exact": "were exact, from the noncentral t distribution",
        "MOVER": (
            f"followed {cite_by_name('zou2013')}, widened where a jackknife over participants called for it"
        ),
    }
    used = [words for kind, words in kinds.items() if any(kind in how for how in intervals)]
    if used and "validity" in tables:
        text.append(f"Intervals of the limits {', or '.join(used)}.")
    return text


def _error_sentences(results: Results, tables: Container[str]) -> list[str]:
    text = []
    if "validity" not in tables and not results.models.empty:
        text.append("The size of the errors is given as the root mean square error (RMSE).")
    if "validity" in tables:
        text.append(
            "The size of the errors is given as the mean absolute percent error (MAPE), with a "
            "jackknife interval (on the log scale if it was wide or the participants few), and the root "
            "mean square error (RMSE), with a chi-square interval. "
            "The intraclass correlation (ICC) is that of single measures for "
            f"{_ICCS[results.study.agreement.icc]} {cite('mcgraw1996')}. Uneven scatter was tested by "
            f"correlating absolute residuals with the mean of both methods {cite('bland1999')}. A bias "
            "was called proportional if the difference sloped the same way on the criterion and on "
            "the estimate; we give the larger of those two P values, and the slope on the mean of both."
        )
        if results.statistics.limits_by_intensity["model"].isin(results.plotted).any():
            text.append(
                "Where scatter was uneven or bias proportional, we also drew limits that follow intensity, "
                "with a width that held 95% of the pairs of participants left out of their fit."
            )
        text += _equivalence(results)
    if "pairwise" in tables:
        text.append(
            f"Every two {results.kind.lower()}s were compared in RMSE, MAPE and bias on the data that "
            "they shared, by a jackknife over participants, with Bonferroni's correction for the number "
            "of pairs."
        )
    return text


def _further_sentences(results: Results, tables: Container[str]) -> list[str]:
    sentences = dict(_METHOD_OF_TABLE)
    is_in_kcal = any(results.criterion(m).unit in ("kcal", "kcal/min") for m in results.leading)
    if is_in_kcal and not results.study.agreement.class_cuts:
        sentences["detection"] += " For those classes, 1 MET was taken as 1 kcal/kg/h."
    return [sentence for name, sentence in sentences.items() if name in tables]


def _equivalence(results: Results) -> list[str]:
    rows = results.statistics.agreement
    if not rows["equivalence_p"].count():
        return []
    where = ""
    if rows["bias_is_fitted"].any():
        where = ", except where a fit to the same data had removed the bias"
    return [
        f"Equivalence of the means within {results.equivalence_bound} was tested by two one-sided "
        f"tests {cite('schuirmann1987')}{where}."
    ]
