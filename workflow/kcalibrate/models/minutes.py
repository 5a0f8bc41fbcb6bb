"""Applying a model of the config to the minutes of free-living records."""

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd

from kcalibrate.base.arrays import Floats
from kcalibrate.base.errors import UnsupportedError, listing
from kcalibrate.base.packed import columns_of, filled_columns, pack, unpack
from kcalibrate.catalogue.equations import Equation
from kcalibrate.config.formula import parse_formula
from kcalibrate.config.model import Model
from kcalibrate.config.stages import ModelSettings
from kcalibrate.dataset.daily_cleaning import ARTEFACT, DEAD_ACCELEROMETER, DEAD_STRAP
from kcalibrate.dataset.tables import Dataset
from kcalibrate.fits.design import design_matrix
from kcalibrate.fits.methods import method_of
from kcalibrate.fits.problem import Problem
from kcalibrate.models.combined import combine
from kcalibrate.models.guard import clipped
from kcalibrate.models.outcome import Outcome
from kcalibrate.models.published import apply_equation, estimates_of
from kcalibrate.models.rescaling import Rescaling
from kcalibrate.models.validation import DEVELOPMENT, leave_one_out
from kcalibrate.quantities.columns import grows_with_epoch, quantity_of
from kcalibrate.windows.days import MINUTE_S
from kcalibrate.windows.groups import among


def minute_estimates(
    model: Model,
    dataset: Dataset,
    samples: pd.Series | None,
    settings: ModelSettings,
    earlier: Mapping[str, Outcome],
    rescaling: Rescaling | None,
) -> pd.DataFrame:
    """`estimate`, and any `branch`, for every minute, packed in the same parts as the minutes.

    `rescaling` brings a device's column to the criterion's unit.
    """
    packed, equation = dataset.packed_minutes, model.definition
    filled, names = filled_columns(packed), model.needs_in(columns_of(packed))
    if dataset.days[[f"{DEAD_ACCELEROMETER}_min", f"{DEAD_STRAP}_min"]].any(axis=None):
        filled |= set(model.predictors()) & set(columns_of(packed))  # days.csv will say why not
    is_applied = model.estimate_column in names  # to the signals, at its own epoch
    if is_applied and model.estimate_column not in filled:
        raise UnsupportedError(
            "the free-living records do not suit it: see its epoch and its counts"
        )
    if lacking := [name for name in names if name not in filled]:
        raise UnsupportedError(f"the free-living records have no {listing(lacking)}")
    if equation and not is_applied and not _suits_minutes(equation):
        raise UnsupportedError(f"the equation holds for epochs of {equation.epoch_s:g} s")
    how = model.combine
    sources = [earlier.get(how.from_acc), earlier.get(how.from_hr)] if how else []
    combined = [unpack(part.minutes) for part in sources if part and part.minutes is not None]
    if len(combined) < len(sources):
        raise UnsupportedError("a model that it combines has no estimates for them")
    predict = (
        held_out_predictor(model, dataset.features, samples, settings) if model.formula else None
    )

    def estimates(minutes: pd.DataFrame, *others: pd.DataFrame) -> pd.DataFrame:
        lacks_input = minutes.reindex(columns=model.predictors()).isna().any(axis=1)
        known = minutes[~(lacks_input & minutes[DEAD_ACCELEROMETER])].dropna(subset=names)
        estimated = pd.DataFrame(index=known.index)
        if predict:
            estimated["estimate"] = predict(known) if len(known) else np.nan
        elif equation:
            estimated["estimate"] = estimates_of(model, known)
            if is_applied and _takes_heart_rate(model):
                cleaned = known[known[ARTEFACT]]
                estimated.loc[cleaned.index, "estimate"] = _where_cleaned(model, cleaned)
        elif how:
            from_acc, from_hr = (other.loc[known.index, "estimate"].to_numpy() for other in others)
            estimated["estimate"], branch = combine(how, known, from_acc, from_hr)
            estimated["branch"] = branch.astype(str)
        else:
            estimated["estimate"] = rescaling.apply(known) if rescaling else known[model.column]
        estimated["estimate"] = estimated["estimate"].clip(lower=model.floor)
        return estimated.reindex(minutes.index)

    return pack(map(estimates, unpack(packed), *combined))


def _suits_minutes(equation: Equation) -> bool:
    return equation.accepts_means or equation.epoch_s in (None, MINUTE_S)


def _takes_heart_rate(model: Model) -> bool:
    return any(q.measures == "heart" for q in map(quantity_of, model.predictors()) if q)


def _where_cleaned(model: Model, minutes: pd.DataFrame) -> Floats:
    """An estimate from the signals had the artefact in it, so the cleaned minute's stands in."""
    equation = model.definition
    assert equation is not None
    if not _suits_minutes(equation) or not set(model.predictors()) <= set(minutes):
        return np.full(len(minutes), np.nan)
    return apply_equation(equation, minutes, model.inputs)


def held_out_predictor(
    model: Model, features: pd.DataFrame, samples: pd.Series | None, settings: ModelSettings
) -> Callable[[pd.DataFrame], Floats]:
    """Validated as in the lab: a person's minutes are predicted without their own epochs, and a
    hold-out predicts its validation sample.
    """
    criterion, names = model.criterion or settings.criterion, model.predictors()
    epochs = features[among(features, model.activities)].dropna(subset=[criterion, *names])
    if samples is not None:
        epochs = epochs[epochs["participant"].map(samples) == DEVELOPMENT]
    sums = [name for name in (criterion, *names) if grows_with_epoch(name)]
    if sums and ((epochs["end_s"] - epochs["start_s"] - MINUTE_S).abs() > 1e-3).any():
        raise UnsupportedError(
            f"{listing(sums)} grows with the epoch, so `windows.epoch_s` must be 60"
        )
    formula, leave_out = parse_formula(model.formula or ""), settings.validation == "leave_one_out"
    design, method = design_matrix(formula, epochs), method_of(model)
    training = Problem(model, design, epochs[criterion].to_numpy(float), epochs)
    training = training.take(np.isfinite(design.x.sum(axis=1)))
    fit = method.fit(training)

    def predict(minutes: pd.DataFrame) -> Floats:
        inside, beyond = clipped(minutes, epochs, names, leave_out=leave_out)
        table = inside if model.outside_range == "clip" else minutes
        estimate, design = np.full(len(minutes), np.nan), design_matrix(formula, table, epochs)
        wanted = np.isfinite(design.x.sum(axis=1))
        if model.outside_range == "exclude":
            wanted &= ~beyond.any(axis=1).to_numpy()
        if samples is not None:
            wanted &= (minutes["participant"].map(samples) != DEVELOPMENT).to_numpy()
        if wanted.any():
            new = Problem(model, design, estimate, table).take(wanted)
            estimate[wanted] = (
                leave_one_out(training, new, method, fit)[0] if leave_out else fit.predict(new)
            )
        return estimate

    return predict
