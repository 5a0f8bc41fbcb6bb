"""Linear mixed models with random intercepts for people, their bouts and activities, by REML.

Only each bout's means enter the search, so a fit takes milliseconds however many epochs there are.
statsmodels' MixedLM takes seconds for such models, and has no Satterthwaite's degrees of freedom.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import fdtrc

from kcalibrate.base.arrays import Floats, Ints

Effect = Literal["participant", "bout", "activity"]
_STEP = 1e-4  # of numerical derivatives, relative
_STARTS = (0.7, 0.2, 2.0)
_AT_ZERO = 1e-4  # an SD, as a share of the residual one


@dataclass(frozen=True)
class MixedFit:
    coefficients: Floats
    covariance: Floats
    variances: dict[str, float]  # by effect, and `residual`
    model: "MixedModel"
    sds: Floats  # of the effects in their order, and last of the residuals


class MixedModel:
    """A mixed model of y on the fixed terms `x`. A bout is one person's pairs in one activity."""

    def __init__(
        self, x: Floats, y: Floats, people: Ints, activities: Ints, effects: tuple[Effect, ...]
    ) -> None:
        self.effects, self._df = effects, len(y) - x.shape[1]
        kinds = activities.max() + 1
        codes, bouts = np.unique(people * kinds + activities, return_inverse=True)
        person, activity = np.divmod(codes, kinds)
        self._sizes = np.bincount(bouts)
        self._starts = np.flatnonzero(np.diff(person, prepend=-1))
        self._ols = np.linalg.lstsq(x.T @ x, x.T @ y)[0]  # taken out first, to keep digits
        columns = np.column_stack([x, y - x @ self._ols])
        means = np.column_stack([np.bincount(bouts, c) for c in columns.T]) / self._sizes[:, None]
        self._n_random = kinds if "activity" in effects else 0
        self._means = np.column_stack([np.eye(kinds)[activity, : self._n_random], means])
        within = columns - means[bouts]
        self._within = np.pad(within.T @ within, (self._n_random, 0))

    def _cholesky(self, ratios: Floats) -> tuple[Floats, float]:
        """Return the Cholesky factor of the weighted cross-products of the fixed terms and y, and
        the covariance's log determinant. `ratios` are variances over the residual one.
        """
        ratio = dict(zip(self.effects, ratios, strict=True))
        in_bouts = 1 + ratio.get("bout", 0) * self._sizes
        weights = self._sizes / in_bouts
        between = ratio.get("participant", 0)
        in_people = 1 + between * np.add.reduceat(weights, self._starts)
        weighted = self._means * weights[:, None]
        sums = np.add.reduceat(weighted, self._starts)
        products = self._within + weighted.T @ self._means - between * (sums.T / in_people) @ sums
        if random := self._n_random:
            products[:random] *= np.sqrt(ratio["activity"])
            products[:, :random] *= np.sqrt(ratio["activity"])
            products[:random, :random] += np.eye(random)
        factor = np.linalg.cholesky(products)
        log_det = np.log(in_bouts).sum() + np.log(in_people).sum()
        return factor[random:, random:], log_det + 2 * np.log(factor.diagonal()[:random]).sum()

    def deviance(self, ratios: Floats, residual_sd: float | None = None) -> float:
        """-2 log restricted likelihood but for a constant; by default at the best residual SD."""
        factor, log_det = self._cholesky(ratios)
        squares = factor[-1, -1] ** 2
        variance = squares / self._df if residual_sd is None else residual_sd**2
        log_det += 2 * np.log(factor.diagonal()[:-1]).sum()
        return float(log_det + self._df * np.log(variance) + squares / variance)

    def covariance(self, sds: Floats) -> Floats:
        terms_factor = self._cholesky((sds[:-1] / sds[-1]) ** 2)[0][:-1, :-1]
        return sds[-1] ** 2 * np.linalg.inv(terms_factor @ terms_factor.T)

    @np.errstate(all="ignore")  # the search may try ratios that overflow
    def _best_ratios(self) -> Floats | None:
        """Return REML's ratio of each effect's SD to the residual SD; None if the search fails."""
        from scipy.optimize import minimize

        def deviance(roots: Floats) -> float:
            try:
                return self.deviance(np.sinh(roots) ** 2)  # steps grow with the ratio
            except np.linalg.LinAlgError:  # a step too far, from which the search comes back
                return np.inf

        for start in _STARTS:
            search = minimize(
                deviance,
                np.full(len(self.effects), start),
                method="BFGS",
                jac="3-point",
                options={"gtol": 1e-7 * self._df},
            )
            if np.abs(search.jac).max() < 1e-4 * self._df:
                ratios = np.abs(np.sinh(search.x))
                return np.where(ratios < _AT_ZERO, 0, ratios)
        return None

    def fit(self) -> MixedFit | None:
        """Return the fit, or None if nothing is left to the residuals or every search fails."""
        if (ratios := self._best_ratios()) is None:
            return None
        try:
            factor = self._cholesky(ratios**2)[0]
        except np.linalg.LinAlgError:
            return None
        sds = np.append(ratios, 1) * factor[-1, -1] / np.sqrt(self._df)
        coefficients = self._ols + np.linalg.solve(factor[:-1, :-1].T, factor[-1, :-1])
        variances = dict(zip([*self.effects, "residual"], map(float, sds**2), strict=True))
        return MixedFit(coefficients, self.covariance(sds), variances, self, sds)


def activity_terms(activities: Ints) -> Floats:
    """An intercept, and each other activity's difference from the first."""
    terms = np.eye(activities.max() + 1)[activities]
    terms[:, 0] = 1
    return terms


@dataclass(frozen=True)
class FTest:
    f: float
    df_between: float
    df_within: float

    @property
    def p(self) -> float:
        return float(fdtrc(self.df_between, self.df_within, self.f))


def wald_f(fit: MixedFit) -> float:
    """Return Wald's F for the test that all terms but the first are zero."""
    tested = fit.coefficients[1:]
    return float(tested @ np.linalg.solve(fit.covariance[1:, 1:], tested) / len(tested))


def satterthwaite_df(fit: MixedFit) -> float:
    """Return the denominator df of `wald_f`, as lmerTest finds them (Fai and Cornelius)."""
    model, sds = fit.model, fit.sds
    steps = np.diag(_STEP * np.maximum(sds, sds[-1]))[sds > 0]

    def deviance(at: Floats) -> float:
        return model.deviance((at[:-1] / at[-1]) ** 2, at[-1])

    curvature = [
        [
            (deviance(sds + a + b) - deviance(sds + a - b))
            - (deviance(sds - a + b) - deviance(sds - a - b))
            for a in steps
        ]
        for b in steps
    ]
    of_sds = 2 * np.linalg.pinv(np.array(curvature) / 4)  # in steps
    variances, contrasts = np.linalg.eigh(fit.covariance[1:, 1:])
    changes = [(model.covariance(sds + a) - model.covariance(sds - a))[1:, 1:] / 2 for a in steps]
    slopes = np.einsum("ic,sij,jc->cs", contrasts, np.array(changes), contrasts)
    dfs = 2 * variances**2 / np.einsum("cs,st,ct->c", slopes, of_sds, slopes)
    if dfs.min() <= 2:
        return float(dfs[0]) if len(dfs) == 1 else 2.0
    expected = np.sum(dfs / (dfs - 2))
    return float(2 * expected / (expected - len(dfs)))
