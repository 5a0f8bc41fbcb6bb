"""What the tables of metabolic carts share: a row a breath or a bin, stamped at its end."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from kcalibrate.base.arrays import Floats, Mask
from kcalibrate.base.errors import InputError, UnsupportedError
from kcalibrate.quantities.channels import conversion
from kcalibrate.readers.carts import events as cart_events
from kcalibrate.readers.carts.events import MARKER, PHASE, Events
from kcalibrate.readers.carts.times import Stopwatch, read_times
from kcalibrate.readers.recording import Recording, Sampling
from kcalibrate.readers.vendors.export import TOO_FEW_ROWS, Export, Table
from kcalibrate.readers.vendors.labels import Label, Start, body_mass_kg, label, names, twin_warning
from kcalibrate.readers.vendors.strays import in_sequence, report_strays
from kcalibrate.tables.cells import is_number, is_word
from kcalibrate.tables.grid import Grid
from kcalibrate.tables.header import Header
from kcalibrate.tables.pages import Row, padded

TIME: tuple[str, ...] = ("t", "time", "zeit", "tid", "temps", "tempo")
TIME += ("tiempo", "tijd", "czas", "aika", "cas", "tph")
BREATHING = ("rf", "bf", "af", "fr", "fb", "rr")
# A cart's own energy figure stays apart, so that `ee` follows one equation for every vendor.
_CHANNELS = {
    "vo2": ("vo2",),
    "vco2": ("vco2",),
    "hr": ("hr", "hf", "fc", "heartrate", "puls", "pulse", "phr"),
    "breathing_rate": BREATHING,
    "ventilation": ("ve",),
    "ee": ("eem", "ee", "eu", "eeh", "eekc", "ree"),
}


def is_header(cells: list[str]) -> bool:
    labels = names(cells)
    return "vo2" in labels and any(name in labels for name in TIME)


def read_breaths(
    file: Export,
    table: Table,
    start: Start,
    header: Sequence[list[str]],
    labels: list[Label] | None = None,
    rows: list[Row] | None = None,
    events: Sequence[Row] = (),
) -> list[Recording]:
    """Return a cart's recording. `header` has the rows on the test; units are by default in the next row.

    `events` are listed apart from the table, each as its time and its text.
    """
    labels = labels or _labels(table)
    time = next(i for name in TIME for i, heading in enumerate(labels) if heading.name == name)
    columns = {"time": time} | _columns(labels)
    if "vo2" not in columns:
        cause = "the unit of VO2 is not known"
        raise InputError(file.path, cause, "Export VO2 in mL/min or L/min, or write a layout.")
    rows = rows or file.rows_after(table)
    _refuse_wider_rows(file, table, rows)
    if table.delimiter:
        rows = _whole_rows(file, rows, time, set(columns.values()))
    _report_other_sources(file, table, labels, rows, columns)
    kept = [
        (line, [padded(cells, len(labels))[i] for i in columns.values()]) for line, cells in rows
    ]
    header_row = Header(table.page, list(columns), table.line, table.delimiter)
    grid = Grid(header_row, _data_rows(kept), stated_mark=file.decimal_mark)
    if len(grid.rows) < 2:
        raise UnsupportedError(TOO_FEW_ROWS)
    time_s, stopwatch = read_times(file, grid, labels[time].unit)
    in_order = sound_breaths(file, time_s)
    time_s, grid = time_s[in_order], replace(grid, rows=list(compress(grid.rows, in_order)))
    channels = _channels(file, grid, {name: labels[i].unit for name, i in columns.items()})
    if len(back := np.flatnonzero(np.diff(np.trim_zeros(time_s, "b")) < 0)):
        cause = f"time steps back by {time_s[back[0]] - time_s[back[0] + 1]:g} s"
        remedy = "Export one test, with the time since its start rather than within each phase."
        raise InputError(grid.place(back[0] + 1), cause, remedy)
    recording = replace(breaths(file, time_s, channels, start), mass_kg=body_mass_kg(header))
    lines = [line for line, _ in grid.rows[: len(recording.time_s)]]
    markers = cart_events.markers_in(recording.time_s, _cells(labels, rows, lines, MARKER))
    phases = cart_events.phases_in(recording.time_s, _cells(labels, rows, lines, PHASE))
    phases = phases or cart_events.phases_in(recording.time_s, cart_events.headings(rows, lines))
    return [
        replace(
            recording, markers=_listed_markers(file, events, stopwatch) or markers, phases=phases
        )
    ]


def sound_breaths(file: Export, time_s: Floats) -> Mask:
    """Return which breaths have no stray time. Rows after the latest are left to `breaths`."""
    kept = in_sequence(time_s)
    ending = slice(np.flatnonzero(kept)[-1], None)
    kept[ending] |= time_s[ending] < time_s[kept].max()
    report_strays(file, kept)
    return kept


def breaths(file: Export, time_s: Floats, channels: dict[str, Floats], start: Start) -> Recording:
    """Return the breaths up to the latest. Carts may append rows at 0 s, and ZAN earlier ones."""
    end = len(time_s) - int(np.argmax(time_s[::-1]))
    if end < len(time_s):
        file.warnings.append(f"Rows after the latest breath were left out: {len(time_s) - end}.")
        time_s, channels = time_s[:end], {name: values[:end] for name, values in channels.items()}
    return Recording(
        time_s,
        channels,
        start.clock,
        Sampling(kind="irregular", zero_s=0),
        clock_is_nominal=True,
        clock_doubt=start.doubt,
    )


def _report_other_sources(
    file: Export, table: Table, labels: list[Label], rows: list[Row], columns: dict[str, int]
) -> None:
    """Warn of a second sheet of breaths, or a second column of one name and unit with other values."""
    if not table.delimiter and len(list(file.find_all(is_header))) > 1:
        file.warnings.append("Several sheets have a table of breaths. Only the first was read.")
    for channel, chosen in columns.items():
        twins = [i for i, heading in enumerate(labels) if heading == labels[chosen]]
        filled = (padded(cells, len(labels)) for _, cells in rows)
        if twins[1:] and any(len({cells[i] for i in twins}) > 1 for cells in filled):
            file.warnings.append(twin_warning(channel, chosen))


def _channels(file: Export, grid: Grid, units: dict[str, str]) -> dict[str, Floats]:
    channels = {}
    for channel in (name for name in units if name != "time"):
        values = np.array(grid.numbers(channel))
        unit = _unit(channel, units[channel])
        if how := conversion(channel, unit or _evident_unit(file, channel, values)):
            name = f"vendor_{how.signal}" if channel == "ee" else how.signal
            channels[name] = np.where(values == 0, np.nan, values) * how.factor
    return channels


def _cells(
    labels: list[Label], rows: list[Row], lines: list[int], synonyms: Sequence[str]
) -> list[str]:
    """Return the cells on these lines of the first column with such a name; without one, empty cells."""
    places = [i for name in synonyms for i, heading in enumerate(labels) if heading.name == name]
    by_line = dict(rows)
    return [padded(by_line[line], len(labels))[places[0]] if places else "" for line in lines]


def _listed_markers(file: Export, events: Sequence[Row], stopwatch: Stopwatch) -> Events:
    markers = []
    for line, (time, text) in events:
        try:
            at_s = stopwatch.seconds([time], str)
        except InputError:
            at_s = np.array([np.nan])
        if np.isfinite(at_s[0]):
            markers += cart_events.markers_in(at_s, [text])
        else:
            file.warnings.append(f"The event on line {line} was left out: it has no time.")
    return sorted(markers, key=lambda marker: marker[0])


def _labels(table: Table) -> list[Label]:
    """Return each column's name and unit. A word under VO2 shows a row of units."""
    labels, below = [label(cell) for cell in table.cells], table.below()
    if not is_word(below[names(table.cells).index("vo2")]):
        return labels
    units = zip(labels, below, strict=True)
    return [Label(name, unit_below or unit) for (name, unit), unit_below in units]


def _columns(labels: list[Label]) -> dict[str, int]:
    """Return each channel's column. Its unit must fit: RR may be breaths a minute, or milliseconds."""
    columns = {}
    for channel, synonyms in _CHANNELS.items():
        candidates = []
        for i, (name, unit) in enumerate(labels):
            if name not in synonyms or (name == "rr" and not unit):
                continue
            how = conversion(channel, _unit(channel, unit))
            if how or (not unit and channel != "ee"):
                is_second_best = how is None or how.signal.endswith("_kg")
                candidates.append((is_second_best, synonyms.index(name), i))
        if candidates:
            columns[channel] = min(candidates)[2]
    return columns


def _unit(channel: str, unit: str) -> str:
    """Return the unit as a layout would state it. A cart has no metres, and its own word for a beat."""
    bare = re.sub(r"(?i)stpd|btps|[\s()\[\].]", "", unit)
    if channel in ("hr", "breathing_rate") and re.fullmatch(r"(?i)\w*/(min|mn|m)|[bslr]pm", bare):
        return "1/min"
    return re.sub(r"(?i)/m\b", "/min", unit) if bare else ""


def _evident_unit(file: Export, channel: str, values: Floats) -> str:
    """Return the unit of a column that states none: litres and millilitres are far apart in size."""
    if channel not in ("vo2", "vco2") or not (values > 0).any():
        return "L/min" if channel in ("vo2", "vco2", "ventilation") else ""
    usual = np.median(values[values > 0])
    if 7 < usual < 90:
        cause = f"{channel.upper()} has no unit, and is neither in L/min nor in mL/min"
        raise InputError(file.path, cause, "Export it with its units, or write a layout.")
    unit = "L/min" if usual <= 7 else "mL/min"
    file.warnings.append(f"{channel.upper()} has no unit; by its size it was read as {unit}.")
    return unit


def _refuse_wider_rows(file: Export, table: Table, rows: list[Row]) -> None:
    """Refuse a row of data that is wider than the header: its values would be under other names."""
    width = len(table.cells)
    for line, cells in rows:
        if any(cells[width:]) and sum(map(is_number, cells)) > width / 2:
            raise file.fault(f"the row has {len(cells)} cells, but the header has {width}", line)


def _whole_rows(file: Export, rows: list[Row], time: int, used: set[int]) -> list[Row]:
    """Drop cut rows. Only those with a time are judged, and a last one that breaks off before it."""
    timed = [row for row in rows if "".join(row[1][time : time + 1])[:1].isdigit()]
    if timed and rows[-1][0] == file.open_line == timed[-1][0] + 1 and 0 < len(rows[-1][1]) <= time:
        timed.append(rows[-1])
    cut = {line for line, _ in timed} - {line for line, _ in file.whole_rows(timed, used)}
    return [row for row in rows if row[0] not in cut]


def _data_rows(rows: list[Row]) -> list[Row]:
    """Drop units, rules, names of phases and summaries. A row's first cells are its time and VO2."""
    timed = [i for i, (_, cells) in enumerate(rows) if cells[0][:1].isdigit()]
    inside = rows[timed[0] : timed[-1] + 1] if timed else []
    return [row for row in inside if row[1][0][:1].isdigit() or is_number(row[1][1])]
