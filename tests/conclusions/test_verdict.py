"""Page, manuscript, figures and files give one verdict on which model came closest."""

import re

import numpy as np
import pytest

from kcalibrate.agreement.statistics.differences import cost_of_choosing, differences
from kcalibrate.report.exhibits import Exhibits
from kcalibrate.report.standard import standard_exhibits
from kcalibrate.report.words.headline import headline
from tests.conclusions.bouts import EE, bouts, judge
from tests.studies import findings, methods, noise, report_table, rmse, study_of, words


def opening(results):
    return headline(results, Exhibits())


def figure(results, name):
    return next(p for p in standard_exhibits(results, Exhibits()).plots if p.name == name)


def test_a_third_devices_dropout_changes_nothing_between_the_other_two(tmp_path):
    """Poor is the best in walking, which is all that the ring and the band have."""
    table = bouts()
    is_walk = table["activity"] == "walk"
    two = {"poor": noise(table, np.where(is_walk, 0.1, 3), 1), "good": noise(table, 0.5, 2)}
    more = {"ring": noise(table, 1, 3) + np.where(table["activity"] == "run", np.nan, 0)}
    more["band"] = np.where(is_walk, noise(table, 0.01, 4), np.nan)
    alone, results = judge(tmp_path, table, two), judge(tmp_path, table, two | more)
    assert [m for m in results.plotted if m in two] == alone.plotted == ["good", "poor"]
    poor = results.standings.set_index("model").loc["poor"]
    assert [poor["n"], poor["rmse"], poor["rmse_reference"]] == pytest.approx(
        [30, rmse(two["poor"]), rmse(two["good"])]
    )
    for text in (opening(results), findings(results)):
        assert "Good had the smallest" in text and "Band had too few data to be ranked" in text
        assert "In the part of the data that they had, Band came closer" in text
        assert "from Ring in 10 of 30 epochs (33%; all of run)" in text


def test_the_lowest_comes_first_and_those_not_told_from_it_apart(tmp_path):
    table = bouts()
    worst = noise(table, 0.3, 3) + 6 * (table["participant"] == "P00")
    errors = {"worst": worst, "middling": 1 + noise(table, 0.1, 2), "good": noise(table, 0.2)}
    text = opening(results := judge(tmp_path, table, errors))
    assert "Good had the smallest" in text and results.plotted == ["good", "middling", "worst"]
    assert "It was clearly closer than Middling, but not clearly closer than Worst." in text


@pytest.mark.slow
def test_one_order_everywhere_though_the_last_has_the_lowest_rmse_of_its_own(tmp_path):
    table = bouts()
    is_run = table["activity"] == "run"
    errors = {"ring": np.where(is_run, np.nan, noise(table, 0.5))}
    errors |= {f"w{i}": noise(table, np.where(is_run, 2, 0.15), i + 2) for i in range(6)}
    results = judge(tmp_path, table, errors)
    order = [model.title() for model in results.statistics.standings["model"]]
    assert order[-1] == "Ring" and results.overall["rmse"].idxmin() == 0
    for name in ("validity", "standings", "errors", "data_loss"):
        assert list(report_table(results, name).shown["Device"]) == order
    assert re.findall(r"(\w+) had a bias", findings(results)) == order[:6]
    labels = figure(results, "models").draw().axes[0].get_yticklabels()
    assert [label.get_text().split()[0] for label in labels] == order


@pytest.mark.parametrize("seed", range(3))
def test_the_three_files_hold_one_comparison(tmp_path, seed):
    table = bouts(seed=seed)
    errors = {name: noise(table, 0.5 + 0.2 * i, 10 * seed + i) for i, name in enumerate("abc")}
    errors["b"][:4] = np.nan
    found = judge(tmp_path, table, errors, agreement={"reference": "c"}).statistics
    pairs = found.pairwise.query("statistic == 'rmse'").set_index(["model", "other"])
    first = found.standings["model"][0]
    for row in [
        *found.standings[1:].assign(reference=first).itertuples(),
        *found.comparisons.itertuples(),
    ]:
        two = sorted([row.model, row.reference])
        pair, sign = pairs.loc[tuple(two)], 1 if two[0] == row.model else -1
        ends = sorted(sign * pair[["ci_low", "ci_high"]])
        assert [
            row.n,
            row.rmse_difference,
            row.ci_low,
            row.ci_high,
            row.p_adjusted,
        ] == pytest.approx([pair["n"], sign * pair["difference"], *ends, pair["p_adjusted"]])


def test_of_five_like_devices_one_is_seldom_called_closer_and_a_better_one_mostly():
    rng, people, called = np.random.default_rng(0), np.arange(60) // 3, []
    for _ in range(200):
        errors = rng.normal(size=(5, 60)) + rng.normal(0, 0.5, (5, 20))[:, people]
        best, *rest = sorted(errors, key=rmse)
        called.append(
            [
                any(next(differences(e, best, 0 * e, people, 10))["ci_low"] > 0 for e in rest),
                next(differences(errors[1], errors[0] / 2, 0 * best, people, 10))["ci_low"] > 0,
            ]
        )
    false_alarms, power = np.mean(called, axis=0)
    assert false_alarms <= 0.07 and power > 0.7


def test_the_best_of_many_equals_is_brought_back_to_the_truth_and_a_clear_best_is_left():
    rng, people, found = np.random.default_rng(1), np.arange(24) // 2, []
    for _ in range(12):
        errors = np.array(sorted(rng.normal(size=(40, 24)), key=rmse))
        found.append([rmse(errors[0]), rmse(errors[0]) * cost_of_choosing(errors, people)])
    as_found, corrected = np.mean(found, axis=0)
    assert as_found < 0.75 and corrected == pytest.approx(1, abs=0.08)
    errors[0] /= 20
    assert cost_of_choosing(errors, people) == 1


@pytest.mark.slow
def test_what_the_choice_costs_is_told_with_its_method(tmp_path):
    table = bouts(6)
    results = judge(tmp_path, table, {f"w{i}": noise(table, 1, i) for i in range(8)})
    first = results.standings.iloc[0]
    assert first["rmse_after_choice"] > 1.1 * first["rmse"]
    told = f"as the best, its RMSE is {results.amount('w0', first['rmse_after_choice'])}"
    assert told in opening(results) and told in findings(results)
    assert "Tsamardinos et al., 2018" in methods(results)


def test_equations_that_lack_most_epochs_do_not_decide_the_ranking(tmp_path):
    """The hard bouts are too short for one equation. On the others, `flat` is the best."""
    table = bouts()
    is_walk = table["activity"] == "walk"
    table["enmo_mg"] = 30 * table[EE] + noise(table, 15)
    table["mad_mg"] = table["enmo_mg"].where(is_walk)
    values = {"flat": "4.5 + enmo_mg / 9000", "good": "enmo_mg / 30 + 0.5", "slow": "mad_mg / 20"}
    equations = {name: {"output": "ee_kcal_min", "value": v} for name, v in values.items()}
    results = study_of(tmp_path, table, criterion=EE, equations=equations, rank_equations=True)
    ranking = report_table(results, "ranking").data.set_index("model")
    assert ranking.index[0] == results.plotted[0] == "good" and ranking["n_shared"]["flat"] == 30
    assert "under half" in ranking["reason"]["slow"]
    assert figure(results, "bland_altman").draw().axes[0].get_title("left") == "Good"


@pytest.mark.slow
def test_the_figures_show_every_device_and_activity_that_the_words_name(tmp_path):
    table = bouts(4, levels={f"task{i}": 2 + i / 3 for i in range(27)})
    errors = {f"w{i}": noise(table, 0.2 + (10 - i) / 10, i) for i in range(11)}
    errors["w10"] += 2 * (table["activity"] == "task26") - 2 * (table["activity"] == "task25")
    results = judge(tmp_path, table, errors)
    text, grid = words(results), figure(results, "at_a_glance").draw().axes[0]
    columns, rows = (
        {label.get_text() for label in labels}
        for labels in (grid.get_xticklabels(), grid.get_yticklabels())
    )
    assert "W10" in opening(results) and set(re.findall(r"W\d+", text)) <= columns
    assert {"task25", "task26"} <= set(re.findall(r"task\d+", text)) <= rows
    assert (len(columns), len(rows)) == (9, 25)
    plots = figure(results, "bland_altman")
    scales = [axes.get_ylim() for axes in plots.draw().axes]
    assert scales[0] == scales[2] != scales[8] and "Each row has its own" in plots.caption


def test_each_number_of_the_grid_stands_on_its_own_colour(tmp_path):
    table = bouts()
    high = np.where(table["activity"] == "walk", 1.0, -0.3) + noise(table, 0.01)
    results = judge(tmp_path, table, {"a": high, "b": noise(table, 0.01, 2) - 0.5})
    grid = figure(results, "at_a_glance").draw().axes[0]
    mesh = grid.collections[0]
    corners, colours = mesh.get_coordinates(), mesh.get_array()
    numbers = [text for text in grid.texts if text.get_text()[0] in "+−"]
    assert {text.get_text()[0] for text in numbers} == {"+", "−"} and grid.yaxis_inverted()
    for text in numbers:
        x, y = text.get_position()
        row, column = np.searchsorted(corners[:, 0, 1], y), np.searchsorted(corners[0, :, 0], x)
        red, _, blue, _ = colours[row - 1, column - 1]
        assert (red > blue) == text.get_text().startswith("+")


def test_lost_data_stand_beside_the_answer_and_the_equivalence(tmp_path):
    table = bouts()
    errors = np.where(table["activity"] == "run", np.nan, noise(table, 0.1))
    errors[0] = np.nan
    results = judge(tmp_path, table, {"watch": errors}, agreement={"equivalence_percent": 10})
    assert "no estimate from Watch in 11 of 30 epochs (37%; all of run)" in opening(results)
    assert re.search(r"was shown in .* overall; there was no estimate in run", findings(results))
    assert "every activity" not in findings(results)


def test_predictions_that_a_model_refuses_are_lost_and_leave_it_a_bias(tmp_path):
    table = bouts(8)
    table["mass_kg"] = np.repeat(np.linspace(55, 95, 8), 3)
    table["hr_bpm"] = np.tile([90, 120, 150], 8)
    model = {"formula": "hr_bpm + mass_kg", "outside_range": "exclude"}
    agreement = {"equivalence_percent": 50}
    results = study_of(tmp_path, table, criterion=EE, models={"m": model}, agreement=agreement)
    row, text = results.agreement("m"), findings(results)
    assert "no estimate from M in 6 of 24 epochs (25%; all of 2 participants)" in text
    assert not row["bias_is_fitted"] and np.isnan(row["equivalence_p"])
    assert "No estimate was missing" not in text and "near zero" not in text
