"""The trees of a scikit-learn forest or booster, as lists of numbers."""

from typing import Any

import numpy as np

from kcalibrate.catalogue.saved_file import LEAF, Tree, Trees


def trees_of(scaler: Any, learner: Any) -> Trees:
    members = np.ravel(np.array([*learner.estimators_], dtype=object))
    intercept, weight = 0.0, 1 / len(members)
    if hasattr(learner, "learning_rate"):
        weight = learner.learning_rate
        if learner.init_ != "zero":
            intercept = float(learner.init_.predict(np.zeros((1, learner.n_features_in_)))[0])
    return Trees.model_construct(
        mean=scaler.mean_.tolist(),
        scale=scaler.scale_.tolist(),
        intercept=intercept,
        weight=weight,
        trees=[_tree(member.tree_) for member in members],
    )


def _tree(nodes: Any) -> Tree:
    is_leaf = nodes.children_left == nodes.children_right
    return Tree.model_construct(  # the limits are for whoever opens the file, and stop no fit
        column=np.where(is_leaf, LEAF, nodes.feature).tolist(),
        value=np.where(is_leaf, nodes.value[:, 0, 0], nodes.threshold).tolist(),
        left=nodes.children_left.tolist(),
        right=nodes.children_right.tolist(),
    )
