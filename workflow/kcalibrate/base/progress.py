"""Telling how far a long loop is."""

import sys
import time
from collections.abc import Iterator, Sequence
from typing import TypeVar

Item = TypeVar("Item")
EVERY_S = 15


def progress(items: Sequence[Item], what: str) -> Iterator[Item]:
    """Yield the items, and print every 15 s how many are done."""
    told = time.monotonic()
    for done, item in enumerate(items):
        if time.monotonic() - told >= EVERY_S:
            print(f"{what}: {done} of {len(items)}", file=sys.stderr, flush=True)
            told = time.monotonic()
        yield item
