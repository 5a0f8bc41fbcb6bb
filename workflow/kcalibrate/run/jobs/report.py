"""Writing the pages, the workbook and the manuscript around a study's exhibits."""

import json

from kcalibrate.base.file_system import write_utf8
from kcalibrate.report.manuscript.document import Manuscript
from kcalibrate.run.jobs.handover import take_over
from kcalibrate.run.jobs.job import Job, copy_into
from kcalibrate.run.jobs.results import DRAWN, FILES, results_for
from kcalibrate.run.last_lines import leave_lines
from kcalibrate.run.revision import follow_up
from kcalibrate.run.stages.pages import write_study


def main(job: Job) -> None:
    results, exhibits = results_for(job), job.folder_of("exhibits")
    for path in (exhibits / FILES).iterdir():
        copy_into(job.results, path)

    def tell_of_revision(paper: Manuscript) -> None:
        assert job.step.destination
        told = follow_up(paper, job.results, job.step.destination.folder)
        leave_lines(job.folder, (f"kcalibrate, {results.name}: {line}" for line in told))

    drawn, code_sha256 = take_over(exhibits / DRAWN), job.settings["code_sha256"]
    entry = write_study(job.results, results, drawn, code_sha256, tell_of_revision)
    write_utf8(job.folder / "entry.json", json.dumps(entry))
