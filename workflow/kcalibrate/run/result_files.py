"""The tables that users get, as CSV files or from `analyse`."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import pandas as pd

from kcalibrate.agreement.analyses import FILES
from kcalibrate.base.storage.stage import Stage
from kcalibrate.base.storage.store import write_result
from kcalibrate.catalogue.estimate_columns import is_estimate_column

RESULT_TABLES = (
    *("participants", "features", "exclusions", "notes", "models", "coefficients", "steps"),
    *("predictions", "minutes", "days", "free_living", "quality", "calibration", "bouts", *FILES),
)


def parts_of(name: str, stages: Sequence[Stage]) -> Iterator[pd.DataFrame]:
    """Return the parts of the table of this name, as the last stage that has it left them."""
    for stage in reversed(stages):
        if (parts := stage.parts(name)) is not None:
            hidden = getattr(stage, "unnamed", []) if name in ("participants", "features") else []
            return (
                part.drop(columns=[n for n in part if n in hidden or is_estimate_column(n)])
                for part in parts
            )
    raise KeyError(name)


def write_results(paths: Iterable[str | Path], *stages: Stage, simulated: bool) -> None:
    """Write to each path that ends in `<name>.csv` the table of that name."""
    for path in map(Path, paths):
        if path.suffix == ".csv":
            for i, part in enumerate(parts_of(path.stem, stages)):
                write_result(path, part, simulated=simulated, continued=i > 0)
