"""Where a paper's own code joins the pipeline."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any

from kcalibrate.base.settings import Settings

if TYPE_CHECKING:  # the Snakefile reads papers, and must not wait for pandas
    import pandas as pd

    from kcalibrate.agreement.results import Results
    from kcalibrate.config.stages import ModelSettings, PaperSettings, TermSettings
    from kcalibrate.dataset.tables import Dataset
    from kcalibrate.features.person import Recorded
    from kcalibrate.models.outcome import Outcome
    from kcalibrate.models.study import PaperModels
    from kcalibrate.report.exhibits import Exhibits
    from kcalibrate.simulate.protocol import Protocol


def imported_when_called(name: str) -> Callable[..., Any]:
    """Return the function `module:function`, without importing its module before it is called."""
    return lambda *arguments: resolve_name(name)(*arguments)


@dataclass(frozen=True)
class PersonalTerms:
    """Traits that a paper's published equations take, measured in any study that names them."""

    names: tuple[str, ...]
    measure: Callable[[Recorded, TermSettings], None]
    """Derives these traits for one person."""
    review: Callable[[Mapping[str, Outcome], Dataset, ModelSettings], None]
    """Adds notes to the config's models that take these traits."""


@dataclass(frozen=True, kw_only=True)
class Paper:
    """The code that a paper adds. A folder's paper.py defines one, as `PAPER`. Every part is optional."""

    options: type[Settings] = Settings
    """The schema of a study's `options`."""
    exhibits: Callable[[Results], Exhibits] | None = None
    """Its tables and figures, and this cohort's counterparts of its published values."""
    measure: Callable[[Recorded, pd.DataFrame, PaperSettings], pd.DataFrame] | None = None
    """Takes one person's signals and epochs, and returns the epochs with more columns."""
    models: PaperModels | None = None
    """Models that a config cannot express."""
    simulate: Callable[[Path, Protocol, int, int], None] | None = None
    """Writes a cohort folder, given a protocol, a number of people and a seed."""
    minute_columns: tuple[str, ...] = ()
    """Columns of minutes.csv that its exhibits read. The others do not reach the report."""
    terms: PersonalTerms | None = None
    tests_without_criterion: tuple[str, ...] = ()
    """Activity groups that calibrate a person without the criterion. A paper that has some
    estimates the days of people, and of whole cohorts, in whom the criterion was never measured."""
