"""Stopping at the first fault, as a run does, or listing them all, as `kcalibrate check` does."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from kcalibrate.base.errors import InputError

_gathered: ContextVar[list[InputError] | None] = ContextVar("gathered", default=None)


def refuse(fault: InputError) -> None:
    """Raises the fault. While faults are gathered it returns, and the caller skips that input."""
    faults = _gathered.get()
    if faults is None:
        raise fault from None
    faults.append(fault)


@contextmanager
def going_on() -> Iterator[None]:
    """While faults are gathered, one in this block ends only the block."""
    try:
        yield
    except InputError as fault:
        refuse(fault)


@contextmanager
def gathering(faults: list[InputError] | None) -> Iterator[None]:
    """Faults go to this list. With None they are raised again."""
    token = _gathered.set(faults)
    try:
        with going_on():
            yield
    finally:
        _gathered.reset(token)
