"""Making the folder of a cohort from its public file."""

from pathlib import Path

from kcalibrate.cohort.download import retrieve, write_sheets
from kcalibrate.config.download import Download


def download_cohort(folder: Path, file: str, download: Download) -> None:
    path = Path(file).expanduser()
    retrieve(path, download)
    write_sheets(folder, path, download)
