"""scikit-learn's learners, tuned by participant within the training epochs."""

import json
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from kcalibrate.base.arrays import Floats
from kcalibrate.base.errors import UnsupportedError
from kcalibrate.config.model import Model
from kcalibrate.fits.problem import Fit, FitStatistics, Problem
from kcalibrate.fits.trees import trees_of

INNER_FOLDS = 3
_HISTOGRAM_BOOSTING = "hist_gradient_boosting"
DEFAULT_GRIDS: dict[str, dict[str, list[Any]]] = {
    "ridge": {"alpha": [0.1, 1, 10, 100, 1000]},
    "random_forest": {"min_samples_leaf": [5, 20]},
    "gradient_boosting": {"max_depth": [2, 3]},
    "hist_gradient_boosting": {"max_depth": [2, 3]},
}


def _learner(name: str) -> Any:
    from sklearn.ensemble import (
        GradientBoostingRegressor,
        HistGradientBoostingRegressor,
        RandomForestRegressor,
    )
    from sklearn.linear_model import Ridge
    from sklearn.pipeline import Pipeline
    from sklearn.preprocessing import FunctionTransformer, StandardScaler

    learners = {
        "ridge": Ridge(),
        "random_forest": RandomForestRegressor(50, max_features=0.5, random_state=0),
        "gradient_boosting": GradientBoostingRegressor(random_state=0),
        # Stopping early would hold out epochs, and not people.
        _HISTOGRAM_BOOSTING: HistGradientBoostingRegressor(
            max_iter=60, max_bins=63, early_stopping=False, random_state=0
        ),
    }
    steps = [("scale", StandardScaler())]
    if name == _HISTOGRAM_BOOSTING:  # as the other trees, and a saved model, see their columns
        steps.append(("single", FunctionTransformer(np.asarray, kw_args={"dtype": np.float32})))
    return Pipeline([*steps, ("learner", learners[name])])


def _refuse_what_cannot_be_saved(model: Model) -> None:
    if model.fit != _HISTOGRAM_BOOSTING or not model.tune:
        return
    losses = {str(loss) for loss in model.tune.get("loss", ())}
    if losses & {"poisson", "gamma"} or "categorical_features" in model.tune:
        raise UnsupportedError(
            "a saved model could not hold a poisson or gamma loss, or `categorical_features`"
        )


def _in_order_of_values(problem: Problem) -> Problem:
    """Sort the epochs by value, so that names sway neither inner folds nor a forest's samples."""
    values = np.column_stack([problem.design.x, problem.y])
    return problem.take(np.lexsort(values.T))


def _best_settings(learner: Any, problem: Problem) -> dict[str, Any]:
    """Return the settings with the least squared error in held-out training participants."""
    from sklearn.model_selection import GridSearchCV, GroupKFold, ParameterGrid

    model, groups = problem.model, problem.groups
    tried = DEFAULT_GRIDS[model.fit] if model.tune is None else model.tune
    grid = {f"learner__{name}": values for name, values in tried.items()}
    if len(ParameterGrid(grid)) == 1:
        return ParameterGrid(grid)[0]
    if groups.max() < 1:
        raise UnsupportedError("tuning needs two participants or more")
    folds = GroupKFold(min(INNER_FOLDS, groups.max() + 1))
    search = GridSearchCV(
        learner, grid, scoring="neg_mean_squared_error", cv=folds, refit=False, error_score="raise"
    )
    return search.fit(problem.design.x[:, 1:], problem.y, groups=groups).best_params_


@cache
def _thread_pools() -> Any:
    import sklearn.ensemble  # noqa: F401  (the import loads the thread pools)
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


def _on_one_thread() -> Any:
    """Limit the libraries to one thread, since a sum's digits depend on how many share it."""
    return _thread_pools().limit(limits=1)


def fit(problem: Problem) -> Fit:
    problem = _in_order_of_values(problem)
    model, learner = problem.model, _learner(problem.model.fit)
    _refuse_what_cannot_be_saved(model)
    try:
        with _on_one_thread():
            chosen = _best_settings(learner, problem)
            learner.set_params(**chosen).fit(problem.design.x[:, 1:], problem.y)
    except UnsupportedError:
        raise
    except (ValueError, TypeError) as fault:
        raise UnsupportedError(f"scikit-learn refuses it: {fault}") from None

    def coefficients() -> pd.DataFrame:
        """Return ridge's coefficients, without standard errors. Other learners have none."""
        if model.fit != "ridge":
            return pd.DataFrame()
        slopes = learner[1].coef_ / learner[0].scale_
        estimate = np.append(learner[1].intercept_ - slopes @ learner[0].mean_, slopes)
        return pd.DataFrame({"term": problem.design.names, "estimate": estimate})

    def predict(new: Problem) -> Floats:
        with _on_one_thread():
            return learner.predict(new.design.x[:, 1:]) if len(new.y) else np.empty(0)

    settings = json.dumps({name.removeprefix("learner__"): value for name, value in chosen.items()})
    return Fit(
        predict=predict,
        coefficients=coefficients,
        size=0,
        statistics=FitStatistics(selected=settings),
        trees=None if model.fit == "ridge" else lambda: trees_of(learner[0], learner[-1]),
    )
