"""A job of the workflow: `python -m kcalibrate.run.jobs THREADS LOG [OUTPUT...] [--after JOB...]`.

It takes the order of its first output, after those of any earlier jobs that it does too. With a
core to spare, a helper does all but the last of those while this process loads its libraries.
"""

import argparse
import gc
import os
import subprocess
import sys
from contextlib import nullcontext
from pathlib import Path

_ALGEBRA_THREADS = [f"{name}_NUM_THREADS" for name in ("OPENBLAS", "GOTO", "MKL", "BLIS")]
_ALGEBRA_THREADS += ["VECLIB_MAXIMUM_THREADS"]
_OBJECTS_PER_COLLECTION = 10_000  # at Python's 700, collecting garbage takes a twentieth of a job


def main(threads: int, log: Path, outputs: list[Path], after: list[str]) -> None:
    # The last digit of a product of matrices depends on the threads that share it.
    os.environ.update(dict.fromkeys(_ALGEBRA_THREADS, "1"))
    # Arrow then uses again the memory that numpy has freed, and the other way round.
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    gc.disable()
    gc.set_threshold(_OBJECTS_PER_COLLECTION)
    first = after[:-1] if outputs and threads > 1 else []
    command = [sys.executable, "-P", "-m", __package__, str(threads), str(log), "--after", *first]
    with subprocess.Popen(command) if first else nullcontext() as helper:
        from kcalibrate.run.taking import run_job  # which the helper need not wait for

        run_job(threads, log, outputs, after[len(first) :], helper)


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("threads", type=int)
    parser.add_argument("log", type=Path)
    parser.add_argument("outputs", type=Path, nargs="*")
    parser.add_argument("--after", nargs="*", default=[])
    main(**vars(parser.parse_args()))
