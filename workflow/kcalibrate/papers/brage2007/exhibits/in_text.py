"""What the paper's text reports of the tests themselves."""

import numpy as np
import pandas as pd

from kcalibrate.agreement.results import Results
from kcalibrate.agreement.statistics.moments import pearson_r
from kcalibrate.base.arrays import Floats
from kcalibrate.base.errors import UnsupportedError
from kcalibrate.fits.design import INTERCEPT
from kcalibrate.papers.brage2007 import roles
from kcalibrate.papers.brage2007.analysis.calibration import (
    Epochs,
    calibration_rows,
    column_of,
    lift_work_j_min_kg,
)
from kcalibrate.papers.brage2007.exhibits.regressions import final_curves, laid_out, regress
from kcalibrate.papers.brage2007.options import Options
from kcalibrate.quantities.resting import mifflin_kj_min
from kcalibrate.report.exhibits import Exhibits
from kcalibrate.report.tables.descriptive import t_test_p
from kcalibrate.windows.groups import GROUP, group_of
from kcalibrate.words.names import spaced
from kcalibrate.words.numbers import fixed, significant
from kcalibrate.words.table import Table

_LEEWAY_S = 5  # of a stopwatch
Numbers = dict[str, tuple[float, int]]  # a number, and the people behind it


def _add_numbers_table(
    out: Exhibits, name: str, title: str, caption: str, figures: Numbers
) -> None:
    rows = [(what, value, people) for what, (value, people) in figures.items() if pd.notna(value)]
    if not rows:
        raise UnsupportedError("the cohort lacks these tests")
    data = pd.DataFrame(rows, columns=["quantity", "value", "n_participants"])
    out.values |= {what: float(value) for what, value, _ in rows}
    shown = pd.DataFrame(
        [(what, str(v) if isinstance(v, int) else significant(v), str(n)) for what, v, n in rows],
        columns=["Quantity", "Value", "Of people"],
    )
    out.tables.append(Table(name, title, caption, data, shown))


def completion(results: Results, out: Exhibits) -> None:
    bouts, study = results.dataset.bouts, results.study
    bouts = bouts[bouts["participant"].isin(results.people.index)]
    bouts = bouts.assign(
        group=group_of(bouts["activity"], study.activity_groups),
        lasts_s=bouts["end_s"] - bouts["start_s"],
    )
    figures: Numbers = {}
    steps_s = bouts[bouts["group"] == roles.STEP].groupby("participant")["lasts_s"].first()
    if people := len(steps_s):
        planned_s = max(Options(**study.options).step_rates)[0]
        figures["Completed the step test"] = (int(sum(steps_s >= planned_s - _LEEWAY_S)), people)
        figures["Shortest step test (min)"] = (steps_s.min() / 60, people)
    planned = {n: span for phases in study.windows.phases.values() for n, span in phases.items()}
    on_the_belt = bouts["group"].isin([roles.WALK, roles.GRADED, roles.RUN])
    if len(phases := bouts[on_the_belt & bouts["activity"].isin(planned)]):
        figures |= _treadmill(phases, planned)
    caption = "Someone who stops between two phases counts up to the end of the earlier."
    _add_numbers_table(out, "completion", "Who completed the tests", caption, figures)


def _treadmill(phases: pd.DataFrame, planned: dict[str, tuple[float, float]]) -> Numbers:
    from_s, to_s = np.array([planned[name] for name in phases["activity"]]).T
    reached_s = (from_s + phases["lasts_s"]).groupby(phases["participant"]).max()
    runs, people = (phases["group"] == roles.RUN).to_numpy(), len(reached_s)
    running_s = phases[runs].groupby("participant")["lasts_s"].sum()
    walking_to_s = to_s[~runs].max(initial=0)
    return {
        "Median treadmill test (min)": (reached_s.median() / 60, people),
        "Shortest treadmill test (min)": (reached_s.min() / 60, people),
        "Longest treadmill test (min)": (reached_s.max() / 60, people),
        "Completed the walking phases": (int(sum(reached_s >= walking_to_s - _LEEWAY_S)), people),
        "Ran for a minute or more": (int(sum(running_s >= 60 - 1e-6)), people),
    }


def step_test(results: Results, out: Exhibits) -> None:
    epochs = final_curves(results).epochs
    rows = calibration_rows(epochs, "hr", "step") & np.isfinite(epochs.pai)
    if not rows.any():
        raise UnsupportedError("the cohort has no step test with calorimetry")
    traits = {name: epochs.traits[name][epochs.who] for name in ("male", "shr_bpm")}
    designs = {
        "Step PAI on time": {"minutes": epochs.middle_s / 60},
        "Step PAI on ACC": {"acc_m_s2": epochs.x["acc"]},
        "Step PAI on HRaS": {"hras_bpm": epochs.x["hr"]} | traits,
    }
    fits = {}
    for name, terms in designs.items():
        with out.part(name):
            fits[name] = regress(epochs, epochs.pai, terms, rows)
            out.values |= fits[name].values(name)
    if fits:
        caption = "PAI in J/min/kg after the test's first minute, by random-effects GLS. Men are 1."
        out.tables.append(Table("step_test", "The step test", caption, *laid_out(fits)))


def responses(results: Results, out: Exhibits) -> None:
    epochs, figures = final_curves(results).epochs, {}
    for name, values in {"PAI": epochs.pai, "ACC": epochs.x["acc"], "HRaS": epochs.x["hr"]}.items():
        means = pd.Series(epochs.means(values, epochs.walk_test))
        figures[f"Walk test: mean {name}"] = (means.mean(), means.count())
        figures[f"Walk test: SD of {name}"] = (means.std(), means.count())
    for phase in roles.PHASES:
        rows = epochs.of_group(phase) & np.isfinite(epochs.pai)
        pai, people = pd.Series(epochs.pai[rows]), len(np.unique(epochs.who[rows]))
        figures[f"Mean PAI in {spaced(phase)}"] = (pai.mean(), people)
        figures[f"SD of PAI in {spaced(phase)}"] = (pai.std(), people)
    figures |= _lift_work(epochs) | _recovery_and_rmssd(epochs) | _rest(results.people)
    caption = (
        "PAI in J/min/kg, ACC in m/s² and HRaS in beats/min. The walk test's figures are over people, "
        "and the phases' over epochs. Lift work is that of the prescribed rate."
    )
    _add_numbers_table(out, "responses", "Responses to the tests", caption, figures)


def _lift_work(epochs: Epochs) -> Numbers:
    rows = calibration_rows(epochs, "hr", "step") & np.isfinite(epochs.pai)
    ratio = pd.Series(
        epochs.means(epochs.pai, rows) / epochs.means(lift_work_j_min_kg(epochs), rows)
    )
    women, men = (ratio[epochs.traits["male"] == sex].dropna() for sex in (0, 1))
    p = t_test_p(women, men, paired=False)
    return {
        "PAI over lift work rate": (ratio.mean(), ratio.count()),
        "PAI over lift work rate: P between the sexes": (p, len(women) + len(men)),
    }


def _recovery_and_rmssd(epochs: Epochs) -> Numbers:
    rmssd, recovery = (epochs.traits[n] for n in ("ln_step_rmssd", "step_recovery_hras_bpm"))
    known = np.isfinite(rmssd + recovery)
    r = pearson_r(rmssd[known], recovery[known]) if known.sum() > 2 else np.nan
    return {"Step test: r of ln RMSSD with recovery HRaS": (r, int(known.sum()))}


def _rest(people: pd.DataFrame) -> Numbers:
    body = people.reindex(columns=["mass_kg", "height_cm", "age_y", "male"]).astype(float)
    predicted = mifflin_kj_min(*(body[name] for name in body))
    ratio = (measured_rest(people) / predicted).dropna()
    return {"RMR, measured over Mifflin's prediction": (ratio.mean(), len(ratio))}


def measured_rest(people: pd.DataFrame) -> pd.Series:
    rest = people.reindex(columns=["rmr_kj_min", "rmr_method"])
    return rest["rmr_kj_min"].mask(rest["rmr_method"].isin(["henry", "mifflin", "met"]))


def acc_against_speed(results: Results, out: Exhibits) -> None:
    epochs = final_curves(results).epochs
    rows = epochs.of_group(roles.WALK, roles.GRADED, roles.RUN)
    speed = _speed_km_h(results, epochs)
    if not np.isfinite((speed + epochs.x["acc"])[rows]).any():
        raise UnsupportedError("no epoch has acceleration and a phase of the treadmill test")
    fits = {"ACC on speed": regress(epochs, epochs.x["acc"], {"speed_km_h": speed}, rows)}
    out.values |= fits["ACC on speed"].values("ACC on speed")
    caption = "ACC in m/s², in the treadmill's phases."
    advice = "The speeds are those of `options.treadmill_speeds`."
    out.tables.append(
        Table("speed", "Acceleration against speed", caption, *laid_out(fits), advice=advice)
    )


def _speed_km_h(results: Results, epochs: Epochs) -> Floats:
    phases = results.study.windows.phases.values()
    begins_s = {name: span[0] for spans in phases for name, span in spans.items()}
    table = epochs.table.assign(begins_s=epochs.table["activity"].map(begins_s))
    middle_s = epochs.elapsed_s + column_of(table, "end_s") / 2 - column_of(table, "start_s") / 2
    times_s, speeds = zip(*sorted(epochs.options.treadmill_speeds), strict=True)
    return np.interp(column_of(table, "begins_s") + middle_s, times_s, speeds)


def time_shift(results: Results, out: Exhibits) -> None:
    """Add the table of level 7's lines, with PAI set against the ACC of one and two epochs before."""
    curves, rows = final_curves(results), []
    epochs, acc = curves.epochs, curves.epochs.x["acc"]
    earlier = {shift: _earlier(epochs, acc, shift) for shift in (0, 1, 2)}
    for segment in curves.segments("acc"):
        shared = curves.rows(segment) & np.isfinite(sum(earlier.values()))
        if not shared.any():
            raise UnsupportedError("there is no acceleration in level walking")
        for shift, x in earlier.items():
            fit = regress(epochs, epochs.pai, {"slope": x}, shared)
            slope, constant = fit.estimates["slope"], fit.estimates[INTERCEPT]
            line = {"slope": slope, "constant": constant}
            line["mean_pai"] = constant + slope * acc[shared].mean()
            rows.append({"segment": segment, "shift_epochs": shift} | line | fit.statistics)
    data = pd.DataFrame(rows)
    unshifted = data.groupby("segment")["mean_pai"].transform("first")
    data["change_percent"] = 100 * (data["mean_pai"] / unshifted - 1)
    once = data[data["shift_epochs"] == 1]
    out.values["PAI for a shift of one epoch"] = np.average(
        once["change_percent"], weights=once["n"]
    )
    shown = pd.DataFrame(
        {
            "Line": data["segment"],
            "Epochs earlier": data["shift_epochs"].astype(str),
            "Slope": data["slope"].map(significant),
            "Constant": data["constant"].map(significant),
            "R² overall": data["r2_overall"].map(lambda r2: fixed(r2, 3)),
            "Change in estimated PAI (%)": data["change_percent"].map(fixed),
        }
    )
    caption = "Level 7's lines with earlier acceleration, each applied to the same mean ACC."
    out.tables.append(Table("time_shift", "Shifting acceleration in time", caption, data, shown))


def _earlier(epochs: Epochs, values: Floats, shift: int) -> Floats:
    """Return the value of the epoch `shift` places earlier in the same group, or NaN if it is lacking."""
    table = epochs.table.assign(value=values)
    before = table.groupby(["participant", "session", GROUP])[["value", "start_s"]].shift(shift)
    wanted_s = table["start_s"] - shift * (table["end_s"] - table["start_s"])
    return before["value"].where((before["start_s"] - wanted_s).abs() < 1e-3).to_numpy(float)
