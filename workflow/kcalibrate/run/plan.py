"""What the Snakefile needs to know: the studies, their cohorts, and the batches of each.

This runs on every call of snakemake, so it imports neither numpy nor pandas.
"""

import hashlib
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import yaml

from kcalibrate.base.bundle import bundled
from kcalibrate.base.errors import InputError
from kcalibrate.base.file_system import relative_if_possible
from kcalibrate.base.names import file_stem
from kcalibrate.base.yaml_file import refuse_repeated_keys
from kcalibrate.cohort.folder import read_cohort
from kcalibrate.cohort.ready.people import files_of
from kcalibrate.cohort.records import Cohort
from kcalibrate.config.download import Download
from kcalibrate.config.resolve import resolve_config
from kcalibrate.config.schema import PUBLISHED, SIMULATED, Config, Study
from kcalibrate.papers.folders import PaperFolder, find_paper, protocol_of
from kcalibrate.run.batches import batch_count, divided
from kcalibrate.run.file_state import is_dated_ahead, sha256_of, state_of
from kcalibrate.simulate.protocol import participant_names

SIMULATED_FOLDER, DOWNLOADED_FOLDER = "results/_simulated", "results/_downloaded"
_MOST_BATCHES_LISTED, _MOST_FILES_LISTED = 4, 100
_NO_DATA = (".", "~$", "__pycache__")  # how such names begin
# Keys of cohort.yaml that only label the results, or whose effect shows in the rows that they give.
_NOT_FOR_READING = {
    "title",
    "source",
    "licence",
    "simulated",
    "participants",
    "recordings",
    "bouts",
}


@dataclass(frozen=True)
class Batch:
    participants: list[str] | None  # None is everyone
    files: list[str]
    # Each changes whenever that which it names does, even if a file's new date is older.
    recordings_state: str = ""
    sheets_state: str = ""
    # Their rows of the sheets, unless a job makes the cohort. The states stand for it.
    part: Cohort | None = field(default=None, compare=False)


@dataclass(frozen=True)
class CohortPlan:
    """A ready table has no batches."""

    key: str
    path: str
    files: list[str]
    state: str
    batches: dict[str, Batch]
    making: dict[str, Any] | None = None  # for a folder that a rule makes

    def inputs_of(self, batch: Batch) -> list[str]:
        """Snakemake looks at every input of every waiting job once a second, which would take a
        whole core in a large cohort. Its files are watched through their state alone.
        """
        is_large = len(self.batches) > _MOST_BATCHES_LISTED or len(batch.files) > _MOST_FILES_LISTED
        return [] if is_large else batch.files


@dataclass(frozen=True)
class Plan:
    source: str
    studies: dict[str, Study]
    cohorts: dict[str, CohortPlan]  # by key; studies on one cohort share its ingestion
    cohort_keys: dict[str, str]  # by study

    def cohort_of(self, study: str) -> CohortPlan:
        return self.cohorts[self.cohort_keys[study]]


def make_plan(given: Mapping[str, Any], files: Iterable[str | Path] = ()) -> Plan:
    """`files` are those from which Snakemake read the config."""
    paths = [Path(file) for file in files]
    for path in paths:
        with suppress(yaml.YAMLError):  # Snakemake took it, so it was JSON
            refuse_repeated_keys(path.read_text(encoding="utf-8"), path)
    source = " and ".join(dict.fromkeys(path.name for path in paths)) or "config"
    config = resolve_studies(given, source)
    cohorts: dict[str, CohortPlan] = {}
    keys = {}
    for name, study in config.studies.items():
        if study.cohort == SIMULATED:
            cohort = _simulated(study, config.batches)
        elif study.download:
            cohort = _downloaded(study.cohort, study.download)
        else:
            path = cohort_path(study, f"{source}, at studies.{name}")
            if path.is_file():
                cohort = _one_table(files_of(path, study.ready_table))
            else:
                key = _folder_key(path)
                cohort = cohorts.get(key) or _on_disk(key, path, config.batches)
        cohorts[cohort.key], keys[name] = cohort, cohort.key
    return Plan(source, config.studies, cohorts, keys)


def resolve_studies(given: Mapping[str, Any], source: str = "config") -> Config:
    return resolve_config(given, lambda name, place: find_paper(name, place).preset(), source)


def cohort_path(study: Study, place: str) -> Path:
    path = Path(study.cohort).expanduser()
    if study.cohort == PUBLISHED and study.paper:
        path = find_paper(study.paper).path / "published_table.csv"
    if not path.exists():
        remedy = f"Name a cohort folder, a table, or `{SIMULATED}`. Paths start at {Path.cwd()}."
        raise InputError(f"{place}.cohort", f"'{study.cohort}' does not exist", remedy)
    return path.parent if path.name.lower() in ("cohort.yaml", "cohort.yml") else path


def simulated_size(study: Study) -> int:
    protocol = protocol_of(study.paper, study.simulation.design)
    return study.simulation.participants or protocol.participants


@cache
def library_hash() -> str:
    """Snakemake does not see edits to an imported package, so every rule takes this."""
    root = Path(__file__).parent.parent
    files = (path for path in root.rglob("*") if path.suffix in (".py", ".yaml", ".html", ".csv"))
    named = {path.relative_to(root).as_posix(): path for path in files}
    named |= {f"scripts/{path.name}": path for path in bundled("workflow/scripts").glob("*.py")}
    return _digest([(name, named[name].read_bytes()) for name in sorted(named)])


def state_of_paper(paper: PaperFolder) -> str:
    """A lab's code may read any file in its folder, unless that is the whole study's folder."""
    has_code = not paper.is_ours and (paper.path / "paper.py").is_file()
    if not has_code or Path.cwd().is_relative_to(paper.path.resolve()):
        return paper.state
    others = [
        state_of(path)
        for path in sorted(set(paper.path.rglob("*")) - set(paper.files))
        if path.is_file()
        and not any(part.startswith(_NO_DATA) for part in path.relative_to(paper.path).parts)
    ]
    return _digest(paper.state, others)


def _digest(*things: object) -> str:
    return hashlib.sha256(repr(things).encode()).hexdigest()


def _folder_key(path: Path) -> str:
    place = relative_if_possible(path.resolve(), Path.cwd())
    return f"{file_stem(path.name)}-{_digest(place)[:8]}"


def _inputs(paths: Iterable[Path]) -> list[str]:
    return sorted(path.as_posix() for path in paths)


def fit_for_snakemake(files: Iterable[str]) -> list[str]:
    """It takes a brace for a wildcard, and stops at a date in the future.

    Such a file is watched through its state alone.
    """
    return [file for file in files if "{" not in file and not is_dated_ahead(Path(file))]


def _one_table(files: list[Path]) -> CohortPlan:
    key = "-".join(map(_folder_key, files))
    return CohortPlan(key, str(files[0]), _inputs(files), _digest(*map(state_of, files)), {})


def _on_disk(key: str, path: Path, count: int | None) -> CohortPlan:
    cohort, batches = read_cohort(path), {}
    reading = cohort.description.model_dump(exclude=_NOT_FOR_READING)
    cutting = (
        cohort.markers,
        cohort.description.bouts.starts_with,
        bool(cohort.description.bouts.protocol),
    )
    states = {path: state_of(path) for path in {source.path for source in cohort.sources}}
    count = count or batch_count(len(cohort.participants), sum(s.size for s in states.values()))
    members = divided(cohort.participants, count)
    for (batch, names), part in zip(members.items(), cohort.parts(members.values()), strict=True):
        files = {source.path for source in part.sources}
        batches[batch] = Batch(
            names,
            _inputs(files),
            _digest(
                sorted(map(repr, part.sources)), [states[path] for path in sorted(files)], reading
            ),
            _digest(
                part.bouts and sorted(map(repr, part.bouts)),
                sorted(part.participants.items()),
                cutting,
            ),
            part,
        )
    state = _digest([(sheet.name, sheet.read_bytes()) for sheet in cohort.sheets], cohort.remarks)
    return CohortPlan(key, str(path), _inputs(cohort.sheets), state, batches)


def _downloaded(file: str, download: Download) -> CohortPlan:
    """Who is in it is unknown until it is there, so it is one batch of everyone."""
    making = {"file": file, "download": download.model_dump_json()}
    key = f"{file_stem(Path(file).stem)}-{_digest(making)[:8]}"
    folder = f"{DOWNLOADED_FOLDER}/{key}"
    path = Path(file).expanduser()
    state = "altered" if path.is_file() and sha256_of(path) != download.sha256 else ""
    return CohortPlan(key, folder, [folder], state, {"0": Batch(None, [folder])}, making)


def _simulated(study: Study, count: int | None) -> CohortPlan:
    size, seed = simulated_size(study), study.simulation.seed
    design, variant, state = study.paper or "default", study.simulation.design, ""
    if study.paper and not (paper := find_paper(study.paper)).is_ours:
        design = _folder_key(paper.path)
        state = paper.state if paper.code.simulate else paper.protocol(variant).model_dump_json()
    design += f"-{variant}" if variant else ""
    mishaps = study.simulation.mishaps
    key = f"{design}-n{size}-seed{seed}" + (f"-mishaps-{_digest(mishaps)[:8]}" if mishaps else "")
    folder = f"{SIMULATED_FOLDER}/{key}"
    members = divided(participant_names(size), count or batch_count(size))
    batches = {batch: Batch(names, [folder]) for batch, names in members.items()}
    simulation = {"paper": study.paper, "count": size, "seed": seed, "mishaps": mishaps}
    return CohortPlan(key, folder, [folder], state, batches, simulation | {"design": variant})
