import numpy as np
import pandas as pd
import pytest

from kcalibrate.catalogue.equations import catalogue
from kcalibrate.models.published import apply_equation
from kcalibrate.papers.brage2007.analysis.calibration import Epochs
from kcalibrate.papers.brage2007.analysis.curves import Curves
from kcalibrate.papers.brage2007.analysis.levels import LEVELS
from tests.papers.brage_tables import PAI, levels, made_up, rmse, settings_with


def curves_of(epochs, people):
    table = Epochs.of(epochs.reset_index(drop=True), people, settings_with())
    return Curves(table, table.is_measured)


def of(run, model, person="P0"):
    return run.outcomes[model].predictions.query("participant == @person")


def said(run, model):
    return " ".join(note.text for note in run.outcomes[model].notes)


@pytest.fixture(scope="module")
def tidy():
    return levels(*made_up(14))


@pytest.mark.parametrize("others_vary_s", [1, 12])
def test_one_who_stops_stepping_early_is_predicted_sanely_and_marked(tidy, others_vary_s):
    epochs, people = made_up(14)
    people["step_duration_min"] = 8 + others_vary_s * (people["step_duration_min"] - 8)
    people.loc[0, "step_duration_min"] = 5
    late = epochs.eval("participant == 'P0' and activity == 'step test' and elapsed_s >= 300")
    run = levels(epochs[~late], people)
    for model in ("hr_level3", "hr_level4", "branched_level4"):
        assert rmse(of(run, model)) < rmse(of(tidy, model)) + 25
        assert of(run, model)["extrapolated"].all()
    assert not run.outcomes["hr_level4"].predictions["extrapolated"].all()


def test_a_man_unlike_two_alike_men_is_not_carried_away():
    epochs, people = made_up(12)
    people["male"] = [1.0] * 3 + [0.0] * 9
    people.loc[:2, "shr_bpm"] = 62, 50, 50.05
    pairs = of(levels(epochs, people), "hr_level7")
    assert rmse(pairs) < 300 and pairs["extrapolated"].all()


@pytest.mark.parametrize(
    ("activity", "model"), [("step test", "hr_level4"), ("walk test", "hr_level6")]
)
def test_a_heart_rate_that_hardly_moves_in_a_test_spoils_no_one(tidy, activity, model):
    epochs, people = made_up(14)
    stuck = epochs.eval("participant == 'P0' and activity == @activity")
    epochs.loc[stuck, "hras_bpm"] *= 0.03
    run = levels(epochs, people)
    assert "In P0, the person's own slope or ratio" in said(run, model)
    assert rmse(of(run, model)) < 150 and of(run, model)["extrapolated"].all()
    others, before = (
        r.outcomes[model].predictions.query("participant != 'P0'") for r in (run, tidy)
    )
    assert rmse(others) < rmse(tidy.outcomes["hr_level7"].predictions) and len(others) == len(
        before
    )


def test_a_flat_treadmill_line_holds_in_its_range_and_is_not_followed_beyond():
    epochs, people = made_up(10)
    own = epochs["participant"] == "P0"
    epochs.loc[own, PAI] = 300 + 0.5 * epochs.loc[own, "hras_bpm"]
    curve = curves_of(epochs, people).hr_curve(LEVELS[0])
    top = epochs.loc[own, "hras_bpm"].max()
    inside, at_top, beyond = curve.at(np.array([70, top, top + 10]), np.zeros(3, int))
    assert inside == pytest.approx(335, rel=0.01) and 45 < beyond - at_top < 80


@pytest.mark.parametrize(("runners", "run_s"), [(1, 30), (1, 270), (2, 270), (6, 15)])
def test_little_running_is_as_no_running(runners, run_s):
    epochs, people = made_up(10)
    running = epochs["activity"] == "level running"
    ran = epochs["participant"].isin(people["participant"][:runners]) & (
        epochs["elapsed_s"] < run_s
    )
    little, none = levels(epochs[~running | ran], people), levels(epochs[~running], people)
    assert len(little.outcomes) == 27 and "Under three people ran" in said(little, "acc_level7")
    for level in "1234567":
        pairs = little.outcomes[f"acc_level{level}"].predictions
        walking = pairs["activity"] != "level running"
        wanted = none.outcomes[f"acc_level{level}"].predictions["predicted"]
        np.testing.assert_allclose(pairs.loc[walking, "predicted"], wanted)
        assert pairs.loc[~walking, "extrapolated"].all()


@pytest.mark.parametrize("runners", [3, 4, 5])
def test_a_few_runners_cost_no_level_and_no_person(runners):
    epochs, people = made_up(10)
    ran = epochs["participant"].isin(people["participant"][:runners])
    run = levels(epochs[ran | (epochs["activity"] != "level running")], people)
    assert [o.record.judged_on.n_participants for o in run.outcomes.values()] == [10] * 27


@pytest.mark.parametrize("seed", range(4))
def test_no_acc_curve_falls_or_jumps(seed):
    """Acceleration levels off in running, so that its line is steep and starts below walking's."""
    epochs, people = made_up(12, seed)
    running = epochs["activity"] == "level running"
    means = epochs[running].groupby("participant")["acc_m_s2"].transform("mean")
    epochs.loc[running, "acc_m_s2"] = means + 0.3 * (epochs.loc[running, "acc_m_s2"] - means)
    curves, acc = curves_of(epochs, people), np.linspace(0, 12, 6001)
    for level in LEVELS:
        for person in range(12):
            steps = np.diff(curves.acc_curve(level).at(acc, np.full(len(acc), person)))
            assert steps.min() >= -1e-9 and steps.max() < 10 and steps.sum() > 300


def test_one_epoch_or_one_sensor_hardly_moves_a_joint():
    epochs, people = made_up(14)
    before, spoilt = curves_of(epochs, people), epochs.copy()
    for activity, factor in {"walk test": 20, "level walking": 4, "level running": 0.1}.items():
        row = spoilt.index[(spoilt["participant"] == "P0") & (spoilt["activity"] == activity)][-1]
        spoilt.loc[row, "acc_m_s2"] *= factor
    miscalibrated = epochs["acc_m_s2"].mask(epochs["participant"] == "P0", 3 * epochs["acc_m_s2"])
    for table in (spoilt, epochs.assign(acc_m_s2=miscalibrated)):
        np.testing.assert_allclose(curves_of(table, people).acc_joints, before.acc_joints, rtol=0.1)


def test_a_step_test_without_gas_exchange_gives_level_4_but_not_3(tidy):
    epochs, people = made_up(14)
    epochs.loc[epochs["activity"] == "step test", PAI] = np.nan
    run = levels(epochs, people)
    assert "hr_level3" not in run.outcomes and "6 times the lift work" in said(run, "hr_level4")
    errors = [rmse(r.outcomes["hr_level4"].predictions) for r in (run, tidy)]
    assert errors[0] == pytest.approx(errors[1], rel=0.1)


@pytest.mark.parametrize(
    ("gap_s", "wanted"),
    [
        ((0, 0), 46),
        ((5, 30), 46),
        ((45, 75), 46),
        ((65, 90), 46),
        ((48, 90), None),
        ((10, 70), None),
    ],
)
def test_recovery_bridges_a_gap_but_is_not_extrapolated(lab, gap_s, wanted):
    t = np.arange(300.0)
    after_s = np.maximum(t + 0.5 - 180, 0)
    hr = pd.Series(150 - 1.2 * after_s + 0.005 * after_s**2)
    data = {"t": t, "vo2": 900, "hr": hr.mask((after_s > gap_s[0]) & (after_s < gap_s[1]))}
    channels = {"vo2": {"column": "vo2", "unit": "mL/min"}, "hr": "hr"}
    lab.person("A", shr_bpm=50, rmr_kj_min=5)
    lab.record("A", "all", data, {"time": {"column": "t", "unit": "s"}, "channels": channels})
    lab.bout("A", "step test", 0, 180)
    found = lab.run(paper="brage2007", models=None)["participants"].at[0, "step_recovery_hras_bpm"]
    assert found == pytest.approx(wanted or np.nan, nan_ok=True)


def test_the_published_branched_level_4_by_hand():
    person = {"shr_bpm": 50, "step_duration_min": 8, "step_recovery_hras_bpm": 30}
    person |= {"hr_slope_step_no_vo2": 5, "hr_intercept_step_no_vo2": 20}
    person |= {"acc_slope_step_no_vo2": 150, "acc_intercept_step_no_vo2": 100}
    table = pd.DataFrame({"acc_m_s2": [8, 1, 0.05, 0.05], "hras_bpm": [100, 30, 20, 8]} | person)
    from_hr = 5.9 * np.array([100, 30, 20, 16]) + 6 + 39.2 - 39 - 42.5 - 13
    from_acc = np.array([84 * 8 - 20, 70 + 86.8, 12.18, 12.18])
    wanted = from_hr * [0.9, 0.5, 0.5, 0.1 * 8 / 16] + from_acc * [0.1, 0.5, 0.5, 0.9]
    found = apply_equation(catalogue()["brage2007_branched_level4"], table, {})
    np.testing.assert_allclose(found, wanted)


def test_no_published_acc_curve_falls_or_is_negative_whatever_the_terms():
    rng, acc = np.random.default_rng(0), np.linspace(0, 12, 500)
    for name in (name for name in catalogue() if name.startswith("brage2007_acc")):
        equation = catalogue()[name]
        for _ in range(30):
            terms = {
                term: rng.uniform(-600, 300) if "intercept" in term else rng.uniform(20, 400)
                for term in equation.inputs
            }
            pai = apply_equation(equation, pd.DataFrame(terms | {"acc_m_s2": acc}), {})
            assert pai[0] == 0 and np.diff(pai).min() >= -1e-9, name
