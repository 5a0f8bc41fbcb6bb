"""The two ways in which input falls short."""

import difflib
import errno
from collections.abc import Iterable
from typing import Self

from kcalibrate.base.synonyms import columns_like


class InputError(ValueError):
    """A fault that the user must mend. Shown as a message, never as a traceback."""

    def __init__(self, place: object, cause: str, remedy: str) -> None:
        super().__init__(place, cause, remedy)
        self.place, self.cause, self.remedy = str(place), cause, remedy

    def __str__(self) -> str:
        stop = "" if self.cause.endswith((".", "?")) else "."
        return f"{self.place}: {self.cause}{stop} {self.remedy}"


class Question(str):
    """A remark on a table that stops the run, until a decision answers it."""

    column = ""  # which it is about

    def about(self, column: str) -> Self:
        self.column = column
        return self


class UnsupportedError(ValueError):
    """The data cannot support one part of an analysis. The message is the reason, as a clause."""


def listing(names: Iterable[object], most: int = 25) -> str:
    """Join names with commas, and cut the list short when there are many."""
    shown = [str(name) for name in names]
    rest = f" and {len(shown) - most} more" if len(shown) > most else ""
    return (", ".join(shown[:most]) or "none") + rest


def shortened(text: str, most: int = 200) -> str:
    return text if len(text) <= most else f"{text[:most]}..."


def suggest(given: str, known: Iterable[str]) -> str:
    """Return a remedy that names the nearest known word, and then the choices."""
    by_lower = {name.lower(): name for name in known}
    nearest = columns_like(given, by_lower) or difflib.get_close_matches(
        given.lower(), by_lower, n=1, cutoff=0.5
    )
    guess = f"Did you mean '{by_lower[nearest[0]]}'? " if nearest else ""
    return f"{guess}Choose from: {listing(by_lower.values())}."


def is_out_of_space(fault: BaseException) -> bool:
    return isinstance(fault, OSError) and fault.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
