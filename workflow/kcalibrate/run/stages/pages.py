"""From a study's results and saved exhibits to its pages and manuscript."""

from dataclasses import replace
from pathlib import Path

from kcalibrate.agreement.results import Results
from kcalibrate.base.storage.store import stack
from kcalibrate.cohort.checksums import checksum_table
from kcalibrate.papers.folders import find_paper
from kcalibrate.report.drawn import Drawn
from kcalibrate.report.write import FollowUp, write_pages


def write_study(
    folder: Path,
    results: Results,
    drawn: Drawn,
    library_sha256: str,
    follow_up: FollowUp = lambda _: None,
) -> dict[str, object]:
    """Write a study's report beside its exhibits, and return its entry for the index page."""
    study = results.study
    files = [*find_paper(study.paper).files] if study.paper else []
    files += [Path(study.decisions).expanduser()] if study.decisions else []
    if files:
        checksums = stack([results.dataset.checksums, checksum_table(files)])
        results = replace(results, dataset=replace(results.dataset, checksums=checksums))
    return write_pages(folder, results, drawn, library_sha256, follow_up)
