"""The lab's time zone, where some devices keep UTC and others the clock on the wall."""

from collections.abc import Iterable, Sequence
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from kcalibrate.tables.clock import zone

# One for each set of rules for summer time.
_ZONES = """Europe/Berlin Europe/London Europe/Helsinki America/New_York America/Chicago
    America/Denver America/Los_Angeles Australia/Sydney Australia/Adelaide Pacific/Auckland"""
_OFFSETS_H = (*range(-11, 14), -3.5, 5.5, 9.5)
_LEAST_SHARED, _CLEARLY_BETTER = 0.5, 1.2


class Span(NamedTuple):
    start: datetime
    length_s: float


def fitting_zone(pairs: Sequence[tuple[Span, Span]]) -> str:
    """Return the zone in which the pairs, on the wall's clock and in UTC, overlap best; "" if unclear."""
    fixed = [_fixed(hours) for hours in _OFFSETS_H]
    by_offsets: dict[tuple[timedelta | None, ...], str] = {}
    for name in (*fixed, *_ZONES.split()):
        by_offsets.setdefault(tuple(zone(name).utcoffset(wall.start) for wall, _ in pairs), name)
    shares = {name: list(_overlaps(pairs, name)) for name in by_offsets.values()}
    best, *others = sorted(shares, key=lambda name: -sum(shares[name]))
    differing = (
        [(a, b) for a, b in zip(shares[best], shares[other], strict=True) if a != b]
        for other in others
    )
    is_clear = all(
        apart and sum(a for a, _ in apart) > _CLEARLY_BETTER * sum(b for _, b in apart)
        for apart in differing
    )
    return best if is_clear and sum(shares[best]) > _LEAST_SHARED * len(pairs) else ""


def _fixed(hours: float) -> str:
    return f"UTC{'-' if hours < 0 else '+'}{int(abs(hours)):02}:{int(abs(hours) % 1 * 60):02}"


def _overlaps(pairs: Sequence[tuple[Span, Span]], name: str) -> Iterable[float]:
    """Yield each pair's overlap in this zone, as a share of the shorter of the two."""
    for wall, absolute in pairs:
        start = wall.start.replace(tzinfo=zone(name)).astimezone(UTC)
        later_s = (absolute.start - start).total_seconds()
        shared_s = min(wall.length_s, later_s + absolute.length_s) - max(0, later_s)
        yield max(0, shared_s) / max(1, min(wall.length_s, absolute.length_s))
