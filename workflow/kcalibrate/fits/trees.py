"""The trees of a scikit-learn forest or booster, as lists of numbers."""

from typing import Any

import numpy as np

from kcalibrate.catalogue.saved_file import LEAF, Tree, Trees


def trees_of(scaler: Any, learner: Any) -> Trees:
    extract = _ensemble_parts if hasattr(learner, "estimators_") else _histogram_booster_parts
    intercept, weight, trees = extract(learner)
    return Trees.model_construct(
        mean=scaler.mean_.tolist(),
        scale=scaler.scale_.tolist(),
        intercept=intercept,
        weight=weight,
        trees=trees,
    )


def _ensemble_parts(learner: Any) -> tuple[float, float, list[Tree]]:
    members = np.ravel(np.array([*learner.estimators_], dtype=object))
    intercept, weight = 0.0, 1 / len(members)
    if hasattr(learner, "learning_rate"):
        weight = learner.learning_rate
        if learner.init_ != "zero":
            intercept = float(learner.init_.predict(np.zeros((1, learner.n_features_in_)))[0])
    return intercept, weight, [_tree(member.tree_) for member in members]


def _histogram_booster_parts(learner: Any) -> tuple[float, float, list[Tree]]:
    """Return the booster's intercept, weight and trees. Its leaves hold the learning rate."""
    # scikit-learn has no public names for these.
    trees = []
    for (member,) in learner._predictors:
        nodes, is_leaf = member.nodes, member.nodes["is_leaf"].astype(bool)
        left = np.where(is_leaf, LEAF, nodes["left"].astype(int)).tolist()
        right = np.where(is_leaf, LEAF, nodes["right"].astype(int)).tolist()
        column = np.where(is_leaf, LEAF, nodes["feature_idx"]).tolist()
        value = np.where(is_leaf, nodes["value"], nodes["num_threshold"]).tolist()
        trees.append(Tree.model_construct(column=column, value=value, left=left, right=right))
    return learner._baseline_prediction.item(), 1.0, trees


def _tree(nodes: Any) -> Tree:
    is_leaf = nodes.children_left == nodes.children_right
    return Tree.model_construct(  # not validated: a saved file's limits must stop no fit
        column=np.where(is_leaf, LEAF, nodes.feature).tolist(),
        value=np.where(is_leaf, nodes.value[:, 0, 0], nodes.threshold).tolist(),
        left=nodes.children_left.tolist(),
        right=nodes.children_right.tolist(),
    )
