import warnings

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from hypothesis import given, settings
from hypothesis import strategies as st

from kcalibrate.config.formula import parse_formula
from kcalibrate.config.model import Model
from kcalibrate.fits.design import design_matrix
from kcalibrate.fits.methods import method_of
from kcalibrate.fits.problem import Problem
from tests.lab import expected, refusal, run, run_table, shared

MIXED = {"m": {"formula": "x", "fit": "mixed"}}


def clustered(seed, people=12, between=1.0):
    rng = np.random.default_rng(seed)
    who = np.repeat(np.arange(people), rng.integers(1, 7, people))
    x, trait = rng.normal(size=len(who)), rng.normal(size=people)[who]
    y = 2 * x + trait + between * rng.normal(size=people)[who] + rng.normal(size=len(who))
    return pd.DataFrame({"participant": who, "x": x, "trait": trait, "y": y})


@pytest.mark.parametrize("case", range(4))
def test_everything_matches_nlme(case):
    answer = [*expected("mixed_reml")["models"], expected("mixed_reml_real")][case]
    data = shared(f"reference/{answer.get('data', 'walking_simulated.csv')}")
    models = {"m": {"formula": answer["formula"], "fit": "mixed"}}
    tables = run(data, criterion=answer["formula"].split()[0], models=models)
    assert tables["coefficients"]["term"].tolist() == [term.strip("()") for term in answer["terms"]]
    for column in ("estimate", "se", "df", "p"):
        np.testing.assert_allclose(tables["coefficients"][column], answer[column], rtol=1e-8)
    facts = {
        name: value for name, value in answer.items() if name.startswith(("sd_", "r2_", "rmse_"))
    }
    assert len(facts) == 5 and tables["models"].iloc[0][list(facts)].to_dict() == pytest.approx(
        facts, rel=1e-8
    )
    held, found = answer["leave_one_participant_out"], tables["agreement"].iloc[0]
    ours = [found["r"] ** 2, found["bias"], found["rmse"], *tables["predictions"]["predicted"][:5]]
    assert ours == pytest.approx(
        [held["r2"], held["bias"], held["rmse"], *held["first_five"]], rel=1e-8
    )


def test_a_balanced_design_gives_the_anova_estimates(tmp_path):
    # Person means 1, 3 and 8: MSB = 26 and MSW = 2.
    table = {"participant": list("aabbcc"), "y": [0, 2, 2, 4, 7, 9]}
    tables = run_table(
        tmp_path, table, validation="none", models={"m": {"formula": "1", "fit": "mixed"}}
    )
    assert (
        tables["models"][["sd_participant", "sd_residual"]].iloc[0] ** 2
    ).tolist() == pytest.approx([12, 2])
    assert tables["coefficients"][["estimate", "se"]].iloc[0].tolist() == pytest.approx(
        [4, (26 / 6) ** 0.5]
    )


def test_the_folds_equal_refits_by_statsmodels(tmp_path):
    table = clustered(1)
    found = run_table(tmp_path, table, models={"m": {"formula": "x * trait", "fit": "mixed"}})
    peer = []
    for person, own in table.groupby("participant"):
        others = table[table["participant"] != person]
        with warnings.catch_warnings(action="ignore"):
            fit = smf.mixedlm("y ~ x * trait", others, groups="participant").fit(
                method="bfgs", gtol=1e-9
            )
        peer += list(fit.predict(own))
    np.testing.assert_allclose(found["predictions"]["predicted"], peer, atol=1e-5)


@settings(max_examples=25)
@given(st.integers(0, 9999), st.sampled_from([0, 0.3, 3, 300]), st.sampled_from(["ols", "mixed"]))
def test_taking_a_person_out_equals_a_refit_whatever_the_scale(seed, between, fit):
    table = clustered(seed, between=between)
    table["x"], table["y"] = 1e7 + 1e3 * table["x"], 1e6 + table["y"]
    model = Model(formula="x + trait", fit=fit)
    design = design_matrix(parse_formula(model.formula), table)
    problem, method = Problem(model, design, table["y"].to_numpy(), table), method_of(model)
    for person, coefficients in enumerate(method.held_out(problem)):
        own = problem.groups == person
        refit = method.fit(problem.take(~own)).predict(problem.take(own))
        np.testing.assert_allclose(design.x[own] @ coefficients - 1e6, refit - 1e6, atol=1e-6)


def test_a_variance_at_zero_is_reported_and_leaves_least_squares(tmp_path):
    table = clustered(2).assign(
        noise=lambda t: t["y"] - t.groupby("participant")["y"].transform("mean")
    )
    table["y"] = table["trait"] + table["noise"]
    models = {name: {"formula": "trait", "fit": name} for name in ("mixed", "ols")}
    tables = run_table(tmp_path, table, models=models)
    assert tables["models"].loc[0, ["status", "sd_participant"]].tolist() == ["variance at zero", 0]
    assert "estimated at zero" in " ".join(tables["notes"]["text"])
    mixed, ols = tables["coefficients"]["se"].to_numpy().reshape(2, 2)
    assert mixed == pytest.approx(ols)


def test_a_failed_fit_is_reported_as_such(tmp_path):
    table = clustered(3)
    exact = table.assign(y=table["x"] + table["participant"] ** 2)
    assert "no variance within participants" in refusal(run_table, tmp_path, exact, models=MIXED)
    single = table.drop_duplicates("participant")
    assert "use `fit: ols`" in refusal(run_table, tmp_path, single, models=MIXED)
    tables = run_table(tmp_path, exact, models={"m": MIXED["m"] | {"optional": True}})
    assert tables["models"].empty and "mixed model failed" in tables["notes"]["text"][0]


def test_random_slopes_match_nlme():
    """lme(reaction_ms ~ days, random = ~ days | participant), nlme 3.1.162."""
    model = {"formula": "days", "fit": "mixed", "random_slopes": "days"}
    data = shared("reference/sleepstudy_unbalanced.csv")
    tables = run(data, criterion="reaction_ms", validation="none", models={"m": model})
    found = [*tables["coefficients"][["estimate", "se", "df"]].to_numpy().ravel()]
    found += [
        *tables["models"].loc[0, ["sd_participant", "sd_residual", "r2_with_participant_effects"]]
    ]
    nlme = [252.6244827, 7.5713986, 99, 9.4011189, 2.3696945, 99, 29.209776, 18.969338, 0.8651296]
    assert found == pytest.approx(nlme, rel=1e-3)


def test_random_slopes_recover_what_was_planted(tmp_path):
    rng = np.random.default_rng(4)
    who, x, slopes = (
        np.repeat(np.arange(8), 20),
        rng.uniform(0, 3e5, 160),
        rng.normal(1e-4, 3e-5, 8),
    )
    y = rng.normal(4, 1, 8)[who] + slopes[who] * x + rng.normal(0, 0.05, 160)
    model = MIXED["m"] | {"random_slopes": "x"}
    tables = run_table(tmp_path, {"participant": who, "x": x, "y": y}, models={"m": model})
    slope = tables["coefficients"].iloc[1]
    assert [slope["estimate"], slope["se"]] == pytest.approx(
        [slopes.mean(), slopes.std(ddof=1) / 8**0.5], rel=0.01
    )
    assert len(tables["predictions"]) == 160
