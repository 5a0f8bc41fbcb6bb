"""A lab's own paper, in a folder outside the package."""

import json
import re

import numpy as np
import pandas as pd
import pytest
import yaml

from kcalibrate.run.in_memory import run_study
from kcalibrate.run.stages.report import contribution, report_study
from tests.command import kcalibrate
from tests.lab import ROOT, Lab, refusal, result, run, snakemake, walkers
from tests.run.test_reruns import jobs

MANUAL = (ROOT / "docs" / "papers.md").read_text(encoding="utf-8")
FOLDER = "our {lab's} paper"
PRESET = {"criterion": "vo2_ml_min", "models": {"line": {"formula": "hr_bpm"}}}


def paper_of(folder, **files):
    """Names end in _yaml or _py."""
    folder.mkdir()
    for name, content in ({"preset_yaml": PRESET} | files).items():
        text = content if isinstance(content, str) else yaml.safe_dump(content)
        (folder / ".".join(name.rsplit("_", 1))).write_text(text, encoding="utf-8")
    return str(folder)


@pytest.mark.slow
def test_the_manuals_paper_gets_its_table_figure_and_published_values(tmp_path):
    files = dict(re.findall(r"```\w+\n# ourlab2024/(\S+)\n(.*?)```", MANUAL, re.DOTALL))
    paper_of(tmp_path / FOLDER, **{name.replace(".", "_"): text for name, text in files.items()})
    walkers(Lab(tmp_path / "cohort"), 5).write()
    config = {
        "studies": {"s": {"paper": FOLDER, "cohort": "cohort", "options": {"top_share": 0.5}}}
    }
    snakemake(tmp_path, config)

    epochs = result(tmp_path, "s", "features")
    top = epochs.groupby("participant")["hr_bpm"].quantile(0.5)
    table = result(tmp_path, "s", "tables/top_heart_rate")
    assert len(epochs) == 5 * 8 and table["hr_bpm"].tolist() == pytest.approx(top.tolist())
    versus = result(tmp_path, "s", "versus_published").set_index("quantity")
    errors = result(tmp_path, "s", "predictions").eval("predicted - measured")
    assert versus["this_cohort"].to_dict() == pytest.approx(
        {
            "line: hr_bpm": np.polyfit(epochs["hr_bpm"], epochs["vo2_ml_min_kg"], 1)[0],
            "line: rmse": np.sqrt(np.mean(errors**2)),
            "Highest heart rate": top.mean(),
        }
    )
    assert versus["published"].tolist() == [0.27, 2.9, 151]
    page = (tmp_path / "results/s/report.html").read_text(encoding="utf-8")
    for text in (
        "Table 1. Highest heart rates",
        "Figure 1. Oxygen uptake",
        "<td>151</td>",
        "Our lab",
    ):
        assert text in page
    assert (tmp_path / "results/s/figures/heart_rate.png").stat().st_size > 5000
    inputs = json.loads((tmp_path / "results/s/provenance.json").read_text(encoding="utf-8"))[
        "inputs"
    ]
    assert f"{FOLDER}/paper.py" in [row["path"] for row in inputs]

    def planned(*arguments):
        return set(jobs(snakemake(tmp_path, config, "--dry-run", *arguments)))

    assert planned() == set()
    code = tmp_path / FOLDER / "paper.py"
    code.write_text(
        code.read_text(encoding="utf-8").replace("Table 1", "Table 12"), encoding="utf-8"
    )
    assert planned() == {"write_report"} and not planned("--until", "measure_agreement")
    preset = tmp_path / FOLDER / "preset.yaml"
    preset.write_text(
        preset.read_text(encoding="utf-8").replace("epoch_s: 30", "epoch_s: 60"), encoding="utf-8"
    )
    assert "compute_features" in planned("--until", "fit_models")


@pytest.mark.slow
def test_a_preset_alone_equals_the_study_written_out_and_takes_overrides(lab, tmp_path):
    equations = {"equations": {"old": "old.yaml"}, "windows": {"epoch_s": 30}}
    preset = PRESET | equations | {"models": PRESET["models"] | {"old": {"equation": "old"}}}
    old = {"output": "vo2_ml_min", "value": "10 * hr_bpm"}
    paper = paper_of(tmp_path / "paper", preset_yaml=preset, old_yaml=old)
    by_paper = walkers(lab).run(paper=paper, windows={"epoch_s": 60})
    written_out = lab.run(**preset | {"equations": {"old": old}, "windows": {"epoch_s": 60}})
    assert len(by_paper["predictions"]) == 2 * 4 * 4
    pd.testing.assert_frame_equal(by_paper["predictions"], written_out["predictions"])
    report_study(tmp_path / "out", run_study({"paper": paper, "cohort": str(lab.folder)}), "")
    assert (tmp_path / "out/report.html").exists()
    assert not (tmp_path / "out/versus_published.csv").exists()


@pytest.mark.slow
def test_a_folder_brings_its_own_simulated_protocol(tmp_path):
    stages = [{"activity": "doze"}, {"activity": "skip", "amplitude_g": 0.4, "vo2_per_g": 40}]
    protocol = {"participants": 3, "rate_hz": 10, "flawless": True, "stages": stages}
    paper_of(tmp_path / FOLDER, simulation_yaml=protocol)
    config = {"studies": {"s": {"paper": FOLDER, "cohort": "simulated"}}}
    snakemake(tmp_path, config, "results/s/features.csv")
    assert result(tmp_path, "s", "features")["activity"].tolist() == ["doze", "skip"] * 3
    (tmp_path / FOLDER / "simulation.yaml").write_text(
        yaml.safe_dump(protocol | {"rate_hz": 20}), encoding="utf-8"
    )
    assert "simulate_cohort" in jobs(snakemake(tmp_path, config, "--dry-run"))


COUNTING = """from kcalibrate.api import Exhibits, Paper
from .constants import NUMBER

PAPER = Paper(exhibits=lambda results: Exhibits(values={"number": NUMBER}))
"""


def test_folders_keep_their_code_apart_and_an_edit_counts_at_once(lab, tmp_path):
    def number(paper):
        return contribution(run_study({"paper": paper, "cohort": cohort}))[0].values["number"]

    cohort = str(walkers(lab).write())
    first, second = (
        paper_of(tmp_path / f"paper{n}", paper_py=COUNTING, constants_py=f"NUMBER = {n}")
        for n in (1, 2)
    )
    assert (number(first), number(second)) == (1, 2)
    (tmp_path / "paper1" / "constants.py").write_text("NUMBER = 30", encoding="utf-8")
    assert number(first) == 30


@pytest.mark.slow
@pytest.mark.parametrize(
    ("files", "said"),
    [
        ({"preset_yaml": PRESET | {"window": {}}}, "preset.yaml: unknown key 'window'"),
        ({"preset_yaml": "criterion: met\ncriterion: ee_w"}, "preset.yaml, line 2"),
        ({"preset_yaml": PRESET | {"cohort": "x"}}, "preset.yaml, at cohort"),
        ({"published_yaml": {"name": "Ours"}}, "published.yaml, at citation"),
        ({"simulation_yaml": {"participants": 3}}, "simulation.yaml, at rate_hz"),
        ({"exhibits_py": "def build(results): ..."}, "no paper.py"),
        ({"paper_py": "paper = 1"}, "defines no PAPER"),
        ({"paper_py": "\nimport neighbour"}, "paper.py, line 2"),
        ({"paper_py": "def broken(:"}, "SyntaxError"),
    ],
)
def test_check_names_a_fault_in_the_folder(tmp_path, files, said):
    study = {"paper": paper_of(tmp_path / "paper", **files), "cohort": "simulated"}
    (tmp_path / "study.yaml").write_text(
        yaml.safe_dump({"studies": {"s": study}}), encoding="utf-8"
    )
    done = kcalibrate("check", tmp_path / "study.yaml")
    assert done.status == 1 and "1 fault" in done.out
    assert said in re.sub(r"\n +What: +", ": ", done.out)


def test_a_folder_without_a_preset_and_options_without_a_schema_are_refused(lab, tmp_path):
    assert "has no preset.yaml" in refusal(run, "simulated", paper=str(lab.folder))
    paper = paper_of(tmp_path / "paper")
    assert "unknown key 'x'" in refusal(run, "simulated", paper=paper, options={"x": 1})


@pytest.mark.parametrize(
    ("exhibits", "said"),
    [
        ("None", "gives no Exhibits"),
        ("Exhibits(plots=[Plot('../up', '', '', None)])", "cannot name the file"),
        ("Exhibits(plots=[Plot('twice', '', '', None)] * 2)", "both be saved as 'twice'"),
    ],
)
def test_exhibits_that_cannot_be_saved_are_refused(lab, tmp_path, exhibits, said):
    code = f"from kcalibrate.api import *\nPAPER = Paper(exhibits=lambda results: {exhibits})"
    study = {
        "paper": paper_of(tmp_path / "paper", paper_py=code),
        "cohort": str(walkers(lab).write()),
    }
    assert said in refusal(report_study, tmp_path / "out", run_study(study), "")
