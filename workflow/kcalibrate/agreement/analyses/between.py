"""Whether the bias differs between activities: between_activities.csv."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from kcalibrate.agreement.statistics.components import (
    FTest,
    MixedFit,
    MixedModel,
    activity_terms,
    satterthwaite_df,
    wald_f,
)
from kcalibrate.agreement.statistics.errors import FEWEST_FOR_INTERVAL
from kcalibrate.base.arrays import ROUNDING, Floats, Ints

BETWEEN_ACTIVITIES = [
    *("test", "n", "n_participants", "n_activities", "f", "df_between", "df_within", "p"),
    *("sd_participant", "sd_bout", "sd_residual"),
]
REPORTED = "robust"


def between_activities(
    errors: Floats, people: Ints, activities: Ints
) -> Iterator[dict[str, object]]:
    """Yield a row for each test of whether the bias differs between activities.

    `robust` and `means` take each person's mean in each activity, and `nested` every pair. `robust`
    leaves out an activity that fewer than three people have.
    """
    n_activities, n_people = activities.max() + 1, people.max() + 1
    bouts = pd.Series(errors).groupby([people, activities]).mean()
    person, activity = (bouts.index.get_level_values(level).to_numpy() for level in (0, 1))
    means = bouts.to_numpy()
    if n_activities < 2 or np.ptp(errors) <= ROUNDING * max(np.abs(errors).max(), 1):
        return
    size = _sample_size(person, activity)
    is_tested = np.bincount(activity)[activity] >= FEWEST_FOR_INTERVAL
    if test := _robust_test(means[is_tested], person[is_tested], activity[is_tested]):
        yield _row(REPORTED, _sample_size(person[is_tested], activity[is_tested]), test)
    df_within = len(means) - n_people - (n_activities - 1)
    if n_people < FEWEST_FOR_INTERVAL or df_within < 1:
        return
    on_means = MixedModel(activity_terms(activity), means, person, activity, ("participant",))
    if fit := on_means.fit():
        yield _row("means", size, FTest(wald_f(fit), n_activities - 1, df_within), fit)
    if len(errors) > len(means) and (fit := nested_fit(errors, people, activities)):
        test = FTest(wald_f(fit), n_activities - 1, satterthwaite_df(fit))
        yield _row("nested", size | {"n": len(errors)}, test, fit)


def nested_fit(errors: Floats, people: Ints, activities: Ints) -> MixedFit | None:
    terms = activity_terms(activities)
    return MixedModel(terms, errors, people, activities, ("participant", "bout")).fit()


def _robust_test(means: Floats, person: Ints, activity: Ints) -> FTest | None:
    """Return the ANOVA-type test of Brunner, Dette and Munk (1997), or None if there is none.

    It is how far the activities' biases lie apart, over what chance gives by the jackknife. With
    complete data it is the repeated-measures F with Greenhouse and Geisser's correction. The mixed
    models' F tests take the scatter to be the same in every activity, which it seldom is.
    """
    tested, column = np.unique(activity, return_inverse=True)
    if len(tested) < 2:
        return None
    table = np.full((person.max() + 1, len(tested)), np.nan)
    table[person, column] = means
    biases, sizes = np.nanmean(table, axis=0), np.isfinite(table).sum(axis=0)
    influence = np.nan_to_num(table - biases) / np.sqrt(sizes * (sizes - 1))
    influence -= influence.mean(axis=1, keepdims=True)
    covariance = influence.T @ influence
    chance = np.trace(covariance)
    if chance <= (ROUNDING * np.abs(means).max()) ** 2:
        return None
    df = chance**2 / np.sum(covariance**2)
    people = chance / np.sum(covariance.diagonal() / (sizes - 1))
    return FTest(float(np.sum((biases - biases.mean()) ** 2) / chance), df, df * people)


def _sample_size(person: Ints, activity: Ints) -> dict[str, int]:
    people, n_activities = len(np.unique(person)), len(np.unique(activity))
    return {"n": len(person), "n_participants": people, "n_activities": n_activities}


def _row(
    name: str, size: dict[str, int], test: FTest, fit: MixedFit | None = None
) -> dict[str, object]:
    sds = {f"sd_{effect}": v**0.5 for effect, v in fit.variances.items()} if fit else {}
    return {"test": name, **size, **vars(test), "p": test.p, **sds}
