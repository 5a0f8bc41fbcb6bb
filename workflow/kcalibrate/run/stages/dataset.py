"""From a cohort's batches, or its ready table, to the epochs that stay.

It has two steps, because `check` wants the warnings of the first even where the second refuses.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from kcalibrate.base.faults import gathering, refuse
from kcalibrate.base.storage.packed import give_back_memory, pack
from kcalibrate.base.storage.store import stack
from kcalibrate.cohort.members import decisions_on, read_member, refuse_strangers
from kcalibrate.cohort.records import Cohort
from kcalibrate.config.idle import refuse_idle
from kcalibrate.config.patterns import inherited_patterns
from kcalibrate.config.schema import SIMULATED, Study
from kcalibrate.config.stages import TableSettings
from kcalibrate.dataset.candidates import Candidates, in_order
from kcalibrate.dataset.gathering import from_recordings
from kcalibrate.dataset.idle import lacking_in_a_folder, lacking_in_a_table, lacking_in_all
from kcalibrate.dataset.pooling import pooled
from kcalibrate.dataset.ready_table import from_ready_table
from kcalibrate.dataset.screening.decided import with_decisions
from kcalibrate.dataset.screening.verdicts import WITH_FLAGGED, screened
from kcalibrate.dataset.selection import select
from kcalibrate.dataset.sensors import with_own_sensors
from kcalibrate.dataset.tables import Dataset
from kcalibrate.dataset.unmeasured import without_absent_criterion
from kcalibrate.features.tables import Features
from kcalibrate.papers.folders import code_of, find_paper
from kcalibrate.quality.intake import Ingested
from kcalibrate.record.decisions import Decision
from kcalibrate.windows.epochs import with_epochs_kept

Sources = Mapping[str, Cohort | Path]  # by the cohort's name: a folder's sheets, or a ready table


def read_sources(paths: Mapping[str, str | Path], decisions: Sequence[Decision] = ()) -> Sources:
    """Return the sheets of each cohort folder as corrected, and the path of each ready table."""
    refuse_strangers(paths, decisions)
    return {
        name: Path(path) if Path(path).is_file() else read_member(name, Path(path), decisions)
        for name, path in paths.items()
    }


def gather_candidates(
    sources: Sources,
    batches: Callable[[str, Cohort], tuple[Ingested, Features]],
    settings: TableSettings,
    decisions: Sequence[Decision],
    place: str,
) -> Candidates:
    """Return a study's epochs, screened. `batches` gives what earlier stages made of a folder."""
    keys = find_paper(settings.paper).preset().keys if settings.paper else {}
    preset = Study.model_validate(keys | {"cohort": SIMULATED})
    members, lacking = {}, []
    for name, source in sources.items():
        own, theirs = settings.of_member(name), decisions_on(name, decisions)
        if isinstance(source, Path):
            members[name] = from_ready_table(source, own, preset, theirs, place)
            lacking.append(lacking_in_a_table(members[name]))
        else:
            made, inherited = batches(name, source), inherited_patterns(preset)
            members[name] = from_recordings(source, *made, own, inherited, theirs)
            lacking.append(lacking_in_a_folder(source, members[name], own))
    refuse_idle(settings, preset, lacking_in_all(lacking), place)
    for name, member in with_decisions(members, settings, decisions).items():
        own = with_own_sensors(settings.of_member(name), member.inputs.sensors)
        members[name] = screened(member, own, decisions_on(name, decisions))
    return members[""] if "" in members else pooled(members, settings, place)


def select_dataset(candidates: Candidates, settings: TableSettings, place: str) -> Dataset:
    for question in candidates.questions:
        refuse(question)
    if candidates.questions:  # `check` goes on, with all that there is
        candidates = candidates.otherwise[WITH_FLAGGED]
    dataset = _selected(candidates, settings, place)
    bouts = with_epochs_kept(in_order(dataset.bouts), dataset.features)
    packed, people, supported = [dataset.packed_other_features], {}, {}
    for name, candidates_otherwise in candidates.otherwise.items():
        nobody = candidates_otherwise.participants.assign(analysed=False)
        other = replace(dataset, features=dataset.features[:0], participants=nobody)
        with gathering([]):  # too little may be left
            other = _selected(candidates_otherwise, settings, place)
        give_back_memory()
        people[name], supported[name] = other.participants, other.supported
        if not other.features.equals(dataset.features):
            packed.append(pack([other.features]).assign(analysis=name))
    return replace(
        dataset,
        bouts=bouts,
        packed_other_features=stack(packed),
        other_participants=people,
        other_supported=supported,
    )


def _selected(candidates: Candidates, settings: TableSettings, place: str) -> Dataset:
    paper, settings = code_of(settings.paper), with_own_sensors(settings, candidates.inputs.sensors)
    tests, has_models = paper.tests_without_criterion, paper.models is not None
    if tests:
        candidates, settings = without_absent_criterion(candidates, settings, place)
    return select(candidates, settings, place, paper_has_models=has_models, tests=tests)
