"""A study's stages, called one after the other in this process."""

import itertools
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from kcalibrate.agreement.summary import agreement_tables
from kcalibrate.cohort.checksums import checksum_table
from kcalibrate.cohort.ingest import ingest
from kcalibrate.cohort.records import Cohort
from kcalibrate.cohort.session import Session
from kcalibrate.cohort.sheets import read_cohort
from kcalibrate.config.resolve import resolve_config
from kcalibrate.config.schema import SIMULATED, Study
from kcalibrate.config.stages import FeatureSettings, ModelSettings, TableSettings, WindowSettings
from kcalibrate.features.candidates import Candidates, from_ready_table, from_recordings
from kcalibrate.features.extract import extract_features
from kcalibrate.features.table import feature_table
from kcalibrate.findings import Exclusion, exclusion_table
from kcalibrate.models.study import run_models
from kcalibrate.papers.hooks import hook, simulate
from kcalibrate.papers.registry import protocol_file
from kcalibrate.plan import cohort_path
from kcalibrate.report.results import Results
from kcalibrate.simulate.protocol import read_protocol
from kcalibrate.store import RESULT_TABLES, Tables, labelled, stack_tables
from kcalibrate.windows.epochs import cut_epochs

_PLACE = "config, at studies.study"


def analyse(study: Mapping[str, Any]) -> Tables:
    """The result tables of one study, given as in the config, by the names of their CSV files.

    Nothing is kept on disk and no report is drawn. Faults in the input raise `InputError`.
    """
    results = run_study(study)
    return {name: labelled(results.tables[name], results.simulated) for name in RESULT_TABLES}


def run_study(given: Mapping[str, Any]) -> Results:
    study = resolve_config({"studies": {"study": given}}).studies["study"]
    tables = feature_table(_candidates(study), TableSettings.of(study), _PLACE)
    tables |= run_models(
        tables, ModelSettings.of(study), _PLACE, hook(study.paper, "models", "run")
    )
    return Results(
        "study", study, tables | agreement_tables(tables["predictions"], study.agreement)
    )


def _candidates(study: Study) -> Candidates:
    if study.cohort == SIMULATED:
        protocol, wanted = read_protocol(protocol_file(study.paper)), study.simulation
        with tempfile.TemporaryDirectory() as folder:
            count = wanted.participants or protocol.participants
            simulate(Path(folder), study.paper, count, wanted.seed)
            return _from_folder(read_cohort(Path(folder)), study)
    path = cohort_path(study, _PLACE)
    if path.is_file():
        return from_ready_table(path, TableSettings.of(study))
    return _from_folder(read_cohort(path), study)


def _from_folder(cohort: Cohort, study: Study) -> Candidates:
    def stages(name: str, sessions: list[Session]) -> list[Tables]:
        own = cohort.only([name])
        windows = cut_epochs(own, sessions, WindowSettings.of(study))
        return [
            windows,
            extract_features(
                own,
                sessions,
                windows,
                FeatureSettings.of(study),
                hook(study.paper, "measures", "measure"),
            ),
        ]

    lost: list[Exclusion] = []
    parts: list[Tables] = []
    for name, sessions in itertools.groupby(ingest(cohort, lost.append), lambda s: s.participant):
        parts += stages(name, list(sessions))
    for name in cohort.participants.keys() - {source.participant for source in cohort.sources}:
        parts += stages(name, [])
    checksums = checksum_table(source.path for source in cohort.sources)
    parts.insert(0, {"exclusions": exclusion_table(lost), "checksums": checksums})
    return from_recordings(cohort, stack_tables(parts), TableSettings.of(study))
