"""Stopping at the first fault, as a run does, or listing them all, as `kcalibrate check` does."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from kcalibrate.base.errors import InputError

_gathered: ContextVar[list[InputError] | None] = ContextVar("gathered", default=None)


def refuse(fault: InputError) -> None:
    """Raise the fault. While faults are gathered, note it instead; the caller skips that input."""
    faults = _gathered.get()
    if faults is None:
        raise fault from None
    faults.append(fault)


@contextmanager
def going_on() -> Iterator[None]:
    """Let a fault end only this block, while faults are gathered."""
    try:
        yield
    except InputError as fault:
        refuse(fault)


@contextmanager
def gathering(faults: list[InputError] | None) -> Iterator[None]:
    """Gather the faults of this block in a list. With None they are raised as usual."""
    token = _gathered.set(faults)
    try:
        with going_on():
            yield
    finally:
        _gathered.reset(token)
