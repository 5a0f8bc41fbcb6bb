import itertools
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from kcalibrate.catalogue.expression import evaluate
from kcalibrate.features.lookup import FEATURES
from kcalibrate.quantities.channels import CHANNELS, signals_of
from kcalibrate.quantities.columns import base_name, heading_of, traits_behind
from kcalibrate.quantities.conversion import INTENSITIES, conversion, total_kj_min
from kcalibrate.quantities.registry import QUANTITIES
from tests.lab import ROOT, walkers

# One person of 80 kg at 1,400 mL/min, an RQ of 0.9 and 5 kJ/min at rest, worked out by hand.
KJ_MIN = (3.941 * 1.4 + 1.106 * 1.26) * 4.184
ONE_PERSON = {
    "vo2_ml_min": 1400,
    "vo2_ml_min_kg": 17.5,
    "met": 5,
    "ee_kj_min": KJ_MIN,
    "ee_w": KJ_MIN * 1000 / 60,
    "ee_kcal_min": KJ_MIN / 4.184,
    "aee_kj_min": KJ_MIN - 5,
    "aee_kcal_min": (KJ_MIN - 5) / 4.184,
    "aee_j_min_kg": (KJ_MIN - 5) * 1000 / 80,
}
TRAITS = {"mass_kg": 80, "rmr_kj_min": 5}


def test_every_intensity_converts_to_every_other():
    assert set(INTENSITIES) == set(ONE_PERSON)
    for source, target in itertools.product(ONE_PERSON, repeat=2):
        value = evaluate(conversion(source, target, 0.9), TRAITS | {"value": ONE_PERSON[source]})
        assert value == pytest.approx(ONE_PERSON[target], rel=1e-12), (source, target)
    for source, value in ONE_PERSON.items():
        assert total_kj_min(value, source, 80, 5, 0.9) == pytest.approx(KJ_MIN, rel=1e-12)


def test_a_table_can_derive_what_its_columns_allow():
    table = pd.DataFrame([TRAITS | {"epoch_min": 2, "vo2_ml_min": 1400, "ee_kj_min": KJ_MIN}])
    for name, quantity in QUANTITIES.items():
        if (how := quantity.derivation) and how.source in table:
            table[name] = how.apply(table[how.source], table.get)
    assert table.loc[0, list(ONE_PERSON)].to_dict() == pytest.approx(ONE_PERSON)
    assert traits_behind("cart_aee_j_min_kg_lag1") == {"rmr_kj_min"} and not traits_behind("met")


def test_every_feature_and_signal_is_declared():
    signals = {signal for channel in CHANNELS for signal in signals_of(channel)}
    signals |= {signal for feature in FEATURES.values() for signal in feature.signals}
    assert signals | set(FEATURES) <= set(QUANTITIES)
    assert all(base_name(f"hip_{name}") == name for name in FEATURES)


@pytest.mark.parametrize(
    ("column", "reads"),
    [
        ("watch_aee_kj_min", "AEE (kJ/min)"),
        ("hip_tav_mg_at_25p6hz_lag2", "TAV (mg)"),
        ("helmet", "helmet"),
        ("step_counts", "step_counts"),
    ],
)
def test_a_column_is_known_by_the_end_of_its_name(column, reads):
    assert str(heading_of(column)) == reads


NEW_UNIT = """
import sys
from kcalibrate.quantities.quantity import Derivation, Quantity
from kcalibrate.quantities.registry import QUANTITIES

name = "aee_cal_h_kg"
how = Derivation("aee_kj_min", times=60_000, over=4.184, per_kg=True)
QUANTITIES[name] = Quantity(name, "AEE", "cal/h/kg", "activity energy", how)

from kcalibrate.api import analyse

study = {"cohort": sys.argv[1], "criterion": name, "rest": {"method": "met"}}
study["equations"] = {"five": {"output": "met", "value": "5 + 0 * hr_bpm"}}
predictions = analyse(study | {"models": {"five": {"equation": "five"}}})["predictions"]
predictions.to_csv(sys.argv[2])
"""


def test_one_entry_makes_a_unit_a_criterion_to_which_equations_convert(lab, tmp_path):
    vo2_ml_min = walkers(lab).features("vo2_ml_min")["vo2_ml_min"]
    command = [sys.executable, "-c", NEW_UNIT, lab.folder, tmp_path / "predictions.csv"]
    subprocess.run(command, check=True, cwd=ROOT)
    predictions = pd.read_csv(tmp_path / "predictions.csv")
    cal_h_per_ml_min = 60 * (3.941 + 1.106 * 0.85)
    np.testing.assert_allclose(predictions["measured"], (vo2_ml_min / 70 - 3.5) * cal_h_per_ml_min)
    np.testing.assert_allclose(predictions["predicted"], 4 * 3.5 * cal_h_per_ml_min)
