"""Everything that Johansson 2006 reports."""

from kcalibrate.agreement.results import Results
from kcalibrate.papers.johansson2006 import figures, in_text, laboratory, manuscript, validation
from kcalibrate.report.exhibits import Exhibits

_PARTS = {
    "Table 1": laboratory.table1,
    "Table 2": laboratory.table2,
    "Table 3": laboratory.table3,
    "Table 4": validation.table4,
    "Agreement with doubly labelled water": validation.agreement,
    "The comparison in words": validation.words,
    "Table 5": validation.table5,
    "Table 6": validation.table6,
    "The cut-off points": in_text.cutoffs,
    "Mass and body fat before and after": in_text.before_and_after,
    "Each person's calibration": laboratory.calibrations,
    "Figure 1": figures.figure1,
    "Figure 2": figures.figure2,
    "Figure 3": figures.figure3,
    "Figure 4": figures.figure4,
    "Each person's days": figures.day_plots,
}


def build(results: Results) -> Exhibits:
    out = Exhibits.of(results, _PARTS)
    manuscript.write(results, out)
    return out
