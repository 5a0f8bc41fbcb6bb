"""Everything that Brage 2007 reports."""

from kcalibrate.agreement.results import Results
from kcalibrate.papers.brage2007.analysis.levels import model_name
from kcalibrate.papers.brage2007.exhibits import (
    added_terms,
    daily_table,
    figures,
    fitted_tables,
    in_text,
    manuscript,
    participants,
    validation_tables,
)
from kcalibrate.papers.brage2007.exhibits.vocabulary import vocabulary
from kcalibrate.report.exhibits import Exhibits
from kcalibrate.words.names import capitalised, joined
from kcalibrate.words.numbers import fixed, size_of

_PARTS = {
    "Table 1": participants.table1,
    "Table 2": fitted_tables.table2,
    "Table 3": fitted_tables.table3,
    "Tables 4 and 5": validation_tables.tables_4_and_5,
    "Use of each branch": validation_tables.branch_use,
    "The check on stepping": validation_tables.stepping,
    "Flex and transition points": fitted_tables.joints,
    "Who completed the tests": in_text.completion,
    "Responses to the tests": in_text.responses,
    "The step test": in_text.step_test,
    "Acceleration against speed": in_text.acc_against_speed,
    "Shifting acceleration in time": in_text.time_shift,
    "Haemoglobin as an added term": added_terms.haemoglobin,
    "Heart-rate variability as an added term": added_terms.variability,
    "Absolute heart rate alone": added_terms.absolute_hr,
    "Backward selection": added_terms.selection,
    "Daily life at each level": daily_table.daily_levels,
    "Individual parameters": participants.calibration,
    "Figure 1": figures.figure1,
    "Bland-Altman plots": figures.bland_altman_plots,
    "Error against burden": figures.burden,
}


def build(results: Results) -> Exhibits:
    out = Exhibits.of(results, _PARTS)
    out.summary = [text for kind in manuscript.SPOKEN if (text := _errors_sentence(results, kind))]
    out.leads = bool(out.summary)
    if out.leads:
        out.summary.append(
            "A treadmill calibration is judged on the very epochs that gave it, so its error is a "
            f"lower bound. The other levels: {results.judged_on(_level7(results))}."
        )
    out.summary += daily_table.daily_words(results)
    out.vocabulary = vocabulary()
    manuscript.write(results, out)
    return out


def _level7(results: Results) -> str:
    return next((n for n in results.models.index if n.endswith("level7")), results.models.index[0])


def _errors_sentence(results: Results, kind: str) -> str:
    """Give each level's RMSE on the epochs that they share, from no calibration to the most."""
    errors, epochs = manuscript.shared_errors(results, kind)
    if not errors:
        return ""
    each = "; ".join(
        f"{fixed(rmse, 0)} with {manuscript.calibration_words(level)} (level {level.label})"
        for level, rmse in errors.items()
    )
    text = (
        f"{capitalised(manuscript.SPOKEN[kind])} missed the measured activity intensity, on average "
        f"{fixed(epochs['measured'].mean(), 0)} J/min/kg in {size_of(epochs)}, by this RMSE: {each}."
    )
    sizes = {level.label: results.agreement(model_name(kind, level))["n"] for level in errors}
    if fewer := sorted(label for label, n in sizes.items() if n < max(sizes.values())):
        lack = f"levels {joined(fewer)} lack" if len(fewer) > 1 else f"level {fewer[0]} lacks"
        text += f" Epochs that {lack} are left out of this comparison."
    return text
