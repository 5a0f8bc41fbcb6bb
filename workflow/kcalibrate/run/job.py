"""Running a script's body as a Snakemake job."""

import gc
import hashlib
import shutil
import sys
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from kcalibrate.base.errors import InputError, is_out_of_space

Job = Any  # Snakemake's `snakemake` object: input, output, params, wildcards, log


@contextmanager
def importing() -> Iterator[None]:
    """What is imported stays, so the garbage collector leaves it alone: a fifth of a job's start."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def run(main: Callable[[Job], None], job: Job) -> None:
    """A fault in the input ends the job with its message alone; a bug keeps its traceback."""
    log, began = Path(job.log[0]), time.monotonic()
    try:
        with _whole_or_not_at_all(job):
            main(job)
    except Exception as caught:
        fault = caught
        if is_out_of_space(caught):
            remedy = "Free space there and in the temporary folder (TMPDIR), and run again."
            fault = InputError(
                Path("results").resolve(), f"there is no room to write ({caught})", remedy
            )
        with suppress(OSError):
            text = f"{fault}\n" if isinstance(fault, InputError) else traceback.format_exc()
            log.write_text(text, encoding="utf-8")
        if isinstance(fault, InputError):
            sys.exit(message(fault))
        raise
    gc.freeze()  # so that Python does not go through it all as it exits
    log.write_text(f"Done in {time.monotonic() - began:.1f} s{_peak_memory()}.\n", encoding="utf-8")


def message(fault: InputError) -> str:
    lines = (f"Where: {fault.place}", f"What:  {fault.cause}", f"To do: {fault.remedy}")
    return "\n  ".join(("\nkcalibrate cannot go on.", *lines)) + "\n"


@contextmanager
def _whole_or_not_at_all(job: Job) -> Iterator[None]:
    """The job writes under a hidden name, and each output is renamed once all are written.

    The name is the same each time, so what a killed job left is cleared when it runs again. It
    lies as deep as the output does, so relative paths in it still hold.
    """
    mark = f".partial-{hashlib.sha256(job.log[0].encode()).hexdigest()[:12]}-"
    final = {name: Path(path) for name, path in job.output.items()}
    hidden = {n: Path(p.parts[0], mark + p.parts[1], *p.parts[2:]) for n, p in final.items()}

    def clear() -> None:
        for top in {Path(*path.parts[:2]) for path in hidden.values()}:
            shutil.rmtree(top) if top.is_dir() else top.unlink(missing_ok=True)

    clear()
    try:
        for path in hidden.values():
            path.parent.mkdir(parents=True, exist_ok=True)
        job.output = type(job.output)(fromdict={name: str(path) for name, path in hidden.items()})
        yield
        for name, path in hidden.items():
            shutil.rmtree(final[name], ignore_errors=True)  # else a folder would be moved into it
            shutil.move(path, final[name])
    finally:
        clear()


def _peak_memory() -> str:
    with suppress(OSError, IndexError):  # only Linux tells
        kib = Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]
        return f", with at most {int(kib) * 1024 / 1e6:.0f} MB"
    return ""
