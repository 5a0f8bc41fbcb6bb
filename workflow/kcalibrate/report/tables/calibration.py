"""Each individually calibrated model beside the uncalibrated one."""

from kcalibrate.agreement.analyses.comparison import gap_cell
from kcalibrate.agreement.contests import compared
from kcalibrate.agreement.results import Results, rows_of
from kcalibrate.models.record import ModelRecord
from kcalibrate.words.cells import cells_of
from kcalibrate.words.numbers import BLANK, count, decimals_for, fixed
from kcalibrate.words.table import Table

_MOST_NAMED = 4


def calibration_tables(results: Results) -> list[Table]:
    return [_beside_uncalibrated(results), _personal_lines(results)]


def calibration_words(results: Results) -> list[str]:
    sentences = []
    for model, plain in _calibrated_with_uncalibrated(results)[:_MOST_NAMED]:
        after, before = results.agreement(model)["rmse"], results.agreement(plain.model)["rmse"]
        decimals, people = results.decimals(model), rows_of(results.fitted.calibration, model)
        errors = f"from {fixed(before, decimals)} to {fixed(after, decimals)}"
        errors = f"{errors} {results.criterion(model).unit}".rstrip()
        sentences.append(
            f"On the same epochs, calibrating each person took the RMSE of "
            f"{results.named(model)} {errors}."
        )
        if len(lost := people.loc[~people["calibrated"].astype(bool), "participant"]):
            sentences.append(
                f"It leaves out {count(len(lost), 'participant')}, who could not be calibrated."
            )
    return [" ".join(sentences)] if sentences else []


def _calibrated_with_uncalibrated(results: Results) -> list[tuple[str, ModelRecord]]:
    records = results.fitted.judged.values()
    return [(record.calibrated_as, record) for record in records if record.calibrated_as]


def _beside_uncalibrated(results: Results) -> Table:
    rows, headings = [], ("Epochs (people)", "Bias", "Limits", "RMSE")
    for model, plain in _calibrated_with_uncalibrated(results):
        row = compared(results.fitted, results.standings, model, plain.model)
        decimals = results.decimals(model)
        gap = gap_cell(row["difference"], row["ci_low"], row["ci_high"], decimals)
        for name, change in {plain.model: BLANK, model: gap}.items():
            cells = cells_of(results.agreement(name), decimals, *headings)
            rows.append({"Model": results.label(name), **cells, "Change in RMSE (95% CI)": change})
    caption = (
        "Each model before and after it was calibrated to the person, on the same epochs. None of "
        "these epochs calibrated anyone's own line. A negative change is a gain."
    )
    return Table.of_rows("calibration", "What individual calibration gains", caption, rows)


def _personal_lines(results: Results) -> Table:
    table, rows = results.fitted.calibration, []
    for model, people in table.groupby("model", sort=False):
        decimals = decimals_for(people["estimate_high"].abs().max() / 10)
        rows += [
            {
                "Model": results.label(str(model)),
                "Participant": row.participant,
                "Calibrated by": row.how or "nothing",
                "Epochs": f"{row.n_calibration:,}",
                "Intercept": fixed(row.intercept, decimals),
                "Slope": fixed(row.slope, 2),
                "RMSE before": fixed(row.rmse_uncalibrated, decimals),
                "RMSE after": fixed(row.rmse, decimals),
                "Remark": row.reason or BLANK,
            }
            for row in people.itertuples()
        ]
    caption = (
        "A person's estimate is the intercept plus the slope times the group's estimate. The epochs "
        "are those that calibrated them."
    )
    title, advice = "Each person's calibration", "calibration.csv has more."
    return Table.of_rows("personal_lines", title, caption, rows, folded=True, advice=advice)
