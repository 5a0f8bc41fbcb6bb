"""What the Snakefile needs to know: the studies, their cohorts, and the batches of each.

This runs on every call of snakemake, so it imports neither numpy nor pandas.
"""

import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import yaml

from kcalibrate.base.errors import InputError
from kcalibrate.base.file_system import files_at, relative_if_possible, sha256_of
from kcalibrate.base.names import file_stem
from kcalibrate.base.yaml_file import refuse_repeated_keys
from kcalibrate.cohort.corrections import of_the_sheets
from kcalibrate.cohort.members import read_member
from kcalibrate.cohort.ready.people import files_of
from kcalibrate.cohort.records import Cohort
from kcalibrate.cohort.sheets.decisions import decisions_of
from kcalibrate.config.download import Download
from kcalibrate.config.resolve import resolve_config
from kcalibrate.config.schema import PUBLISHED, SIMULATED, Config, Study
from kcalibrate.papers.folders import PaperFolder, find_paper, protocol_of
from kcalibrate.record.decisions import Decision
from kcalibrate.run.batches import batch_count, divided, fits_one_job
from kcalibrate.run.file_state import is_dated_ahead, state_of
from kcalibrate.run.step import digest
from kcalibrate.simulate.protocol import participant_names

_MOST_BATCHES_LISTED, _MOST_FILES_LISTED = 4, 100
_PREFIXES_OF_NO_DATA = (".", "~$", "__pycache__")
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
    """The participants whom one job reads or measures."""

    participants: list[str] | None  # None is everyone
    files: list[str] = field(default_factory=list)
    # Digests: of how files are read and bouts are cut; by person, of their files and of their other rows.
    reading_state: str = ""
    cutting_state: str = ""
    recording_states: dict[str, str] = field(default_factory=dict)
    row_states: dict[str, str] = field(default_factory=dict)
    # Their rows of the sheets, unless a job makes the cohort. The states stand for it.
    part: Cohort | None = field(default=None, compare=False)
    member: str = ""  # their cohort's name, where the study has several


@dataclass(frozen=True)
class Making:
    """How a job makes a cohort folder."""

    work: str  # the module of run/jobs that does it
    folder: str  # in results/_work
    settings: dict[str, Any]


@dataclass(frozen=True)
class CohortPlan:
    """A cohort folder; a ready table, which has no batches; or several of these as one."""

    key: str
    path: str
    files: list[str]  # its sheets, or the table
    state: str
    batches: dict[str, Batch]
    making: Making | None = None
    corrections: tuple[Decision, ...] = ()  # of traits and offsets
    members: dict[str, str] = field(default_factory=dict)  # the paths of several, by name

    @property
    def recording_files(self) -> list[str]:
        return [file for batch in self.batches.values() for file in batch.files]

    @property
    def is_small(self) -> bool:
        """Whether a whole study on it can be one job."""
        if len(self.batches) > 1:
            return False
        recording_bytes = sum(map(os.path.getsize, self.recording_files))
        return fits_one_job(recording_bytes, sum(map(os.path.getsize, self.files)))

    def inputs(self, batch: str | None = None) -> list[str]:
        """Return the files of the cohort, or of one batch, that Snakemake can be given as inputs.

        The others are watched through their state alone. Snakemake takes a brace for a wildcard,
        and stops at a date in the future. It also looks at every input of every waiting job once
        a second, which in a large cohort would take a whole core.
        """
        files = self.batches[batch].files if batch else self.files
        if batch and (len(self.batches) > _MOST_BATCHES_LISTED or len(files) > _MOST_FILES_LISTED):
            return []
        return [file for file in files if "{" not in file and not is_dated_ahead(Path(file))]


@dataclass(frozen=True)
class Plan:
    source: str  # the names of the config files, for messages
    studies: dict[str, Study]
    cohorts: dict[str, CohortPlan]  # by key; studies on one cohort share its ingestion
    cohort_keys: dict[str, str]  # by study
    decisions: dict[str, tuple[Decision, ...]]  # by study

    def cohort_of(self, study: str) -> CohortPlan:
        return self.cohorts[self.cohort_keys[study]]

    def estimates_days_by_batch(self, study: str) -> bool:
        """Whether each batch's days get a job of their own. Of one batch, `fit_models` does them."""
        return bool(self.studies[study].free_living) and len(self.cohort_of(study).batches) > 1

    def files_named(self) -> set[Path]:
        """Return the tables and equation files that studies read, which may be another's results."""
        named = []
        for study in self.studies.values():
            named += [*(it.path for it in study.members.values()), *study.equations.values()]
        return {Path(path).expanduser().resolve() for path in named if isinstance(path, str)}


def make_plan(given: Mapping[str, Any], files: Iterable[str | Path] = ()) -> Plan:
    """Resolve the config, and read the sheets of its cohorts. Snakemake read it from `files`."""
    paths = [Path(file) for file in files]
    for path in paths:
        with suppress(yaml.YAMLError):  # Snakemake took it, so it was JSON
            refuse_repeated_keys(path.read_text(encoding="utf-8"), path)
    source = " and ".join(dict.fromkeys(path.name for path in paths)) or "config"
    config = resolve_studies(given, source)
    cohorts: dict[str, CohortPlan] = {}
    keys, decisions = {}, {}
    for name, study in config.studies.items():
        place = f"{source}, at studies.{name}"
        decisions[name] = decisions_of(study, place)
        corrections = of_the_sheets(decisions[name])
        cohort = _cohort_of(study, place, corrections, cohorts, config.batches)
        cohorts[cohort.key], keys[name] = cohort, cohort.key
    return Plan(source, config.studies, cohorts, keys, decisions)


def _cohort_of(
    study: Study,
    place: str,
    corrections: tuple[Decision, ...],
    planned: dict[str, CohortPlan],
    batches: int | None,
) -> CohortPlan:
    """Plan a study's cohort. Studies share one, unless their decisions correct it differently."""

    def own(key: str) -> str:
        is_shared = key not in planned or planned[key].corrections == corrections
        return key if is_shared else f"{key}-{digest(corrections)[:8]}"

    if not isinstance(study.cohort, str):
        return _several(study, cohort_paths(study, place), batches, corrections)
    if study.cohort == SIMULATED or study.download:
        is_download = study.cohort != SIMULATED and study.download
        made = _downloaded(study.cohort, is_download) if is_download else _simulated(study, batches)
        key = own(made.key)
        path = Path(made.path).with_name(key).as_posix()
        return replace(made, key=key, path=path, corrections=corrections)
    if (path_given := cohort_paths(study, place)[""]).is_file():
        return _one_table(files_of(path_given, study.ready_table))
    key = own(_folder_key(path_given))
    return planned.get(key) or _on_disk(key, path_given, batches, corrections)


def resolve_studies(given: Mapping[str, Any], source: str = "config") -> Config:
    return resolve_config(given, lambda name, place: find_paper(name, place).preset(), source)


def cohort_paths(study: Study, place: str) -> dict[str, Path]:
    """Return the folder or table of each of the study's cohorts."""
    paths = {}
    for name, member in study.members.items():
        path = Path(member.path).expanduser()
        if study.cohort == PUBLISHED and study.paper:
            path = find_paper(study.paper).path / "published_table.csv"
        if not path.exists():
            kinds = (
                "a cohort folder or a table"
                if name
                else f"a cohort folder, a table, or `{SIMULATED}`"
            )
            remedy = f"Name {kinds}. Paths start at {Path.cwd()}."
            raise InputError(
                f"{place}.cohort.{name}".rstrip("."), f"'{member.path}' does not exist", remedy
            )
        paths[name] = path.parent if path.name.lower() in ("cohort.yaml", "cohort.yml") else path
    return paths


def simulated_size(study: Study) -> int:
    protocol = protocol_of(study.paper, study.simulation.design)
    return study.simulation.participants or protocol.participants


def state_of_paper(paper: PaperFolder) -> str:
    """Return a digest that changes with the files of a lab's own paper.

    Its code may read any file in its folder, so all count, unless that is the study's folder too.
    """
    has_code = not paper.is_ours and (paper.path / "paper.py").is_file()
    if not has_code or Path.cwd().is_relative_to(paper.path.resolve()):
        return paper.state
    others = [
        state_of(path)
        for path in sorted(set(paper.path.rglob("*")) - set(paper.files))
        if path.is_file()
        and not any(
            part.startswith(_PREFIXES_OF_NO_DATA) for part in path.relative_to(paper.path).parts
        )
    ]
    return digest(paper.state, others)


def _folder_key(path: Path) -> str:
    place = relative_if_possible(path.resolve(), Path.cwd())
    return f"{file_stem(path.name)}-{digest(place)[:8]}"


def _sorted_names(paths: Iterable[Path]) -> list[str]:
    return sorted(path.as_posix() for path in paths)


def _one_table(files: list[Path]) -> CohortPlan:
    key = "-".join(map(_folder_key, files))
    state = digest(*map(state_of, files))
    return CohortPlan(key, str(files[0]), _sorted_names(files), state, {})


def _several(
    study: Study, paths: Mapping[str, Path], count: int | None, corrections: tuple[Decision, ...]
) -> CohortPlan:
    """Plan several cohorts as one, whose batches are those of all its folders."""
    parts = [
        _one_table(files_of(path, study.members[name].ready_table or study.ready_table))
        if path.is_file()
        else _on_disk(_folder_key(path), path, count, corrections, name)
        for name, path in paths.items()
    ]
    batches = [batch for part in parts for batch in part.batches.values()]
    return CohortPlan(
        key=f"pooled-{digest(list(paths), [part.key for part in parts], corrections)[:8]}",
        path="",
        files=sorted({file for part in parts for file in part.files}),
        state=digest([part.state for part in parts]),
        batches={str(number): batch for number, batch in enumerate(batches)},
        corrections=corrections,
        members={name: str(path) for name, path in paths.items()},
    )


def _on_disk(
    key: str, path: Path, count: int | None, corrections: tuple[Decision, ...], member: str = ""
) -> CohortPlan:
    cohort, batches = read_member(member, path, corrections), {}
    reading = cohort.description.model_dump(exclude=_NOT_FOR_READING)
    cutting = (
        cohort.markers,
        cohort.description.bouts.starts_with,
        bool(cohort.description.bouts.protocol),
    )
    within = {path: files_at(path) for path in {source.path for source in cohort.sources}}
    states = {file: state_of(file) for files in within.values() for file in files}
    count = count or batch_count(len(cohort.participants), sum(s.size for s in states.values()))
    members = divided(cohort.participants, count)

    def recording_state(person: Cohort) -> str:
        files = sorted({file for source in person.sources for file in within[source.path]})
        return digest(sorted(map(repr, person.sources)), [states[file] for file in files])

    for (batch, names), part in zip(members.items(), cohort.parts(members.values()), strict=True):
        files = {file for source in part.sources for file in within[source.path]}
        people = dict(sorted(part.by_person().items()))  # the order of rows is no change
        batches[batch] = Batch(
            participants=names,
            files=_sorted_names(files),
            reading_state=digest(reading),
            cutting_state=digest(cutting),
            recording_states={name: recording_state(own) for name, own in people.items()},
            row_states={name: _row_state(own) for name, own in people.items()},
            part=part,
            member=member,
        )
    state = digest([(sheet.name, sheet.read_bytes()) for sheet in cohort.sheets], cohort.remarks)
    return CohortPlan(
        key, str(path), _sorted_names(cohort.sheets), state, batches, None, corrections
    )


def _row_state(person: Cohort) -> str:
    bouts = None if person.bouts is None else sorted(map(repr, person.bouts))
    return digest(bouts, person.participants)


def _downloaded(file: str, download: Download) -> CohortPlan:
    """Plan a public cohort. Who is in it is unknown until it is there, so it is one batch."""
    source = {"file": file, "download": download.model_dump_json()}
    key = f"{file_stem(Path(file).stem)}-{digest(source)[:8]}"
    making = Making("download", "downloaded", {"file": file, "download": download})
    path = Path(file).expanduser()
    state = "altered" if path.is_file() and sha256_of(path) != download.sha256 else ""
    return CohortPlan(key, f"results/_downloaded/{key}", [], state, {"0": Batch(None)}, making)


def _simulated(study: Study, count: int | None) -> CohortPlan:
    size, seed = simulated_size(study), study.simulation.seed
    design, variant, state = study.paper or "default", study.simulation.design, ""
    if study.paper and not (paper := find_paper(study.paper)).is_ours:
        design = _folder_key(paper.path)
        state = paper.state if paper.code.simulate else paper.protocol(variant).model_dump_json()
    design += f"-{variant}" if variant else ""
    mishaps = study.simulation.mishaps
    key = f"{design}-n{size}-seed{seed}" + (f"-mishaps-{digest(mishaps)[:8]}" if mishaps else "")
    members = divided(participant_names(size), count or batch_count(size))
    batches = {batch: Batch(names) for batch, names in members.items()}
    simulation = {"paper": study.paper, "count": size, "seed": seed, "mishaps": mishaps}
    making = Making("simulation", "simulated", simulation | {"design": variant})
    return CohortPlan(key, f"results/_simulated/{key}", [], state, batches, making)
