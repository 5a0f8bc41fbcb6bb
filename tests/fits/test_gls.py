import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from scipy.stats import hmean

from kcalibrate.fits.backward import eliminate
from tests.fits.test_mixed import clustered
from tests.lab import expected, refusal, run_table, shared

COMBINED = {"from_acc": "acc", "from_hr": "hr", "transition_hr": 75.5, "flex_hr": 24.3}


def test_gls_matches_plm_on_grunfelds_data(tmp_path):
    answer = expected("random_effects_gls")
    firms = pd.read_csv(shared("reference/grunfeld.csv")).rename(columns={"firm": "participant"})
    models = {"m": {"formula": answer["formula"], "fit": "gls"}}
    tables = run_table(tmp_path, firms, criterion="inv", models=models)
    for column in ("estimate", "se"):
        np.testing.assert_allclose(tables["coefficients"][column], answer[column], rtol=1e-8)
    found = tables["models"].iloc[0].rename({"sd_participant": "sd_group"})
    names = ["sd_group", "sd_residual", "r2_within", "r2_between", "r2_overall"]
    assert found[names].tolist() == pytest.approx([answer[name] for name in names], rel=1e-8)


def test_unbalanced_gls_with_a_personal_trait_follows_statas_formulas(tmp_path):
    table = clustered(5, people=20)
    within = smf.ols("y ~ x + C(participant)", table).fit().scale
    between = smf.ols("y ~ x + trait", table.groupby("participant").mean()).fit().scale
    between -= within / hmean(table.groupby("participant").size())
    same = table["participant"].to_numpy() == table[["participant"]].to_numpy()
    x = sm.add_constant(table[["x", "trait"]])
    peer = sm.GLS(table["y"], x, between * same + within * np.eye(len(table))).fit(use_t=False)
    found = run_table(tmp_path, table, models={"m": {"formula": "x + trait", "fit": "gls"}})
    theirs = np.column_stack([peer.params, peer.bse, peer.pvalues])
    np.testing.assert_allclose(found["coefficients"][["estimate", "se", "p"]], theirs, rtol=1e-8)


def test_backward_selection_keeps_the_hierarchy_and_the_pairs():
    p = {"a": 0.9, "b": 0.8, "a:b": 0.01, "c": 0.7, "a:c": 0.6, "x:slope": 0.001, "intercept": 0.9}

    def test(terms, units):
        return len(terms) / 10, [min(p[term] for term in unit) for unit in units]

    kept, steps = eliminate(list(p), test, 0.05, [["x:slope", "intercept"]])
    assert kept == ["a", "b", "a:b", "x:slope", "intercept"]
    assert [step["term"] for step in steps] == ["a:c", "c"]


def test_backward_selection_drops_noise(tmp_path):
    table = clustered(6, people=30)
    table["noise"] = np.random.default_rng(0).normal(size=len(table))
    model = {"formula": "x * noise + trait", "fit": "gls", "backward": True, "p_remove": 0.01}
    tables = run_table(tmp_path, table, models={"m": model})
    assert tables["models"]["selected"][0] == "x + trait"
    assert tables["steps"]["term"].tolist() == ["x:noise", "noise"]


def test_the_branch_rule_and_the_level7_curve_give_the_fenland_studys_output(tmp_path):
    minutes = pd.read_csv(shared("reference/branched_minutes.csv")).assign(participant="one")
    models = {
        "acc": {"equation": "brage2007_acc_level7"},
        "hr": {"column": "pai_hr_j_min_kg"},
        "both": {"combine": COMBINED},
    }
    found = run_table(tmp_path, minutes, criterion="pai_branched_j_min_kg", models=models)
    both = found["predictions"].query("model == 'both'")
    assert both["branch"].astype(int).tolist() == minutes["box"].tolist()
    assert (both["predicted"] - both["measured"]).abs().max() < 0.5


def test_each_threshold_belongs_to_the_branch_above_it(tmp_path):
    table = {"participant": list("abcd"), "acc_m_s2": [0.075, 0.075, 0.074, 0.074], "shr_bpm": 50}
    table |= {"hras_bpm": [70, 69.9, 24.3, 24.2], "from_acc": 100, "from_hr": 200, "y": 150}
    how = COMBINED | {"transition_hr": "0.8 * shr_bpm + 30", "hr_weights": [0.9, 0.6, 0.4, 0.1]}
    models = {"acc": {"column": "from_acc"}, "hr": {"column": "from_hr"}, "both": {"combine": how}}
    found = run_table(tmp_path, table, models=models)["predictions"].query("model == 'both'")
    assert found["predicted"].tolist() == pytest.approx([190, 160, 140, 110])
    models["both"] = {"combine": how | {"flex_hr": "open('x')"}}
    assert "cannot be read" in refusal(run_table, tmp_path, table, models=models)
