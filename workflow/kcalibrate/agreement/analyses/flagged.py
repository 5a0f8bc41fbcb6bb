"""Agreement with what the checks left out, and without what they doubt, for the models that this moves."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from kcalibrate.agreement.analyses import FILES_OF
from kcalibrate.agreement.analysis import Analysis, Row, Run, agreement_row
from kcalibrate.base.storage.packed import unpack
from kcalibrate.models.record import Extent


def _rows(analysis: str, run: Run) -> Iterator[Row]:
    packed = run.fitted.packed_otherwise.query("analysis == @analysis")
    for model, table in zip(packed["model"], unpack(packed), strict=True):
        if record := run.fitted.judged.get(model):
            row: Row = {"n": 0, "n_participants": 0}
            if len(table):
                row = agreement_row(run.pairs(replace(record, judged_on=Extent.of(table)), table))
            yield {
                "model": model,
                "refitted": record.is_made_here and record.method != "daily",
                **row,
            }


ANALYSIS = Analysis(
    files={name: ("model refitted ...", partial(_rows, name)) for name in FILES_OF["flagged"]}
)
