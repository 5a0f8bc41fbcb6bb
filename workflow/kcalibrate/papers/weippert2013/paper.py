"""Weippert 2013. Each part is imported only by the job that runs it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from kcalibrate.papers.definition import Paper
from kcalibrate.papers.weippert2013.options import Options

if TYPE_CHECKING:
    from kcalibrate.report.exhibits import Exhibits
    from kcalibrate.report.results import Results


def _exhibits(results: Results) -> Exhibits:
    from kcalibrate.papers.weippert2013.exhibits import build

    return build(results)


PAPER = Paper(options=Options, exhibits=_exhibits)
