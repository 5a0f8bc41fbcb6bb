"""Weippert 2013. Each part is imported only by the job that runs it."""

from kcalibrate.papers.definition import Paper, imported_when_called
from kcalibrate.papers.weippert2013.options import Options

PAPER = Paper(options=Options, exhibits=imported_when_called(f"{__package__}.exhibits:build"))
