"""Predictors that come from the criterion's own measurement, and so give the answer away."""

import numpy as np
import pandas as pd

from kcalibrate.base.names import key
from kcalibrate.dataset.tables import Dataset
from kcalibrate.quantities.columns import device_in, measurement_behind

_A_COPY_R = 0.9999
_ROUNDING, _NEARLY_ALL, _FEWEST_VALUES = 0.002, 0.9, 5


def comes_from(predictor: str, criterion: str, dataset: Dataset) -> bool:
    """Whether a predictor copies the criterion, or comes from the same device's measurement."""
    if _is_copy(predictor, criterion, dataset.features):
        return True
    measurement = measurement_behind(key(predictor))
    if measurement is None or measurement != measurement_behind(key(criterion)):
        return False
    if len(supply := dataset.supply):
        sources = supply[["feature", "participant", "device"]].to_numpy()
        first, second = (sources[sources[:, 0] == name, 1:] for name in (predictor, criterion))
        return not set(map(tuple, first)).isdisjoint(map(tuple, second))
    # In a ready table, only the names and the numbers tell of the device.
    epochs = dataset.features.dropna(subset=[predictor, criterion])
    if not pd.api.types.is_numeric_dtype(epochs[predictor]):
        return False
    if device_in(key(predictor)) == device_in(key(criterion)):
        is_looked_up = epochs.groupby("activity")[predictor].nunique().max() == 1
        return not is_looked_up  # as the Compendium's MET is
    epochs = epochs.drop_duplicates(["participant", predictor, criterion])
    if len(epochs) - epochs["participant"].nunique() < _FEWEST_VALUES:
        return False  # a few differences within people may well lie on one line
    values = epochs[[predictor, criterion]]
    within = values - values.groupby(epochs["participant"]).transform("mean")
    return bool(np.abs(within.corr().iloc[0, 1]) > _A_COPY_R)


def _is_copy(predictor: str, criterion: str, features: pd.DataFrame) -> bool:
    if criterion not in features or not pd.api.types.is_numeric_dtype(features[predictor]):
        return False
    pairs = np.array([features[name].to_numpy(float) for name in (predictor, criterion)])
    values, measured = pairs[:, ~np.isnan(pairs).any(axis=0)]
    is_equal = np.isclose(values, measured, rtol=_ROUNDING, atol=0)
    return len(np.unique(measured)) >= _FEWEST_VALUES and is_equal.mean() >= _NEARLY_ALL
