"""Taking each study as far as its feature table, and going on past every fault."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from kcalibrate.base.errors import InputError
from kcalibrate.base.faults import gathering, going_on
from kcalibrate.base.packed import row_count
from kcalibrate.base.yaml_file import read_yaml
from kcalibrate.cohort.sheets import read_cohort
from kcalibrate.config.resolve import resolve_config
from kcalibrate.config.schema import SIMULATED, Study
from kcalibrate.config.stages import TableSettings
from kcalibrate.dataset.candidates import Candidates, from_ready_table
from kcalibrate.dataset.table import feature_table
from kcalibrate.run.in_memory import from_folder
from kcalibrate.run.plan import cohort_path

_NO_CRITERION = "(none)"  # of a stand-in study, with which only the cohort is checked


def examine(path: Path) -> tuple[list[InputError], list[str]]:
    """The faults and the warnings of a config or a cohort folder, each once."""
    faults: list[InputError] = []
    warnings: list[str] = []
    with gathering(faults):
        studies = [(str(path), _stand_in(str(path)))] if path.is_dir() else list(_studies(path))
        for place, study in studies:
            with going_on():
                if (
                    study.cohort != SIMULATED
                    and not study.download
                    and (candidates := _candidates(study, place))
                ):
                    warnings += _warnings(candidates)
                    # That nothing is left is no news where faults have taken it away.
                    if study.criterion != _NO_CRITERION and (
                        len(candidates.epochs) or row_count(candidates.packed_minutes) or not faults
                    ):
                        feature_table(candidates, TableSettings.of(study), place)
    return list({str(fault): fault for fault in faults}.values()), list(dict.fromkeys(warnings))


def _studies(path: Path) -> Iterator[tuple[str, Study]]:
    """Each is also resolved alone, so that one's fault hides nothing of another."""
    config = read_yaml(path)
    with going_on():
        resolve_config(config, str(path))
    given = config.get("studies")
    for name, keys in given.items() if isinstance(given, Mapping) else ():
        if study := _resolved(name, keys, path):
            yield f"{path}, at studies.{name}", study


def _resolved(name: object, keys: Any, path: Path) -> Study | None:
    with going_on():
        return next(iter(resolve_config({"studies": {name: keys}}, str(path)).studies.values()))
    cohort = keys.get("cohort") if isinstance(keys, Mapping) else None
    return _stand_in(cohort) if isinstance(cohort, str) and cohort.strip() else None


def _stand_in(cohort: str) -> Study:
    return Study(cohort=cohort, criterion=_NO_CRITERION)


def _candidates(study: Study, place: str) -> Candidates | None:
    path = cohort_path(study, place)
    if path.is_file():
        return from_ready_table(path, TableSettings.of(study))
    cohort = read_cohort(path)
    return from_folder(cohort, study) if cohort.sources else None


def _warnings(candidates: Candidates) -> Iterator[str]:
    for row in candidates.passed_on["exclusions"].query("scope == 'recording'").itertuples():
        yield f"{row.participant}, {row.session}: {row.reason}."
    for row in candidates.passed_on["quality"].itertuples():
        yield f"{', '.join(filter(None, (row.participant, row.session, row.device)))}: {row.text}"
