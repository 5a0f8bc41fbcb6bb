"""Running one model: fit it or apply it, and predict the epochs on which it is judged."""

from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from kcalibrate.base.arrays import Floats, Mask
from kcalibrate.base.errors import UnsupportedError, listing
from kcalibrate.catalogue.saved_estimates import NO_LINE, OUTSIDE
from kcalibrate.config.formula import parse_formula
from kcalibrate.config.model import Combine, Model
from kcalibrate.config.stages import ModelSettings
from kcalibrate.dataset.derived.rescaling import Rescaling, into_criterions_unit, into_unit
from kcalibrate.dataset.own_rest import at_own_rest
from kcalibrate.dataset.tables import Dataset
from kcalibrate.fits.as_data import FinalFit
from kcalibrate.fits.design import design_matrix
from kcalibrate.fits.least_squares import r_squared, squared_correlation
from kcalibrate.fits.methods import method_of
from kcalibrate.fits.mixed import AT_ZERO
from kcalibrate.fits.problem import Fit, Problem
from kcalibrate.models.circular import comes_from
from kcalibrate.models.combined import combine
from kcalibrate.models.guard import clipped
from kcalibrate.models.minutes import minute_estimator
from kcalibrate.models.outcome import Outcome
from kcalibrate.models.published import (
    estimates_of,
    outside_its_ranges,
    record_minutes_outside,
    say_at_which_epoch,
    say_if_minutes_are_outside,
    say_on_which_sensor,
    why_refused,
)
from kcalibrate.models.record import Extent, ModelRecord, Validation
from kcalibrate.models.saving.same_people import without_saved_calibration
from kcalibrate.models.validation import FEWEST_TO_FIT, LEFT_OUT, VALIDATION, leave_one_out, too_few
from kcalibrate.quantities.named_units import paired
from kcalibrate.record.exclusions import reason_of
from kcalibrate.record.notes import EpochsLeftOut
from kcalibrate.record.of_models import (
    CalibratedEarlier,
    Circular,
    Extrapolated,
    FromSimulation,
    LoneTerms,
    NotCalibrated,
    NotJudgedAtRest,
    Origin,
    OwnSettings,
    VarianceAtZero,
)
from kcalibrate.windows.epochs import KEYS
from kcalibrate.windows.groups import GROUP, among

_UNDEFINED = "the model is undefined for these values"
_OWN_UNIT = "in its own unit"  # an estimate before its conversion, which a combination takes
_MUCH_EXTRAPOLATION = 0.2  # in a cross-validation, the most extreme people are always outside


def run_one(
    name: str,
    model: Model,
    dataset: Dataset,
    samples: pd.Series | None,
    settings: ModelSettings,
    earlier: Mapping[str, Outcome],
) -> Outcome:
    """Run a model on the lab's epochs and on free-living minutes, whichever the study has.

    A criterion judges it on the epochs. Without one, it must estimate either epochs or minutes.
    """
    criterion = model.criterion or settings.criterion
    rescaling, epochs = None, dataset.features
    strangers = without_saved_calibration(model, dataset)
    if criterion and model.column:
        rescaling = into_criterions_unit(
            model.column,
            criterion,
            epochs,
            dataset.participants,
            settings.energy.rq,
            is_recorded=len(dataset.supply) > 0,
        )
        dataset = replace(
            dataset, features=epochs.assign(**{model.column: rescaling.apply(epochs)})
        )
    parts = [earlier[part] for part in model.parts() if part in earlier]
    if criterion and any(part.predictions is None for part in parts):  # all epochs calibrated them
        outcome = unjudged(name, model)
        outcome.record.criterion, outcome.record.validation = criterion, "individual"
    elif criterion:
        at_rest = at_own_rest(model, criterion, epochs, dataset.record, settings.models)
        outcome = run_model(
            name, model, dataset.features, samples, settings, earlier, epochs.index[at_rest]
        )
    else:
        outcome = _estimated(name, model, dataset, settings, earlier)
    record = outcome.record
    if strangers:
        outcome.add(NotCalibrated(has_offset=False, people=((NO_LINE, tuple(strangers)),)))
    if rescaling:
        outcome.rescaling = rescaling.units
        _record_rescaling(rescaling, epochs, outcome)
    shown = [name for name in record.predictors if name in dataset.features]
    record.from_criterion += [name for name in shown if comes_from(name, criterion, dataset)]
    if record.from_criterion:
        outcome.add(Circular(tuple(record.from_criterion), criterion))
    if model.definition:
        say_on_which_sensor(model, dataset.sensors, settings.site, outcome)
    if dataset.minute_outline.people:
        part = earlier.get(model.combine.from_acc) if model.combine else None
        gives = model.definition.output if model.definition else model.column
        outcome.output = criterion or gives or (part.output if part else "")
        try:
            outcome.minutes = minute_estimator(
                model, dataset, samples, settings, earlier, rescaling
            )
            if model.definition:
                outcome.reviews += [record_minutes_outside, say_if_minutes_are_outside]
        except UnsupportedError as why:
            if not criterion and outcome.predictions is None:
                raise
            outcome.leave_out_days(why)
    return outcome


def _estimated(
    name: str,
    model: Model,
    dataset: Dataset,
    settings: ModelSettings,
    earlier: Mapping[str, Outcome],
) -> Outcome:
    """Return the outcome of a model without a criterion: its epochs' estimates, in the common unit."""
    epochs = dataset.features
    if not model.unjudged_units:  # a paper's criterion, which this cohort lacks
        return unjudged(name, model)
    own, common = model.unjudged_units
    try:
        outcome = run_model(name, model, epochs, None, settings, earlier)
        assert outcome.predictions is not None
        outcome.record.estimate_of = own
        if paired(own, common):
            outcome.record.estimate_of = common
            rows = epochs.assign(**{own: outcome.predictions["predicted"]})
            rescaling = into_unit(own, common, rows, dataset.participants, settings.energy.rq)
            converted = outcome.predictions.assign(
                **{_OWN_UNIT: rows[own]}, predicted=rescaling.apply(rows)
            )
            outcome.predictions = converted.dropna(subset="predicted")
            outcome.record.estimated_on = Extent.of(outcome.predictions)
            _record_rescaling(rescaling, rows, outcome, is_told=bool(model.column))
    except UnsupportedError as why:
        if not dataset.minute_outline.people:
            raise
        outcome = unjudged(name, model)
        if len(epochs):
            outcome.notes.append(EpochsLeftOut(outcome.record.label, reason_of(why), model=name))
    return outcome


def _record_rescaling(
    rescaling: Rescaling, epochs: pd.DataFrame, outcome: Outcome, *, is_told: bool = True
) -> None:
    """Record how a device's column was converted, and the epochs in which it could not be."""
    for step in rescaling.steps if is_told else ():
        outcome.add(step)
    lacks = rescaling.lacks(epochs)
    outcome.unpredicted += list(lacks.index)
    outcome.exclude_predictions(epochs.loc[lacks.index, KEYS].assign(reason=lacks))


def run_model(
    name: str,
    model: Model,
    features: pd.DataFrame,
    samples: pd.Series | None,
    settings: ModelSettings,
    earlier: Mapping[str, Outcome],
    at_rest: Collection[int] = (),
) -> Outcome:
    """Return the model's outcome on the lab's epochs. `samples` are those of a hold-out.

    It is not judged on the rows `at_rest`, whose measurement is part of its estimate.
    """
    criterion = model.criterion or settings.criterion
    needed = [*filter(None, [criterion]), *model.needs_in(features)]
    choosing = [name for name in ("participant", "activity", GROUP) if name in features]
    table = features.loc[features[needed].notna().all(axis=1), choosing]
    fitted = _activity_rows(table, model.activities)
    judged = _activity_rows(table, model.judge_on or model.activities)
    if samples is not None:
        held = (table["participant"].map(samples) == VALIDATION).to_numpy()
        fitted, judged = fitted & ~held, judged & held
    resting = table.loc[judged & table.index.isin(at_rest), "activity"]
    judged = judged & ~table.index.isin(at_rest)
    if len(resting) and not judged.any():
        raise UnsupportedError("its only epochs are those that gave the resting expenditure")
    if not judged.any():
        which = "no epoch on which to judge it" if criterion else "no epoch"
        raise UnsupportedError(f"{which} has all of its features")
    used = judged | fitted if model.formula else judged
    table, fitted, judged = features.loc[table.index[used]], fitted[used], judged[used]
    outcome = unjudged(name, model)
    if len(resting):
        outcome.add(NotJudgedAtRest(tuple(resting.unique()), len(resting)))
    outcome.record.criterion = criterion
    outcome.record.scope = model.judge_on or model.activities
    measured = table[criterion] if criterion else np.nan
    rows = table[KEYS].assign(measured=measured, extrapolated=False, reason=_UNDEFINED)
    if model.formula:
        design = design_matrix(parse_formula(model.formula), table)
        problem = Problem(model, design, table[criterion].to_numpy(float), table)
        outcome.record.is_centred = samples is None and np.array_equal(fitted, judged)
        rows = _fit_and_predict(problem, rows, fitted, judged, settings.validation, outcome)
    elif model.combine:
        rows["predicted"], rows["branch"] = _combine(model.combine, table, earlier, outcome)
        rows["reason"] = "a model that it combines has no estimate"
    elif model.definition:
        rows["predicted"] = estimates_of(model, table)
        if model.definition.saved:
            rows["reason"] = [why or _UNDEFINED for why in why_refused(model, table)]
        say_at_which_epoch(model, table, outcome)
        beyond = outside_its_ranges(model, table)
        rows["extrapolated"] = beyond.any(axis=1)
        if outcome.record.outside_range in (None, "flag"):
            _caution_if_extrapolated(beyond, outcome)
    else:
        rows["predicted"] = table[model.column].to_numpy(float)
    return with_predictions(outcome, rows)


def with_predictions(outcome: Outcome, rows: pd.DataFrame) -> Outcome:
    """Store the rows' predictions in the outcome. A row without one becomes an exclusion."""
    record, lost = outcome.record, rows["predicted"].isna()
    if lost.all():
        raise UnsupportedError(rows["reason"].iloc[0])
    floored = rows["predicted"].clip(lower=record.floor)
    kept = rows.drop(columns="reason").assign(predicted=floored)[~lost]
    outcome.predictions = kept.assign(row=kept.index + 1)
    if not record.criterion:
        record.estimated_on = Extent.of(kept)
    else:
        record.judged_on = Extent.of(kept)
    if record.method != "daily":  # whose rows are people
        outcome.used.append(kept.index)
        outcome.unpredicted = rows.index[lost].tolist()
    outcome.exclude_predictions(rows[lost])
    return outcome


def _activity_rows(table: pd.DataFrame, patterns: list[str] | None) -> Mask:
    rows = among(table, patterns)
    if patterns is not None and not rows.any():
        raise UnsupportedError(f"no usable epoch is of the activities {listing(patterns)}")
    return rows


def _combine(
    how: Combine, table: pd.DataFrame, earlier: Mapping[str, Outcome], outcome: Outcome
) -> tuple[Floats, np.ndarray]:
    """Return the combined estimates and branches. The parts' are out of sample already."""
    parts = [earlier[name] for name in (how.from_acc, how.from_hr) if name in earlier]
    if sum(part.predictions is not None for part in parts) < 2:
        raise UnsupportedError("a model that it combines is left out")
    from_acc, from_hr = (
        pairs.get(_OWN_UNIT, pairs["predicted"]).reindex(table.index).to_numpy()
        for pairs in (part.predictions for part in parts)
        if pairs is not None
    )
    outcome.record.is_centred = all(part.record.is_centred for part in parts)
    for part in parts:
        outcome.record.from_criterion += part.record.from_criterion
        if part.record.calibrated_on:
            outcome.used += part.used
        if part.record.validation != "external":
            outcome.record.validation = part.record.validation
    estimate, branch = combine(how, table, from_acc, from_hr)
    return estimate, branch.astype(str)


def unjudged(name: str, model: Model) -> Outcome:
    """Return an outcome with what is known of a model before it is fitted or applied."""
    record = ModelRecord(
        model=name,
        label=model.label or name,
        method=model.fit,
        plotted=model.plot,
        floor=model.floor,
    )
    record.predictors = model.predictors()
    outcome = Outcome(record)
    if equation := model.definition:
        record.method, record.specification = "equation", str(equation)
        record.citation = equation.citation
        outcome.add(Origin(equation.site, equation.population, equation.caution or ""))
        if equation.grade == "simulated":
            outcome.add(FromSimulation())
        if saved := equation.saved:
            record.method, record.outside_range = "saved", saved.outside_range
            if saved.is_personal:
                record.validation = "individual"
                outcome.add(CalibratedEarlier())
            if saved.prefix:
                outcome.add(OwnSettings(tuple(saved.differing), saved.prefix))
    elif how := model.combine:
        record.method, record.parts = "combine", [how.from_acc, how.from_hr]
        record.specification = f"{how.from_acc} and {how.from_hr}, weights {how.hr_weights}"
    elif model.column:
        record.method, record.specification = "column", model.column
    else:
        record.specification, record.outside_range = model.formula, model.outside_range
        record.p_enter = model.p_enter if model.fit == "stepwise" else None
        if model.fit == "stepwise" or model.backward:
            record.p_remove, record.p_counts = model.p_remove, model.p_counts
    return outcome


def _fit_and_predict(
    problem: Problem,
    rows: pd.DataFrame,
    fitted: Mask,
    judged: Mask,
    validation: Validation,
    outcome: Outcome,
) -> pd.DataFrame:
    """The judged rows with their predictions, and those on which the model is undefined."""
    model, defined = problem.model, np.isfinite(problem.design.x.sum(axis=1))
    training, method = problem.take(fitted & defined), method_of(model)
    people = training.table["participant"].nunique()
    if people < FEWEST_TO_FIT[validation]:
        raise UnsupportedError(too_few(people, validation))
    unit, target = LEFT_OUT.get(validation), judged & defined
    if unit and training.table[unit].nunique() < 2:
        raise UnsupportedError(f"only one {unit} has its features, and that cannot be left out")
    fit = method.fit(training)
    outcome.record.validation = validation
    _record_final_fit(fit, training, outcome)
    inside, beyond = clipped(problem.table, training.table, model.predictors(), left_out=unit)
    outside = beyond.any(axis=1).to_numpy()
    if model.outside_range == "clip":
        design = design_matrix(parse_formula(model.formula or ""), inside)
        problem = replace(problem, design=design, table=inside)
    predicted = np.full(len(rows), np.nan)
    if unit:
        predicted[target], failures = leave_one_out(
            training, problem.take(target), method, fit, unit
        )
        rows["reason"] = [failures.get(name, _UNDEFINED) for name in problem.table[unit]]
    else:
        predicted[target] = fit.predict(problem.take(target))
    if model.outside_range == "exclude":
        predicted[outside] = np.nan
        rows.loc[outside, "reason"] = OUTSIDE
    elif model.outside_range == "flag":
        _caution_if_extrapolated(beyond[judged], outcome)
    return rows.assign(predicted=predicted, extrapolated=outside)[judged | ~defined]


def _caution_if_extrapolated(beyond: pd.DataFrame, outcome: Outcome) -> None:
    """Add a caution if many epochs are extrapolated. `beyond` marks them for each variable."""
    share = beyond.any(axis=1).mean()
    if share > _MUCH_EXTRAPOLATION:
        shares = beyond.mean().sort_values(ascending=False, kind="stable")
        notable = shares[shares >= min(0.005, shares.iloc[0])]  # others would read as 0%
        outcome.add(Extrapolated(share, tuple(notable.items())))


def _record_final_fit(fit: Fit, training: Problem, outcome: Outcome) -> None:
    """Add the coefficients and the in-sample statistics of the final fit."""
    y, fitted = training.y, fit.predict(training)
    r2 = r_squared(y, fitted)
    df = np.nan if fit.size in (0, len(y)) else len(y) - fit.size
    outcome.record.fitted_on = Extent.of(training.table)
    outcome.record.statistics = replace(
        fit.statistics,
        r2=r2,
        r2_adjusted=1 - (1 - r2) * (len(y) - 1) / df,
        see=np.sqrt(np.sum((y - fitted) ** 2) / df),
        r2_fixed_only=squared_correlation(y, fitted),
    )
    outcome.used.append(training.table.index)
    table = fit.coefficients()
    outcome.coefficients, outcome.steps = table, fit.steps
    outcome.final_fit = FinalFit.of(fit, training, table)
    if "se_cr2" in table and table["se_cr2"].isna().any():
        outcome.add(LoneTerms(tuple(table.loc[table["se_cr2"].isna(), "term"])))
    if fit.statistics.status == AT_ZERO:
        outcome.add(VarianceAtZero())
