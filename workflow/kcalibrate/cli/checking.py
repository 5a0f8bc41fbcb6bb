"""Taking each study as far as its feature table, and going on past every fault."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from kcalibrate.base.errors import InputError
from kcalibrate.base.faults import gathering, going_on
from kcalibrate.base.packed import row_count
from kcalibrate.base.yaml_file import read_yaml
from kcalibrate.cohort.records import Cohort
from kcalibrate.config.schema import SIMULATED, Study
from kcalibrate.config.stages import TableSettings
from kcalibrate.dataset.candidates import Candidates
from kcalibrate.run.in_memory import candidates_of
from kcalibrate.run.plan import cohort_path, resolve_studies
from kcalibrate.run.stages.dataset import read_source, select_dataset

_NO_CRITERION = "(none)"  # of a stand-in study, with which only the cohort is checked


def examine(path: Path) -> tuple[list[InputError], list[str]]:
    """The faults and the warnings of a config or a cohort folder, each once."""
    faults: list[InputError] = []
    warnings: list[str] = []
    with gathering(faults):
        studies = [(str(path), _stand_in(str(path)))] if path.is_dir() else list(_studies(path))
        for place, study in studies:
            with going_on():
                if study.cohort != SIMULATED and not study.download:
                    _examine_cohort(study, place, faults, warnings)
    return list({str(fault): fault for fault in faults}.values()), list(dict.fromkeys(warnings))


def _studies(path: Path) -> Iterator[tuple[str, Study]]:
    """Each is also resolved alone, so that one's fault hides nothing of another."""
    config = read_yaml(path)
    with going_on():
        resolve_studies(config, str(path))
    given = config.get("studies")
    for name, keys in given.items() if isinstance(given, Mapping) else ():
        if study := _resolved(name, keys, path):
            yield f"{path}, at studies.{name}", study


def _resolved(name: object, keys: Any, path: Path) -> Study | None:
    with going_on():
        return next(iter(resolve_studies({"studies": {name: keys}}, str(path)).studies.values()))
    cohort = keys.get("cohort") if isinstance(keys, Mapping) else None
    return _stand_in(cohort) if isinstance(cohort, str) and cohort.strip() else None


def _stand_in(cohort: str) -> Study:
    return Study(cohort=cohort, criterion=_NO_CRITERION)


def _examine_cohort(
    study: Study, place: str, faults: list[InputError], warnings: list[str]
) -> None:
    source = read_source(cohort_path(study, place))
    if isinstance(source, Cohort) and not source.sources:
        return
    candidates = candidates_of(source, study)
    warnings += _warnings(candidates)
    # That nothing is left is no news where faults have taken it away.
    has_data = len(candidates.epochs) or row_count(candidates.packed_minutes)
    if study.criterion != _NO_CRITERION and (has_data or not faults):
        select_dataset(candidates, TableSettings.of(study), place)


def _warnings(candidates: Candidates) -> Iterator[str]:
    for row in candidates.inputs.exclusions.query("scope == 'recording'").itertuples():
        yield f"{row.participant}, {row.session}: {row.reason}."
    for row in candidates.inputs.quality.itertuples():
        yield f"{', '.join(filter(None, (row.participant, row.session, row.device)))}: {row.text}"
