"""Running a study's models."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from kcalibrate.arrays import Floats
from kcalibrate.catalogue.equations import catalogue
from kcalibrate.config.model import Model
from kcalibrate.config.stages import ModelSettings
from kcalibrate.errors import InputError, UnsupportedError
from kcalibrate.findings import (
    Exclusion,
    Note,
    exclusion_table,
    in_reading_order,
    left_out,
    note_table,
)
from kcalibrate.models import branched, ols, stepwise
from kcalibrate.models.design import design_matrix
from kcalibrate.models.formula import parse_formula
from kcalibrate.models.least_squares import r_squared
from kcalibrate.models.problem import Fit, Problem
from kcalibrate.models.published import apply_equation
from kcalibrate.models.validation import (
    DEVELOPMENT,
    FEWEST_TO_FIT,
    VALIDATION,
    leave_one_out,
    split_samples,
)
from kcalibrate.store import Tables, stack
from kcalibrate.windows.epochs import KEYS

FITS: dict[str, Callable[[Problem], Fit]] = {
    "ols": ols.fit,
    "stepwise": stepwise.fit,
    "branched": branched.fit,
}
_INFERENCE = ["se", "ci_low", "ci_high", "p", "df"]
COLUMNS = {
    "models": [
        *("model", "label", "method", "criterion", "specification", "validation"),
        *("n_fit", "n_participants_fit", "r2", "r2_adjusted", "see"),
        *("selected", "branch_by", "cutoff"),
    ],
    "coefficients": ["model", "term", "estimate", *_INFERENCE]
    + [f"{name}_clustered" for name in _INFERENCE],
    "steps": ["model", "step", *stepwise.Step._fields],
    "predictions": ["model", *KEYS, "measured", "predicted"],
}


@dataclass
class Outcome:
    """What one model adds to the study's tables."""

    facts: dict[str, object]
    tables: Tables
    exclusions: list[Exclusion] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)


def run_models(cohort: Tables, settings: ModelSettings, place: str) -> Tables:
    """The tables of `COLUMNS`, and `participants`, `exclusions` and `notes` brought up to date."""
    features, people = cohort["features"], cohort["participants"]
    people = people.assign(analysed=people["participant"].isin(features["participant"]))
    models = {name: settings.models[name] for name in cohort["supported"]["model"]}
    samples = None
    if settings.validation == "holdout":
        samples = split_samples(people[people["analysed"]], settings.development_share, place)
        people["sample"] = people["participant"].map(samples)
    if models:
        fitting = any(model.formula for model in models.values())
        _refuse_too_few(features, samples, settings.validation, fitting, place)
    outcomes, notes = {}, []
    for name, model in models.items():
        try:
            outcomes[name] = _run(name, model, features, samples, settings)
        except UnsupportedError as why:
            if not model.optional:
                remedy = "Add participants or data, or simplify the model."
                raise InputError(f"{place}.models.{name}", str(why), remedy) from None
            notes.append(left_out(f"Model {model.label or name}", why))
    exclusions = [row for outcome in outcomes.values() for row in outcome.exclusions]
    notes += [note for outcome in outcomes.values() for note in outcome.notes]
    return gather(outcomes) | {
        "about": cohort["about"],
        "participants": people,
        "exclusions": in_reading_order(stack([cohort["exclusions"], exclusion_table(exclusions)])),
        "notes": stack([cohort["notes"], note_table(notes)]),
    }


def gather(outcomes: dict[str, Outcome]) -> Tables:
    tables = {}
    for table, columns in COLUMNS.items():
        parts = [pd.DataFrame(columns=columns)]
        for name, outcome in outcomes.items():
            own = pd.DataFrame([outcome.facts]) if table == "models" else outcome.tables.get(table)
            parts += [] if own is None else [own.assign(model=name)]
        tables[table] = stack(parts).reindex(columns=columns)
    return tables


def _refuse_too_few(
    features: pd.DataFrame, samples: pd.Series | None, validation: str, fitting: bool, place: str
) -> None:
    count = features["participant"].nunique() if samples is None else sum(samples == DEVELOPMENT)
    remedy = "Add participants, or set `validation: none` for results that are in sample."
    if fitting and count < FEWEST_TO_FIT[validation]:
        raise InputError(f"{place}.validation", _too_few(count, validation), remedy)
    if samples is not None and not any(samples == VALIDATION):
        cause = "too few participants: none with usable data is in the validation sample"
        raise InputError(f"{place}.validation", cause, remedy)


def _too_few(count: int, validation: str) -> str:
    needed = FEWEST_TO_FIT[validation]
    return f"too few participants to fit to ({count}; `{validation}` needs at least {needed})"


def _run(
    name: str,
    model: Model,
    features: pd.DataFrame,
    samples: pd.Series | None,
    settings: ModelSettings,
) -> Outcome:
    criterion = model.criterion or settings.criterion
    table = features.dropna(subset=[criterion, *model.predictors()])
    judged = np.ones(len(table), bool)
    if samples is not None:
        judged = (table["participant"].map(samples) == VALIDATION).to_numpy()
    if not judged.any():
        raise UnsupportedError("no epoch on which to judge it has all of its features")
    outcome = Outcome({"label": model.label or name, "criterion": criterion}, {})
    failures: dict[str, str] = {}
    if model.formula:
        design = design_matrix(parse_formula(model.formula), table)
        problem = Problem(model, design, table[criterion].to_numpy(float), table)
        predicted, failures = _fit_and_predict(problem, judged, settings.validation, outcome)
    else:
        predicted = _apply(model, table, outcome)
    rows = table[KEYS].assign(measured=table[criterion], predicted=predicted)
    lost = np.isnan(predicted) & (judged | bool(model.formula))
    outcome.tables["predictions"] = rows[judged & ~lost]
    if outcome.tables["predictions"].empty:
        raise UnsupportedError(next(iter(failures.values()), "it predicts no epoch"))
    outcome.exclusions += [
        Exclusion(
            **row,
            stage="models",
            reason=failures.get(row["participant"], "the model is undefined for these values"),
            scope="prediction",
            model=name,
        )
        for row in rows.loc[lost, KEYS].to_dict("records")
    ]
    return outcome


def _apply(model: Model, table: pd.DataFrame, outcome: Outcome) -> Floats:
    """A model that learns nothing from this cohort."""
    outcome.facts["validation"] = "external"
    if model.column:
        outcome.facts |= {"method": "column", "specification": model.column}
        return table[model.column].to_numpy(float)
    equation = catalogue()[model.equation or ""]
    outcome.facts |= {"method": "equation", "specification": str(equation)}
    text = f"Made for the {equation.site}, on {equation.population}. {equation.caution or ''}"
    outcome.notes.append(Note("assumption", f"Model {outcome.facts['label']}", text.strip()))
    return apply_equation(equation, table, model.inputs)


def _fit_and_predict(
    problem: Problem, judged: np.ndarray, validation: str, outcome: Outcome
) -> tuple[Floats, dict[str, str]]:
    """Coefficients come from the development sample of a hold-out, and otherwise from everyone."""
    defined = np.isfinite(problem.design.x.sum(axis=1))
    training = problem.take(defined & ~judged if validation == "holdout" else defined)
    people, size = training.table["participant"].nunique(), len(training.y)
    if people < FEWEST_TO_FIT[validation]:
        raise UnsupportedError(_too_few(people, validation))
    fit = FITS[problem.model.fit](training)
    fitted = fit.predict(training)
    r2, df = r_squared(training.y, fitted), (size - fit.size) or np.nan
    outcome.facts |= {
        "method": problem.model.fit,
        "specification": problem.model.formula,
        "validation": validation,
        "n_fit": size,
        "n_participants_fit": people,
        "r2": r2,
        "r2_adjusted": 1 - (1 - r2) * (size - 1) / df,
        "see": np.sqrt(np.sum((training.y - fitted) ** 2) / df),
        **fit.facts,
    }
    outcome.tables["coefficients"] = fit.coefficients()
    if fit.steps is not None:
        outcome.tables["steps"] = fit.steps
    predicted = np.full(len(defined), np.nan)
    failures: dict[str, str] = {}
    if validation == "leave_one_out":
        predicted[defined], failures = leave_one_out(training, FITS[problem.model.fit])
    else:
        predicted[defined] = fit.predict(problem.take(defined))
    return predicted, failures
