"""Applying an equation of the catalogue to a table, and saying how it was applied."""

from collections.abc import Iterable, Mapping

import pandas as pd

from kcalibrate.base.arrays import Floats
from kcalibrate.base.packed import unpack
from kcalibrate.catalogue import applying
from kcalibrate.catalogue.equations import Equation
from kcalibrate.catalogue.estimate_columns import check_prefix
from kcalibrate.config.model import Model
from kcalibrate.dataset.tables import Dataset
from kcalibrate.models.outcome import Outcome
from kcalibrate.quantities.counts import is_movement

_MANY_MINUTES = 0.2


def apply_equation(equation: Equation, table: pd.DataFrame, renamed: Mapping[str, str]) -> Floats:
    """To the table's rows as they are."""
    values = _values(equation, table, equation.columns(renamed))
    return applying.converted(equation, applying.estimate(equation, values, len(table)), values)


def estimates_of(model: Model, table: pd.DataFrame) -> Floats:
    """From what the features stage made of the signals, if it applied the equation."""
    equation = model.definition
    assert equation is not None
    if model.estimate_column not in table:
        return apply_equation(equation, table, model.inputs)
    values = _values(equation, table, equation.columns(model.inputs))
    return applying.converted(equation, table[model.estimate_column].to_numpy(float), values)


def outside_its_ranges(model: Model, table: pd.DataFrame) -> pd.DataFrame:
    """A column for each range and guard that the table lets us check."""
    equation, made = model.definition, {}
    assert equation is not None
    columns = {name: name for name in equation.watched} | equation.columns(model.inputs)
    if model.estimate_column in table:  # movement was checked in the equation's own epochs
        columns = {
            n: c for n, c in columns.items() if n not in equation.own_inputs or not is_movement(n)
        }
        prefix = check_prefix(model.estimate_column)
        made = {c.removeprefix(prefix): table[c] > 0 for c in table if c.startswith(prefix)}
    broken = applying.outside(equation, _values(equation, table, columns), len(table))
    return pd.DataFrame(broken | made, table.index).rename(columns=equation.columns(model.inputs))


def why_refused(model: Model, table: pd.DataFrame) -> list[str]:
    equation = model.definition
    assert equation is not None
    values = _values(equation, table, equation.columns(model.inputs))
    return applying.why_refused(equation, values, len(table)).tolist()


def _values(
    equation: Equation, table: pd.DataFrame, columns: Mapping[str, str]
) -> dict[str, Floats]:
    values = {}
    for name, cells in ((n, table[column]) for n, column in columns.items() if column in table):
        if category := equation.categories.get(name):
            codes = {cell: category.code_of(cell) for cell in cells.dropna().unique()}
            values[name] = cells.map(codes).to_numpy(float)
        elif _is_numeric(cells) or cells.isna().all():
            values[name] = cells.to_numpy(float)
    return values


def _is_numeric(column: pd.Series) -> bool:
    return bool(pd.api.types.is_numeric_dtype(column))


def say_at_which_epoch(model: Model, table: pd.DataFrame, outcome: Outcome) -> None:
    """Where the study's epochs are not the equation's."""
    if not (own_s := model.definition and model.definition.epoch_s):
        return
    length_s = (table["end_s"] - table["start_s"]).astype(float)
    if not ((length_s - own_s).abs() > 1e-3).any():
        return
    if model.estimate_column not in table:
        text = f"It was made for epochs of {own_s:g} s, but applied to the table's rows."
        outcome.record.at_epoch = (
            "to the table's rows, which are not the epochs that it was made for"
        )
        outcome.note("caution", text)
        return
    outcome.record.at_epoch = f"to epochs of {own_s:g} s where the recording allowed, and averaged"
    if length_s.min() < own_s - 1e-3:
        text = (
            f"It was applied to epochs of {own_s:g} s. The study's are shorter, so that each takes "
            "the estimate of the one in which it lies, and neighbours share an estimate."
        )
        outcome.note("caution", text)


def say_if_minutes_are_outside(model: Model, dataset: Dataset, outcome: Outcome) -> None:
    """Of the worn minutes that have an estimate."""
    if not model.definition or outcome.minutes is None:
        return
    people, counts = dataset.participants.set_index("participant"), []
    outside = estimated = 0
    for minutes, estimates in zip(
        *map(unpack, (dataset.packed_minutes, outcome.minutes)), strict=True
    ):
        used = minutes[minutes["worn"] & estimates["estimate"].notna()]
        beyond = outside_its_ranges(model, _with_traits(used, people, model.definition.watched))
        counts.append(beyond.sum())
        outside, estimated = outside + beyond.any(axis=1).sum(), estimated + len(used)
    totals = pd.concat(counts, axis=1).sum(axis=1)
    outcome.record.minutes_extrapolated = float(outside / estimated) if estimated else None
    if outside:
        causes = ", ".join(f"{name} in {n:,.0f}" for name, n in totals[totals > 0].items())
        text = (
            f"Of {estimated:,.0f} free-living minutes with an estimate, {outside:,.0f} are outside "
            f"what it was made on ({causes})."
        )
        outcome.note("caution" if outside > _MANY_MINUTES * estimated else "assumption", text)


def _with_traits(minutes: pd.DataFrame, people: pd.DataFrame, names: Iterable[str]) -> pd.DataFrame:
    lacking = [name for name in names if name in people and name not in minutes]
    return minutes.assign(**{name: minutes["participant"].map(people[name]) for name in lacking})
