"""Everything that Brage 2007 reports."""

from kcalibrate.agreement.results import Results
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
    out.summary = list(manuscript.errors_by_kind(results).values())
    out.summary += manuscript.optimism(results)
    if level7 := next((name for name in results.models.index if name.endswith("level7")), None):
        out.summary.append(f"The levels without a treadmill test: {results.judged_on(level7)}.")
    out.summary += daily_table.daily_words(results)
    out.vocabulary = vocabulary()
    manuscript.write(results, out)
    return out
