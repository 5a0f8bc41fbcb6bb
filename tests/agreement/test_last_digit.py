"""What differs between computers, the last digit of a float, changes no statistic."""

import numpy as np
import pytest

from kcalibrate.agreement.statistics.averages import median_of
from kcalibrate.agreement.statistics.components import MixedModel
from kcalibrate.agreement.statistics.concordance import class_agreement
from kcalibrate.agreement.statistics.passing_bablok import passing_bablok
from kcalibrate.agreement.statistics.percent import percent_errors
from kcalibrate.agreement.statistics.uneven import bias_and_sd_at
from tests.studies import VO2, epochs, study_of

STATISTICS = {
    "passing_bablok": passing_bablok,
    "median": lambda x, y, people: median_of(np.abs(percent_errors(y, x)), people),
    "limits": lambda x, y, _: bias_and_sd_at(y[:20], y, x - y),
    "classes": lambda x, y, people: class_agreement(x, y, people, [5, 10, 21]).confusion,
}


@pytest.mark.parametrize("name", STATISTICS)
@pytest.mark.parametrize(("count", "decimals"), [(12, 9), (12, 0), (70, 0)])
def test_the_last_digit_breaks_no_tie(name, count, decimals):
    people = np.arange(count * 12) // 12
    for rng in map(np.random.default_rng, range(4)):
        x = rng.uniform(3, 30, len(people)).round(decimals + 1)
        y = (0.9 * x + rng.normal(1, 1, len(x))).round(decimals)
        moved = (values * (1 + rng.normal(0, 1e-15, len(x))) for values in (x, y))
        np.testing.assert_allclose(
            np.array(STATISTICS[name](*moved, people), float),
            np.array(STATISTICS[name](x, y, people), float),
            atol=1e-5,
        )


def test_a_value_that_arithmetic_left_just_under_a_cut_is_in_the_class_above(tmp_path):
    table = epochs().assign(**{VO2: lambda t: np.where(t.index % 2, 10.5, 25)})
    results = study_of(tmp_path, table.assign(watch=np.nextafter(table[VO2], 0)))
    assert results.statistics.agreement.query("subset == 'all'")["class_accuracy"].item() == 1
    assert results.statistics.class_detection["sensitivity"].dropna().tolist() == [100, 100]


@pytest.mark.parametrize("count", [16, 150])
def test_reml_finds_the_analysis_of_variance_however_far_apart_the_activities_lie(count):
    kinds, each = 8, 12
    people, activities, _ = np.indices((count, kinds, each)).reshape(3, -1)
    for rng in map(np.random.default_rng, range(20)):
        apart = rng.choice([1, 10]) * rng.normal(size=kinds)
        y = rng.normal(size=len(people)) + rng.normal(0, 0.5, count)[people] + apart[activities]
        of_people, of_kinds = (np.bincount(by, y) / np.bincount(by) for by in (people, activities))
        left = y - of_people[people] - of_kinds[activities] + y.mean()
        residual = left @ left / (len(y) - count - kinds + 1)
        variances = [
            of_people.var(ddof=1) - residual / (kinds * each),
            of_kinds.var(ddof=1) - residual / (count * each),
            residual,
        ]
        model = MixedModel(np.ones((len(y), 1)), y, people, activities, ("participant", "activity"))
        assert model.fit().sds == pytest.approx(np.sqrt(variances), rel=1e-4)
