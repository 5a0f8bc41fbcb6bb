"""Running a script's body as a Snakemake job."""

import sys
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any

from kcalibrate.errors import InputError

Job = Any  # Snakemake's `snakemake` object: input, output, params, wildcards, log


def run(main: Callable[[Job], None], job: Job) -> None:
    """A fault in the input ends the job with its message alone; a bug keeps its traceback."""
    log = Path(job.log[0])
    try:
        main(job)
    except InputError as fault:
        log.write_text(f"{fault}\n", encoding="utf-8")
        sys.exit(message(fault))
    except Exception:
        log.write_text(traceback.format_exc(), encoding="utf-8")
        raise
    log.write_text("Done.\n", encoding="utf-8")


def message(fault: InputError) -> str:
    lines = (f"Where: {fault.place}", f"What:  {fault.cause}", f"To do: {fault.remedy}")
    return "\n  ".join(("\nkcalibrate cannot go on.", *lines)) + "\n"
