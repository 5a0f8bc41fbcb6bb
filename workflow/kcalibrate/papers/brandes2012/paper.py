"""Brandes 2012. Each part is imported only by the job that runs it."""

from kcalibrate.papers.brandes2012.options import Options
from kcalibrate.papers.definition import Paper, imported_when_called

PAPER = Paper(options=Options, exhibits=imported_when_called(f"{__package__}.exhibits:build"))
