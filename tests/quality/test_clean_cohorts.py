"""Clean simulated cohorts, with their early stops, gaps and unruly days, raise no alarm."""

import pytest

from tests.quality.planted_studies import DAYS, LAB, TABLE, answer, simulate, typed_table

pytestmark = pytest.mark.slow

SEEDS = range(101, 121)


@pytest.mark.parametrize("study", [LAB, DAYS], ids=["lab", "days"])
def test_at_most_one_cohort_in_twenty_draws_any_flag(study, tmp_path):
    cohorts = (simulate(tmp_path / str(seed), study.get("paper"), 8, seed) for seed in SEEDS)
    flags = [answer(cohort, study).quality["text"].tolist() for cohort in cohorts]
    assert sum(map(bool, flags)) <= 1, flags


def test_at_most_one_table_in_twenty_draws_any_flag(tmp_path):
    flags = []
    for seed in SEEDS:
        typed_table(seed, people=seed - 95).to_csv(tmp_path / "table.csv", index=False)
        flags.append(answer(tmp_path / "table.csv", TABLE).quality["text"].tolist())
    assert sum(map(bool, flags)) <= 1, flags
