"""The result without what is flagged, and how flags are shown."""

import re

import pytest

from kcalibrate.report.exhibits import Exhibits
from kcalibrate.report.write import write_report
from kcalibrate.run.in_memory import run_study
from kcalibrate.simulate.mishaps.planting import plant
from tests.command import kcalibrate
from tests.lab import run, run_table
from tests.quality.planted_studies import LAB, TABLE, simulate, typed_table
from tests.quality.table_mishaps import TABLE_MISHAPS, WHO, brisk

STATISTICS = ["n", "n_participants", "bias", "loa_low", "loa_high", "rmse", "rmse_ci_high", "icc"]


def assert_as_if_left_out(with_flags, left_out, models):
    without = with_flags["without_flagged"].set_index("model").loc[models, STATISTICS]
    whole = left_out["agreement"].query("subset == 'all'").set_index("model")
    assert without.to_numpy(float) == pytest.approx(whole.loc[models, STATISTICS].to_numpy(float))


def test_without_a_flagged_person_is_as_with_exclude(tmp_path):
    table = TABLE_MISHAPS["mask_leaks"][0](typed_table(1))
    tables = run_table(tmp_path, table, **TABLE)
    excluded = run_table(tmp_path, table, **TABLE, exclude={WHO: "leak"})
    assert_as_if_left_out(tables, excluded, ["watch", "fitted"])
    assert tables["without_flagged"]["refitted"].tolist() == [False, True]
    assert tables["agreement"]["n"][0] == len(table) and excluded["without_flagged"].empty


def test_without_a_flagged_bout_is_as_without_its_row(tmp_path):
    table = TABLE_MISHAPS["criterion_tenfold"][0](typed_table(1))
    tables = run_table(tmp_path, table, **TABLE)
    deleted = run_table(tmp_path, table[~brisk(table)], **TABLE)
    assert_as_if_left_out(tables, deleted, ["watch", "fitted"])


@pytest.mark.slow
def test_a_papers_own_models_are_fitted_again(tmp_path):
    plant(simulate(tmp_path, "brage2007", 9, 1), ["mask_leak_throughout"], 1)
    tables = run(tmp_path, paper="brage2007")
    assert set(tables["quality"]["participant"]) == {"SIM002"}
    models = tables["without_flagged"].query("refitted and n > 0")["model"].tolist()
    assert len(models) > 20
    assert_as_if_left_out(tables, run(tmp_path, paper="brage2007", exclude={"SIM002": "x"}), models)


@pytest.fixture(scope="module")
def spoilt(tmp_path_factory):
    folder = simulate(tmp_path_factory.mktemp("spoilt"), None, 8, 1)
    plant(folder, ["hr_dead", "activity_misspelt", "hr_frozen", "hr_frozen", "mass_in_lb"], 1)
    return folder


def test_the_report_opens_with_both_results_and_marks_the_timeline(spoilt, tmp_path):
    results = run_study(LAB | {"cohort": str(spoilt)})
    write_report(tmp_path, results, Exhibits(), None, "")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    opening = page[: page.index('<h2 id="flow"')]
    model, rmse = results.statistics.without_flagged[["model", "rmse"]].iloc[0]
    assert re.search(
        rf"Without what is flagged, .* has an RMSE of {results.amount(model, rmse)} ", opening
    )
    assert "4 participants of 8" in opening and "With and without what is flagged" in page
    paper = (tmp_path / "manuscript" / "paper.tex").read_text(encoding="utf-8")
    advice = "Leave data out of your paper only for a fault"
    assert advice in page and advice not in paper and "Not flagged: without the people" in paper
    marked = [bool(re.search(r'class="flagged" d="M', svg)) for svg in page.split("<svg")[1:]]
    assert marked[3] and marked[4] and not marked[0]


def test_check_groups_warnings_and_puts_the_gravest_first(spoilt):
    done = kcalibrate("check", spoilt)
    heads = re.findall(r"^Warning: (.*)", done.out, re.MULTILINE)
    assert done.status == 0 and done.out.count("To do:") == len(heads)
    assert heads[0] == "Doubtful age or body size (grave): SIM006"
    assert "Frozen signals (grave): SIM004, SIM005" in heads
    assert heads[-2:] == ["Names that nearly match (doubtful): SIM003", "Gaps (remark): SIM002"]
