"""What the fit to all training people has to show: equations, their R², and parameters."""

from contextlib import suppress
from dataclasses import asdict, replace

import numpy as np
import pandas as pd

from kcalibrate.base.errors import UnsupportedError, listing
from kcalibrate.fits.design import INTERCEPT
from kcalibrate.fits.gls import three_r2
from kcalibrate.fits.least_squares import r_squared
from kcalibrate.fits.problem import FitStatistics
from kcalibrate.models.outcome import Outcome
from kcalibrate.models.record import Extent, ModelRecord
from kcalibrate.papers.brage2007 import roles
from kcalibrate.papers.brage2007.analysis.calibration import (
    calibration_rows,
    parameters,
    unmeasured_tests,
)
from kcalibrate.papers.brage2007.analysis.curves import Curves
from kcalibrate.papers.brage2007.analysis.levels import LEVELS, Level, candidates, model_name
from kcalibrate.papers.brage2007.analysis.measures import reference_note
from kcalibrate.papers.brage2007.analysis.shapes import AccCurve
from kcalibrate.papers.brage2007.analysis.term_names import LINES


def fitted_outcome(curves: Curves, kind: str, level: Level, record: ModelRecord) -> Outcome:
    """Return a model's outcome with its statistics and coefficients, or raise UnsupportedError."""
    outcome = Outcome(record)
    parts = ["acc", "hr"] if kind == "branched" else [kind]
    equations = {s: curves.equation(level, s) for part in parts for s in curves.segments(part)}
    if level.test == "walking" and not curves.epochs.of_group(roles.RUN).any():
        raise UnsupportedError("no one ran, so this is the level itself")
    if kind == "branched":
        record.method, record.parts = "combine", [model_name(part, level) for part in parts]
        record.specification = " and ".join(record.parts)
        return outcome
    x, texts, tables = roles.SIGNALS[kind], [], []
    for segment, equation in equations.items():
        suffix = "" if kind == "hr" else f" ({segment})"
        table = equation.fit.coefficients()
        terms = table["term"].str.replace(r"^x\b", x, regex=True)
        tables.append(table.assign(term=terms + suffix))
        texts.append((" + ".join(terms[1:]) or "1") + suffix)
        _say_what_was_changed(outcome, curves, level, segment)
    if kind == "acc" and "run" not in equations:
        who = "Under three people ran for a minute" if curves.rows("run").any() else "No one ran"
        outcome.note("assumption", f"{who}, so the walking line holds for all accelerations.")
    outcome.coefficients = pd.concat(tables)
    steps = [
        equation.fit.steps for equation in equations.values() if equation.fit.steps is not None
    ]
    if steps:
        outcome.steps, record.p_remove = pd.concat(steps), curves.epochs.options.p_remove
        record.p_counts = "epochs"
    record.specification = "; ".join(texts)
    fitted, record.statistics = goodness_of_fit(curves, kind, level, flat=True)
    record.fitted_on = Extent.of(fitted)
    outcome.used.append(curves.epochs.keys.index.isin(fitted.index))
    if level.test != "none":
        rows = [calibration_rows(curves.epochs, segment, level.test) for segment in equations]
        is_tested = np.any(rows, axis=0)
        record.calibrated_on = Extent.of(curves.epochs.keys[is_tested])
        outcome.used.append(is_tested)
    if not level.calorimetry and level.test in unmeasured_tests(curves.epochs, curves.training):
        outcome.notes.append(reference_note(level.test, curves.epochs.options))
    return outcome


def _say_what_was_changed(outcome: Outcome, curves: Curves, level: Level, segment: str) -> None:
    equation, options = curves.equation(level, segment), curves.epochs.options
    if equation.dropped:
        text = (
            f"Fitted without {listing(equation.dropped)}: the cohort lacks it, or it does not vary."
        )
        outcome.note("assumption", text)
    if options.backward == "full" and equation.terms != candidates(level, segment)[0]:
        outcome.note("assumption", "There are too few people to start from all candidate terms.")
    if equation.terms == ["x"] and level.terms(segment) != ["x"]:
        outcome.note("assumption", "Too few people ran for its terms: all have one running line.")
    people, where = curves.epochs.people[equation.replaced], ""
    if (segment, level.test) == ("hr", "treadmill"):
        people = curves.epochs.people[curves.doubtful_hr_lines(level)[0]]
        where = " outside the heart rates of their test"
    if len(people):
        text = (
            f"In {listing(people, 8)}, the person's own slope or ratio is not within a factor of "
            f"{options.slope_limit:g} of the group's median, which stands in for it{where}."
        )
        outcome.note("caution", text)


def goodness_of_fit(
    curves: Curves, kind: str, level: Level, *, flat: bool
) -> tuple[pd.DataFrame, FitStatistics]:
    """Return the fitted epochs' keys, and the statistics of the fit.

    For heart rate they are of the equation. For acceleration they are of the whole curve, without
    the graded walking if `flat`.
    """
    epochs, segments = curves.epochs, curves.segments(kind)
    size = sum(curves.equation(level, segment).fit.size for segment in segments)
    if kind == "hr":
        equation = curves.equation(level, "hr")
        rows = curves.rows("hr") & np.isin(epochs.who, equation.training.table["participant"])
        fitted = equation.fit.predict(equation.training)
    else:
        phases = [roles.WALK, roles.RUN] if flat else [roles.WALK, roles.RUN, roles.GRADED]
        rows = epochs.of_group(*phases) & curves.training[epochs.who]
        fitted = curves.acc_curve(level).at(epochs.x["acc"][rows], epochs.who[rows])
        known = np.isfinite(fitted + epochs.pai[rows])
        rows[np.flatnonzero(rows)], fitted = known, fitted[known]
    y, groups = epochs.pai[rows], pd.factorize(epochs.who[rows])[0]
    see = np.sqrt(np.sum((y - fitted) ** 2) / (len(y) - size))
    statistics = replace(three_r2(y, fitted, groups), r2=r_squared(y, fitted), see=see)
    return epochs.keys[rows], statistics


def _links(curve: AccCurve) -> list[tuple[str, float]]:
    """Return the terms of the lines below walking and from walking to running, of a shared curve."""
    flex, walk_to, run_from = curve.flex[0], curve.walk_to[0], curve.run_from[0]
    at_flex, walking, running = (values[0] for values in curve.at_joints())
    links = [("acc_m_s2 (extrapolation)", at_flex / flex)] if flex > 0 else []
    if run_from > walk_to:
        slope = (running - walking) / (run_from - walk_to)
        links.append(("acc_m_s2 (interpolation)", slope))
        links.append((f"{INTERCEPT} (interpolation)", walking - slope * walk_to))
    return links


def tables(curves: Curves, models: set[str]) -> dict[str, pd.DataFrame]:
    """Return `calibration` by person, `thresholds`, and Table 2's `acc_links` and `acc_all_phases`."""
    by_person = {"participant": curves.epochs.people}
    for line in LINES:
        individual = parameters(curves.epochs, *line, curves.usual)
        by_person |= {line.name_of(name): individual[name] for name in line.parameters}
    thresholds = []
    if any(name.startswith("acc") for name in models):
        names = ("acc_flex", "acc_walk_to", "acc_run_from")
        thresholds += [(n, 0.0, v, "learnt") for n, v in zip(names, curves.acc_joints, strict=True)]
    if any(name.startswith("hr") for name in models):
        thresholds += [(f"hras_{name}", *line) for name, line in curves.hr_lines.items()]
    all_phases, links = [], []
    if "acc_level7" in models:
        links = _links(curves.acc_curve(LEVELS[-1]))
    for level in LEVELS:
        with suppress(UnsupportedError):
            if model_name("acc", level) in models:
                fitted, statistics = goodness_of_fit(curves, "acc", level, flat=False)
                sizes = {
                    "n_fit": len(fitted),
                    "n_participants_fit": fitted["participant"].nunique(),
                }
                all_phases.append({"level": level.name, **sizes, **asdict(statistics)})
    return {
        "calibration": pd.DataFrame(by_person).dropna(axis=1, how="all"),
        "thresholds": pd.DataFrame(thresholds, columns=["point", "per_shr", "constant", "source"]),
        "acc_links": pd.DataFrame(links, columns=["term", "estimate"]).astype({"estimate": float}),
        "acc_all_phases": pd.DataFrame(all_phases).dropna(axis=1, how="all"),
    }
