"""Johansson 2006. Each part is imported only by the job that runs it."""

from kcalibrate.papers.definition import Paper, imported_when_called
from kcalibrate.papers.johansson2006.options import Options

PAPER = Paper(
    options=Options,
    exhibits=imported_when_called(f"{__package__}.exhibits:build"),
    measure=imported_when_called(f"{__package__}.measures:measure"),
    models=imported_when_called(f"{__package__}.models:run"),
    simulate=imported_when_called(f"{__package__}.simulation:write_cohort"),
    minute_columns=("participant", "session", "day", "in_record", "hr_acc_branch", "hr_acc_kj_min"),
)
