"""Measuring each model's agreement with the criterion."""

import scipy.optimize  # noqa: F401  (once, and not in each of the job's processes)

from kcalibrate.agreement.analysis import analyses
from kcalibrate.dataset.tables import Dataset
from kcalibrate.models.tables import Fitted
from kcalibrate.run.jobs.job import Job
from kcalibrate.run.result_files import write_results
from kcalibrate.run.stages.agreement import measure_agreement

analyses()  # which imports them


def main(job: Job) -> None:
    fitted, dataset = (
        Fitted.read(job.folder_of("fits")),
        Dataset.read(job.folder_of("table"), packed=False),
    )
    statistics = measure_agreement(
        fitted, dataset, job.settings["agreement"], rank_equations=job.settings["rank_equations"]
    )
    statistics.write(job.folder)
    write_results(job.result_files, statistics, simulated=dataset.about.simulated)
