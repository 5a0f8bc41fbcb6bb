"""What the fit to all training people has to show: equations, their R², and parameters."""

from contextlib import suppress

import numpy as np
import pandas as pd

from kcalibrate.base.arrays import Floats, Mask
from kcalibrate.base.errors import UnsupportedError, listing
from kcalibrate.base.store import Tables
from kcalibrate.fits.gls import three_r2
from kcalibrate.fits.least_squares import r_squared
from kcalibrate.models.outcome import Outcome
from kcalibrate.papers.brage2007 import roles
from kcalibrate.papers.brage2007.calibration import parameters
from kcalibrate.papers.brage2007.curves import Curves
from kcalibrate.papers.brage2007.levels import LEVELS, Level, model_name


def _segments(curves: Curves, kind: str) -> list[str]:
    if kind == "hr":
        return ["hr"]
    return (
        ["walk", "run"]
        if (curves.rows("run") & curves.training[curves.epochs.who]).any()
        else ["walk"]
    )


def describe(curves: Curves, kind: str, level: Level, outcome: Outcome) -> None:
    """Fill in a model's facts and coefficients. Raises UnsupportedError if it cannot be fitted."""
    parts = ["acc", "hr"] if kind == "branched" else [kind]
    equations = {s: curves.equation(level, s) for part in parts for s in _segments(curves, part)}
    if level.test == "walking" and not curves.epochs.of_group(roles.RUN).any():
        raise UnsupportedError("no one ran, so this is the level itself")
    if kind == "branched":
        both = " and ".join(model_name(part, level) for part in parts)
        outcome.facts |= {"method": "combine", "specification": both}
        return
    x, texts, tables = {"acc": "acc_m_s2", "hr": "hras_bpm"}[kind], [], []
    for segment, equation in equations.items():
        suffix = "" if kind == "hr" else f" ({segment})"
        table = equation.fit.coefficients()
        terms = table["term"].str.replace(r"^x\b", x, regex=True)
        tables.append(table.assign(term=terms + suffix))
        texts.append((" + ".join(terms[1:]) or "1") + suffix)
        if equation.dropped:
            text = f"Fitted without {listing(equation.dropped)}: the cohort lacks it, or it does not vary."
            outcome.note("assumption", text)
    if kind == "acc" and "run" not in equations:
        outcome.note("assumption", "No one ran, so the walking line holds for all accelerations.")
    outcome.tables["coefficients"] = pd.concat(tables)
    steps = [
        equation.fit.steps for equation in equations.values() if equation.fit.steps is not None
    ]
    if steps:
        outcome.tables["steps"] = pd.concat(steps)
    outcome.facts |= {"specification": "; ".join(texts), **goodness(curves, kind, level, flat=True)}


def goodness(curves: Curves, kind: str, level: Level, *, flat: bool) -> dict[str, float]:
    """Of the equation for heart rate; of the whole curve for acceleration, with or without the
    graded walking.
    """
    epochs, segments = curves.epochs, _segments(curves, kind)
    size = sum(curves.equation(level, segment).fit.size for segment in segments)
    if kind == "hr":
        equation = curves.equation(level, "hr")
        training = equation.training
        return _goodness(training.y, equation.fit.predict(training), training.groups, size)
    phases = [roles.WALK, roles.RUN, *[roles.GRADED] * (not flat)]
    rows: Mask = epochs.of_group(*phases) & curves.training[epochs.who]
    fitted, y = curves.from_acc(level, rows), epochs.pai[rows]
    known = np.isfinite(fitted + y)
    return _goodness(y[known], fitted[known], pd.factorize(epochs.who[rows][known])[0], size)


def _goodness(y: Floats, fitted: Floats, groups: np.ndarray, size: int) -> dict[str, float]:
    return {
        "n_fit": len(y),
        "n_participants_fit": groups.max() + 1,
        "r2": r_squared(y, fitted),
        "see": np.sqrt(np.sum((y - fitted) ** 2) / (len(y) - size)),
        **three_r2(y, fitted, groups),
    }


def tables(curves: Curves, models: set[str]) -> Tables:
    """`calibration` by person, `thresholds`, and `acc_all_phases` for Table 2's parentheses."""
    own = {"participant": curves.epochs.people}
    tests = {"treadmill": ("hr", "walk", "run"), "walking": ("hr",), "step": ("hr", "walk")}
    for test, segments in (tests | {"walk": ("hr", "walk")}).items():
        for segment in segments:
            signal = {"hr": "hr"}.get(segment, f"acc_{segment}" if test == "treadmill" else "acc")
            for gas, suffix in {True: "vo2", False: "no_vo2"}.items():
                found = parameters(curves.epochs, segment, test, gas, curves.usual)
                own |= {f"{signal}_{name}_{test}_{suffix}": v for name, v in found.items()}
    thresholds = []
    if any(name.startswith("acc") for name in models):
        names = ("acc_flex", "acc_walk_to", "acc_run_from")
        thresholds += [(n, 0.0, v, "learnt") for n, v in zip(names, curves.acc_joints, strict=True)]
    if any(name.startswith("hr") for name in models):
        thresholds += [(f"hras_{name}", *line) for name, line in curves.hr_lines.items()]
    all_phases = []
    for level in LEVELS:
        with suppress(UnsupportedError):
            if model_name("acc", level) in models:
                all_phases.append(
                    {"level": level.name, **goodness(curves, "acc", level, flat=False)}
                )
    return {
        "calibration": pd.DataFrame(own).dropna(axis=1, how="all"),
        "thresholds": pd.DataFrame(thresholds, columns=["point", "per_shr", "constant", "source"]),
        "acc_all_phases": pd.DataFrame(all_phases),
    }
