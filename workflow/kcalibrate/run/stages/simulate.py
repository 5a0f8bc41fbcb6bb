"""Making the folder of a simulated cohort."""

from collections.abc import Sequence
from pathlib import Path

from kcalibrate.papers.folders import code_of, protocol_of
from kcalibrate.simulate import watch_study
from kcalibrate.simulate.folder import write_cohort
from kcalibrate.simulate.mishaps.planting import plant
from kcalibrate.simulate.protocol import WATCHES


def simulate_cohort(
    folder: Path,
    paper: str | None,
    count: int,
    seed: int,
    mishaps: Sequence[str] = (),
    design: str | None = None,
) -> None:
    """Write a cohort by the simulator of its design or paper, or else by the common one."""
    protocol = protocol_of(paper, design)
    if design == WATCHES and not paper:
        watch_study.write_cohort(folder, protocol, count, seed)
    else:
        write = code_of(paper).simulate or write_cohort
        write(folder, protocol, count, seed)
    plant(folder, mishaps, seed)
