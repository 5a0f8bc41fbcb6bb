"""A run that is killed, or finds no room, ends as an undisturbed one once it is run again."""

import os
import random
import signal
import subprocess
import time

import pandas as pd
import pytest

from tests.command import kcalibrate
from tests.lab import Lab, command, result, run, snakemake, walkers

resource = pytest.importorskip("resource", reason="Windows has no limits or process groups")

BY_STAGE = ["ingest_recordings", "compute_features", "collect_features", "fit_models"]
MODELS = {"m": {"formula": "acc_dynamic_g"}, "mixed": {"formula": "hr_bpm", "fit": "mixed"}}
STUDY = {
    "cohort": "cohort",
    "criterion": "vo2_ml_min",
    "windows": {"epoch_s": 30},
    "models": MODELS,
}
CONFIG = {"batches": 1, "studies": {"s": STUDY}}


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("undisturbed")
    walkers(Lab(folder / "cohort"), 6).write()
    snakemake(folder, CONFIG)
    return folder / "results"


@pytest.fixture
def lab(tmp_path):
    (own := walkers(Lab(tmp_path / "cohort"), 6)).write()
    return own


def assert_equal(expected, found):
    done = kcalibrate("compare", expected, found, "--rtol", 0, "--atol", 0)
    assert done.status == 0, done.out
    assert not list(found.glob(".partial*"))


def kill_during(rule, folder, *arguments):
    """The whole process group, once that rule's job is at work."""
    left = set(folder.glob("results/.partial*"))
    with subprocess.Popen(
        command(folder, CONFIG, *arguments),
        stderr=subprocess.PIPE,
        encoding="utf-8",
        start_new_session=True,
    ) as own:
        assert any(f"rule {rule}:" in line for line in own.stderr)
        while own.poll() is None and not set(folder.glob("results/.partial*")) - left:
            time.sleep(0.001)
        os.killpg(own.pid, signal.SIGKILL)


@pytest.mark.slow
def test_a_kill_at_every_stage(lab, tmp_path, undisturbed):
    """The first `write_report` is killed in the stage that it took on, and the last in its own."""
    kills = [(rule, "--until", "fit_models") for rule in BY_STAGE] + [("write_report",)] * 2
    for number, (rule, *arguments) in enumerate(kills, start=1):
        if number == len(kills):
            snakemake(tmp_path, CONFIG, "--until", "measure_agreement")
        kill_during(rule, tmp_path, *arguments)
        for path in tmp_path.glob("results/s/*.csv"):
            assert path.read_bytes() == (undisturbed / "s" / path.name).read_bytes()
        snakemake(tmp_path, CONFIG, "--unlock")
    assert not (tmp_path / "results" / "index.html").exists()
    snakemake(tmp_path, CONFIG)
    assert_equal(undisturbed, tmp_path / "results")


@pytest.mark.slow
def test_no_room_to_write(lab, tmp_path, undisturbed):
    """A limit on a file's size fails a write halfway, as a full disk does."""
    size = (undisturbed / "s" / "report.html").stat().st_size // 2
    done = subprocess.run(
        command(tmp_path, CONFIG),
        capture_output=True,
        encoding="utf-8",
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size)),
    )
    assert done.returncode and "no room to write" in done.stderr and "Traceback" not in done.stderr
    assert not list(tmp_path.glob("results/s/*.html")) + list(tmp_path.glob("results/s/figures"))
    snakemake(tmp_path, CONFIG)
    assert_equal(undisturbed, tmp_path / "results")


@pytest.mark.slow
def test_batches_cores_removals_and_a_file_swapped_unseen(lab, tmp_path, undisturbed):
    path = lab.folder / lab.recordings[0]["path"]
    true, dates = path.read_bytes(), (path.stat().st_atime_ns, path.stat().st_mtime_ns)
    path.write_bytes(true.replace(b",2", b",3"))
    os.utime(path, ns=dates)
    lab.gas("Leaver", [300] * 240)
    lab.bout("Leaver", "sit", 0, 120)
    lab.write()
    dropped = {"paper": "johansson2006", "cohort": "published"}
    snakemake(tmp_path, {"batches": 2, "studies": {"s": STUDY, "dropped": dropped}})
    assert "Leaver" in (tmp_path / "results/s/report.html").read_text(encoding="utf-8")
    assert "dropped" in (tmp_path / "results/index.html").read_text(encoding="utf-8")
    assert result(tmp_path, "s", "features")["vo2_ml_min"][0] > 320

    path.write_bytes(true)  # of the same size and date
    os.utime(path, ns=dates)
    del lab.people["Leaver"], lab.recordings[-1], lab.bouts[-1]
    lab.write()
    snakemake(tmp_path, CONFIG | {"batches": 2}, "--cores", "1")
    assert_equal(undisturbed / "s", tmp_path / "results" / "s")
    assert "dropped" not in (tmp_path / "results/index.html").read_text(encoding="utf-8")
    files = [path for path in (tmp_path / "results" / "s").rglob("*") if path.is_file()]
    assert not [path for path in files if b"Leaver" in path.read_bytes()]


def test_the_order_of_rows_in_the_sheets(lab):
    forest = {"formula": "hr_bpm", "fit": "random_forest", "tune": {"n_estimators": [2, 3]}}
    study = STUDY | {"models": MODELS | {"forest": forest}}
    del study["cohort"]
    before = run(lab.folder, **study)
    shuffle = random.Random(0).shuffle
    people = list(lab.people.items())
    for rows in (people, lab.recordings, lab.bouts):
        shuffle(rows)
    lab.people = dict(people)
    after = lab.run(**study)
    for name in ("agreement", "coefficients", "comparisons", "models"):
        pd.testing.assert_frame_equal(before[name], after[name], rtol=1e-7)
