from kcalibrate.run.job import Job, importing, run

with importing():
    from kcalibrate.dataset.tables import Dataset
    from kcalibrate.models.tables import Fitted
    from kcalibrate.run.result_files import write_results
    from kcalibrate.run.stages.agreement import measure_agreement


def main(job: Job) -> None:
    fitted, dataset = Fitted.read(job.input.fits), Dataset.read(job.input.table, packed=False)
    statistics = measure_agreement(
        fitted, dataset, job.settings["agreement"], rank_equations=job.settings["rank_equations"]
    )
    statistics.write(job.output.statistics)
    write_results(job.result_files, statistics, simulated=dataset.about.simulated)


run(main, snakemake)  # type: ignore[name-defined]
