"""Mixed-effects limits of agreement, within an activity and in a new one."""

from kcalibrate.agreement.analysis import Analysis, Row, for_each_model
from kcalibrate.agreement.pairs import Pairs
from kcalibrate.agreement.results import Results, rows_of
from kcalibrate.agreement.statistics.mixed_limits import mixed_limits
from kcalibrate.models.record import ModelRecord
from kcalibrate.words.cells import cells_of, limits_of, without_repeats
from kcalibrate.words.markup import cite
from kcalibrate.words.numbers import fixed
from kcalibrate.words.table import Table

_HOLDS = {"fixed": "within an activity", "random": "in a new activity"}


def _rows(_: ModelRecord, pairs: Pairs) -> list[Row]:
    return [] if pairs.is_exact else [*mixed_limits(pairs.errors, pairs.people, pairs.activities)]


def _table(results: Results) -> Table:
    effects, rows = ("participant", "activity", "residual"), []
    for model, row, decimals in results.each_plotted(results.statistics.mixed_limits):
        cells = cells_of(row, decimals, "Lower limit (95% CI)", "Upper limit (95% CI)")
        sds = "; ".join(fixed(row[f"sd_{effect}"], decimals) for effect in effects)
        cells["SD: people; activities; residual"] = sds
        rows.append(model | {"Limits": _HOLDS[row["activities"]]} | cells)
    caption = (
        "Limits within an activity leave out how the bias differs between activities, so they may hold "
        f"far fewer than 95% of all pairs. {results.units}"
    )
    title = "Mixed-effects limits of agreement"
    return Table.of_rows("mixed_limits", title, caption, without_repeats(rows, results.kind))


def _findings(results: Results, models: list[str]) -> list[str]:
    return [
        f"By a mixed model, the limits of {results.named(model)} {_HOLDS[row['activities']]} were "
        f"{limits_of(row, results.decimals(model))}."
        for model in models[:1]
        for row in rows_of(results.statistics.mixed_limits, model).to_dict("records")[-1:]
        if len(results.activities_of(model)) > 1
    ]


def _methods(results: Results, _: list[str]) -> list[str]:
    is_random = results.statistics.mixed_limits["activities"].eq("random").any()
    random = f" or a random one {cite('parker2020')}" if is_random else ""
    return [
        "Limits were also derived from mixed models with a random effect for participant, in which "
        f"activity was a fixed effect {cite('parker2016')}{random}."
    ]


_COLUMNS = """model activities n n_participants bias† loa_low† loa_high† bias_se sd sd_participant
    sd_activity sd_residual"""
ANALYSIS = Analysis(
    files={"mixed_limits": (_COLUMNS, for_each_model(_rows))},
    tables=[_table],
    findings=_findings,
    shown_in=["mixed_limits"],
    methods=_methods,
)
