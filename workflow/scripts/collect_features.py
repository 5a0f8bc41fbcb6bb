from pathlib import Path

from kcalibrate.run.job import Job, importing, run

with importing():
    from kcalibrate.features.tables import Features
    from kcalibrate.quality.intake import Ingested
    from kcalibrate.run.result_files import write_results
    from kcalibrate.run.stages.dataset import gather_candidates, read_source, select_dataset


def main(job: Job) -> None:
    def batches(_: object) -> tuple[Ingested, Features]:
        ingested = Ingested.stacked(map(Ingested.read, job.input.ingested))
        packed = len(job.input.features) == 1  # else `estimate_days` reads the minutes
        return ingested, Features.stacked(
            Features.read(it, packed=packed) for it in job.input.features
        )

    settings, decisions = job.settings["table"], job.step.decisions
    source = read_source(Path(job.settings["cohort"]), decisions)
    candidates = gather_candidates(source, batches, settings, decisions, job.step.place)
    dataset = select_dataset(candidates, settings, job.step.place)
    dataset.write(job.output.table)
    write_results(job.result_files, dataset, simulated=dataset.about.simulated)


run(main, snakemake)  # type: ignore[name-defined]
