from pathlib import Path

from kcalibrate.run.job import Job, importing, run

with importing():
    from kcalibrate.base.storage.packed import from_parquet
    from kcalibrate.base.storage.store import stack, write_result
    from kcalibrate.dataset.candidates import in_order


def main(job: Job) -> None:
    bouts = stack(from_parquet(Path(batch, "bouts.parquet")) for batch in job.input.windows)
    write_result(job.results / "bouts.csv", in_order(bouts), simulated=False)  # labelled already


run(main, snakemake)  # type: ignore[name-defined]
