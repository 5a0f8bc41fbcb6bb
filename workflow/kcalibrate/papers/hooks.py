"""Where a paper's own code joins the pipeline. Each hook is a module in the paper's folder."""

from pathlib import Path
from typing import Any

from kcalibrate.papers.registry import paper_module, protocol_file


def hook(paper: str | None, module: str, function: str) -> Any:
    """The paper's function, or None."""
    own = paper_module(paper, module)
    return own and getattr(own, function)


def simulate(folder: Path, paper: str | None, count: int, seed: int) -> None:
    """The paper's own simulator, or the common one on its protocol."""
    from kcalibrate.simulate.folder import write_cohort
    from kcalibrate.simulate.protocol import read_protocol

    write = hook(paper, "simulation", "write_cohort") or write_cohort
    write(folder, read_protocol(protocol_file(paper)), count, seed)
