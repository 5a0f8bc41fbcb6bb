import pytest

from kcalibrate.catalogue.expression import evaluate
from tests.features.test_motion import bounce, with_gas
from tests.lab import refusal, run_table

TAV = {"criterion": "vo2_ml_min_kg", "models": {"m": {"equation": "weippert2013_tav"}}}


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("odba", [3.9477, 27.9477]),
        ("tav", [8.77407, 8.77416]),
        ("tav_branch", [16.257019, 8.77416]),  # the published jump at the cut-off
        ("vedba", [4.4172, 28.9172]),
    ],
)
def test_weipperts_equations_by_hand(tmp_path, name, values):
    table = {"participant": ["a", "b"], "vo2_ml_min_kg": [5, 9], "odba_mg_s": [0, 20_000]}
    table |= {"tav_mg": [46_403, 46_404], "vedba_mg": [0, 350_000]}
    tables = run_table(
        tmp_path, table, **TAV | {"models": {"m": {"equation": f"weippert2013_{name}"}}}
    )
    assert tables["predictions"]["predicted"].tolist() == pytest.approx(values)
    assert "cannot be checked" in tables["notes"].query("kind == 'caution'")["text"].iloc[0]


def test_a_faster_sensor_is_resampled_and_a_slower_one_left_out(lab):
    for name, rate_hz in {"exact": 25.6, "fast": 100, "slow": 20}.items():
        with_gas(lab, bounce(rate_hz, hz=5), rate_hz, name)
    tables = lab.run(windows={"epoch_s": 30}, **TAV)
    predicted = tables["predictions"].query("start_s == 30").set_index("participant")["predicted"]
    assert list(predicted.index) == ["exact", "fast"]
    assert predicted["fast"] == pytest.approx(predicted["exact"], rel=1e-3)
    assert "20 Hz, slower than 25.6 Hz" in tables["exclusions"]["reason"][0]


def test_a_sum_is_taken_over_the_equations_epoch_whatever_the_studys(lab):
    with_gas(lab, bounce(25.6), 25.6)
    own, shorter = (lab.run(windows={"epoch_s": s}, **TAV)["predictions"] for s in (30, 10))
    assert list(shorter["predicted"]) == pytest.approx(list(own["predicted"].repeat(3)))


def test_an_equation_is_not_applied_to_a_tables_other_epochs(tmp_path):
    table = {"participant": ["a"], "start_s": 0, "end_s": 10, "vo2_ml_min_kg": 5, "tav_mg": 900}
    assert "epochs of 30 s, not 10 s" in refusal(run_table, tmp_path, table, **TAV)


def test_an_expression_is_never_executed():
    with pytest.raises(ValueError, match="not plain arithmetic"):
        evaluate("print(1)", {})
