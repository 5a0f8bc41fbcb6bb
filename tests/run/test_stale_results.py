"""Whatever happened to the folder, results are those of today's input, and no work is lost.

All tests share one study folder, and each leaves it finished and with `CONFIG`.
"""

import json
import os
import shutil
import subprocess
import sys
import time
import zipfile
from functools import partial

import pytest
import yaml

from kcalibrate.papers.folders import find_paper
from kcalibrate.run.plan import make_plan, state_of_paper
from tests.command import kcalibrate
from tests.lab import ROOT, Lab, command, result, snakemake, walkers
from tests.run.test_reruns import jobs

MODELS = {"m": {"formula": "acc_dynamic_g"}, "aux": {"formula": "hr_bpm"}}
STUDY = {"cohort": "cohort", "criterion": "vo2_ml_min", "windows": {"epoch_s": 30}}
AFTER_FEATURES = {"collect_features", "fit_models", "measure_agreement"}
EVERY_JOB = {"ingest_recordings", "write_report"}  # of a small study that is run as a whole
MODULE = """import kcalibrate

module energy:
    snakefile: kcalibrate.snakefile()
    config: config

use rule * from energy as energy_*

onstart:
    print("the outer hook ran")

rule copy:
    default_target: True
    input: "results/s/report.html", "results/s/manuscript", "results/index.html"
    output: "copy.html"
    shell: "cp {input[0]} {output}"
"""

pytestmark = pytest.mark.slow


def config(**more):
    return {"studies": {"s": STUDY | {"models": MODELS} | more}}


CONFIG = config()


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    walkers(Lab(folder / "cohort"), 5).write()
    snakemake(folder, CONFIG)
    return folder


def planned(folder, given=CONFIG):
    return set(jobs(snakemake(folder, given, "--dry-run")))


def planned_before_the_report(folder, given=CONFIG):
    """Where the command names a stage, each has a job of its own."""
    return set(jobs(snakemake(folder, given, "--dry-run", "--until", "measure_agreement")))


def forget(folder):
    shutil.rmtree(folder / ".snakemake")


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def kept(folder):
    """The contents of what was kept, oldest first, by its path in the results."""
    copies = {}
    for shelf in sorted(folder.glob("_kept/*")):
        for path, content in contents(shelf).items():
            copies.setdefault(path.relative_to(shelf).as_posix(), []).append(content)
    return copies


def test_without_snakemakes_notes_a_change_reruns_just_what_it_touches(folder):
    forget(folder)
    before = contents(folder / "results")
    assert planned(folder, config(title="New")) == {"write_report"}
    assert planned_before_the_report(folder, config(title="New")) == set()
    squared = MODELS | {"m": {"formula": "acc_dynamic_g^2"}}
    assert planned(folder, config(models=squared)) == {"write_report"}
    assert planned_before_the_report(folder, config(models=squared)) == AFTER_FEATURES
    assert planned(folder) == set()
    assert contents(folder / "results") == before


def test_results_put_back_from_a_backup_are_not_taken_for_current(folder, tmp_path):
    page = folder / "results/s/report.html"
    shutil.copytree(page.parent, tmp_path / "backup")
    snakemake(folder, config(title="Interim"))
    assert "Interim" in page.read_text(encoding="utf-8")
    forget(folder)
    shutil.copytree(tmp_path / "backup", page.parent, dirs_exist_ok=True)
    assert planned(folder, config(title="Interim")) == {"write_report"}
    assert set(jobs(snakemake(folder, CONFIG))) == {"write_report"}
    assert "Interim" not in (folder / "results/index.html").read_text(encoding="utf-8")
    assert not kept(page.parent)


def test_a_copy_with_every_date_equal_and_in_the_future(folder, tmp_path):
    copy = shutil.copytree(folder, tmp_path / "copy", ignore=shutil.ignore_patterns(".snakemake"))
    raw = copy / "cohort/raw/0.csv"
    raw.write_bytes(raw.read_bytes().replace(b",2", b",3"))
    ahead = time.time() + 3 * 3600
    for path in copy.rglob("*"):
        os.utime(path, (ahead, ahead))
    assert set(jobs(snakemake(copy, None, "--configfile", copy / "study.yaml"))) == EVERY_JOB
    assert result(copy, "s", "features")["vo2_ml_min"][0] > 320 and not kept(copy / "results/s")
    assert planned(copy) == set()
    os.utime(copy / "results/_work/studies/s/fits.done", (ahead, ahead))
    assert planned(copy) == {"write_report"}
    assert planned_before_the_report(copy) == {"fit_models", "measure_agreement"}


def test_added_and_edited_files_outlast_a_failed_run_and_a_forced_one(folder):
    study = folder / "results/s"
    assert (study / "equations/aux_.yaml").exists()  # Windows allows no aux.yaml
    added = ["notes.docx", "manuscript/draft.docx", "manuscript/~$tables.xlsx", "figures/a/b.png"]
    edited = ["manuscript/methods.txt", "agreement.csv", "report.html", "figures/criterion.pdf"]
    (study / "figures/a").mkdir()
    for name in added + edited:
        (study / name).write_text(name, encoding="utf-8")

    # It fails in choosing the epochs, before the steps that wrote those files.
    output = snakemake(folder, config(activities=["swim"]), check=False)
    (line,) = [line for line in output.splitlines() if "_kept" in line]
    assert all(name in line for name in edited)
    assert kept(study) == {name: [name.encode()] for name in edited}
    left = {path.relative_to(study).as_posix() for path in contents(study)}
    assert {name for name in left if not name.startswith(("_kept", ".written"))} == set(added)
    assert not list(folder.glob("results/**/index.html")) + list(folder.glob("**/shown/*.html"))

    assert "_kept" not in snakemake(folder, CONFIG)
    (study / edited[0]).write_text("again", encoding="utf-8")
    one_model = config(models={"m": MODELS["m"]})
    assert "_kept" in snakemake(folder, one_model, "--forceall", "--no-hooks")
    assert kept(study)[edited[0]] == [edited[0].encode(), b"again"] and len(kept(study)) == 4
    assert all((study / name).read_text(encoding="utf-8") == name for name in added)
    assert all((study / name).stat().st_size > 500 for name in edited)
    assert not list(study.rglob("*aux*"))
    assert "_kept" not in kcalibrate("compare", study, ROOT / "resources/reference/own_design").out
    snakemake(folder, CONFIG)


def test_results_are_targets_and_inputs_also_in_a_module(folder):
    study = folder / "results/s"
    (study / "manuscript/letter.txt").write_text("Dear editor", encoding="utf-8")
    (folder / "outer.smk").write_text(MODULE, encoding="utf-8")
    (folder / "study.yaml").write_text(yaml.safe_dump(config(title="Inner")), encoding="utf-8")
    (study / "provenance.json").write_text("edited", encoding="utf-8")
    words = ["-m", "snakemake", "-s", "outer.smk", "-c1", "--configfile", "study.yaml"]
    done = subprocess.run(
        [sys.executable, *words], cwd=folder, capture_output=True, encoding="utf-8"
    )
    assert done.returncode == 0 and "the outer hook ran" in done.stdout, done.stderr
    changed, told = done.stderr.splitlines()[-2:]
    assert "provenance.json" in told and "changes.docx" in changed
    assert "Inner" in (folder / "copy.html").read_text(encoding="utf-8")
    assert (study / "manuscript/letter.txt").exists()
    snakemake(folder, CONFIG, "results/index.html")
    assert "Inner" not in (study / "report.html").read_text(encoding="utf-8")


def test_snakemakes_own_report_has_the_results(folder, tmp_path):
    snakemake(folder, CONFIG, "--report", tmp_path / "report.zip")
    names = " ".join(zipfile.ZipFile(tmp_path / "report.zip").namelist())
    assert all(name in names for name in ("agreement_m.png", "agreement.csv", "quality.csv"))


def test_a_result_as_a_target_is_made_afresh_though_the_work_folder_is_gone(folder, tmp_path):
    copy = shutil.copytree(folder, tmp_path / "copy", ignore=shutil.ignore_patterns(".snakemake"))
    shutil.rmtree(copy / "results/_work")
    output = snakemake(copy, config(windows={"last_s": 60}), "results/s/bouts.csv")
    assert set(jobs(output)) == {
        "ingest_recordings",
        "compute_features",
        "collect_features",
        "result_file",
    }
    assert result(copy, "s", "bouts")["window_start_s"].tolist() == [60, 180] * 5
    assert not (copy / "results/s/report.html").exists()


def test_a_run_by_stages_and_a_whole_one_go_on_from_each_other(folder, tmp_path):
    shutil.copytree(folder / "cohort", tmp_path / "cohort")
    snakemake(tmp_path, CONFIG, "--until", "fit_models")
    fitted = (tmp_path / "results/s/predictions.csv").stat().st_mtime_ns
    assert not (tmp_path / "results/s/agreement.csv").exists()
    assert set(jobs(snakemake(tmp_path, CONFIG))) == {"write_report"}
    assert (tmp_path / "results/s/predictions.csv").stat().st_mtime_ns == fitted
    assert result(tmp_path, "s", "agreement").equals(result(folder, "s", "agreement"))
    later = config(agreement={"equivalence_percent": 5})
    output = snakemake(tmp_path, later, "--dry-run", "--omit-from", "write_report")
    assert set(jobs(output)) == {"measure_agreement"}
    for target in ("agreement.csv", "report.html"):
        output = snakemake(tmp_path, CONFIG, "--dry-run", f"results/s/{target}")
        assert set(jobs(output)) <= {"result_file"}  # which runs nothing


@pytest.mark.parametrize("cores", [1, 2])
def test_a_fault_of_an_early_stage_is_told_once_and_logged(folder, tmp_path, cores):
    """With two cores it is the helper's."""
    shutil.copytree(folder / "cohort", tmp_path / "cohort")
    given = config(models={"m": {"formula": "acc_dynamic_g", "activities": ["swim"]}})
    done = subprocess.run(
        command(tmp_path, given, "--cores", str(cores)), capture_output=True, encoding="utf-8"
    )
    assert done.returncode and "Traceback" not in done.stderr
    assert done.stderr.count("kcalibrate cannot go on") == 1
    assert "swim" in (tmp_path / "logs/write_report/s.log").read_text(encoding="utf-8")


@pytest.mark.parametrize("edited", ["page.css", "unfold.js", "report.html", "report.smk"])
def test_an_edit_of_a_template_or_rule_reruns_its_step(folder, tmp_path, edited):
    """The dates of the copied code stay as they were, so only its content can tell."""
    shutil.copytree(ROOT / "workflow", tmp_path / "workflow")
    (path,) = tmp_path.rglob(edited)
    dates = (path.stat().st_atime_ns, path.stat().st_mtime_ns)
    code = "from kcalibrate.base.bundle import code_sha256; print(code_sha256())"
    digest = partial(
        subprocess.check_output,
        [sys.executable, "-c", code],
        cwd=tmp_path / "workflow",
        encoding="utf-8",
    )
    origin = json.loads((folder / "results/s/provenance.json").read_text(encoding="utf-8"))
    path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    assert digest().strip() == origin["library_sha256"]
    path.write_bytes(path.read_bytes() + b"\n")
    os.utime(path, ns=dates)
    assert digest().strip() != origin["library_sha256"]
    if edited == "page.css":
        elsewhere = ("--snakefile", tmp_path / "workflow/Snakefile", "--rerun-triggers", "mtime")
        assert "write_report" in jobs(snakemake(folder, CONFIG, "--dry-run", *elsewhere))


def test_a_job_as_a_cluster_runs_it_is_current_afterwards(folder):
    job = ["--target-jobs", "write_report:study=s", "--allowed-rules", "write_report", "--force"]
    snakemake(folder, config(title="Node"), *job, "--mode", "remote", "--no-hooks", "--nolock")
    assert "Node" in (folder / "results/s/report.html").read_text(encoding="utf-8")
    forget(folder)
    assert planned(folder, config(title="Node")) == set()
    snakemake(folder, CONFIG)


def test_an_edited_simulated_cohort_is_made_again_and_the_edit_kept(tmp_path):
    study = {"cohort": "simulated", "criterion": "vo2_ml_min", "simulation": {"participants": 3}}
    given, until = {"studies": {"s": study}}, ("--until", "simulate_cohort")
    snakemake(tmp_path, given, *until)
    cohort = tmp_path / make_plan(given).cohort_of("s").path
    made = (cohort / "bouts.csv").read_bytes()
    assert not jobs(snakemake(tmp_path, given, *until))
    (cohort / "bouts.csv").write_text("edited", encoding="utf-8")
    (cohort / "raw/readme.txt").write_text("added", encoding="utf-8")
    assert "bouts.csv" in snakemake(tmp_path, given, *until)
    assert (cohort / "bouts.csv").read_bytes() == made and (cohort / "raw/readme.txt").exists()
    assert kept(cohort) == {"bouts.csv": [b"edited"]}


def test_any_file_that_a_labs_code_may_read_is_part_of_its_paper(tmp_path):
    def state_after(name, text=""):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text, encoding="utf-8")
        return state_of_paper(find_paper(str(tmp_path)))

    assert state_after("preset.yaml") == state_after("notes.txt")
    before = state_after("paper.py")
    for name in ("~$norms.xlsx", ".git/index", "__pycache__/paper.pyc"):
        assert state_after(name) == before
    assert before != state_after("data/norms.xlsx", "1") != state_after("data/norms.xlsx", "22")
