"""The demo beside that of the last release, which is taken from the git history."""

import compileall
import subprocess
import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.timing import Line, in_turns
from benchmarks.workflow_run import ROOT, snakemake

RELEASE = "f90af6a"


def run() -> Iterator[Line]:
    with tempfile.TemporaryDirectory() as name:
        archive, released = Path(name, "release.zip"), Path(name, "release")
        subprocess.run(["git", "archive", "--output", archive, RELEASE], cwd=ROOT, check=True)
        with zipfile.ZipFile(archive) as files:
            files.extractall(released)
        for root in (ROOT, released):
            compileall.compile_dir(root / "workflow" / "kcalibrate", quiet=1)
        now_s, then_s = in_turns(lambda: _demo_s(ROOT), lambda: _demo_s(released), 3)
    ratio = now_s / then_s
    peer = f"at {RELEASE}: {then_s:.0f} s"
    yield Line("The demo", f"{now_s:.0f} s", peer, f"{ratio:.2f} times (1.1)", ratio <= 1.1)


def _demo_s(root: Path) -> float:
    with tempfile.TemporaryDirectory() as name:
        return snakemake(Path(name), root=root).seconds
