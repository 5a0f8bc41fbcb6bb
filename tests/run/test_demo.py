"""The demo, run as `make demo` runs it."""

import hashlib
import json
import os
import re
import sys
import zipfile
from pathlib import Path

import nbclient
import nbformat
import numpy as np
import pandas as pd
import pytest
from PIL import Image

from kcalibrate.cli.main import main
from tests import reference_outputs
from tests.lab import ROOT, result, snakemake

KEYS = {"participant", "session", "activity"}
CONTRACT = {
    "features": KEYS | {"start_s", "end_s"},
    "exclusions": KEYS | {"stage", "reason"},
    "coefficients": {"model", "term", "estimate", "se", "ci_low", "ci_high", "p"},
    "predictions": {"model", "participant", "activity", "measured", "predicted"},
    "agreement": {"model", "subset", "n", "n_participants", "bias", "loa_low", "loa_high"}
    | {"bias_ci_low", "loa_low_ci_low", "loa_high_ci_high", "rmse", "mae", "mape", "r", "icc"},
    "versus_published": {"quantity", "published", "this_cohort", "unit"},
}


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    snakemake(folder)
    return folder


def test_the_numbers_are_those_of_the_reference_outputs(demo, capsys):
    assert reference_outputs.kept_files(demo / "results") == reference_outputs.kept_files(
        reference_outputs.FOLDER
    )
    status = main(["compare", "--subset", str(reference_outputs.FOLDER), str(demo / "results")])
    assert status == 0, capsys.readouterr().out


def test_the_result_files_keep_the_contract(demo):
    for name, columns in CONTRACT.items():
        assert columns <= set(result(demo, "weippert2013", name))


@pytest.mark.parametrize(
    ("paper", "tables", "figures"),
    [
        ("weippert2013", 3, range(2, 9)),
        ("brandes2012", 4, [1, 2]),
        ("brage2007", 5, [1]),
        ("johansson2006", 6, range(1, 5)),
    ],
)
def test_all_four_papers_are_regenerated(demo, paper, tables, figures):
    wanted = [f"tables/table{n + 1}.csv" for n in range(tables)]
    wanted += [f"figures/fig{n}.{kind}" for n in figures for kind in ("png", "pdf")]
    assert all((demo / "results" / paper / name).stat().st_size > 100 for name in wanted)


def test_the_report_is_in_order_and_the_index_links_it(demo):
    page = (demo / "results" / "weippert2013" / "report.html").read_text()
    sections = ["result", "flow", "quality", "tables", "figures", "published", "provenance"]
    assert re.findall(r'<h2 id="(\w+)"', page) == sections
    links = re.findall(r'<a href="(.*?)"', (demo / "results" / "index.html").read_text())
    reports = (demo / "results").glob("*/report.html")
    assert sorted(links) == sorted(f"{path.parent.name}/report.html" for path in reports)


def test_everything_says_that_it_is_simulated(demo):
    studies = [path.parent for path in (demo / "results").glob("*/report.html")]
    real = demo / "results" / "johansson2006_table4"
    studies.remove(real)
    assert "imulated data" not in (real / "report.html").read_text()

    def files(pattern):
        return [path for study in studies for path in study.glob(pattern)]

    for path in files("**/*.csv"):
        assert set(pd.read_csv(path, usecols=["data_origin"])["data_origin"]) <= {"simulated"}
    for path in files("figures/*.png"):
        corner = np.asarray(Image.open(path).convert("RGB"))[:40, -250:]
        assert (corner == (0xD5, 0x5E, 0)).all(axis=2).any(), path
    for path in files("report.html"):
        shown = re.findall(r"<table>|<img ", page := path.read_text())
        assert page.count('<span class="simulated">') == len(shown) > 0


def test_provenance_has_the_resolved_config_and_true_checksums(demo):
    origin = json.loads((demo / "results" / "weippert2013" / "provenance.json").read_text())
    assert origin["config"]["windows"]["last_s"] == 180 and "pandas" in origin["versions"]
    assert len(origin["inputs"]) == 4 + 3 * 23
    for file in origin["inputs"]:
        assert hashlib.sha256((demo / file["path"]).read_bytes()).hexdigest() == file["sha256"]


def test_no_flag_is_raised_on_the_clean_cohorts(demo):
    tables = [pd.read_csv(path) for path in (demo / "results").glob("*/quality.csv")]
    assert tables and all(table.empty for table in tables)


def test_a_second_run_does_nothing(demo):
    assert "Nothing to be done" in snakemake(demo)


def test_snakemakes_own_report(demo):
    snakemake(demo, None, "--report", demo / "report.zip")
    names = " ".join(zipfile.ZipFile(demo / "report.zip").namelist())
    assert all(name in names for name in ("fig8.png", "table2.csv", "agreement.csv"))


@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda path: path.stem)
def test_the_notebooks_run(demo, path, monkeypatch, tmp_path):
    monkeypatch.setenv("KCALIBRATE_RESULTS", str(demo / "results"))
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    notebook = nbclient.execute(nbformat.read(path, 4), cwd=tmp_path)
    shown = [own.get("data", {}) for cell in notebook.cells for own in cell.get("outputs", [])]
    assert any("image/png" in own for own in shown) and any("text/html" in own for own in shown)
