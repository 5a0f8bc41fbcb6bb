"""A study's stages, called one after the other in this process."""

import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from kcalibrate.agreement.summary import agreement_tables
from kcalibrate.base.store import RESULT_TABLES, Tables, labelled, parts_of, stack, stack_tables
from kcalibrate.cohort.download import retrieve, write_sheets
from kcalibrate.cohort.records import Cohort
from kcalibrate.cohort.sheets import read_cohort
from kcalibrate.config.resolve import resolve_config
from kcalibrate.config.schema import SIMULATED, Study
from kcalibrate.config.stages import FeatureSettings, ModelSettings, TableSettings, WindowSettings
from kcalibrate.dataset.candidates import Candidates, from_ready_table, from_recordings
from kcalibrate.dataset.table import feature_table
from kcalibrate.features.batch import batch_tables
from kcalibrate.models.study import run_models
from kcalibrate.papers.hooks import hook, simulate
from kcalibrate.papers.registry import protocol_file
from kcalibrate.quality.intake import Intake
from kcalibrate.report.results import Results
from kcalibrate.run.plan import cohort_path
from kcalibrate.simulate.protocol import read_protocol

_PLACE = "config, at studies.study"


def analyse(study: Mapping[str, Any]) -> Tables:
    """The result tables of one study, given as in the config, by the names of their CSV files.

    Nothing is kept on disk and no report is drawn. Faults in the input raise `InputError`.
    """
    results = run_study(study)
    return {
        name: labelled(stack(parts_of(results.tables, name)), results.simulated)
        for name in RESULT_TABLES
    }


def run_study(given: Mapping[str, Any]) -> Results:
    study = resolve_config({"studies": {"study": given}}).studies["study"]
    tables = feature_table(_candidates(study), TableSettings.of(study), _PLACE)
    tables |= run_models(
        tables, ModelSettings.of(study), _PLACE, hook(study.paper, "models", "run")
    )
    return Results("study", study, tables | agreement_tables(tables, study.agreement))


def _candidates(study: Study) -> Candidates:
    if study.cohort == SIMULATED:
        protocol, wanted = read_protocol(protocol_file(study.paper)), study.simulation
        with tempfile.TemporaryDirectory() as folder:
            count = wanted.participants or protocol.participants
            simulate(Path(folder), study.paper, count, wanted.seed)
            return from_folder(read_cohort(Path(folder)), study)
    if study.download:
        with tempfile.TemporaryDirectory() as folder:
            file = Path(study.cohort).expanduser()
            retrieve(file, study.download)
            write_sheets(Path(folder).resolve(), file, study.download)
            return from_folder(read_cohort(Path(folder)), study)
    path = cohort_path(study, _PLACE)
    if path.is_file():
        return from_ready_table(path, TableSettings.of(study))
    return from_folder(read_cohort(path), study)


def from_folder(cohort: Cohort, study: Study) -> Candidates:
    intake, own = Intake(cohort), hook(study.paper, "measures", "measure")
    settings = (WindowSettings.of(study), FeatureSettings.of(study))
    features = batch_tables(cohort, intake.sessions(), *settings, own)
    return from_recordings(
        cohort, stack_tables([intake.tables(), features]), TableSettings.of(study)
    )
