"""A job's file in logs/."""

import gc
import sys
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from kcalibrate.base.ending import message
from kcalibrate.base.errors import InputError
from kcalibrate.base.file_system import explained, print_in_utf8
from kcalibrate.run.destinations import RESULTS


@contextmanager
def logged(log: Path) -> Iterator[None]:
    """Write a job's time and memory to its log, or else why it failed.

    A fault in the input ends the job with its message alone; a bug keeps its traceback.
    """
    print_in_utf8()
    began = time.monotonic()
    try:
        yield
    except Exception as caught:
        fault = explained(caught, RESULTS) or caught
        with suppress(OSError):
            text = f"{fault}\n" if isinstance(fault, InputError) else traceback.format_exc()
            log.write_text(text, encoding="utf-8")
        if isinstance(fault, InputError):
            sys.exit(message(fault))
        raise
    gc.freeze()  # so that Python does not go through it all as it exits
    with log.open("a", encoding="utf-8") as file:  # after the line of any helper
        file.write(f"Done in {time.monotonic() - began:.1f} s{_peak_memory()}.\n")


def _peak_memory() -> str:
    with suppress(OSError, IndexError):  # only Linux tells
        kib = Path("/proc/self/status").read_text("utf-8", "replace").split("VmHWM:")[1].split()[0]
        return f", with at most {int(kib) * 1024 / 1e6:.0f} MB"
    return ""
