"""A config file on its way to Snakemake, which reads UTF-8 alone and fails with a traceback."""

from pathlib import Path

from kcalibrate.base.errors import InputError
from kcalibrate.base.text import is_wide


def refuse_unless_utf8(path: Path) -> None:
    data = path.read_bytes() if path.is_file() else b""
    remedy = "Save it as UTF-8. In Notepad: File, Save as, Encoding."
    if is_wide(data):
        raise InputError(path, "the file is saved as UTF-16 or UTF-32", remedy)
    try:
        data.decode("utf-8")
    except UnicodeDecodeError as fault:
        line = data.count(b"\n", 0, fault.start) + 1
        cause = "the file is saved in a code page (ANSI)"
        raise InputError(f"{path}, line {line}", cause, remedy) from None
