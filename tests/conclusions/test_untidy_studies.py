"""Small, untidy studies: opening, paper and tables agree, and every number is in proportion."""

import re

import numpy as np
import pandas as pd
import pytest

from kcalibrate.report.exhibits import Exhibits
from kcalibrate.report.words.headline import headline
from tests.conclusions.bouts import EE, bouts, judge
from tests.report.reading import not_for_readers
from tests.studies import manuscript, words

LEVELS = {"sit": 1.4, "walk": 4.5, "cycle": 7.5, "stairs": 9, "run": 11}
IN_THE_UNIT = ("bias", "loa_low", "loa_high", "rmse", "mae")
NUMBER = r"−?[\d.]*\d"


def untidy_study(folder, seed):
    """Four to thirty people, unbalanced, with lone repeats, dropouts, skew and a wild person."""
    rng = np.random.default_rng(seed)
    chosen = rng.choice(list(LEVELS), rng.integers(1, 6), replace=False)
    table = bouts(int(rng.choice([4, 5, 6, 8, 12, 20, 30])), seed, {n: LEVELS[n] for n in chosen})
    is_kept = ~table.duplicated("participant") | (rng.random(len(table)) > rng.choice([0, 0.4]))
    table = table[is_kept]
    repeats = rng.integers(len(table), size=rng.choice([0, 1, 2, 3 * len(table)]))
    table = pd.concat([table, table.iloc[repeats]], ignore_index=True)
    table[EE] *= rng.lognormal(0, 0.05, len(table))
    person, n = pd.factorize(table["participant"])[0], len(table)
    table["sex"], table["mass_kg"] = np.where(person % 2, "F", "M"), 60 + person
    table["hr_bpm"] = 60 + 9 * table[EE] + rng.normal(0, 8, n) + rng.normal(0, 6, n)[person]
    devices = {}
    for name in ("apex", "bolt", "crest")[: rng.integers(1, 4)]:
        factors = rng.lognormal(rng.normal(0, 0.2), rng.choice([0.05, 0.2, 0.5]), n)
        factors *= np.where(person == rng.integers(4), rng.choice([1, 1, 3]), 1)
        is_lost = rng.random(n) < rng.choice([0, 0.2])
        is_lost |= table["activity"] == rng.choice([*chosen[1:], "none", "none"])
        devices[name] = (table[EE] * (factors - 1)).mask(is_lost & (table.index > 1))
    models = {name: {"column": f"{name}_ee_kcal_min"} for name in devices}
    models |= {"line": {"formula": "hr_bpm"}} if rng.random() < 0.5 else {}
    agreement = {"equivalence_percent": 10, "acceptable_percent": 30, "subgroups": {"sex": []}}
    return judge(folder, table, devices, models=models, agreement=agreement, flagged="keep")


def as_shown(text, value):
    """Whether a number in a sentence or a cell is this value, rounded."""
    return abs(float(text.replace("−", "-")) - value) <= 0.501 / 10 ** len(text.partition(".")[2])


def check_the_words(results):
    paper, opening, standings = manuscript(results), words(results), results.statistics.standings
    told, methods = (
        " ".join(paper.plain(text) for texts in paper.parts[part].values() for text in texts)
        for part in ("Results", "Methods")
    )
    cells = " ".join(cell for table in paper.tables.values() for cell in table.shown.values.flat)
    assert not not_for_readers(f"{opening} {told} {methods} {cells}") and "“" not in opening + told
    assert not re.search(r"(?:of|was|to) – |\( ?\)| [.,]| {2}", f"{opening} {told}")
    first, answer = standings["model"][0], headline(results, Exhibits())
    bare = re.sub(r" \((?:Table|Figure) [^)]*\)", "", told)
    if len(standings) > 1:
        assert answer in bare
    assert f"{first.title()} had" in answer

    table = paper.tables["standard validity"].shown.set_index(results.kind)
    assert list(table.index) == [model.title() for model in standings["model"]]
    for model, row in results.overall.set_index("model").iterrows():
        pattern = rf"{model.title()} had a bias of ({NUMBER}).*?an RMSE of ({NUMBER})"
        bias, rmse = re.search(pattern, told).groups()
        assert as_shown(bias, row["bias"]) and as_shown(rmse, row["rmse"])
        assert re.search(pattern, opening).groups() == (bias, rmse)
        shown = table.loc[model.title(), ["Bias (95% CI)", "RMSE (95% CI)"]]
        assert [cell.split()[0] for cell in shown] == [bias, rmse]
        assert model != first or f" {rmse} kcal/min" in answer

    clear = re.search(r"was clearly closer than ([^.]*?)(?:, but|\.)", answer)
    named = re.findall(r"[A-Z]\w+", clear[1]) if clear else []
    behind = standings[(standings["ci_low"] > 0) & standings["rank"].notna()]
    assert named == [model.title() for model in behind["model"]]
    assert (behind["p_adjusted"] < 0.05).all()
    lost = results.statistics.data_loss.query("subset == 'all'").set_index("model")["n_lost"]
    assert (
        bool(re.search(rf"no estimate from {first.title()}[\w, ]*? in {lost[first]} of", answer))
    ) == (lost[first] > 0)
    for method, finding in {
        "Schuirmann": "equivalence",
        "Tsamardinos": "choice as the best",
    }.items():
        assert (method in methods) == (finding in told)


def check_the_numbers(results):
    statistics = results.statistics
    for table in statistics.tables.values():
        assert not np.isinf(table.select_dtypes("number")).any(axis=None)
    for model in results.plotted:
        pairs = results.predictions(model)
        largest, top = (pairs["predicted"] - pairs["measured"]).abs().max(), pairs["measured"].max()
        assert pairs["predicted"].min() >= 0
        for table in (statistics.agreement, statistics.subgroups):
            rows = table[(table["model"] == model) & (table["n_participants"] >= 3)]
            for name in IN_THE_UNIT:
                low, value, high = (rows[name + end] for end in ("_ci_low", "", "_ci_high"))
                assert ((low <= value) & (value <= high)).all(), name
                assert (np.maximum(-low, high) <= 16 * largest).all(), name
        overall = results.agreement(model)
        plain_sd = (pairs["predicted"] - pairs["measured"]).std()
        assert overall["n_participants"] < 4 or 0.8 * plain_sd < overall["sd"] < 1.3 * plain_sd
        along = statistics.limits_by_intensity.query("model == @model")
        assert (
            along[["loa_low", "loa_high"]].abs().max(axis=1)
            <= np.minimum(2 * along["mean"], 5 * largest)
        ).all()
        ends = statistics.prediction_intervals.query("model == @model")
        assert ends["pi_low"].between(0, ends["pi_high"]).all()
        assert (ends["pi_high"] <= top + 8 * largest).all()


@pytest.mark.parametrize(
    "seed", [*range(5), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(5, 40))]
)
def test_an_untidy_study(tmp_path, seed):
    results = untidy_study(tmp_path, seed)
    check_the_words(results)
    check_the_numbers(results)
