"""Applying a model of the config to the minutes of free-living records."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from kcalibrate.arrays import Floats
from kcalibrate.config.model import Model
from kcalibrate.config.stages import ModelSettings
from kcalibrate.errors import UnsupportedError, listing
from kcalibrate.features.groups import among
from kcalibrate.features.motion import GROWS_WITH_EPOCH
from kcalibrate.models.combined import combine
from kcalibrate.models.design import design_matrix
from kcalibrate.models.formula import parse_formula
from kcalibrate.models.guard import clipped
from kcalibrate.models.methods import method_of
from kcalibrate.models.outcome import Outcome
from kcalibrate.models.problem import Problem
from kcalibrate.models.published import apply_equation
from kcalibrate.models.validation import DEVELOPMENT, leave_one_out
from kcalibrate.quantities import base_name
from kcalibrate.store import Tables
from kcalibrate.windows.days import MINUTE_S


def minute_estimates(
    model: Model,
    cohort: Tables,
    samples: pd.Series | None,
    settings: ModelSettings,
    earlier: Mapping[str, Outcome],
) -> pd.DataFrame:
    """`estimate`, and any `branch`, for every minute. A fit is validated as in the lab: a person's
    minutes are predicted without their own epochs, and a hold-out predicts its validation sample.
    """
    minutes = cohort["minutes"]
    lacking = [n for n in model.predictors() if n not in minutes or minutes[n].isna().all()]
    if lacking or "activity" in model.predictors():
        raise UnsupportedError(
            f"the free-living records have no {listing(lacking or ['activity'])}"
        )
    known = minutes.dropna(subset=model.predictors())
    found = pd.DataFrame(index=known.index)
    if model.column:
        found["estimate"] = known[model.column]
    elif equation := model.definition:
        if equation.epoch_s not in (None, MINUTE_S):
            raise UnsupportedError(f"the equation holds for epochs of {equation.epoch_s:g} s")
        found["estimate"] = apply_equation(equation, known, model.inputs)
    elif how := model.combine:
        parts = [earlier.get(name) for name in (how.from_acc, how.from_hr)]
        tables = [part.tables["minutes"] for part in parts if part and "minutes" in part.tables]
        if len(tables) < 2:
            raise UnsupportedError("a model that it combines has no estimates for them")
        from_acc, from_hr = (table.loc[known.index, "estimate"].to_numpy() for table in tables)
        found["estimate"], branch = combine(how, known, from_acc, from_hr)
        found["branch"] = branch.astype(str)
    else:
        found["estimate"] = _fitted(model, cohort["features"], known, samples, settings)
    return found.assign(estimate=found["estimate"].clip(lower=model.floor)).reindex(minutes.index)


def _fitted(
    model: Model,
    features: pd.DataFrame,
    minutes: pd.DataFrame,
    samples: pd.Series | None,
    settings: ModelSettings,
) -> Floats:
    criterion, names = model.criterion or settings.criterion, model.predictors()
    epochs = features[among(features, model.activities)].dropna(subset=[criterion, *names])
    wanted = np.ones(len(minutes), bool)
    if samples is not None:
        epochs = epochs[epochs["participant"].map(samples) == DEVELOPMENT]
        wanted = (minutes["participant"].map(samples) != DEVELOPMENT).to_numpy()
    sums = [name for name in names if base_name(name) in GROWS_WITH_EPOCH]
    if sums and ((epochs["end_s"] - epochs["start_s"] - MINUTE_S).abs() > 1e-3).any():
        raise UnsupportedError(
            f"{listing(sums)} grows with the epoch, so `windows.epoch_s` must be 60"
        )
    leave_out = settings.validation == "leave_one_out"
    inside, outside = clipped(minutes, epochs, names, leave_out=leave_out)
    table = pd.concat(
        [epochs, inside if model.outside_range == "clip" else minutes], ignore_index=True
    )
    design = design_matrix(parse_formula(model.formula or ""), table)
    problem = Problem(model, design, table[criterion].to_numpy(float), table)
    is_epoch, defined = np.arange(len(table)) < len(epochs), np.isfinite(design.x.sum(axis=1))
    wanted = wanted & defined[~is_epoch] & ~(outside & (model.outside_range == "exclude"))
    training, method = problem.take(is_epoch & defined), method_of(model)
    new, fit = problem.take(~is_epoch).take(wanted), method.fit(training)
    estimate = np.full(len(minutes), np.nan)
    estimate[wanted] = (
        leave_one_out(training, new, method, fit)[0] if leave_out else fit.predict(new)
    )
    return estimate
