"""Making the folder of a simulated cohort."""

from collections.abc import Sequence
from pathlib import Path

from kcalibrate.papers.folders import code_of, protocol_of
from kcalibrate.simulate.folder import write_cohort
from kcalibrate.simulate.mishaps.planting import plant


def simulate_cohort(
    folder: Path,
    paper: str | None,
    count: int,
    seed: int,
    mishaps: Sequence[str] = (),
    design: str | None = None,
) -> None:
    """By the paper's own simulator, or by the common one on its protocol."""
    write = code_of(paper).simulate or write_cohort
    write(folder, protocol_of(paper, design), count, seed)
    plant(folder, mishaps, seed)
