"""scikit-learn's learners, tuned by participant within the training epochs."""

import json
from typing import Any

import numpy as np
import pandas as pd

from kcalibrate.base.errors import UnsupportedError
from kcalibrate.fits.problem import Fit, FitStatistics, Problem
from kcalibrate.fits.trees import trees_of

INNER_FOLDS = 3
DEFAULT_GRIDS: dict[str, dict[str, list[Any]]] = {
    "ridge": {"alpha": [0.1, 1, 10, 100, 1000]},
    "random_forest": {"min_samples_leaf": [5, 20]},
    "gradient_boosting": {"max_depth": [2, 3]},
}


def _learner(name: str) -> Any:
    from sklearn.ensemble import GradientBoostingRegressor, RandomForestRegressor
    from sklearn.linear_model import Ridge
    from sklearn.pipeline import Pipeline
    from sklearn.preprocessing import StandardScaler

    learners = {
        "ridge": Ridge(),
        "random_forest": RandomForestRegressor(50, max_features=0.5, random_state=0),
        "gradient_boosting": GradientBoostingRegressor(random_state=0),
    }
    return Pipeline([("scale", StandardScaler()), ("learner", learners[name])])


def _in_order_of_values(problem: Problem) -> Problem:
    """Inner folds and a forest's samples go by row, and rows come in the order of people's names."""
    values = np.column_stack([problem.design.x, problem.y])
    return problem.take(np.lexsort(values.T))


def _best_settings(learner: Any, problem: Problem) -> dict[str, Any]:
    """Those with the least squared error in held-out training participants."""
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


def fit(problem: Problem) -> Fit:
    problem = _in_order_of_values(problem)
    model, learner = problem.model, _learner(problem.model.fit)
    try:
        chosen = _best_settings(learner, problem)
        learner.set_params(**chosen).fit(problem.design.x[:, 1:], problem.y)
    except UnsupportedError:
        raise
    except (ValueError, TypeError) as fault:
        raise UnsupportedError(f"scikit-learn refuses it: {fault}") from None

    def coefficients() -> pd.DataFrame:
        """Only ridge has any, and they have no standard errors."""
        if model.fit != "ridge":
            return pd.DataFrame()
        slopes = learner[1].coef_ / learner[0].scale_
        estimate = np.append(learner[1].intercept_ - slopes @ learner[0].mean_, slopes)
        return pd.DataFrame({"term": problem.design.names, "estimate": estimate})

    settings = json.dumps({name.removeprefix("learner__"): value for name, value in chosen.items()})
    return Fit(
        predict=lambda new: learner.predict(new.design.x[:, 1:]) if len(new.y) else np.empty(0),
        coefficients=coefficients,
        size=0,
        statistics=FitStatistics(selected=settings),
        trees=None if model.fit == "ridge" else lambda: trees_of(learner[0], learner[1]),
    )
