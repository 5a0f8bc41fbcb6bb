"""`fit: branched`: one line below a cut-off, and another from it upwards."""

import numpy as np
import pandas as pd

from kcalibrate.base.arrays import Floats, Mask
from kcalibrate.base.errors import UnsupportedError, listing
from kcalibrate.fits import ols
from kcalibrate.fits.problem import Fit, FitStatistics, Problem
from kcalibrate.windows.groups import among


def separating_cutoff(values: Floats, is_upper: Mask) -> float:
    """Return the cut midway between the highest lower and lowest upper value (Weippert 2013).

    Where the two overlap, which the paper did not meet, it is the cut that misplaces the fewest
    values; of equally good cuts, that in the widest gap.
    """
    distinct = np.unique(values)
    if len(distinct) < 2:
        raise UnsupportedError("the feature that picks the branch is constant")
    cuts = (distinct[:-1] + distinct[1:]) / 2
    upper_below = np.searchsorted(np.sort(values[is_upper]), cuts)
    lower_above = np.sum(~is_upper) - np.searchsorted(np.sort(values[~is_upper]), cuts)
    return float(cuts[np.lexsort((-np.diff(distinct), upper_below + lower_above))[0]])


def fit(problem: Problem) -> Fit:
    branch = problem.model.branch
    assert branch is not None
    by = branch.by or next(iter(problem.model.predictors()), "")
    if by not in problem.table or not pd.api.types.is_numeric_dtype(problem.table[by]):
        raise UnsupportedError("`branch.by` must name a numeric feature")
    values, cutoff = problem.table[by].to_numpy(float), branch.cutoff
    if cutoff is None:
        is_upper = among(problem.table, branch.upper_activities)
        if is_upper.all() or not is_upper.any():
            raise UnsupportedError(
                f"the cut-off needs activities on both sides, but "
                f"{'every' if is_upper.any() else 'no'} activity fits `upper_activities` "
                f"({listing(branch.upper_activities)})"
            )
        cutoff = separating_cutoff(values, is_upper)
    lines = {}
    for side, rows in {"lower": values < cutoff, "upper": values >= cutoff}.items():
        on_all = side == "upper" and branch.upper_fit == "all"
        try:
            lines[side] = ols.fit(problem if on_all else problem.take(rows))
        except UnsupportedError as why:
            raise UnsupportedError(f"in the {side} branch (cut-off {cutoff:g}), {why}") from None

    def predict(new: Problem) -> Floats:
        below = new.table[by].to_numpy(float) < cutoff
        return np.where(below, lines["lower"].predict(new), lines["upper"].predict(new))

    def coefficients() -> pd.DataFrame:
        tables = {side: line.coefficients() for side, line in lines.items()}
        return pd.concat(t.assign(term=t["term"] + f" ({side})") for side, t in tables.items())

    size = sum(line.size for line in lines.values())
    return Fit(predict, coefficients, size, FitStatistics(branch_by=by, cutoff=cutoff))
