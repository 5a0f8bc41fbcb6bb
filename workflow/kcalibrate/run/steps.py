"""Every job of a run and its steps: the settings that each gets, what it reads, and what it delivers.

A step's identity is a digest of its settings, of the state of its files, of the code, and of the
identities of the steps that it reads. So a change alters the identity of the steps that it
concerns, and of no other.
"""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from pydantic_core import to_json

from kcalibrate.base.bundle import code_sha256
from kcalibrate.base.errors import InputError
from kcalibrate.config.saved import saved_in
from kcalibrate.config.schema import ManuscriptSettings, Study
from kcalibrate.config.stages import FeatureSettings, ModelSettings, TableSettings, WindowSettings
from kcalibrate.papers.folders import code_of, find_paper, measuring_settings
from kcalibrate.record.decisions import OFFSET, Decision
from kcalibrate.run.destinations import INDEX, STUDY_RESULTS, WORK, Destination, of_study
from kcalibrate.run.file_state import state_of
from kcalibrate.run.orders import OUTLINE, Outline
from kcalibrate.run.outdated import find_outdated, outdated_results
from kcalibrate.run.plan import Batch, CohortPlan, Plan, state_of_paper
from kcalibrate.run.step import Order, People, Step, digest
from kcalibrate.words.text_file import words_written


@dataclass(frozen=True)
class PlannedJob:
    steps: tuple[Step, ...]
    watched: list[str] = field(default_factory=list)  # the user's files that are Snakemake's inputs
    raw_files: list[str] = field(default_factory=list)
    earlier: tuple[str, ...] = ()  # as in its `Order`

    @property
    def marker(self) -> str:
        return self.steps[-1].marker


def orders_of(plan: Plan) -> dict[str, Any]:
    """Return the outline of the run, and each job's order under the name of its first output."""
    jobs = jobs_of(plan)
    steps = [step for job in jobs for step in job.steps]
    outdated = find_outdated(steps)
    outputs = {step.folder: job.marker for job in jobs for step in job.steps}
    orders: dict[str, Any] = {}
    for job in jobs:
        own = {step.folder for step in job.steps}
        reads = dict.fromkeys(it for step in job.steps for it in step.folders_read if it not in own)
        inputs = [*dict.fromkeys(outputs[folder] for folder in reads), *job.watched]
        due, to_read = frozenset(own & outdated), job.raw_files or [*reads, *job.watched]
        orders[job.marker] = Order(job.steps, due, inputs, to_read, job.earlier)
    batches = {name: len(plan.cohort_of(name).batches) for name in plan.studies}
    outline = Outline(
        studies=list(plan.studies),
        long_reports={
            name for name, study in plan.studies.items() if study.paper and batches[name]
        },
        batch_count=sum(count or 1 for count in batches.values()),
        is_outdated=bool(outdated),
        outdated_results=outdated_results(steps, outdated),
        spared=plan.files_named(),
    )
    return orders | {OUTLINE: outline}


def jobs_of(plan: Plan) -> list[PlannedJob]:
    """Return all jobs, each after those that it reads."""
    jobs = [job for cohort in plan.cohorts.values() for job in _of_cohort(cohort)]
    of_cohorts = {step.folder: step for job in jobs for step in job.steps}
    reports = []
    for name in plan.studies:
        *earlier, last = _of_study(plan, name, of_cohorts)
        if (cohort := plan.cohort_of(name)).is_small:
            files = [*cohort.files, *cohort.recording_files]
            last = replace(last, earlier=tuple(job.marker for job in earlier), raw_files=files)
        jobs += [*earlier, last]
        reports.append(last.steps[-1])
    saved = {
        model.path: model.sha256
        for study in plan.studies.values()
        for model in saved_in(study.models.values())
    }
    index = _step("index", "index", {"saved": saved}, reports, destination=INDEX)
    return [*jobs, PlannedJob((index,))]


def _of_cohort(cohort: CohortPlan) -> Iterator[PlannedJob]:
    """Yield the jobs that all studies on a cohort share: making it, and reading its files."""
    made = []
    if making := cohort.making:
        destination = Destination(Path(cohort.path), "cohort")
        folder = f"{making.folder}/{cohort.key}"
        made = [
            _step(making.work, folder, making.settings, [], cohort.state, destination=destination)
        ]
        yield PlannedJob((made[0],))
    for number, batch in cohort.batches.items():
        shared = _identity(cohort.path, batch.reading_state, [it.identity for it in made])
        people = People(cohort.path, batch.participants, batch.part, shared, batch.recording_states)
        offsets = [it for it in _about(batch, cohort.corrections) if it.column == OFFSET]
        folder = f"cohorts/{cohort.key}/{number}"
        signals = _step("signals", folder, {}, made, people=people, decisions=offsets)
        yield PlannedJob((signals,), cohort.inputs(number), batch.files)


def _about(batch: Batch, decisions: Sequence[Decision]) -> list[Decision]:
    """Return the decisions that concern a batch, so that one on a person reruns no other's."""
    if batch.participants is None or not decisions:
        return list(decisions)
    names = {"", *map(str.casefold, batch.participants)}
    return [it for it in decisions if it.participant.casefold() in names]


def _of_study(plan: Plan, name: str, of_cohorts: dict[str, Step]) -> Iterator[PlannedJob]:
    study, cohort = plan.studies[name], plan.cohort_of(name)
    place = f"{plan.source}, at studies.{name}"

    def step(
        work: str,
        settings: dict[str, Any],
        reads: Sequence[Step],
        state: object = None,
        batch: str = "",
        **more: Any,
    ) -> Step:
        folder = f"studies/{name}/{work}/{batch}".rstrip("/")
        destination = of_study(name, work) if work in STUDY_RESULTS else None
        return _step(
            work, folder, settings, reads, state, destination=destination, place=place, **more
        )

    # A lab's own paper counts only for the steps that run its code.
    paper_state = state_of_paper(find_paper(study.paper)) if study.paper else ""
    measures_state = paper_state if code_of(study.paper).measure else ""
    models_state = paper_state if code_of(study.paper).models else ""

    measuring = {
        "windows": WindowSettings.of(study),
        "features": FeatureSettings.of(study),
        "paper": measuring_settings(study),
    }
    signals = {it: of_cohorts[f"{WORK}/cohorts/{cohort.key}/{it}"] for it in cohort.batches}
    features = {}
    for number, batch in cohort.batches.items():
        theirs = [it for it in _about(batch, plan.decisions[name]) if it.action != "keep"]
        people = _to_measure(signals[number], batch, [measuring, measures_state])
        features[number] = step(
            "features", measuring, [signals[number]], None, number, people=people, decisions=theirs
        )
        yield PlannedJob((features[number],))

    settings = {"cohorts": cohort.members or {"": cohort.path}, "table": TableSettings.of(study)}
    settings["batches"] = [batch.member for batch in cohort.batches.values()]
    reads, states = [*signals.values(), *features.values()], (cohort.state, models_state)
    table = step("table", settings, reads, states, decisions=plan.decisions[name])

    fitting, minutes = {"models": ModelSettings.of(study)}, {"minutes_as": study.minutes_as}
    of_days = []
    if plan.estimates_days_by_batch(name):
        prepared = step("prepared", fitting, [table])
        days = [step("days", minutes, [prepared, features[it]], batch=it) for it in features]
        of_days = [prepared, *days]
    fits = step("fits", fitting | minutes, [table, *of_days])
    settings = {"agreement": study.agreement, "rank_equations": study.rank_equations}
    agreement = step("agreement", settings, [table, fits])
    yield PlannedJob((table,), cohort.inputs())
    yield from (PlannedJob((it,)) for it in (*of_days, fits, agreement))

    reads = [table, fits, agreement]
    exhibits = step("exhibits", {"name": name, "study": _without_words(study)}, reads, paper_state)
    sheet_state = state_of(Path(study.decisions).expanduser()) if study.decisions else None
    files = study.manuscript.files()
    written = _state_of_manuscript(files, f"{place}.manuscript")
    settings = {"name": name, "study": study, "code_sha256": code_sha256()}
    report = step("report", settings, [*reads, exhibits], (sheet_state, written))
    yield PlannedJob((exhibits, replace(report, starts=files.get("text"))))


def _to_measure(signals: Step, batch: Batch, shared: list[object]) -> People:
    """Return a batch's people, with the states on which their features depend."""
    assert signals.people
    read, places = signals.people, batch.part.places if batch.part else ()
    return replace(
        read,
        shared_state=_identity(read.shared_state, batch.cutting_state, places, shared),
        states={name: digest(state, batch.row_states[name]) for name, state in read.states.items()},
    )


def _without_words(study: Study) -> Study:
    """Return the study as its tables and figures see it. Only a lab's own code may show its title."""
    if study.paper and not find_paper(study.paper).is_ours:
        return study
    return study.model_copy(update={"title": None, "manuscript": ManuscriptSettings()})


def _state_of_manuscript(files: dict[str, Path], place: str) -> list[object]:
    """Return what changes with the authors' files. A text of prompts alone is as good as none."""
    for key, path in files.items():
        if key != "text" and not path.is_file():
            remedy = f"Name a file. Paths start at {Path.cwd()}."
            raise InputError(f"{place}.{key}", f"'{path}' does not exist", remedy)
    return [words_written(path) if key == "text" else state_of(path) for key, path in files.items()]


def _step(
    work: str,
    folder: str,
    settings: dict[str, Any],
    reads: Sequence[Step],
    state: object = None,
    *,
    destination: Destination | None = None,
    people: People | None = None,
    place: str = "",
    decisions: Sequence[Decision] = (),
) -> Step:
    """`state` stands for the files that the step reads and no job makes, and changes with them."""
    theirs = people and (people.names, people.shared_state, people.states)
    earlier = [step.identity for step in reads]
    identity = _identity(folder, settings, state, theirs, earlier, list(map(repr, decisions)))
    folders: dict[str, list[str]] = {}
    for step in reads:
        folders.setdefault(step.work, []).append(step.folder)
    return Step(
        work,
        f"{WORK}/{folder}",
        identity,
        settings,
        folders,
        destination,
        people,
        place,
        tuple(decisions),
    )


def _identity(*content: object) -> str:
    return hashlib.sha256(to_json([code_sha256(), *content])).hexdigest()
