"""Gathering the batches, or reading a ready table, and choosing the epochs that stay."""

from kcalibrate.features.tables import Features
from kcalibrate.quality.intake import Ingested
from kcalibrate.run.jobs.job import Job
from kcalibrate.run.result_files import write_results
from kcalibrate.run.stages.dataset import gather_candidates, read_sources, select_dataset


def main(job: Job) -> None:
    signals, features = job.folders_of("signals"), job.folders_of("features")

    def batches(member: str, _: object) -> tuple[Ingested, Features]:
        own = [at for at, name in enumerate(job.settings["batches"]) if name == member]
        ingested = Ingested.stacked(Ingested.read(signals[at]) for at in own)
        packed = len(features) == 1  # else the jobs on days read the minutes
        return ingested, Features.stacked(Features.read(features[at], packed=packed) for at in own)

    settings, decisions = job.settings["table"], job.step.decisions
    sources = read_sources(job.settings["cohorts"], decisions)
    candidates = gather_candidates(sources, batches, settings, decisions, job.step.place)
    dataset = select_dataset(candidates, settings, job.step.place)
    del candidates  # which are as large again
    dataset.write(job.folder)
    write_results(job.result_files, dataset, simulated=dataset.about.simulated)
