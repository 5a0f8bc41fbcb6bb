"""Results without a manifest: release 0.1.0 wrote none, and a copy may leave it behind."""

import re
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

from kcalibrate.run.destinations import SUBFOLDERS, Destination
from kcalibrate.run.manifest import UNKNOWN, Manifest, Written, read_manifest, write_manifest

# What Snakemake noted of an output: the `starttime` of its job, and its date as `endtime`.
Metadata = Callable[[Path], Mapping[str, Any] | None]
_MARKER = ".snakemake_timestamp"
_POSSIBLE_NAME = r"[a-z0-9_]+\.[a-z]+"
_USUAL_PATH = (
    r"manuscript/(methods\.txt|tables\.(docx|tex|xlsx))|tables/(table[0-9]+|ranking)\.csv"
    r"|figures/(criterion|models|agreement_[a-z0-9_]+|fig[0-9]+)\.(png|pdf)"
)


def list_if_unlisted(destination: Destination, metadata: Metadata) -> None:
    """A result counts as untouched only where Snakemake's notes show it. The others will be kept."""
    if read_manifest(destination):
        return
    folder, files = destination.folder, {}
    has_report = (folder / "provenance.json").is_file() or (folder / "report.html").is_file()
    for output in [folder] if destination.is_cohort else [folder / n for n in destination.names]:
        noted = metadata(output) or {}
        if output.is_file():
            is_untouched = output.stat().st_mtime == noted.get("endtime")
            files[output] = Written.of(output) if is_untouched else UNKNOWN
        elif destination.is_cohort or (output.name in SUBFOLDERS and has_report):
            files.update(_in_folder(output, noted, destination))
    if files:
        listed = {path.relative_to(folder).as_posix(): facts for path, facts in files.items()}
        write_manifest(destination, Manifest("", listed))


def _in_folder(
    output: Path, noted: Mapping[str, Any], destination: Destination
) -> Iterator[tuple[Path, Written]]:
    began, ended = noted.get("starttime") or 0, noted.get("endtime") or 0
    for path in output.rglob("*") if destination.is_cohort else output.glob("*"):
        if not path.is_file():
            continue
        stat = path.stat()
        # A user's copy of a result can have its date, but not its `st_ctime`.
        is_of_the_job = all(began <= time_s <= ended for time_s in (stat.st_mtime, stat.st_ctime))
        can_be_ours = destination.is_cohort or re.fullmatch(_POSSIBLE_NAME, path.name)
        if path.name == _MARKER or (began and is_of_the_job and can_be_ours):
            yield path, Written.of(path)
        elif not destination.is_cohort and _looks_like_a_result(path):
            yield path, UNKNOWN


def _looks_like_a_result(path: Path) -> bool:
    if path.parent.name == "equations" and re.fullmatch(r"[a-z0-9_]+\.yaml", path.name):
        return b"citation: 'Fitted by kcalibrate" in path.read_bytes()
    if path.parent.name == "figures" and not all(
        path.with_suffix(suffix).exists() for suffix in (".png", ".pdf")
    ):
        return False
    return bool(re.fullmatch(_USUAL_PATH, f"{path.parent.name}/{path.name}"))
