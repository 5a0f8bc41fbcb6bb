"""A paper's own tables and figures in a study that reports in kcal."""

import re

import pandas as pd
import pytest

from kcalibrate.papers.folders import protocol_of
from kcalibrate.report.tables.published import versus_published
from kcalibrate.run.in_memory import run_study
from kcalibrate.run.stages.simulate import simulate_cohort
from kcalibrate.simulate.folder import write_cohort
from tests.lab import ROOT
from tests.studies import contribution

KCAL = {"free_living": {"unit": "kcal"}}


def shown(study):
    """The tables by name, which like the figures' axes must name no joules."""
    results = run_study(study)
    exhibits, published = contribution(results)
    tables = [*exhibits.tables, versus_published(published, exhibits.values, results)]
    texts = [table.shown.to_csv() + table.caption for table in tables] + exhibits.summary
    for plot in exhibits.plots:
        texts += [axes.get_xlabel() + axes.get_ylabel() for axes in plot.draw().axes]
    assert not [text for text in texts if re.search(r"\b[kM]?J\b", text)]
    return {table.name: table for table in tables}


def number(cell):
    return float(cell.split()[0].replace("−", "-"))


@pytest.mark.slow
def test_brandes(tmp_path):
    protocol = protocol_of("brandes2012").model_copy(update={"rate_hz": 32})
    write_cohort(tmp_path, protocol, count=7, seed=3)
    tables = shown({"paper": "brandes2012", "cohort": str(tmp_path)} | KCAL)
    kj_min = tables["table2"].data.query("activity == 'cycling' and age_group == 'all'")["mean"]
    cell = tables["table2"].shown.set_index("").at["cycling (kcal/min)", "all"]
    assert number(cell) == pytest.approx(kj_min.item() / 4.184, abs=0.005)
    slope = tables["table4"].data.query("model == 'walking_per_kg'")["estimate"].iloc[1]
    cell = tables["table4"].shown["Walking: estimate (95% CI)"].iloc[-1]
    assert number(cell) == pytest.approx(slope / 4184, rel=0.002)
    versus = tables["versus_published"].shown.set_index("Quantity")
    row = versus.loc["walking_per_kg: bfen_g"]
    assert row[["Published", "Unit"]].tolist() == ["0.195", "kcal/min/kg per g"]
    assert number(row["This cohort"]) == pytest.approx(slope / 4184, rel=0.005)


def test_johansson(tmp_path):
    simulate_cohort(tmp_path, "johansson2006", count=2, seed=1)
    table = shown({"paper": "johansson2006", "cohort": str(tmp_path)} | KCAL)["calibration"]
    slope = float(table.shown["HR"][0].split(";")[0])
    assert slope == pytest.approx(table.data["hr_slope"][0] / 4.184, rel=0.005)


@pytest.mark.parametrize("typed_in_kcal", [True, False])
def test_johanssons_table_4(tmp_path, typed_in_kcal):
    study = {"paper": "johansson2006", "cohort": "published"} | KCAL
    if typed_in_kcal:
        path = ROOT / "workflow/kcalibrate/papers/johansson2006/published_table.csv"
        table = pd.read_csv(path, comment="#", index_col=0) / 4.184
        table *= [1000 if "_mj_" in name else 1 for name in table]
        table.rename(columns=lambda name: re.sub("_[mk]j_", "_kcal_", name)).to_csv(
            tmp_path / "t.csv"
        )
        study = {"paper": "johansson2006", "cohort": str(tmp_path / "t.csv")}
    tables = shown(study)
    assert tables["table4"].data["dlw_tee_mj_d"][0] == pytest.approx(12.7)
    assert tables["table4"].shown["DLW: TEE"][0] == "3035"
    row = tables["versus_published"].shown.set_index("Quantity").loc["HR-ACC, TEE: RMSE"]
    assert row[:3].tolist() == ["715", "713", "kcal/day"]  # 2.99 and 2.983 MJ
