"""Actiheart's text export: fields, then a row an epoch with its time of day.

`Activity` is in Actiheart's own counts, which are not ActiGraph's.
"""

from datetime import datetime, time, timedelta

import numpy as np

from kcalibrate.readers.recording import Recording, Sampling
from kcalibrate.readers.vendors.body import read_body
from kcalibrate.readers.vendors.export import Export, Table
from kcalibrate.readers.vendors.labels import body_mass_kg, first_value, header_start, names
from kcalibrate.tables.elapsed import DAY_S

_CHANNELS = {"activity": "counts", "bpm": "hr_bpm", "lostsecs": "hr_lost_s"}


def find_table(file: Export) -> Table | None:
    table = file.find(lambda cells: {"time", "activity", "bpm"} <= set(names(cells)))
    has_start = table and any(names(cells[:1]) == ["started"] for cells in table.above)
    return table if has_start else None


def read(file: Export, table: Table) -> list[Recording]:
    labels = names(table.cells)
    numeric = {signal: labels.index(name) for name, signal in _CHANNELS.items() if name in labels}
    body = read_body(file, table, numeric, {"time": labels.index("time")})
    time_s, clock = body.clocks("time", file)
    doubt = None
    if isinstance(clock, timedelta):
        starts = [
            header_start(file, "", first_value(table.above, {name}))
            for name in ("started", "starttrimmedto")
        ]
        dated = [
            _next_clock(start.clock, clock) for start in starts if isinstance(start.clock, datetime)
        ]
        doubt = starts[0].doubt
        clock = min(dated)[1] if dated else clock
    body.numbers["hr_bpm"] = np.where(body.numbers["hr_bpm"] > 0, body.numbers["hr_bpm"], np.nan)
    return [
        Recording(
            time_s,
            body.numbers,
            clock,
            Sampling(kind="regular"),
            clock_doubt=doubt,
            mass_kg=body_mass_kg(table.above),
        )
    ]


def _next_clock(start: datetime, time_of_day: timedelta) -> tuple[float, datetime]:
    """Return how long after a start, which lacks its seconds, this time of day comes, and when."""
    start = start.replace(second=0, tzinfo=None)
    wait_s = (datetime.combine(start, time()) + time_of_day - start).total_seconds() % DAY_S
    return wait_s, start + timedelta(seconds=wait_s)
