"""Make a study folder in which `snakemake --cores 2` runs at once.

It gets a Snakefile, a config with a small simulated study, an example that fetches a real
cohort, and the sheets of a cohort to fill in. Nothing that exists is overwritten.
"""

import os
from argparse import ArgumentParser, Namespace
from pathlib import Path

from kcalibrate.base.bundle import bundled
from kcalibrate.base.errors import InputError

_SNAKEFILE = """import kcalibrate

if "studies" not in config:

    configfile: kcalibrate.configfile("config/config.yaml")


include: kcalibrate.snakefile()


workflow.default_target = "all"
"""
_CONFIG = """# yaml-language-server: $schema=config.schema.json
studies:
  first_try: # on simulated people; delete it once yours runs
    cohort: simulated
    criterion: vo2_ml_min_kg
    windows: {last_s: 180, epoch_s: 30}
    models:
      motion: {formula: enmo_mg}
      with_heart_rate: {formula: enmo_mg + hr_above_rest_bpm}

  # Fill in the sheets in cohort/, put your files in cohort/raw/, and run `kcalibrate check`.
  # mine:
  #   cohort: cohort
  #   criterion: vo2_ml_min_kg
  #   windows: {last_s: 180, epoch_s: 30}
  #   models:
  #     motion: {formula: enmo_mg}
"""


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR")


def run(arguments: Namespace) -> int:
    folder: Path = arguments.folder
    copied = {
        f"cohort/{path.name}": path for path in bundled("resources/cohort_template").iterdir()
    }
    copied["config/beltrame2017.yaml"] = bundled("config/examples/beltrame2017.yaml")
    copied["config/config.schema.json"] = bundled("workflow/schemas/config.schema.json")
    for name in ("default", "slurm"):
        copied[f"profiles/{name}/config.yaml"] = bundled(f"profiles/{name}/config.yaml")
    files = {"Snakefile": _SNAKEFILE.encode(), "config/config.yaml": _CONFIG.encode()}
    files |= {name: path.read_bytes() for name, path in copied.items()}
    for name in files:
        if os.path.lexists(folder / name):
            raise InputError(folder / name, "the file exists", "Name a new or empty folder.")
    try:
        (folder / "cohort" / "raw").mkdir(parents=True, exist_ok=True)
        for name, content in files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content)
    except OSError as fault:
        raise InputError(
            folder, f"it cannot be written ({fault.strerror})", "Name another."
        ) from None
    print(f"Made {folder}. In it, run `snakemake --cores 2` and open results/index.html.")
    return 0
