"""Making the folder of a simulated cohort."""

from pathlib import Path

from kcalibrate.papers.folders import code_of, protocol_of
from kcalibrate.simulate.folder import write_cohort


def simulate_cohort(folder: Path, paper: str | None, count: int, seed: int) -> None:
    """By the paper's own simulator, or by the common one on its protocol."""
    write = code_of(paper).simulate or write_cohort
    write(folder, protocol_of(paper), count, seed)
