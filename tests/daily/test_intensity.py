import numpy as np
import pandas as pd
import pytest

from tests.lab import refusal

CLASSES = ["sedentary_min", "light_min", "moderate_min", "vigorous_min"]


def days(lab, output, value, mass_kg=70, **rules):
    """Two days. The first has 100 minutes each at 150, 300 and 600 counts, the second none."""
    counts = np.full(2880, 100)
    counts[:300], counts[300:400] = np.repeat([150, 300, 600], 100), 0
    data = {"t": pd.date_range("2024-05-01", periods=2880, freq="min"), "counts": counts}
    lab.person("A", rmr_kj_min=4, mass_kg=mass_kg)
    lab.record("A", "hip", data, {"time": "t", "channels": {"counts": "counts"}}, session="free")
    equations = {"ours": {"output": output, "value": value}}
    models = {"m": {"equation": "ours"}}
    return lab.run(criterion="", free_living=rules, equations=equations, models=models)


@pytest.mark.parametrize(
    ("output", "value"),
    [
        ("met", "counts_per_min / 100"),
        ("vo2_ml_min", "counts_per_min / 100 * 3.5 * 70"),
        ("aee_j_min_kg", "(counts_per_min / 100 - 1) * 71.225"),
    ],
)
def test_a_cut_belongs_to_the_class_above_and_time_not_worn_to_none(lab, output, value):
    tables = days(lab, output, value)
    assert tables["days"][CLASSES].values.tolist() == [[1040, 100, 100, 100], [1440, 0, 0, 0]]
    assert tables["free_living"][CLASSES].values.tolist() == [[1240, 50, 50, 50]]


def test_cuts_of_ones_own(lab):
    tables = days(lab, "met", "counts_per_min / 100", class_cuts_met=[2, 4, 7])
    assert tables["days"].loc[0, CLASSES].tolist() == [1140, 100, 100, 0]
    assert "do not rise" in refusal(lab.run, free_living={"class_cuts_met": [3, 1.5, 6]})


def test_without_mass_there_are_totals_but_no_classes(lab):
    person = days(lab, "ee_kj_min", "counts_per_min / 20", mass_kg=None)["free_living"].iloc[0]
    assert person["tee_mj_d"] > 0 and person[CLASSES].isna().all()
