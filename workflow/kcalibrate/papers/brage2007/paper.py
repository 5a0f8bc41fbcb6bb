"""Brage 2007. Each part is imported only by the job that runs it."""

from kcalibrate.papers.brage2007 import roles
from kcalibrate.papers.brage2007.analysis.term_names import TERMS
from kcalibrate.papers.brage2007.options import Options
from kcalibrate.papers.definition import Paper, PersonalTerms, imported_when_called

PAPER = Paper(
    options=Options,
    exhibits=imported_when_called(f"{__package__}.exhibits.contents:build"),
    measure=imported_when_called(f"{__package__}.analysis.measures:measure"),
    models=imported_when_called(f"{__package__}.analysis.models:run"),
    simulate=imported_when_called(f"{__package__}.simulation.cohort:write_cohort"),
    terms=PersonalTerms(
        TERMS,
        measure=imported_when_called(f"{__package__}.analysis.terms:measure_terms"),
        review=imported_when_called(f"{__package__}.analysis.review:review"),
    ),
    tests_without_criterion=(roles.STEP, roles.WALK_TEST),
)
