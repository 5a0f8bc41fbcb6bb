"""From a cohort's batches, or its ready table, to the epochs that stay.

It has two steps, because `check` wants the warnings of the first even where the second refuses.
"""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from kcalibrate.cohort.folder import read_cohort
from kcalibrate.cohort.records import Cohort
from kcalibrate.config.patterns import Pattern, default_patterns, patterns_of
from kcalibrate.config.schema import SIMULATED, Study
from kcalibrate.config.stages import TableSettings
from kcalibrate.dataset.candidates import Candidates, in_order
from kcalibrate.dataset.gathering import from_recordings
from kcalibrate.dataset.ready_table import from_ready_table
from kcalibrate.dataset.selection import select
from kcalibrate.dataset.tables import Dataset
from kcalibrate.dataset.unmeasured import without_absent_criterion
from kcalibrate.features.tables import Features
from kcalibrate.papers.folders import code_of, find_paper
from kcalibrate.quality.intake import Ingested
from kcalibrate.windows.epochs import with_epochs_kept


def read_source(path: Path) -> Cohort | Path:
    """Return the sheets of a cohort folder, or the path itself for a ready table."""
    return path if path.is_file() else read_cohort(path)


def gather_candidates(
    source: Cohort | Path,
    batches: Callable[[Cohort], tuple[Ingested, Features]],
    settings: TableSettings,
) -> Candidates:
    """Return every epoch of a cohort. `batches` gives what earlier stages made of recordings."""
    if isinstance(source, Path):
        return from_ready_table(source, settings, _inherited_patterns(settings.paper))
    return from_recordings(source, *batches(source), settings, _inherited_patterns(settings.paper))


def _inherited_patterns(paper: str | None) -> list[Pattern]:
    """Return the patterns that the user did not write: the defaults, and the paper's."""
    keys = find_paper(paper).preset().keys if paper else {}
    return default_patterns() + patterns_of(Study.model_validate(keys | {"cohort": SIMULATED}))


def select_dataset(candidates: Candidates, settings: TableSettings, place: str) -> Dataset:
    paper = code_of(settings.paper)
    tests, has_models = paper.tests_without_criterion, paper.models is not None
    if tests:
        candidates, settings = without_absent_criterion(candidates, settings, place)
    dataset = select(candidates, settings, place, paper_has_models=has_models, tests=tests)
    return replace(dataset, bouts=with_epochs_kept(in_order(dataset.bouts), dataset.features))
