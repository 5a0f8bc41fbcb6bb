"""Taking the steps of a job's orders, and delivering what each makes."""

import gc
import importlib
import os
import shutil
import subprocess
import sys
from collections.abc import Callable
from itertools import chain
from pathlib import Path

from kcalibrate.base.file_system import patiently, write_utf8
from kcalibrate.base.processes import GRANTED
from kcalibrate.base.text import has_rows
from kcalibrate.run.delivery import Keeper, deliver
from kcalibrate.run.destinations import BEGUN, SHOWN, SHOWN_RESULTS
from kcalibrate.run.jobs.job import PEOPLE, Job, copy_into, draft_folder
from kcalibrate.run.jobs.log import logged
from kcalibrate.run.orders import take_order
from kcalibrate.run.step import Order, Step

_BEGUN_FILE = "begun.txt"


def _steps_to_take(order: Order, is_forced: bool) -> list[tuple[Step, bool]]:
    """Return the outdated steps, and whether each starts afresh, as all do after `--forceall`."""
    to_take = []
    for step in order.steps:
        noted = Path(step.folder, _BEGUN_FILE)
        is_afresh = is_forced or not (noted.exists() and noted.read_bytes() == _begun().encode())
        if is_afresh or step.folder in order.due:
            to_take.append((step, is_afresh))
    return to_take


def _begun() -> str:
    return str(Path(BEGUN).stat().st_mtime_ns) if Path(BEGUN).exists() else ""


def show(step: Step, outputs: list[Path]) -> None:
    """Make the outputs that `snakemake --report` shows, from the copies of this step and those it reads."""
    folders = [Path(folder, SHOWN) for folder in (step.folder, *step.folders_read)]
    for output in outputs:
        source = next(folder / output.name for folder in folders if (folder / output.name).exists())
        copy_into(output.parent, source)
    shutil.rmtree(folders[0], ignore_errors=True)  # a job never skips its last step


def _clear(step: Step, but: tuple[str, ...]) -> None:
    Path(step.identity_file).unlink(missing_ok=True)
    Path(step.folder).mkdir(parents=True, exist_ok=True)
    for path in Path(step.folder).iterdir():
        if path.name not in but:
            patiently(shutil.rmtree if path.is_dir() else Path.unlink, path)


def _take(step: Step) -> None:
    """Do a step and deliver its results. If it is cut short, none is half written and it has no identity."""
    main = _main_of(step)
    with draft_folder(step) as draft:
        main(Job(step, draft))
        if step.destination:
            for name in SHOWN_RESULTS.intersection(step.destination.names):
                copy_into(Path(step.folder, SHOWN), draft / name, without_suffix=".pdf")
            if not step.destination.is_cohort:
                _remove_the_empty(draft)
            deliver(draft, step.destination, step.identity, Keeper())
    write_utf8(Path(step.identity_file), step.identity)


def _main_of(step: Step) -> Callable[[Job], None]:
    """Import a step's libraries without the garbage collector, which saves a fifth of that time."""
    gc.disable()
    try:
        return importlib.import_module(f"kcalibrate.run.jobs.{step.work}").main
    finally:
        gc.freeze()
        gc.enable()


def _remove_the_empty(folder: Path) -> None:
    """Remove the tables without rows from a step's results, and then the folders without files."""
    for path in sorted(folder.rglob("*"), reverse=True):
        if path.is_dir() and not any(path.iterdir()):
            path.rmdir()
        elif path.suffix == ".csv" and not has_rows(path):
            path.unlink()


def run_job(
    threads: int,
    log: Path,
    outputs: list[Path],
    after: list[str],
    helper: subprocess.Popen[bytes] | None,
) -> None:
    """Do the jobs of `after` and then the one with these outputs, once any helper has ended."""
    os.environ[GRANTED] = str(threads)
    with logged(log):
        own = [output.as_posix() for output in outputs[:1]]
        orders = {job: take_order(job) for job in after + own}
        # A job that runs though none of its steps is outdated was forced.
        steps = {job: _steps_to_take(it, job in own and not it.due) for job, it in orders.items()}
        if helper:
            for step, _ in chain(*steps.values()):
                _main_of(step)
            if helper.wait():  # it has said why, and written that to the log
                sys.exit(1)
        for job, to_take in steps.items():
            for step, is_afresh in to_take:
                _clear(step, but=() if is_afresh else (PEOPLE, _BEGUN_FILE))
                write_utf8(Path(step.folder, _BEGUN_FILE), _begun())
                _take(step)
            if job in own and outputs[1:]:
                show(orders[job].steps[-1], outputs[1:])
            Path(job).touch()
