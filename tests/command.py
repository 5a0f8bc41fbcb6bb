"""The kcalibrate command, run in this process."""

import io
from contextlib import redirect_stderr, redirect_stdout
from typing import NamedTuple

import pandas as pd

from kcalibrate.cli.main import main


class Done(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def table(self):
        assert self.status == 0, self.err
        return pd.read_csv(io.StringIO(self.out), dtype=float)


def kcalibrate(*arguments):
    out, err = io.TextIOWrapper(io.BytesIO(), "utf-8"), io.StringIO()
    with redirect_stdout(out), redirect_stderr(err):
        status = main([str(own) for own in arguments])
    out.seek(0)
    return Done(status, out.read(), err.getvalue())


def convert(folder, content, *options):
    """The file's name says nothing of its format."""
    (folder / "file").write_bytes(content)
    return kcalibrate("convert", folder / "file", *options)
