"""Finding papers. Any folder here that holds a preset.yaml is one."""

import importlib
from pathlib import Path
from types import ModuleType

from kcalibrate.base.settings import Settings
from kcalibrate.simulate.protocol import DEFAULT

FOLDER = Path(__file__).parent


def paper_names() -> list[str]:
    return sorted(path.parent.name for path in FOLDER.glob("*/preset.yaml"))


def paper_file(paper: str, name: str) -> Path:
    return FOLDER / paper / name


def protocol_file(paper: str | None) -> Path:
    """The protocol of a study's simulated cohort."""
    own = paper_file(paper, "simulation.yaml") if paper else DEFAULT
    return own if own.exists() else DEFAULT


def has_module(paper: str | None, name: str) -> bool:
    return bool(paper) and paper_file(paper or "", f"{name}.py").exists()


def paper_module(paper: str | None, name: str) -> ModuleType | None:
    """One of a paper's modules, if it has it."""
    if has_module(paper, name):
        return importlib.import_module(f"kcalibrate.papers.{paper}.{name}")
    return None


def options_schema(paper: str) -> type[Settings]:
    module = paper_module(paper, "options")
    return module.Options if module else Settings
